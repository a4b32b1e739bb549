//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// A kernel that is given n takes elements CX to CX+3 at a time.
#define BEGIN MOVQ n+0(FP), R8; XORL CX, CX
#define NEXT(loop) ADDQ $4, CX; CMPQ CX, R8; JLT loop

// INDICES reads four from BX, and GATHER their elements. Single loads are quicker than VGATHERDPD on most processors.
#define INDICES MOVQ (BX)(CX*4), R11; MOVQ 8(BX)(CX*4), R13; MOVL R11, R10; SHRQ $32, R11; MOVL R13, R12; SHRQ $32, R13
#define GATHER(base, x, y) \
	VMOVSD (base)(R10*8), x; VMOVHPD (base)(R11*8), x, x; VMOVSD (base)(R12*8), X7; VMOVHPD (base)(R13*8), X7, X7; VINSERTF128 $1, X7, y, y

// Y14 clears signs. NOTE folds a register into a rough maximum, of which LARGEST leaves the upper halves' in AX.
#define MAGNITUDES VPCMPEQQ Y14, Y14, Y14; VPSRLQ $1, Y14, Y14
#define NOTE(y, most) VANDPD Y14, y, y; VPMAXUD y, most, most
#define LARGEST(y, x) VEXTRACTI128 $1, y, X0; VPMAXUD X0, x, x; VPSRLDQ $8, x, X0; VPMAXUD X0, x, x; VPEXTRD $1, x, AX
#define ONES MOVQ $0x3ff0000000000000, AX; VMOVQ AX, X13; VBROADCASTSD X13, Y13

// func gatherAVX2(n int, to, from *float64, index *int32)
TEXT ·gatherAVX2(SB), NOSPLIT, $0-32
	BEGIN
	MOVQ to+8(FP), DI
	MOVQ from+16(FP), SI
	MOVQ index+24(FP), BX

loop:
	INDICES
	GATHER(SI, X0, Y0)
	VMOVUPD Y0, (DI)(CX*8)
	NEXT(loop)
	VZEROUPPER
	RET

// func subtractGatheredAVX2(n int, v, x *float64, index *int32, factors *float64)
TEXT ·subtractGatheredAVX2(SB), NOSPLIT, $0-40
	BEGIN
	MOVQ v+8(FP), DI
	MOVQ x+16(FP), SI
	MOVQ index+24(FP), BX
	MOVQ factors+32(FP), DX

loop:
	INDICES
	GATHER(SI, X0, Y0)
	VMULPD  (DX)(CX*8), Y0, Y0
	VMOVUPD (DI)(CX*8), Y1
	VSUBPD  Y0, Y1, Y1
	VMOVUPD Y1, (DI)(CX*8)
	NEXT(loop)
	VZEROUPPER
	RET

// func weighAVX2(n int, weight, scale *float64, index *int32, floor *float64, relative float64)
TEXT ·weighAVX2(SB), NOSPLIT, $0-48
	BEGIN
	MOVQ weight+8(FP), DI
	MOVQ scale+16(FP), SI
	MOVQ index+24(FP), BX
	MOVQ floor+32(FP), DX
	VBROADCASTSD relative+40(FP), Y12
	MAGNITUDES
	ONES

loop:
	INDICES
	GATHER(SI, X0, Y0)
	GATHER(DX, X1, Y1)
	VANDPD  Y14, Y0, Y0
	VMULPD  Y12, Y0, Y0
	VADDPD  Y1, Y0, Y0
	VDIVPD  Y0, Y13, Y0
	VMOVUPD Y0, (DI)(CX*8)
	NEXT(loop)
	VZEROUPPER
	RET

// func advanceAVX2(n int, v, x, weight *float64) (step, size rough)
TEXT ·advanceAVX2(SB), NOSPLIT, $0-40
	BEGIN
	MOVQ v+8(FP), DI
	MOVQ x+16(FP), SI
	MOVQ weight+24(FP), DX
	MAGNITUDES
	VPXOR Y4, Y4, Y4
	VPXOR Y5, Y5, Y5

loop:
	VMOVUPD (DI)(CX*8), Y0
	VSUBPD  (SI)(CX*8), Y0, Y1
	VMOVUPD (DX)(CX*8), Y2
	VMOVUPD Y0, (SI)(CX*8)
	VMOVUPD Y1, (DI)(CX*8)
	VMULPD  Y2, Y0, Y0
	VMULPD  Y2, Y1, Y1
	NOTE(Y1, Y4)
	NOTE(Y0, Y5)
	NEXT(loop)
	LARGEST(Y4, X4)
	MOVL AX, step+32(FP)
	LARGEST(Y5, X5)
	MOVL AX, size+36(FP)
	VZEROUPPER
	RET

// VECTORS points R10 to R13 at the four slices at AX.
#define VECTORS MOVQ (AX), R10; MOVQ 24(AX), R11; MOVQ 48(AX), R12; MOVQ 72(AX), R13
#define ADD_PRODUCT(base, by, sum) VMULPD (base)(CX*8), by, Y1; VADDPD Y1, sum, sum

// func projectAVX2(n int, weighted, step, weight *float64, others *[depth][]float64, sums *[depth][lanes]float64)
TEXT ·projectAVX2(SB), NOSPLIT, $0-48
	BEGIN
	MOVQ weighted+8(FP), DI
	MOVQ step+16(FP), SI
	MOVQ weight+24(FP), DX
	MOVQ others+32(FP), AX
	VECTORS
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7

