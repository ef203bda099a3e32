//go:build amd64 && !purego

#include "go_asm.h"
#include "textflag.h"
#include "constants_amd64.h"

// These follow their portable versions in transform.go, update.go and triangle.go.

// LOAD_UPDATES takes the factors in R15, and sets R8 to the first update, R9
// and R10 to the etas, R12 to the first new slot and R13 to the end of the slots.
#define LOAD_UPDATES \
	CONSTANTS; \
	MOVQ factors_updates(R15), R8; \
	MOVQ factors_etas+Vector_Index(R15), R9; \
	MOVQ factors_etas+Vector_Value(R15), R10; \
	MOVQ factors_m(R15), R12; \
	MOVQ factors_updates+8(R15), R13; \
	ADDQ R12, R13

// MARK_IF marks slot R12 if DX is 1; it leaves it if DX is 0.
#define MARK_IF \
	SHLXQ R12, DX, DX; \
	MOVQ R12, AX; \
	SHRQ $6, AX; \
	ORQ DX, (SI)(AX*8)

#define MARK(slot) \
	XORL AX, AX; \
	BTSQ slot, AX; \
	SHRL $6, slot; \
	ORQ AX, (SI)(slot*8)

#define SINGLE_TERM(at, sum) \
	MOVL (4*at)(R9)(BX*4), DX; \
	VMOVSD (8*at)(R10)(BX*8), X4; \
	VMULSD (DI)(DX*8), X4, X4; \
	VADDSD X4, sum, sum

TEXT ·transformAVX(SB), NOSPLIT, $0-96
	MOVQ f+0(FP), R15
	LOAD_UPDATES
	MOVQ x_base+8(FP), DI
	MOVQ marks_base+32(FP), SI
	MOVQ slots_base+56(FP), R14
	MOVQ count+80(FP), R11
	JMP  test

update:
	MOVL   update_retired(R8), AX
	VMOVSD (DI)(AX*8), X0
	VMOVSD X15, (DI)(AX*8)
	MOVL   update_from(R8), BX
	MOVL   update_to(R8), CX
	VPXOR  X1, X1, X1
	VPXOR  X2, X2, X2
	VPXOR  X3, X3, X3
	CMPQ   BX, CX
	JEQ    sum

group:
	SINGLE_TERM(0, X0)
	SINGLE_TERM(1, X1)
	SINGLE_TERM(2, X2)
	SINGLE_TERM(3, X3)
	ADDQ $4, BX
	CMPQ BX, CX
	JNE  group

sum:
	VADDSD    X0, X1, X0
	VADDSD    X2, X3, X2
	VADDSD    X0, X2, X0
	VANDPD    X14, X0, X1
	VCMPSD    $0x1e, X13, X1, X1
	VANDPD    X1, X0, X0
	VMOVSD    X0, (DI)(R12*8)
	VMOVMSKPD X1, DX
	ANDL      $1, DX
	MOVL      R12, (R14)(R11*4)
	ADDQ      DX, R11
	MARK_IF
	ADDQ      $update__size, R8
	INCQ      R12

test:
	CMPQ R12, R13
	JLT  update
	MOVQ R11, total+88(FP)
	RET

#define PAIR_TERM(at, sum) \
	MOVL (4*at)(R9)(BX*4), DX; \
	VMOVDDUP (8*at)(R10)(BX*8), X4; \
	ADDQ DX, DX; \
	VMULPD (DI)(DX*8), X4, X4; \
	VADDPD X4, sum, sum

TEXT ·transformPairsAVX(SB), NOSPLIT, $0-96
	MOVQ f+0(FP), R15
	LOAD_UPDATES
	MOVQ x_base+8(FP), DI
	MOVQ marks_base+32(FP), SI
	MOVQ slots_base+56(FP), R14
	MOVQ count+80(FP), R11
	JMP  test

update:
	MOVL    update_retired(R8), AX
	ADDQ    AX, AX
	VMOVUPD (DI)(AX*8), X0
	VMOVUPD X15, (DI)(AX*8)
	MOVL    update_from(R8), BX
	MOVL    update_to(R8), CX
	VPXOR   X1, X1, X1
	VPXOR   X2, X2, X2
	VPXOR   X3, X3, X3
	CMPQ    BX, CX
	JEQ     sum

group:
	PAIR_TERM(0, X0)
	PAIR_TERM(1, X1)
	PAIR_TERM(2, X2)
	PAIR_TERM(3, X3)
	ADDQ $4, BX
	CMPQ BX, CX
	JNE  group

sum:
	VADDPD    X0, X1, X0
	VADDPD    X2, X3, X2
	VADDPD    X0, X2, X0
	VANDPD    X14, X0, X1
	VCMPPD    $0x1e, X13, X1, X1
	VANDPD    X1, X0, X0
	LEAQ      (R12)(R12*1), AX
	VMOVUPD   X0, (DI)(AX*8)
	VMOVMSKPD X1, DX
	MOVL      R12, (R14)(R11*4)
	BTL       $0, DX
	ADCQ      $0, R11
	ADDL      $3, DX
	SHRL      $2, DX
	MARK_IF
	ADDQ      $update__size, R8
	INCQ      R12

test:
	CMPQ R12, R13
	JLT  update
	MOVQ R11, total+88(FP)
	RET

#define ADD_TERM(at) \
	MOVL (4*at)(R9)(BX*4), DX; \
	VMULSD (8*at)(R10)(BX*8), X0, X1; \
	VADDSD (DI)(DX*8), X1, X1; \
	VMOVSD X1, (DI)(DX*8)

TEXT ·transformBackAVX(SB), NOSPLIT, $0-57
	MOVQ   f+0(FP), R15
	LOAD_UPDATES
	MOVQ   x_base+8(FP), DI
	MOVQ   marks_base+32(FP), SI
	IMUL3Q $update__size, factors_updates+8(R15), AX
	ADDQ   AX, R8

