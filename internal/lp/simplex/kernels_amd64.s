//go:build amd64 && !purego

#include "go_asm.h"
#include "textflag.h"

// These follow their portable versions in kernels.go.

#define MIN_WEIGHT $0x3f1a36e2eb1c432d

// NEXT_ROW sets X0 to the next multiple and BX, CX to its row's span, or goes to done.
#define NEXT_ROW \
	INCQ R13; \
	CMPQ R13, R14; \
	JGE done; \
	MOVL (R11)(R13*4), AX; \
	VMOVSD (R12)(R13*8), X0; \
	MOVL rowSpan_from(R8)(AX*8), BX; \
	MOVL rowSpan_to(R8)(AX*8), CX

#define ADD_ENTRY(at) \
	MOVL (4*at)(R9)(BX*4), DX; \
	VMULSD (8*at)(R10)(BX*8), X0, X1; \
	VADDSD (DI)(DX*8), X1, X1; \
	VMOVSD X1, (DI)(DX*8)

TEXT ·addRowsAVX(SB), NOSPLIT, $0-80
	MOVQ p+0(FP), AX
	MOVQ pricedMatrix_spans(AX), R8
	MOVQ pricedMatrix_index(AX), R9
	MOVQ pricedMatrix_value(AX), R10
	MOVQ rows_base+8(FP), R11
	MOVQ rows_len+16(FP), R14
	MOVQ multiples_base+32(FP), R12
	MOVQ sum_base+56(FP), DI
	MOVQ $-1, R13

row:
	NEXT_ROW
	LEAQ -16(CX), SI
	CMPQ BX, SI
	JGT  short
	ADDQ $12, SI

four:
	ADD_ENTRY(0)
	ADD_ENTRY(1)
	ADD_ENTRY(2)
	ADD_ENTRY(3)
	ADDQ $4, BX
	CMPQ BX, SI
	JLE  four

short:
	CMPQ BX, CX
	JEQ  row
	PCALIGN $32

one:
	ADD_ENTRY(0)
	INCQ BX
	CMPQ BX, CX
	JNE  one
	JMP  row

done:
	RET

TEXT ·addRowsListingAVX(SB), NOSPLIT, $0-112
	MOVQ p+0(FP), AX
	MOVQ pricedMatrix_spans(AX), R8
	MOVQ pricedMatrix_index(AX), R9
	MOVQ pricedMatrix_value(AX), R10
	MOVQ rows_base+8(FP), R11
	MOVQ rows_len+16(FP), R14
	MOVQ multiples_base+32(FP), R12
	MOVQ sum_base+56(FP), DI
	MOVQ list_base+80(FP), SI
	XORL R15, R15
	MOVQ $-1, R13

row:
	NEXT_ROW
	CMPQ BX, CX
	JEQ  row

one:
	MOVL   (R9)(BX*4), DX
	MOVL   DX, (SI)(R15*4)
	CMPQ   (DI)(DX*8), $1
	ADCQ   $0, R15
	VMULSD (R10)(BX*8), X0, X1
	VADDSD (DI)(DX*8), X1, X1
	VMOVSD X1, (DI)(DX*8)
	INCQ   BX
	CMPQ   BX, CX
	JNE    one
	JMP    row

done:
	MOVQ R15, count+104(FP)
	RET

TEXT ·subtractSparseAVX(SB), NOSPLIT, $0-80
	MOVQ   dense_base+0(FP), DI
	MOVQ   index_base+24(FP), R9
	MOVQ   index_len+32(FP), CX
	MOVQ   value_base+48(FP), R10
	VMOVSD multiple+72(FP), X0
	XORL   BX, BX
	JMP    test
	PCALIGN $32

one:
	MOVL   (R9)(BX*4), DX
	VMULSD (R10)(BX*8), X0, X1
	VMOVSD (DI)(DX*8), X2
	VSUBSD X1, X2, X2
	VMOVSD X2, (DI)(DX*8)
	INCQ   BX

test:
	CMPQ BX, CX
	JLT  one
	RET

