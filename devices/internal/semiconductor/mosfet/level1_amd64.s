//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "../junction/rows_amd64.h"

// Each kernel follows its twin in Go step by step.

DATA numbers<>+0(SB)/8, $1.0
DATA numbers<>+8(SB)/8, $0.5
DATA numbers<>+16(SB)/8, $0x8000000000000000
GLOBL numbers<>(SB), RODATA|NOPTR, $24

#define ONE(to) VBROADCASTSD numbers<>+0(SB), to
#define HALF(to) VBROADCASTSD numbers<>+8(SB), to

// Y12 holds zero and Y13 the sign bit throughout.
#define CONSTANTS VXORPD Y12, Y12, Y12; VBROADCASTSD numbers<>+16(SB), Y13

// FORWARD takes the inputs vgs in Y1 and vds in Y2, and the polarity in Y0. It leaves them as seen from the end that acts
// as the source. Y3 marks the lanes in which that is the drain, and Y4 is what was taken from vgs.
#define FORWARD \
	VMULPD  Y0, Y1, Y1;        \
	VMULPD  Y0, Y2, Y2;        \
	VCMPPD  LESS, Y12, Y2, Y3; \
	VANDPD  Y3, Y2, Y4;        \
	VSUBPD  Y4, Y1, Y1;        \
	VANDPD  Y3, Y13, Y14;      \
	VXORPD  Y14, Y2, Y2

// SQUARE_LAW takes the overdrive in Y1, vds in Y2, β in Y6 and λ in Y7. It leaves id in Y8, gm in Y9 and gds in Y10.
#define SQUARE_LAW \
	VMINPD Y1, Y2, Y9;                     \
	VMULPD Y7, Y2, Y11;                    \
	ONE(Y14);                              \
	VADDPD Y14, Y11, Y11;                  \
	VMULPD Y6, Y11, Y11;                   \
	HALF(Y8);                              \
	VMULPD Y9, Y8, Y8;                     \
	VSUBPD Y8, Y1, Y8;                     \
	VMULPD Y9, Y8, Y8;                     \
	VMULPD Y7, Y6, Y6;                     \
	VMULPD Y8, Y6, Y6;                     \
	VSUBPD Y9, Y1, Y10;                    \
	VMULPD Y11, Y10, Y10;                  \
	VADDPD Y6, Y10, Y10;                   \
	VMULPD Y11, Y8, Y8;                    \
	VMULPD Y11, Y9, Y9;                    \
	VCMPPD NOT_LESS_OR_EQUAL, Y12, Y1, Y1; \
	VANDPD Y1, Y8, Y8;                     \
	VANDPD Y1, Y9, Y9;                     \
	VANDPD Y1, Y10, Y10

// func level1AVX2(devices []signedLevel1, in, out []float64)
TEXT ·level1AVX2(SB), NOSPLIT, $0-72
	START
	CONSTANTS

