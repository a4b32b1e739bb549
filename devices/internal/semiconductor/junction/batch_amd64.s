//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "rows_amd64.h"

// Each kernel and macro follows its twin in Go step by step.

// WITH sets to = x op constant, and FROM sets to = constant op x, in which order a minimum or maximum passes on a NaN.
// All three leave the constant in Y15.
#define WITH(op, constant, x, to) VBROADCASTSD constant(BX), Y15; op Y15, x, to
#define FROM(op, constant, x, to) VBROADCASTSD constant(BX), Y15; op x, Y15, to
#define COMPARE(predicate, constant, x, to) VBROADCASTSD constant(BX), Y15; VCMPPD predicate, Y15, x, to

// These take a series in DX. LINEAR is c[k+1]·x + c[k], and CUBIC has x² in Y12.
#define LINEAR(k, x, to) VBROADCASTSD (8*k+8)(DX), to; VMULPD x, to, to; VBROADCASTSD (8*k)(DX), Y15; VADDPD Y15, to, to
#define CUBIC(k, above, x, to) LINEAR(above, x, to); VMULPD Y12, to, to; LINEAR(k, x, Y14); VADDPD Y14, to, to

// SERIES leaves its value at x in Y10, and x² in Y12. It overwrites Y11 and Y13.
#define SERIES(x) \
	VMULPD x, x, Y12;     \
	VMULPD Y12, Y12, Y13; \
	CUBIC(8, 10, x, Y10); \
	CUBIC(4, 6, x, Y11);  \
	VMULPD Y13, Y10, Y10; \
	VADDPD Y11, Y10, Y10; \
	CUBIC(0, 2, x, Y11);  \
	VMULPD Y13, Y10, Y10; \
	VADDPD Y11, Y10, Y10

// EXPONENTIAL replaces Y8, and overwrites the registers above it.
#define EXPONENTIAL \
	FROM(VMAXPD, constants_least, Y8, Y8);    \
	FROM(VMINPD, constants_widest, Y8, Y8);   \
	WITH(VMULPD, constants_log2E, Y8, Y9);     \
	WITH(VADDPD, constants_biased, Y9, Y9);    \
	VSUBPD Y15, Y9, Y10;                       \
	WITH(VMULPD, constants_ln2High, Y10, Y11); \
	WITH(VMULPD, constants_ln2Low, Y10, Y10);  \
	VSUBPD Y11, Y8, Y8;                        \
	VSUBPD Y10, Y8, Y8;                        \
	LEAQ   ·exponentialSeries(SB), DX;         \
	SERIES(Y8);                                \
	VMULPD Y12, Y10, Y10;                      \
	VADDPD Y8, Y10, Y8;                        \
	WITH(VADDPD, constants_one, Y8, Y8);       \
	VPSLLQ $const_mantissaBits, Y9, Y9;        \
	VMULPD Y9, Y8, Y8

// func currentsAVX2(devices []Leak, v, out []float64)
TEXT ·currentsAVX2(SB), NOSPLIT, $0-72
	START
	MOVQ v_base+24(FP), SI
	LEAQ ·numbers(SB), BX

loop:
	ROW_OFFSET(Leak__size, R8)
	ADDQ devices_base+0(FP), R8
	ROW_OFFSET(16, DI)
	ADDQ out_base+48(FP), DI
	LOAD_PAIR(R8, Law_Saturation, Leak__size, Y0, Y1)
	VMULPD (SI)(AX*8), Y1, Y2 // x
	VMULPD Y1, Y0, Y1

	LEAQ         ·exponentialSeries(SB), DX
	LINEAR(2, Y2, Y3)
	VMULPD       Y2, Y3, Y3
	VBROADCASTSD 8(DX), Y15
	VADDPD       Y15, Y3, Y3
	VMULPD       Y2, Y3, Y3
	WITH(VADDPD, constants_half, Y3, Y3)
	VMULPD       Y2, Y3, Y3
	WITH(VADDPD, constants_one, Y3, Y3)
	VMULPD       Y2, Y3, Y3  // growth, if unbiased
	VADDPD       Y15, Y3, Y4 // slope

	COMPARE(NOT_LESS, constants_blocking, Y2, Y5)
	FROM(VANDNPD, constants_signBit, Y2, Y6)
	COMPARE(NOT_LESS, constants_unbiased, Y6, Y6)
	VTESTPD Y5, Y6
	JEQ     resting

	FROM(VMINPD, constants_steepest, Y2, Y8)
	VSUBPD    Y8, Y2, Y2
	WITH(VADDPD, constants_one, Y2, Y2)
	EXPONENTIAL
	VMULPD    Y8, Y2, Y2
	WITH(VSUBPD, constants_one, Y2, Y2)
	VBLENDVPD Y6, Y2, Y3, Y3
	VBLENDVPD Y6, Y8, Y4, Y4

resting:
	VMULPD    Y3, Y0, Y3
	WITH(VXORPD, constants_signBit, Y0, Y0)
	VBLENDVPD Y5, Y3, Y0, Y3 // i
	VMULPD    Y4, Y1, Y4
	VANDPD    Y5, Y4, Y4     // g
	LOAD_PAIR(R8, Leak_Gmin-8, Leak__size, Y0, Y1)
	VMULPD    (SI)(AX*8), Y1, Y0
	VADDPD    Y0, Y3, Y3
	VADDPD    Y1, Y4, Y4
	STORE_PAIR(Y3, Y4, DI, 0, 16)
	FINISH(loop)