TEXT ·subtractAndClearAVX(SB), NOSPLIT, $0-56
	MOVQ         dense_base+0(FP), DI
	MOVQ         dense_len+8(FP), CX
	MOVQ         row_base+24(FP), SI
	VBROADCASTSD multiple+48(FP), Y0
	VPXOR        Y3, Y3, Y3
	JMP          test

four:
	VMULPD  (SI), Y0, Y1
	VMOVUPD (DI), Y2
	VSUBPD  Y1, Y2, Y2
	VMOVUPD Y2, (DI)
	VMOVUPD Y3, (SI)
	ADDQ    $32, SI
	ADDQ    $32, DI

test:
	SUBQ $4, CX
	JGE  four
	ADDQ $4, CX
	JEQ  done

one:
	VMULSD -8(SI)(CX*8), X0, X1
	VMOVSD -8(DI)(CX*8), X2
	VSUBSD X1, X2, X2
	VMOVSD X2, -8(DI)(CX*8)
	VMOVSD X3, -8(SI)(CX*8)
	DECQ   CX
	JNE    one

done:
	VZEROUPPER
	RET

TEXT ·updateBasicsAVX(SB), NOSPLIT, $0-96
	MOVQ    vars_base+0(FP), DI
	MOVQ    index_base+24(FP), R9
	MOVQ    index_len+32(FP), CX
	MOVQ    value_base+48(FP), SI
	VMOVSD  step+72(FP), X4
	VMOVSD  square+80(FP), X5
	VMOVSD  cross+88(FP), X6
	MOVQ    MIN_WEIGHT, AX
	VMOVQ   AX, X7
	XORL    BX, BX
	JMP     test

one:
	MOVL   (R9)(BX*4), DX
	SHLQ   $5, DX
	VMOVSD (SI), X0
	VMULSD X0, X4, X1
	VMOVSD basicVar_x(DI)(DX*1), X2
	VSUBSD X1, X2, X2
	VMOVSD X2, basicVar_x(DI)(DX*1)
	VMULSD X0, X5, X1
	VMULSD 8(SI), X6, X2
	VADDSD X1, X2, X1
	VMULSD X0, X1, X1
	VADDSD basicVar_weight(DI)(DX*1), X1, X1
	VMAXSD X7, X1, X1
	VMOVSD X1, basicVar_weight(DI)(DX*1)
	ADDQ   $16, SI
	INCQ   BX

test:
	CMPQ BX, CX
	JLT  one
	RET

// bestMeritAVX tests four positions at a time against the best merit in Y0,
// and goes through them one by one only if one of them beats it.
TEXT ·bestMeritAVX(SB), NOSPLIT, $0-32
	MOVQ     vars_base+0(FP), SI
	MOVQ     vars_len+8(FP), CX
	MOVQ     $-1, AX
	XORL     BX, BX
	VPXOR    Y0, Y0, Y0
	VPCMPEQQ Y7, Y7, Y7
	VPSRLQ   $1, Y7, Y7

four:
	LEAQ        4(BX), R8
	CMPQ        R8, CX
	JGT         tail
	VMOVUPD     (SI), X1
	VINSERTF128 $1, 64(SI), Y1, Y1
	VMOVUPD     32(SI), X2
	VINSERTF128 $1, 96(SI), Y2, Y2
	VMOVUPD     16(SI), X3
	VINSERTF128 $1, 80(SI), Y3, Y3
	VMOVUPD     48(SI), X4
	VINSERTF128 $1, 112(SI), Y4, Y4
	VUNPCKLPD   Y2, Y1, Y5          // x
	VUNPCKHPD   Y2, Y1, Y1          // lower
	VUNPCKLPD   Y4, Y3, Y2          // upper
	VUNPCKHPD   Y4, Y3, Y3          // weight
	VSUBPD      Y5, Y1, Y1
	VSUBPD      Y2, Y5, Y2
	VMAXPD      Y1, Y2, Y1
	VANDPD      Y7, Y1, Y2
	VMULPD      Y1, Y2, Y1
	VMULPD      Y0, Y3, Y3
	VCMPPD      $0x1e, Y3, Y1, Y1
	VMOVMSKPD   Y1, DX
	TESTL       DX, DX
	JNE         one
	ADDQ        $128, SI
	MOVQ        R8, BX
	JMP         four

