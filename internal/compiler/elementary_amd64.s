//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Each kernel follows its twin in elementary.go or hyperbolic.go step by step.

// Predicates of VCMPPD. All are false for NaN.
#define EQUAL $0
#define LESS $1

#define START MOVQ out_base+0(FP), DI; MOVQ in_base+24(FP), SI; MOVQ in_len+32(FP), CX; XORQ AX, AX
#define FINISH(result, label) VMOVUPD result, (DI)(AX*8); ADDQ $4, AX; CMPQ AX, CX; JLT label; VZEROUPPER; RET

// HORNER takes a series' even terms in Y4, and its odd ones in Y5, one step on: to the coefficients k and k+1.
#define HORNER(series, k, x) VFMADD213PD (series+32*k)(BX), x, Y4; VFMADD213PD (series+32*k+32)(BX), x, Y5

// REDUCE takes x in Y0 and rounder in Y12. It leaves r in Y0, k in Y1, r² in Y2, and the series in Y4 and Y5.
#define REDUCE \
	VMOVAPD      Y12, Y1;                                 \
	VFMADD231PD  exponentialTable_log2E(BX), Y0, Y1;      \
	VSUBPD       Y12, Y1, Y1;                             \
	VFNMADD231PD exponentialTable_ln2High(BX), Y1, Y0;    \
	VFNMADD231PD exponentialTable_ln2Low(BX), Y1, Y0;     \
	VMULPD       Y0, Y0, Y2;                              \
	VMOVUPD      (exponentialTable_series+32*10)(BX), Y4; \
	VMOVUPD      (exponentialTable_series+32*11)(BX), Y5; \
	HORNER(exponentialTable_series, 8, Y2);               \
	HORNER(exponentialTable_series, 6, Y2);               \
	HORNER(exponentialTable_series, 4, Y2);               \
	HORNER(exponentialTable_series, 2, Y2);               \
	HORNER(exponentialTable_series, 0, Y2)

// MAGNITUDE takes the sign bit in Y13 and a bound in Y14. It leaves the bounded size of x in Y0, and its sign in Y8.
#define MAGNITUDE VMOVUPD (SI)(AX*8), Y8; VANDNPD Y8, Y13, Y0; VANDPD Y8, Y13, Y8; VMINPD Y0, Y14, Y0

// func squareRootAVX2(out, in []float64, roundoff float64)
TEXT ·squareRootAVX2(SB), NOSPLIT, $0-56
	START
	VBROADCASTSD roundoff+48(FP), Y14
	VXORPD       Y13, Y13, Y13

loop:
	VMOVUPD (SI)(AX*8), Y0
	VCMPPD  LESS, Y0, Y14, Y1
	VCMPPD  LESS, Y13, Y0, Y2
	VANDPD  Y1, Y2, Y1
	VANDNPD Y0, Y1, Y0
	VSQRTPD Y0, Y0
	FINISH(Y0, loop)

// func exponentialAVX2(out, in []float64, numbers *exponentialTable, greatest float64)
TEXT ·exponentialAVX2(SB), NOSPLIT, $0-64
	START
	MOVQ         numbers+48(FP), BX
	VBROADCASTSD greatest+56(FP), Y14
	VMOVUPD      exponentialTable_least(BX), Y13
	VMOVUPD      exponentialTable_rounder(BX), Y12
	VMOVUPD      exponentialTable_biased(BX), Y11

loop:
	VMAXPD       (SI)(AX*8), Y13, Y0 // in this order a NaN passes through
	VMINPD       Y0, Y14, Y0
	REDUCE
	VFMADD231PD Y0, Y5, Y4
	VFMADD231PD Y2, Y4, Y0
	VADDPD      exponentialTable_one(BX), Y0, Y0

	VMOVAPD     Y11, Y2
	VFMADD231PD exponentialTable_series(BX), Y1, Y2 // the first coefficient is ½
	VSUBPD      Y11, Y2, Y3
	VSUBPD      Y3, Y1, Y3
	VADDPD      Y11, Y3, Y3
	VPSLLQ      $const_mantissaBits, Y2, Y2
	VPSLLQ      $const_mantissaBits, Y3, Y3
	VMULPD      Y2, Y0, Y0
	VMULPD      Y3, Y0, Y0
	FINISH(Y0, loop)

// func hyperbolicAVX2(out, in, cosh []float64, numbers *exponentialTable, ceiling float64)
TEXT ·hyperbolicAVX2(SB), NOSPLIT, $0-88
	START
	MOVQ         cosh_base+48(FP), DX
	MOVQ         numbers+72(FP), BX
	VBROADCASTSD ceiling+80(FP), Y14
	VMOVUPD      exponentialTable_signBit(BX), Y13
	VMOVUPD      exponentialTable_rounder(BX), Y12
	VMOVUPD      exponentialTable_biased(BX), Y11
	VSUBPD       exponentialTable_two(BX), Y11, Y11

