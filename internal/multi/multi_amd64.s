//go:build !purego

#include "textflag.h"

#define ARGUMENTS \
	MOVQ r+0(FP), DI; MOVQ x+8(FP), SI; MOVQ index+16(FP), BX; MOVQ weights+24(FP), DX; MOVQ n+32(FP), CX; \
	VMOVUPD (DI), Y0; VMOVUPD 32(DI), Y1; VMOVUPD 64(DI), Y2; VMOVUPD 96(DI), Y3

// ENTRY points AX at the row of entry k, and fills Y8 with its weight.
#define ENTRY(k) MOVL (4*k)(BX), AX; SHLQ $7, AX; ADDQ SI, AX; VBROADCASTSD (8*k)(DX), Y8
#define TAKE(a, b, c, d) VFNMADD231PD (AX), Y8, a; VFNMADD231PD 32(AX), Y8, b; VFNMADD231PD 64(AX), Y8, c; VFNMADD231PD 96(AX), Y8, d
#define GIVE(offset, from) VMOVUPD offset(AX), Y4; VFNMADD231PD from, Y8, Y4; VMOVUPD Y4, offset(AX)

// func gatherAVX2(r, x *Row, index *int32, weights *float64, n int)
TEXT ·gatherAVX2(SB), NOSPLIT, $0-40
	ARGUMENTS

	// Odd entries have sums of their own, so that no product waits for the one before.
	VXORPD Y4, Y4, Y4
	VXORPD Y5, Y5, Y5
	VXORPD Y6, Y6, Y6
	VXORPD Y7, Y7, Y7

pair:
	ENTRY(0)
	TAKE(Y0, Y1, Y2, Y3)
	SUBQ $2, CX
	JLT  done
	ENTRY(1)
	TAKE(Y4, Y5, Y6, Y7)
	ADDQ $8, BX
	ADDQ $16, DX
	TESTQ CX, CX
	JNZ  pair

done:
	VADDPD  Y4, Y0, Y0
	VADDPD  Y5, Y1, Y1
	VADDPD  Y6, Y2, Y2
	VADDPD  Y7, Y3, Y3
	VMOVUPD Y0, (DI)
	VMOVUPD Y1, 32(DI)
	VMOVUPD Y2, 64(DI)
	VMOVUPD Y3, 96(DI)
	VZEROUPPER
	RET

// func scatterAVX2(r, x *Row, index *int32, weights *float64, n int)
TEXT ·scatterAVX2(SB), NOSPLIT, $0-40
	ARGUMENTS

entry:
	ENTRY(0)
	GIVE(0, Y0)
	GIVE(32, Y1)
	GIVE(64, Y2)
	GIVE(96, Y3)
	ADDQ $4, BX
	ADDQ $8, DX
	DECQ CX
	JNZ  entry
	VZEROUPPER
	RET

#define DIFFERENCE(offset) VMOVUPD offset(SI), Y0; VSUBPD offset(DX), Y0, Y0; VMOVUPD Y0, offset(DI)

// func differenceAVX2(r, plus, minus *Row)
TEXT ·differenceAVX2(SB), NOSPLIT, $0-24
	MOVQ r+0(FP), DI
	MOVQ plus+8(FP), SI
	MOVQ minus+16(FP), DX
	DIFFERENCE(0)
	DIFFERENCE(32)
	DIFFERENCE(64)
	DIFFERENCE(96)
	VZEROUPPER
	RET
