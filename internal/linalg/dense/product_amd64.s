//go:build amd64 && !purego

#include "go_asm.h"
#include "textflag.h"

// The product is computed in blocks of six rows by one tile, held in Y0 to Y11.
//
//	R8 to R13  the ends of six rows of A    AX   minus the depth still to go
//	SI         the next row of B            DI   c, moved along by the tiles done
//	R14        the strip's part of at       R15  rows still to do
//	CX         tiles still to do

// NEXT_ROW points to at the row after from or, past the last row, at that again.
#define NEXT_ROW(number, from, to) \
	LEAQ (from)(DX*8), to; \
	CMPQ R15, $number; \
	CMOVQLE from, to

#define MULTIPLY(row, factor, left, right) \
	VBROADCASTSD (row)(AX*8), factor; \
	VFMADD231PD Y12, factor, left; \
	VFMADD231PD Y13, factor, right

#define CLEAR(left, right) \
	VXORPD left, left, left; \
	VXORPD right, right, right

#define STORE(number, left, right) \
	CMPQ R15, $number; \
	JLE stored; \
	MOVQ (8*number)(R14), BX; \
	VMOVUPD (DI)(BX*8), Y12; \
	VMOVUPD 32(DI)(BX*8), Y13; \
	VSUBPD left, Y12, Y12; \
	VSUBPD right, Y13, Y13; \
	VMOVUPD Y12, (DI)(BX*8); \
	VMOVUPD Y13, 32(DI)(BX*8)

TEXT ·subtractProductAVX(SB), NOSPLIT, $8-56
	MOVQ p+0(FP), BX
	MOVQ at_base+32(FP), R14
	MOVQ at_len+40(FP), R15
	MOVQ Product_Depth(BX), AX
	MOVQ Product_A(BX), R8
	LEAQ (R8)(AX*8), R8
	NEGQ AX
	MOVQ AX, depth-8(SP)

strip:
	MOVQ p+0(FP), BX
	MOVQ Product_Stride(BX), DX
	MOVQ Product_B(BX), SI
	MOVQ Product_Tiles(BX), CX
	MOVQ c_base+8(FP), DI
	NEXT_ROW(1, R8, R9)
	NEXT_ROW(2, R9, R10)
	NEXT_ROW(3, R10, R11)
	NEXT_ROW(4, R11, R12)
	NEXT_ROW(5, R12, R13)

tile:
	MOVQ depth-8(SP), AX
	CLEAR(Y0, Y1); CLEAR(Y2, Y3); CLEAR(Y4, Y5); CLEAR(Y6, Y7); CLEAR(Y8, Y9); CLEAR(Y10, Y11)
	PCALIGN $32

step:
	VMOVUPD (SI), Y12
	VMOVUPD 32(SI), Y13
	MULTIPLY(R8, Y14, Y0, Y1)
	MULTIPLY(R9, Y15, Y2, Y3)
	MULTIPLY(R10, Y14, Y4, Y5)
	MULTIPLY(R11, Y15, Y6, Y7)
	MULTIPLY(R12, Y14, Y8, Y9)
	MULTIPLY(R13, Y15, Y10, Y11)
	ADDQ $64, SI
	INCQ AX
	JNE  step
	STORE(0, Y0, Y1); STORE(1, Y2, Y3); STORE(2, Y4, Y5); STORE(3, Y6, Y7); STORE(4, Y8, Y9); STORE(5, Y10, Y11)

stored:
	ADDQ $64, DI
	DECQ CX
	JNE  tile
	LEAQ (R13)(DX*8), R8
	ADDQ $48, R14
	SUBQ $6, R15
	JGT  strip
	VZEROUPPER
	RET

// A row of eight is in Y0 and Y1. LOW and HIGH eliminate one of its values from those after it.
#define LOW(k) \
	VPERMPD $(0x55*k), Y0, Y2; \
	VFNMADD231PD (64*k)(SI), Y2, Y0; \
	VFNMADD231PD (64*k+32)(SI), Y2, Y1

#define HIGH(k) \
	VPERMPD $(0x55*k), Y1, Y2; \
	VFNMADD231PD (64*k+288)(SI), Y2, Y1

TEXT ·divideAVX(SB), NOSPLIT, $0-48
	MOVQ t+0(FP), SI
	MOVQ a_base+8(FP), DI
	MOVQ rows+32(FP), CX
	MOVQ stride+40(FP), DX

row:
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	LOW(0); LOW(1); LOW(2); LOW(3); HIGH(0); HIGH(1); HIGH(2)
	VMULPD  Triangle_Inverse(SI), Y0, Y0
	VMULPD  Triangle_Inverse+32(SI), Y1, Y1
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	LEAQ    (DI)(DX*8), DI
	DECQ    CX
	JNE     row
	VZEROUPPER
	RET