tail:
	MOVQ CX, R8
	CMPQ BX, CX
	JEQ  done

one:
	VMOVSD       basicVar_x(SI), X5
	VMOVSD       basicVar_lower(SI), X1
	VSUBSD       X5, X1, X1
	VSUBSD       basicVar_upper(SI), X5, X2
	VMAXSD       X1, X2, X1
	VANDPD       X7, X1, X2
	VMULSD       X1, X2, X1
	VMULSD       basicVar_weight(SI), X0, X3
	VUCOMISD     X3, X1
	JLS          worse
	VDIVSD       basicVar_weight(SI), X1, X0
	VBROADCASTSD X0, Y0
	MOVQ         BX, AX

worse:
	ADDQ $32, SI
	INCQ BX
	CMPQ BX, R8
	JLT  one
	JMP  four

done:
	MOVQ AX, best+24(FP)
	VZEROUPPER
	RET

#define LOAD_SIEVE \
	MOVQ sieve_move(DI), R8; \
	MOVQ sieve_d(DI), R11; \
	VBROADCASTSD sieve_sign(DI), Y4; \
	VBROADCASTSD sieve_bound(DI), Y5; \
	VBROADCASTSD sieve_least(DI), Y6; \
	XORL AX, AX

TEXT ·siftSparseAVX(SB), NOSPLIT, $0-80
	MOVQ f+0(FP), DI
	LOAD_SIEVE
	MOVQ index_base+8(FP), R9
	MOVQ index_len+16(FP), CX
	MOVQ value_base+32(FP), R10
	MOVQ next+56(FP), BX

one:
	CMPQ      BX, CX
	JGE       done
	MOVL      (R9)(BX*4), DX
	VMOVSD    (R8)(DX*8), X0
	VMULSD    (R10)(BX*8), X4, X1
	VMULSD    X0, X1, X1           // rate
	VMULSD    (R11)(DX*8), X0, X0  // slack
	VMULSD    X1, X5, X2
	VCMPSD    $0x1e, X6, X1, X1
	VCMPSD    $0x1d, X0, X2, X2
	VANDPD    X1, X2, X1
	VMOVQ     X1, DX
	MOVL      BX, sieve_places(DI)(AX*4)
	SUBQ      DX, AX
	INCQ      BX
	CMPQ      AX, $const_sieveBatch
	JLT       one

done:
	MOVQ AX, count+64(FP)
	MOVQ BX, end+72(FP)
	VZEROUPPER
	RET

// LANE appends place BX+at if the lowest bit of DX is set, and shifts that bit out.
#define LANE(at) \
	LEAL at(BX), SI; \
	MOVL SI, sieve_places(DI)(AX*4); \
	SHRL $1, DX; \
	ADCQ $0, AX

TEXT ·siftDenseAVX(SB), NOSPLIT, $0-56
	MOVQ f+0(FP), DI
	LOAD_SIEVE
	MOVQ row_base+8(FP), R10
	MOVQ row_len+16(FP), CX
	MOVQ next+32(FP), BX
	SUBQ $4, BX

four:
	ADDQ      $4, BX
	CMPQ      BX, CX
	JGE       done
	VMOVUPD   (R8)(BX*8), Y0
	VMULPD    (R10)(BX*8), Y4, Y1
	VMULPD    Y0, Y1, Y1           // rate
	VMULPD    (R11)(BX*8), Y0, Y0  // slack
	VMULPD    Y1, Y5, Y2
	VCMPPD    $0x1e, Y6, Y1, Y1
	VCMPPD    $0x1d, Y0, Y2, Y2
	VANDPD    Y1, Y2, Y1
	VMOVMSKPD Y1, DX
	TESTL     DX, DX
	JEQ       four
	LANE(0)
	LANE(1)
	LANE(2)
	LANE(3)
	CMPQ      AX, $const_sieveBatch
	JLT       four
	ADDQ      $4, BX

done:
	MOVQ AX, count+40(FP)
	MOVQ BX, end+48(FP)
	VZEROUPPER
	RET