loop:
	MAGNITUDE
	REDUCE
	VMULPD      Y2, Y5, Y5
	VFMADD213PD Y0, Y0, Y5 // sinhR
	VMULPD      Y2, Y4, Y4 // excess
	VADDPD      Y11, Y1, Y2
	VMINPD      exponentialTable_saturatedPower(BX), Y1, Y3
	VSUBPD      Y3, Y11, Y3
	VPSLLQ      $const_mantissaBits, Y2, Y2
	VPSLLQ      $const_mantissaBits, Y3, Y3
	VSUBPD      Y3, Y2, Y6 // sinhK
	VADDPD      Y3, Y2, Y7 // coshK
	VMULPD      Y5, Y7, Y0
	VMULPD      Y5, Y6, Y1
	VFMADD231PD Y4, Y6, Y0
	VFMADD231PD Y4, Y7, Y1
	VADDPD      Y6, Y0, Y0
	VADDPD      Y7, Y1, Y1
	VADDPD      Y0, Y0, Y0
	VADDPD      Y1, Y1, Y1
	VORPD       Y8, Y0, Y0
	VMOVUPD     Y1, (DX)(AX*8)
	FINISH(Y0, loop)

// func hyperbolicTangentAVX2(out, in []float64, numbers *exponentialTable)
TEXT ·hyperbolicTangentAVX2(SB), NOSPLIT, $0-56
	START
	MOVQ    numbers+48(FP), BX
	VMOVUPD exponentialTable_saturatedTangent(BX), Y14
	VMOVUPD exponentialTable_signBit(BX), Y13
	VMOVUPD exponentialTable_rounder(BX), Y12
	VMOVUPD exponentialTable_two(BX), Y11
	VMOVUPD exponentialTable_one(BX), Y10

loop:
	MAGNITUDE
	VADDPD      Y0, Y0, Y0
	REDUCE
	VFMADD231PD Y0, Y5, Y4
	VFMADD231PD Y2, Y4, Y0
	VADDPD      exponentialTable_biased(BX), Y1, Y1
	VPSLLQ      $const_mantissaBits, Y1, Y1
	VSUBPD      Y10, Y1, Y2
	VFMADD231PD Y0, Y1, Y2 // u
	VCMPPD      LESS, Y11, Y2, Y3
	VBLENDVPD   Y3, Y2, Y11, Y0
	VADDPD      Y11, Y2, Y2
	VDIVPD      Y2, Y0, Y0
	VSUBPD      Y0, Y10, Y1
	VBLENDVPD   Y3, Y0, Y1, Y0
	VORPD       Y8, Y0, Y0
	FINISH(Y0, loop)

// func logarithmAVX2(out, in []float64, numbers *logarithmTable)
TEXT ·logarithmAVX2(SB), NOSPLIT, $0-56
	START
	MOVQ   numbers+48(FP), BX
	VXORPD Y13, Y13, Y13

loop:
	VMOVUPD   (SI)(AX*8), Y8
	VCMPPD    LESS, logarithmTable_leastNormal(BX), Y8, Y7
	VMULPD    logarithmTable_subnormalScale(BX), Y8, Y0
	VBLENDVPD Y7, Y0, Y8, Y0
	VANDPD    logarithmTable_subnormalShift(BX), Y7, Y7
	VPADDQ    logarithmTable_toOne(BX), Y0, Y0
	VPSRLQ    $const_mantissaBits, Y0, Y1
	VPOR      logarithmTable_rounder(BX), Y1, Y1
	VSUBPD    logarithmTable_biased(BX), Y1, Y1
	VSUBPD    Y7, Y1, Y1 // k
	VPAND     logarithmTable_mantissa(BX), Y0, Y0
	VPADDQ    logarithmTable_rootOfHalf(BX), Y0, Y0
	VSUBPD    logarithmTable_one(BX), Y0, Y0 // f
	VADDPD    logarithmTable_two(BX), Y0, Y2
	VDIVPD    Y2, Y0, Y2 // s
	VMULPD    Y2, Y2, Y3
	VMULPD    Y3, Y3, Y6

	VMOVUPD      (logarithmTable_series+32*8)(BX), Y4
	VMOVUPD      (logarithmTable_series+32*9)(BX), Y5
	HORNER(logarithmTable_series, 6, Y6)
	HORNER(logarithmTable_series, 4, Y6)
	HORNER(logarithmTable_series, 2, Y6)
	HORNER(logarithmTable_series, 0, Y6)
	VFMADD231PD  Y3, Y5, Y4
	VFNMADD213PD Y0, Y3, Y4 // shortfall
	VFNMADD231PD Y4, Y2, Y0
	VFMADD231PD  logarithmTable_ln2Low(BX), Y1, Y0
	VFMADD231PD  logarithmTable_ln2High(BX), Y1, Y0

	// What is not finite and positive gives itself if it is +Inf or NaN, NaN if it is negative, and logOfZero.
	VCMPPD    LESS, logarithmTable_infinity(BX), Y8, Y1
	VBLENDVPD Y1, Y0, Y8, Y0
	VCMPPD    LESS, Y13, Y8, Y1
	VORPD     Y1, Y0, Y0
	VCMPPD    EQUAL, Y13, Y8, Y1
	VBLENDVPD Y1, logarithmTable_ofZero(BX), Y0, Y0
	FINISH(Y0, loop)