// func chargesAVX2(devices []Depletion, v, out []float64)
TEXT ·chargesAVX2(SB), NOSPLIT, $0-72
	START
	MOVQ v_base+24(FP), SI
	LEAQ ·numbers(SB), BX

loop:
	ROW_OFFSET(Depletion__size, R8)
	ADDQ devices_base+0(FP), R8
	ROW_OFFSET(16, DI)
	ADDQ out_base+48(FP), DI
	LOAD_PAIR(R8, Depletion_zeroBias, Depletion__size, Y0, Y1)
	LOAD_PAIR(R8, Depletion_perPotential, Depletion__size, Y2, Y3)
	VMULPD  (SI)(AX*8), Y2, Y2
	FROM(VSUBPD, constants_one, Y2, Y2) // width
	VSQRTPD Y2, Y4
	VDIVPD  Y4, Y15, Y4                  // factor, if abrupt

	COMPARE(EQUAL, constants_half, Y1, Y5)
	VMOVMSKPD Y5, R9
	CMPL      R9, $15
	JNE       graded
	VMULPD    Y4, Y2, Y2
	FROM(VSUBPD, constants_one, Y2, Y2)
	JMP       tangent

graded:
	WITH(VPADDQ, constants_toOne, Y2, Y6)
	VPSRLQ $const_mantissaBits, Y6, Y7
	WITH(VPOR, constants_rounder, Y7, Y7)
	WITH(VSUBPD, constants_biased, Y7, Y7) // k
	WITH(VPAND, constants_mantissa, Y6, Y6)
	WITH(VPADDQ, constants_rootOfHalf, Y6, Y6)
	WITH(VSUBPD, constants_one, Y6, Y6)    // f
	WITH(VADDPD, constants_two, Y6, Y8)
	VDIVPD Y8, Y6, Y8                      // s
	VMULPD Y8, Y8, Y9
	LEAQ   ·logarithmSeries(SB), DX
	SERIES(Y9)
	VMULPD Y9, Y10, Y10
	VSUBPD Y10, Y6, Y10                    // shortfall
	VMULPD Y8, Y10, Y10
	VSUBPD Y10, Y6, Y6
	WITH(VMULPD, constants_ln2, Y7, Y7)
	VADDPD Y7, Y6, Y6
	VXORPD Y7, Y7, Y7
	VCMPPD NOT_LESS, Y2, Y7, Y7
	VORPD  Y7, Y6, Y6                      // log

	WITH(VXORPD, constants_signBit, Y1, Y8)
	VMULPD    Y6, Y8, Y8
	EXPONENTIAL
	VBLENDVPD Y5, Y4, Y8, Y4 // factor
	VMULPD    Y4, Y2, Y2
	FROM(VSUBPD, constants_one, Y2, Y2)
	VCMPPD    EQUAL, Y15, Y1, Y5
	VBLENDVPD Y5, Y6, Y2, Y2

tangent:
	VMULPD  Y3, Y2, Y2 // q
	VMULPD  Y0, Y4, Y4 // c
	LOAD_PAIR(R8, Depletion_tangentFrom, Depletion__size, Y5, Y6)
	VCMPPD  LESS, (SI)(AX*8), Y5, Y5
	VTESTPD Y5, Y5
	JEQ     store

	VMOVUPD   (SI)(AX*8), Y7
	VSUBPD    Y6, Y7, Y6 // beyond
	LOAD_PAIR(R8, Depletion_charge, Depletion__size, Y7, Y8)
	LOAD_PAIR(R8, Depletion_slope, Depletion__size, Y9, Y10)
	VMULPD    Y6, Y9, Y9 // rise
	WITH(VMULPD, constants_half, Y9, Y10)
	VADDPD    Y8, Y10, Y10
	VMULPD    Y6, Y10, Y10
	VADDPD    Y7, Y10, Y10
	VADDPD    Y8, Y9, Y9
	VBLENDVPD Y5, Y10, Y2, Y2
	VBLENDVPD Y5, Y9, Y4, Y4

store:
	VXORPD  Y1, Y1, Y1
	VCMPPD  EQUAL, Y1, Y0, Y0
	VANDNPD Y2, Y0, Y2
	VANDNPD Y4, Y0, Y4
	STORE_PAIR(Y2, Y4, DI, 0, 16)
	FINISH(loop)

// func restingAVX2(v, previous []float64, by float64) (count int)
TEXT ·restingAVX2(SB), NOSPLIT, $0-64
	MOVQ         v_base+0(FP), SI
	MOVQ         v_len+8(FP), CX
	MOVQ         previous_base+24(FP), DI
	VBROADCASTSD by+48(FP), Y1
	VBROADCASTSD ·numbers+constants_signBit(SB), Y2
	SUBQ         $4, CX
	XORQ         AX, AX

loop:
	VMOVUPD   (SI)(AX*8), Y0
	VSUBPD    (DI)(AX*8), Y0, Y0
	VANDNPD   Y0, Y2, Y0
	VCMPPD    NOT_LESS, Y1, Y0, Y0
	VMOVMSKPD Y0, DX
	TESTL     DX, DX
	JNE       moved
	ADDQ      $4, AX
	CMPQ      AX, CX
	JLE       loop
	JMP       done

moved:
	BSFL DX, DX
	ADDQ DX, AX

done:
	MOVQ AX, count+56(FP)
	VZEROUPPER
	RET
