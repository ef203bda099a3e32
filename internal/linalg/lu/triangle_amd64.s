//go:build amd64 && !purego

#include "go_asm.h"
#include "textflag.h"
#include "constants_amd64.h"

// The four substitutions follow their portable versions in triangle.go, and share these registers:
//
//	R8, R9, R10  the triangle's lines, index and value
//	DI, SI       x and marks
//	R12          the block's number      R13  its slots still to visit
//	R11, R14     count and work          AX   the slot
//	X0           the slot's value        X13, X14, Y15  tiny, all bits but the sign, zero

#define SETUP \
	MOVQ triangle_lines(AX), R8; \
	MOVQ triangle_index(AX), R9; \
	MOVQ triangle_value(AX), R10; \
	MOVQ triangle_lines+8(AX), R12; \
	ADDQ $63, R12; \
	SHRQ $6, R12; \
	XORL R11, R11; \
	XORL R14, R14; \
	CONSTANTS

// ZEROS shifts into R13 a bit for each zero element of Y1.
#define ZEROS \
	VPCMPEQQ Y1, Y15, Y1; \
	VMOVMSKPD Y1, DX; \
	SHLQ $4, R13; \
	ORQ DX, R13

#define SINGLES(at) \
	VMOVDQU (32*at)(BX), Y1; \
	ZEROS

#define PAIRS(at) \
	VMOVDQU (64*at)(BX), Y1; \
	VPUNPCKHQDQ (64*at+32)(BX), Y1, Y2; \
	VPUNPCKLQDQ (64*at+32)(BX), Y1, Y1; \
	VPOR Y1, Y2, Y1; \
	VPERMQ $0xd8, Y1, Y1; \
	ZEROS

// SCAN sets R13 to the nonzeros of a block of 1<<size bytes.
#define SCAN(FOUR, size) \
	MOVQ R12, BX; \
	SHLQ $size, BX; \
	ADDQ DI, BX; \
	FOUR(15); FOUR(14); FOUR(13); FOUR(12); FOUR(11); FOUR(10); FOUR(9); FOUR(8); \
	FOUR(7); FOUR(6); FOUR(5); FOUR(4); FOUR(3); FOUR(2); FOUR(1); FOUR(0); \
	NOTQ R13

// LINE turns the bit number in AX into a slot, and points R15 at its line.
#define LINE \
	MOVQ R12, BX; \
	SHLQ $6, BX; \
	ADDQ BX, AX; \
	LEAQ (AX)(AX*2), R15; \
	LEAQ (R8)(R15*8), R15

#define LOWEST \
	TZCNTQ R13, AX; \
	BLSRQ R13, R13; \
	LINE

#define HIGHEST \
	LZCNTQ R13, AX; \
	XORL $63, AX; \
	BTRQ AX, R13; \
	LINE

#define SINGLE_ENTRY \
	MOVL (R9)(BX*4), DX; \
	VMULSD (R10)(BX*8), X0, X1; \
	VMOVSD (DI)(DX*8), X2; \
	VSUBSD X1, X2, X2; \
	VMOVSD X2, (DI)(DX*8)

#define PAIR_ENTRY \
	MOVL (R9)(BX*4), DX; \
	VMOVDDUP (R10)(BX*8), X1; \
	LEAQ (DX)(DX*1), AX; \
	VMULPD X1, X0, X1; \
	VMOVUPD (DI)(AX*8), X2; \
	VSUBPD X1, X2, X2; \
	VMOVUPD X2, (DI)(AX*8)

// SUBTRACT takes X0 times the line from x, and goes on at next.
#define SUBTRACT(ENTRY, isSparse) \
	MOVL line_from(R15), BX; \
	MOVL line_to(R15), CX; \
	CMPQ BX, CX; \
	JEQ next; \
	ORQ line_near(R15), R13; \
	ADDQ CX, R14; \
	SUBQ BX, R14; \
	CMPB isSparse, $0; \
	JNE marking; \
	PCALIGN $32; \