loop:
	ROW_OFFSET(signedLevel1__size, R8)
	ADDQ devices_base+0(FP), R8
	ROW_OFFSET(24, SI)
	ADDQ in_base+24(FP), SI
	ROW_OFFSET(32, DI)
	ADDQ out_base+48(FP), DI
	LOAD_PAIR(R8, signedLevel1_sign-8, signedLevel1__size, Y1, Y0)
	LOAD_PAIR(SI, 0, 24, Y1, Y2)
	LOAD_PAIR(SI, 8, 24, Y4, Y5)
	FORWARD
	VMULPD Y0, Y5, Y5
	VSUBPD Y4, Y5, Y4 // vbs

	LOAD_PAIR(R8, level1_body+body_builtIn, signedLevel1__size, Y6, Y7)
	LOAD_PAIR(R8, level1_body+body_phi, signedLevel1__size, Y8, Y9)
	VMINPD    Y12, Y4, Y9
	VSUBPD    Y9, Y8, Y9
	VSQRTPD   Y9, Y9       // root
	VADDPD    Y9, Y9, Y5
	VDIVPD    Y5, Y7, Y5   // slope
	VMULPD    Y9, Y7, Y7
	VADDPD    Y6, Y7, Y7
	VMAXPD    Y4, Y12, Y9
	VMULPD    Y5, Y9, Y9
	VSUBPD    Y9, Y7, Y7
	VADDPD    Y8, Y8, Y8
	VCMPPD    LESS_OR_EQUAL, Y4, Y8, Y8
	VBLENDVPD Y8, Y6, Y7, Y7 // von
	VANDNPD   Y5, Y8, Y5

	VSUBPD Y7, Y1, Y1
	LOAD_PAIR(R8, level1_squareLaw, signedLevel1__size, Y6, Y7)
	SQUARE_LAW
	VMULPD Y9, Y5, Y5 // gmb

	VADDPD    Y10, Y9, Y6
	VADDPD    Y5, Y6, Y6
	VBLENDVPD Y3, Y6, Y10, Y10
	VANDPD    Y13, Y3, Y3
	VXORPD    Y3, Y8, Y8
	VXORPD    Y3, Y9, Y9
	VXORPD    Y3, Y5, Y5
	VMULPD    Y0, Y8, Y8
	STORE_PAIR(Y8, Y9, DI, 0, 32)
	STORE_PAIR(Y10, Y5, DI, 16, 32)
	FINISH(loop)

// func drainBiasAVX2(devices []tied, in, out []float64)
TEXT ·drainBiasAVX2(SB), NOSPLIT, $0-72
	START
	CONSTANTS
	MOVQ out_base+48(FP), DI

loop:
	ROW_OFFSET(tied__size, R8)
	ADDQ devices_base+0(FP), R8
	ROW_OFFSET(16, SI)
	ADDQ in_base+24(FP), SI
	LOAD_PAIR(R8, tied_sign, tied__size, Y0, Y1)
	LOAD_PAIR(SI, 0, 16, Y1, Y2)
	VMULPD  Y0, Y2, Y2
	VXORPD  Y13, Y2, Y2
	VMOVUPD Y2, (DI)(AX*8)
	FINISH(loop)

// func tiedAVX2(devices []tied, in, out, leaks []float64)
TEXT ·tiedAVX2(SB), NOSPLIT, $0-96
	START
	CONSTANTS

loop:
	ROW_OFFSET(tied__size, R8)
	ADDQ devices_base+0(FP), R8
	ROW_OFFSET(16, SI)
	ADDQ in_base+24(FP), SI
	ROW_OFFSET(24, DI)
	ADDQ out_base+48(FP), DI
	ROW_OFFSET(16, R9)
	ADDQ leaks_base+72(FP), R9
	LOAD_PAIR(R8, tied_sign, tied__size, Y0, Y8)
	LOAD_PAIR(SI, 0, 16, Y1, Y2)
	FORWARD

	LOAD_PAIR(R8, tied_bodySlope, tied__size, Y5, Y6)
	VSUBPD Y4, Y12, Y4 // vbd, or zero
	VCMPPD LESS, Y6, Y4, Y7
	VMINPD Y6, Y4, Y4
	VMULPD Y5, Y4, Y4
	VANDPD Y7, Y5, Y5  // slope
	VSUBPD Y4, Y8, Y8  // von

	VSUBPD Y8, Y1, Y1
	LOAD_PAIR(R8, tied_squareLaw, tied__size, Y6, Y7)
	SQUARE_LAW

	ONE(Y6)
	VADDPD Y6, Y5, Y5
	VMULPD Y9, Y5, Y5
	VANDPD Y3, Y5, Y5
	VADDPD Y5, Y10, Y10
	VANDPD Y13, Y3, Y3
	VXORPD Y3, Y8, Y8
	VXORPD Y3, Y9, Y9

	LOAD_PAIR(R9, 0, 16, Y1, Y2)
	VSUBPD Y1, Y8, Y8
	VMULPD Y0, Y8, Y8
	VADDPD Y2, Y10, Y10
	STORE_PAIR(Y8, Y9, DI, 0, 24)
	STORE_PAIR(Y9, Y10, DI, 8, 24)
	FINISH(loop)
