//go:build amd64 && !purego

#include "go_asm.h"
#include "textflag.h"

// Both substitutions read rows in whole vectors. What lies past a row's end
// meets the zeros after own, or is added to them. The registers are
//
//	SI   the row's values       R8  Rows     R9   their number    BX  the row's number
//	DI   x                      DX  own      R10  Width           CX  the columns to read
//	R11, R12, R13  the three rows after SI

#define SETUP \
	MOVQ Panel_Values(AX), SI; \
	MOVQ Panel_Rows(AX), R8; \
	MOVQ Panel_Rows+8(AX), R9; \
	MOVQ Panel_Width(AX), R10

#define FOUR_ROWS \
	LEAQ (SI)(R10*8), R11; \
	LEAQ (R11)(R10*8), R12; \
	LEAQ (R12)(R10*8), R13; \
	XORL AX, AX

// ONE_ROW sets CX to the number of entries left of the diagonal.
#define ONE_ROW \
	MOVQ R10, CX; \
	CMPQ BX, R10; \
	CMOVQLT BX, CX; \
	XORL AX, AX

// SETTLE takes the sum of a vector from x at a row, and leaves the result in X5.
#define SETTLE(offset, whole, half) \
	VEXTRACTF128 $1, whole, X4; \
	VADDPD X4, half, half; \
	VUNPCKHPD half, half, X4; \
	VADDSD X4, half, half; \
	MOVL (4*offset)(R8)(BX*4), AX; \
	VMOVSD (DI)(AX*8), X5; \
	VSUBSD half, X5, X5; \
	VMOVSD X5, (DI)(AX*8)

TEXT ·forwardAVX(SB), NOSPLIT, $0-56
	MOVQ p+0(FP), AX
	SETUP
	MOVQ x_base+8(FP), DI
	MOVQ own_base+32(FP), DX
	XORL BX, BX

one:
	ONE_ROW
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1

oneStep:
	VMOVUPD     (DX)(AX*8), Y4
	VMOVUPD     32(DX)(AX*8), Y5
	VFMADD231PD (SI)(AX*8), Y4, Y0
	VFMADD231PD 32(SI)(AX*8), Y5, Y1
	ADDQ        $8, AX
	CMPQ        AX, CX
	JLT         oneStep
	VADDPD      Y1, Y0, Y0
	SETTLE(0, Y0, X0)
	LEAQ        (SI)(R10*8), SI
	INCQ        BX
	CMPQ        BX, R10
	JGT         choose
	VMOVSD      X5, -8(DX)(BX*8)
	JLT         one

choose:
	LEAQ 4(BX), AX
	CMPQ AX, R9
	JLE  four
	CMPQ BX, R9
	JLT  one
	VZEROUPPER
	RET

four:
	FOUR_ROWS
	VXORPD Y0, Y0, Y0
	VXORPD Y1, Y1, Y1
	VXORPD Y2, Y2, Y2
	VXORPD Y3, Y3, Y3

fourStep:
	VMOVUPD     (DX)(AX*8), Y4
	VFMADD231PD (SI)(AX*8), Y4, Y0
	VFMADD231PD (R11)(AX*8), Y4, Y1
	VFMADD231PD (R12)(AX*8), Y4, Y2
	VFMADD231PD (R13)(AX*8), Y4, Y3
	ADDQ        $4, AX
	CMPQ        AX, R10
	JLT         fourStep
	SETTLE(0, Y0, X0); SETTLE(1, Y1, X1); SETTLE(2, Y2, X2); SETTLE(3, Y3, X3)
	LEAQ        (R13)(R10*8), SI
	ADDQ        $4, BX
	JMP         choose

#define FACTOR(offset, to) \
	MOVL (4*offset)(R8)(BX*4), AX; \
	VBROADCASTSD (DI)(AX*8), to

// The rows below the triangle are taken first to last, as memory is read fastest.
TEXT ·backwardAVX(SB), NOSPLIT, $0-56
	MOVQ  p+0(FP), AX
	SETUP
	MOVQ  x_base+8(FP), DI
	MOVQ  own_base+32(FP), DX
	MOVQ  R10, BX
	MOVQ  R10, AX
	IMULQ R10, AX
	LEAQ  (SI)(AX*8), SI
	MOVQ  SI, R14

choose:
	LEAQ 4(BX), AX
	CMPQ AX, R9
	JGT  rest
	FACTOR(0, Y0); FACTOR(1, Y1); FACTOR(2, Y2); FACTOR(3, Y3)
	FOUR_ROWS

fourStep:
	VMULPD      (SI)(AX*8), Y0, Y4
	VFMADD231PD (R11)(AX*8), Y1, Y4
	VFMADD231PD (R12)(AX*8), Y2, Y4
	VFMADD231PD (R13)(AX*8), Y3, Y4
	VMOVUPD     (DX)(AX*8), Y5
	VSUBPD      Y4, Y5, Y5
	VMOVUPD     Y5, (DX)(AX*8)
	ADDQ        $4, AX
	CMPQ        AX, R10
	JLT         fourStep
	LEAQ        (R13)(R10*8), SI
	ADDQ        $4, BX
	JMP         choose

rest:
	CMPQ BX, R9
	JGE  triangle
	FACTOR(0, Y0)
	XORL AX, AX

restStep:
	VMOVUPD      (DX)(AX*8), Y5
	VFNMADD231PD (SI)(AX*8), Y0, Y5
	VMOVUPD      Y5, (DX)(AX*8)
	ADDQ         $4, AX
	CMPQ         AX, R10
	JLT          restStep
	LEAQ         (SI)(R10*8), SI
	INCQ         BX
	JMP          rest

triangle:
	MOVQ R10, BX
	NEGQ R10

above:
	DECQ         BX
	JEQ          done
	LEAQ         (R14)(R10*8), R14
	VBROADCASTSD (DX)(BX*8), Y0
	XORL         AX, AX

aboveStep:
	VMOVUPD      (DX)(AX*8), Y5
	VFNMADD231PD (R14)(AX*8), Y0, Y5
	VMOVUPD      Y5, (DX)(AX*8)
	ADDQ         $4, AX
	CMPQ         AX, BX
	JLT          aboveStep
	JMP          above

done:
	VZEROUPPER
	RET