plain: \
	ENTRY; \
	INCQ BX; \
	CMPQ BX, CX; \
	JNE plain; \
	JMP next; \
marking: \
	ENTRY; \
	XORL AX, AX; \
	BTSQ DX, AX; \
	SHRL $6, DX; \
	ORQ AX, (SI)(DX*8); \
	INCQ BX; \
	CMPQ BX, CX; \
	JNE marking; \
	JMP next

// SINGLE_VALUE sets X0 to the slot's solution, and the flags to "above" if it is not tiny.
#define SINGLE_VALUE \
	VMOVSD (DI)(AX*8), X0; \
	VMULSD line_scale(R15), X0, X0; \
	VANDPD X14, X0, X1; \
	VUCOMISD X13, X1

// PAIR_VALUE sets X0 to the flushed solutions at x+8·CX, and BX to a bit for each that is left.
#define PAIR_VALUE \
	LEAQ (AX)(AX*1), CX; \
	VMOVDDUP line_scale(R15), X0; \
	VMULPD (DI)(CX*8), X0, X0; \
	VANDPD X14, X0, X1; \
	VCMPPD $0x1e, X13, X1, X1; \
	VANDPD X1, X0, X0; \
	VMOVMSKPD X1, BX

// KEEP_MARKS adds the line's near bits to the block's marks, which are held in X12.
#define KEEP_MARKS \
	VMOVQ line_near(R15), X1; \
	VPOR X1, X12, X12

TEXT ·ascendAVX(SB), NOSPLIT, $8-104
	MOVQ t+0(FP), AX
	SETUP
	MOVQ x_base+8(FP), DI
	MOVQ marks_base+32(FP), SI
	MOVQ R12, blocks-8(SP)
	MOVQ $-1, R12

block:
	INCQ R12
	CMPQ R12, blocks-8(SP)
	JGE  done
	MOVQ (SI)(R12*8), R13
	CMPB sparse+80(FP), $0
	JNE  known
	SCAN(SINGLES, 9)

known:
	TESTQ R13, R13
	JEQ   block
	VMOVQ R13, X12

visit:
	LOWEST
	SINGLE_VALUE
	JLS    vanished
	VMOVSD X0, (DI)(AX*8)
	MOVQ   slots_base+56(FP), DX
	MOVL   AX, (DX)(R11*4)
	INCQ   R11
	KEEP_MARKS
	SUBTRACT(SINGLE_ENTRY, sparse+80(FP))

vanished:
	MOVQ $0, (DI)(AX*8)

next:
	TESTQ R13, R13
	JNE   visit
	VMOVQ X12, (SI)(R12*8)
	JMP   block

done:
	MOVQ R11, count+88(FP)
	MOVQ R14, work+96(FP)
	VZEROUPPER
	RET

TEXT ·ascendPairsAVX(SB), NOSPLIT, $8-104
	MOVQ t+0(FP), AX
	SETUP
	MOVQ x_base+8(FP), DI
	MOVQ marks_base+32(FP), SI
	MOVQ R12, blocks-8(SP)
	MOVQ $-1, R12

block:
	INCQ R12
	CMPQ R12, blocks-8(SP)
	JGE  done
	MOVQ (SI)(R12*8), R13
	CMPB sparse+80(FP), $0
	JNE  known
	SCAN(PAIRS, 10)

known:
	TESTQ R13, R13
	JEQ   block
	VMOVQ R13, X12

visit:
	LOWEST
	PAIR_VALUE
	VMOVUPD X0, (DI)(CX*8)
	TESTL   BX, BX
	JEQ     next
	MOVQ    slots_base+56(FP), DX
	MOVL    AX, (DX)(R11*4)
	ANDL    $1, BX
	ADDQ    BX, R11
	KEEP_MARKS
	SUBTRACT(PAIR_ENTRY, sparse+80(FP))

next:
	TESTQ R13, R13
	JNE   visit
	VMOVQ X12, (SI)(R12*8)
	JMP   block