update:
	SUBQ     $update__size, R8
	DECQ     R13
	CMPQ     R13, R12
	JLT      done
	VMOVSD   (DI)(R13*8), X0
	VMOVSD   X15, (DI)(R13*8)
	VANDPD   X14, X0, X1
	VUCOMISD X13, X1
	JLS      update
	MOVL     update_from(R8), BX
	MOVL     update_to(R8), CX
	CMPQ     BX, CX
	JEQ      retired
	CMPB     sparse+56(FP), $0
	JNE      marking

group:
	ADD_TERM(0)
	ADD_TERM(1)
	ADD_TERM(2)
	ADD_TERM(3)
	ADDQ $4, BX
	CMPQ BX, CX
	JNE  group

retired:
	MOVL   update_retired(R8), DX
	VMOVSD X0, (DI)(DX*8)
	MARK(DX)
	JMP    update

marking:
	ADD_TERM(0)
	MARK(DX)
	INCQ BX
	CMPQ BX, CX
	JNE  marking
	JMP  retired

done:
	RET

TEXT ·gatherFirstAVX(SB), NOSPLIT, $0-104
	MOVQ x_base+0(FP), DI
	MOVQ slots_base+24(FP), SI
	MOVQ slots_len+32(FP), CX
	MOVQ index_base+48(FP), R9
	MOVQ value_base+72(FP), R10
	XORL BX, BX
	XORL R11, R11
	JMP  test

one:
	MOVL (SI)(BX*4), DX
	MOVL DX, (R9)(R11*4)
	ADDQ DX, DX
	MOVQ (DI)(DX*8), AX
	MOVQ AX, (R10)(R11*8)
	NEGQ AX
	ADCQ $0, R11
	INCQ BX

test:
	CMPQ BX, CX
	JLT  one
	MOVQ R11, count+96(FP)
	RET

TEXT ·extendRowsAVX(SB), NOSPLIT, $0-80
	MOVQ f+0(FP), AX
	MOVQ factors_uT+triangle_lines(AX), R8
	MOVQ factors_uT+triangle_index(AX), R9
	MOVQ factors_uT+triangle_value(AX), R10
	MOVQ factors_room(AX), R11
	MOVQ index_base+8(FP), SI
	MOVQ index_len+16(FP), CX
	MOVQ value_base+32(FP), DI
	MOVL slot+56(FP), R12
	MOVQ next+64(FP), BX
	JMP  test

one:
	MOVL (SI)(BX*4), DX
	LEAQ (DX)(DX*2), R13
	MOVL line_to(R8)(R13*8), AX
	CMPL AX, (R11)(DX*4)
	JEQ  full
	MOVQ (DI)(BX*8), DX
	MOVL R12, (R9)(AX*4)
	MOVQ DX, (R10)(AX*8)
	INCL AX
	MOVL AX, line_to(R8)(R13*8)
	INCQ BX

test:
	CMPQ BX, CX
	JLT  one

full:
	MOVQ BX, done+72(FP)
	RET

TEXT ·spreadAVX(SB), NOSPLIT, $16-16
	MOVQ t+0(FP), AX
	MOVQ triangle_lines(AX), R8
	MOVQ triangle_index(AX), R9
	MOVQ triangle_value(AX), R10
	MOVQ s+8(FP), AX
	MOVQ triangle_lines(AX), R11
	MOVQ triangle_index(AX), SI
	MOVQ triangle_value(AX), DI
	MOVQ triangle_lines+8(AX), AX
	MOVQ AX, lines-8(SP)
	MOVQ $-1, R12
	SUBQ $line__size, R11

line:
	INCQ R12
	ADDQ $line__size, R11
	CMPQ R12, lines-8(SP)
	JGE  done
	MOVL line_from(R11), BX
	CMPL BX, line_to(R11)
	JEQ  line
	XORL R14, R14

entry:
	MOVL  (SI)(BX*4), DX
	LEAQ  (DX)(DX*2), R13
	MOVL  line_to(R8)(R13*8), AX
	MOVQ  (DI)(BX*8), CX
	MOVL  R12, (R9)(AX*4)
	MOVQ  CX, (R10)(AX*8)
	INCL  AX
	MOVL  AX, line_to(R8)(R13*8)
	MOVL  DX, CX
	XORL  R12, CX
	XORL  AX, AX
	CMPL  CX, $64
	ADCL  $0, AX                    // 1 if the two slots share a block
	SHLXQ DX, AX, CX
	ORQ   CX, R14
	SHLXQ R12, AX, CX
	ORQ   CX, line_near(R8)(R13*8)
	INCL  BX
	CMPL  BX, line_to(R11)
	JNE   entry
	MOVQ  R14, line_near(R11)
	JMP   line

done:
	RET

// The list is read from its end, where the latest entries are. The last eight read may overlap the others.
TEXT ·findAVX(SB), NOSPLIT, $0-40
	MOVQ list_base+0(FP), SI
	MOVQ list_len+8(FP), AX
	MOVL i+24(FP), BX
	VMOVD BX, X0
	VPBROADCASTD X0, Y0
	XORL DX, DX

eight:
	SUBQ      $8, AX
	CMOVQLT   DX, AX
	VPCMPEQD  (SI)(AX*4), Y0, Y1
	VMOVMSKPS Y1, BX
	TESTL     BX, BX
	JNE       found
	TESTQ     AX, AX
	JNE       eight
	MOVQ      $-1, AX
	JMP       done

found:
	TZCNTL BX, BX
	ADDQ   BX, AX

done:
	MOVQ AX, ret+32(FP)
	VZEROUPPER
	RET