loop:
	VMOVUPD (SI)(CX*8), Y0
	VMULPD  (DX)(CX*8), Y0, Y0
	VMOVUPD Y0, (DI)(CX*8)
	ADD_PRODUCT(R10, Y0, Y4)
	ADD_PRODUCT(R11, Y0, Y5)
	ADD_PRODUCT(R12, Y0, Y6)
	ADD_PRODUCT(R13, Y0, Y7)
	NEXT(loop)
	MOVQ    sums+40(FP), AX
	VMOVUPD Y4, (AX)
	VMOVUPD Y5, 32(AX)
	VMOVUPD Y6, 64(AX)
	VMOVUPD Y7, 96(AX)
	VZEROUPPER
	RET

// func blendAVX2(n int, x *float64, vectors *[depth][]float64, shares *[depth]float64)
TEXT ·blendAVX2(SB), NOSPLIT, $0-32
	BEGIN
	MOVQ x+8(FP), DI
	MOVQ vectors+16(FP), AX
	VECTORS
	MOVQ shares+24(FP), AX
	VBROADCASTSD (AX), Y4
	VBROADCASTSD 8(AX), Y5
	VBROADCASTSD 16(AX), Y6
	VBROADCASTSD 24(AX), Y7

loop:
	VMULPD  (R10)(CX*8), Y4, Y0
	ADD_PRODUCT(R11, Y5, Y0)
	ADD_PRODUCT(R12, Y6, Y0)
	ADD_PRODUCT(R13, Y7, Y0)
	VMOVUPD Y0, (DI)(CX*8)
	NEXT(loop)
	VZEROUPPER
	RET

// The kernels of trees take the run at BX, of which R8 are left. AX is a position and DX its parent.
// The body of each is written once, for whole registers and for single elements.
#define LAST_RUN IMUL3Q $run__size, R8, AX; LEAQ -run__size(BX)(AX*1), BX
#define EACH_RUN(direction, BODY) \
	JMP   nextRun; \
whole: \
	BODY(VMOVUPD, VMULPD, VSUBPD, VDIVPD, Y0, Y1, Y2, Y3, Y13); \
	ADDQ  $4, AX; \
	ADDQ  $4, DX; \
wholeTest: \
	SUBQ  $4, CX; \
	JGE   whole; \
	ADDQ  $4, CX; \
	JEQ   nextRun; \
single: \
	BODY(VMOVSD, VMULSD, VSUBSD, VDIVSD, X0, X1, X2, X3, X13); \
	INCQ  AX; \
	INCQ  DX; \
	DECQ  CX; \
	JNE   single; \
nextRun: \
	DECQ  R8; \
	JLT   done; \
	MOVL  run_from(BX), AX; \
	MOVL  run_parent(BX), DX; \
	MOVL  run_count(BX), CX; \
	direction $run__size, BX; \
	JMP   wholeTest; \
done:

// The parent is stored first, since a root is its own.
#define FACTOR(MOV, MUL, SUB, DIV, inverse, lower, upper, parent, one) \
	DIV (DI)(AX*8), one, inverse; \
	MOV (R9)(AX*8), upper; \
	MUL inverse, upper, upper; \
	MOV upper, (R9)(AX*8); \
	MUL (SI)(AX*8), upper, lower; \
	MOV (DI)(DX*8), parent; \
	SUB lower, parent, parent; \
	MOV parent, (DI)(DX*8); \
	MOV inverse, (DI)(AX*8); \
	MUL (SI)(AX*8), inverse, lower; \
	MOV lower, (SI)(AX*8); \
	NOTE(Y2, Y4)

// func factorRunsAVX2(runs []run, diagonal, lower, upper *float64) (largest rough)
TEXT ·factorRunsAVX2(SB), NOSPLIT, $0-52
	MAGNITUDES
	ONES
	MOVQ runs_base+0(FP), BX
	MOVQ runs_len+8(FP), R8
	LAST_RUN
	MOVQ  diagonal+24(FP), DI
	MOVQ  lower+32(FP), SI
	MOVQ  upper+40(FP), R9
	VPXOR Y4, Y4, Y4
	EACH_RUN(SUBQ, FACTOR)
	LARGEST(Y4, X4)
	MOVL  AX, largest+48(FP)
	VZEROUPPER
	RET

#define FORWARD(MOV, MUL, SUB, DIV, own, parent, c, d, one) \
	MOV (DI)(AX*8), own; \
	MUL (SI)(AX*8), own, own; \
	MOV (DI)(DX*8), parent; \
	SUB own, parent, parent; \
	MOV parent, (DI)(DX*8)

// func forwardRunsAVX2(runs []run, v, lower *float64)
TEXT ·forwardRunsAVX2(SB), NOSPLIT, $0-40
	MOVQ runs_base+0(FP), BX
	MOVQ runs_len+8(FP), R8
	LAST_RUN
	MOVQ v+24(FP), DI
	MOVQ lower+32(FP), SI
	EACH_RUN(SUBQ, FORWARD)
	VZEROUPPER
	RET

#define BACKWARD(MOV, MUL, SUB, DIV, own, parent, c, d, one) \
	MOV (DI)(AX*8), own; \
	MUL (SI)(AX*8), own, own; \
	MOV (DI)(DX*8), parent; \
	MUL (R9)(AX*8), parent, parent; \
	SUB parent, own, own; \
	MOV own, (DI)(AX*8)

// func backwardRunsAVX2(runs []run, v, inverse, upper *float64)
TEXT ·backwardRunsAVX2(SB), NOSPLIT, $0-48
	MOVQ runs_base+0(FP), BX
	MOVQ runs_len+8(FP), R8
	MOVQ v+24(FP), DI
	MOVQ inverse+32(FP), SI
	MOVQ upper+40(FP), R9
	EACH_RUN(ADDQ, BACKWARD)
	VZEROUPPER
	RET