done:
	MOVQ R11, count+88(FP)
	MOVQ R14, work+96(FP)
	VZEROUPPER
	RET

TEXT ·descendAVX(SB), NOSPLIT, $0-152
	MOVQ t+0(FP), AX
	SETUP
	MOVQ x_base+8(FP), DI
	MOVQ marks_base+32(FP), SI

block:
	DECQ R12
	JLT  done
	MOVQ (SI)(R12*8), R13
	CMPB sparse+128(FP), $0
	JNE  next
	SCAN(SINGLES, 9)

next:
	TESTQ R13, R13
	JNE   visit
	MOVQ  R13, (SI)(R12*8)
	JMP   block

visit:
	HIGHEST
	SINGLE_VALUE
	MOVQ   $0, (DI)(AX*8)
	JLS    next
	MOVQ   name_base+56(FP), DX
	MOVL   (DX)(AX*4), AX
	MOVQ   index_base+80(FP), DX
	MOVL   AX, (DX)(R11*4)
	MOVQ   value_base+104(FP), DX
	VMOVSD X0, (DX)(R11*8)
	INCQ   R11
	SUBTRACT(SINGLE_ENTRY, sparse+128(FP))

done:
	MOVQ R11, count+136(FP)
	MOVQ R14, work+144(FP)
	VZEROUPPER
	RET

// descendPairsAVX writes one entry beyond those that it counts.
TEXT ·descendPairsAVX(SB), NOSPLIT, $0-152
	MOVQ t+0(FP), AX
	SETUP
	MOVQ x_base+8(FP), DI
	MOVQ marks_base+32(FP), SI

block:
	DECQ R12
	JLT  done
	MOVQ (SI)(R12*8), R13
	CMPB sparse+128(FP), $0
	JNE  next
	SCAN(PAIRS, 10)

next:
	TESTQ R13, R13
	JNE   visit
	MOVQ  R13, (SI)(R12*8)
	JMP   block

visit:
	HIGHEST
	PAIR_VALUE
	VMOVUPD X15, (DI)(CX*8)
	TESTL   BX, BX
	JEQ     next
	MOVQ    name_base+56(FP), DX
	MOVL    (DX)(AX*4), AX
	MOVQ    index_base+80(FP), DX
	MOVL    AX, (DX)(R11*4)
	MOVQ    value_base+104(FP), DX
	LEAQ    (R11)(R11*1), AX
	VMOVUPD X0, (DX)(AX*8)
	ANDL    $1, BX
	ADDQ    BX, R11
	SUBTRACT(PAIR_ENTRY, sparse+128(FP))

done:
	MOVQ R11, count+136(FP)
	MOVQ R14, work+144(FP)
	VZEROUPPER
	RET

TEXT ·subtractMultipleAVX(SB), NOSPLIT, $0-56
	MOVQ         y_base+0(FP), DI
	MOVQ         y_len+8(FP), CX
	MOVQ         x_base+24(FP), SI
	VBROADCASTSD a+48(FP), Y0
	JMP          test

eight:
	VMULPD  (SI), Y0, Y1
	VMULPD  32(SI), Y0, Y2
	VMOVUPD (DI), Y3
	VMOVUPD 32(DI), Y4
	VSUBPD  Y1, Y3, Y3
	VSUBPD  Y2, Y4, Y4
	VMOVUPD Y3, (DI)
	VMOVUPD Y4, 32(DI)
	ADDQ    $64, SI
	ADDQ    $64, DI

test:
	SUBQ $8, CX
	JGE  eight
	ADDQ $8, CX
	JEQ  done

one:
	VMULSD -8(SI)(CX*8), X0, X1
	VMOVSD -8(DI)(CX*8), X3
	VSUBSD X1, X3, X3
	VMOVSD X3, -8(DI)(CX*8)
	DECQ   CX
	JNE    one

done:
	VZEROUPPER
	RET
