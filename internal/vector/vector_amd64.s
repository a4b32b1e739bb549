//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Predicates of VCMPPD.
#define EQUAL $0
#define LESS $1
#define LESS_OR_EQUAL $2
#define NOT_LESS $5

// AX runs over the elements, and CX is where the last four start.
#define BEGIN MOVQ n+0(FP), CX; SUBQ $4, CX; XORQ AX, AX

// NEXT goes on to the next four elements, or back to the last four if fewer are left.
#define NEXT(loop) \
	CMPQ    AX, CX; \
	LEAQ    4(AX), AX; \
	JGE     4(PC); \
	CMPQ    AX, CX; \
	CMOVQGT CX, AX; \
	JMP     loop

// MAGNITUDES makes Y15 the mask that clears the sign.
#define MAGNITUDES VPCMPEQQ Y15, Y15, Y15; VPSRLQ $1, Y15, Y15

// SEARCH goes on to the next four of CX elements, unless the mask y marks one. It returns the number of those before that.
#define SEARCH(y, result) \
	VMOVMSKPD y, DX; \
	TESTL     DX, DX; \
	JNE       found; \
	ADDQ      $4, AX; \
	CMPQ      AX, CX; \
	JLT       loop; \
	MOVL      $1, DX; \
found: \
	BSFL      DX, DX; \
	ADDQ      DX, AX; \
	MOVQ      AX, result; \
	VZEROUPPER; \
	RET

// LARGEST leaves the largest lane of y in the low lane of its half x.
#define LARGEST(y, x) VEXTRACTF128 $1, y, X0; VMAXPD X0, x, x; VPERMILPD $1, x, X0; VMAXSD X0, x, x

TEXT ·extrapolateAVX2(SB), NOSPLIT, $0-56
	BEGIN
	MOVQ         x+8(FP), DI
	MOVQ         x0+16(FP), SI
	MOVQ         x1+24(FP), R8
	MOVQ         x2+32(FP), R9
	VBROADCASTSD w1+40(FP), Y8
	VBROADCASTSD w2+48(FP), Y9

loop:
	VMOVUPD (SI)(AX*8), Y0
	VMOVUPD (R8)(AX*8), Y1
	VMOVUPD (R9)(AX*8), Y2
	VSUBPD  Y0, Y1, Y1
	VSUBPD  Y0, Y2, Y2
	VMULPD  Y8, Y1, Y1
	VMULPD  Y9, Y2, Y2
	VADDPD  Y1, Y0, Y0
	VADDPD  Y2, Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	NEXT(loop)
	VZEROUPPER
	RET

TEXT ·combineAVX2(SB), NOSPLIT, $0-48
	BEGIN
	MOVQ         sum+8(FP), DI
	MOVQ         x+16(FP), SI
	MOVQ         y+24(FP), R8
	VBROADCASTSD a+32(FP), Y8
	VBROADCASTSD b+40(FP), Y9

loop:
	VMULPD  (SI)(AX*8), Y8, Y0
	VMULPD  (R8)(AX*8), Y9, Y1
	VADDPD  Y1, Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	NEXT(loop)
	VZEROUPPER
	RET

TEXT ·addProductAVX2(SB), NOSPLIT, $0-40
	BEGIN
	MOVQ         sum+8(FP), DI
	MOVQ         c+16(FP), SI
	MOVQ         x+24(FP), R8
	VBROADCASTSD scale+32(FP), Y8

loop:
	VMOVUPD (SI)(AX*8), Y0
	VMULPD  (R8)(AX*8), Y0, Y0
	VMULPD  Y8, Y0, Y0
	VADDPD  (DI)(AX*8), Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	NEXT(loop)
	VZEROUPPER
	RET

TEXT ·driftAVX2(SB), NOSPLIT, $0-48
	BEGIN
	MAGNITUDES
	MOVQ         now+8(FP), SI
	MOVQ         before+16(FP), R8
	MOVQ         floor+24(FP), R9
	VBROADCASTSD relative+32(FP), Y8
	VXORPD       Y6, Y6, Y6

loop:
	VMOVUPD (SI)(AX*8), Y0
	VSUBPD  (R8)(AX*8), Y0, Y1
	VANDPD  Y15, Y1, Y1         // the move
	VANDPD  Y15, Y0, Y0
	VMULPD  Y8, Y0, Y0
	VADDPD  (R9)(AX*8), Y0, Y2
	VDIVPD  Y2, Y1, Y2
	VMAXPD  Y6, Y2, Y6
	NEXT(loop)
	LARGEST(Y6, X6)
	VMOVSD  X6, largest+40(FP)
	VZEROUPPER
	RET

TEXT ·undriftedAVX2(SB), NOSPLIT, $0-48
	MOVQ         n+0(FP), CX
	XORQ         AX, AX
	MOVQ         now+8(FP), SI
	MOVQ         before+16(FP), R8
	MOVQ         floor+24(FP), R9
	VBROADCASTSD relative+32(FP), Y8
	MAGNITUDES

loop:
	VMOVUPD   (SI)(AX*8), Y0
	VSUBPD    (R8)(AX*8), Y0, Y1
	VANDPD    Y15, Y0, Y0
	VANDPD    Y15, Y1, Y1
	VMULPD    Y8, Y0, Y0
	VADDPD    (R9)(AX*8), Y0, Y0
	VCMPPD    NOT_LESS, Y0, Y1, Y0
	SEARCH(Y0, count+40(FP))

TEXT ·stayingAVX2(SB), NOSPLIT, $0-64
	MOVQ         n+0(FP), CX
	MOVQ         from+8(FP), SI
	MOVQ         to+16(FP), R8
	MOVQ         third+24(FP), R9
	MOVQ         spans+32(FP), DI
	VBROADCASTSD endWeight+40(FP), Y8
	VBROADCASTSD thirdWeight+48(FP), Y9
	MOVQ         $0x3fe0000000000000, AX
	VMOVQ        AX, X10
	VBROADCASTSD X10, Y10                // a half
	XORQ         AX, AX
	MAGNITUDES

loop:
	VMOVUPD     (SI)(AX*8), Y0
	VMOVUPD     (R8)(AX*8), Y1
	VMOVUPD     (R9)(AX*8), Y2
	VSUBPD      Y0, Y1, Y1         // the move
	VSUBPD      Y0, Y2, Y2
	VMULPD      Y10, Y1, Y3
	VADDPD      Y3, Y0, Y0         // the middle
	VMULPD      Y8, Y1, Y1
	VMULPD      Y9, Y2, Y2
	VADDPD      Y2, Y1, Y1
	VANDPD      Y15, Y1, Y1
	VANDPD      Y15, Y3, Y3
	VADDPD      Y1, Y3, Y1         // the reach
	VSUBPD      Y1, Y0, Y2
	VADDPD      Y1, Y0, Y3
	VMOVUPD     (DI), X4
	VMOVUPD     16(DI), X5
	VINSERTF128 $1, 32(DI), Y4, Y4
	VINSERTF128 $1, 48(DI), Y5, Y5
	ADDQ        $64, DI
	VUNPCKLPD   Y5, Y4, Y6         // below
	VUNPCKHPD   Y5, Y4, Y7         // above
	VCMPPD      LESS, Y6, Y2, Y2
	VCMPPD      LESS_OR_EQUAL, Y3, Y7, Y3
	VORPD       Y3, Y2, Y2
	SEARCH(Y2, count+56(FP))

TEXT ·zerosAVX2(SB), NOSPLIT, $0-24
	MOVQ n+0(FP), CX
	MOVQ x+8(FP), SI
	XORQ AX, AX
	MAGNITUDES

loop:
	VMOVUPD (SI)(AX*8), Y0
	VORPD   32(SI)(AX*8), Y0, Y0
	VPTEST  Y15, Y0
	JNE     done
	ADDQ    $8, AX
	CMPQ    AX, CX
	JLT     loop

done:
	MOVQ AX, count+16(FP)
	VZEROUPPER
	RET

// EXCEEDS marks in mask the lanes whose size Y1 is not below a bound of the value Y0 and the floor Y2.
#define EXCEEDS(part, floors, mask) \
	VMULPD part, Y0, Y3; \
	VMULPD floors, Y2, Y4; \
	VADDPD Y4, Y3, Y3; \
	VCMPPD NOT_LESS, Y3, Y1, Y3; \
	VORPD  Y3, mask, mask

// BIT shifts into AX whether a lane of mask is set.
#define BIT(mask) VMOVMSKPD mask, DX; NEGL DX; ADCL AX, AX

TEXT ·subtractAVX2(SB), NOSPLIT, $0-41
	BEGIN
	MAGNITUDES
	MOVQ         x+8(FP), DI
	MOVQ         step+16(FP), SI
	MOVQ         floor+24(FP), R8
	MOVQ         bounds+32(FP), R9
	VBROADCASTSD 0(R9), Y8
	VBROADCASTSD 8(R9), Y9
	VBROADCASTSD 16(R9), Y10
	VBROADCASTSD 24(R9), Y11
	VBROADCASTSD 32(R9), Y12
	VBROADCASTSD 40(R9), Y13
	VXORPD       Y5, Y5, Y5
	VXORPD       Y6, Y6, Y6
	VXORPD       Y7, Y7, Y7

loop:
	VMOVUPD (DI)(AX*8), Y0
	VMOVUPD (SI)(AX*8), Y1
	VMOVUPD (R8)(AX*8), Y2
	VSUBPD  Y1, Y0, Y0
	VMOVUPD Y0, (DI)(AX*8)
	VANDPD  Y15, Y0, Y0
	VANDPD  Y15, Y1, Y1
	EXCEEDS(Y8, Y9, Y5)
	EXCEEDS(Y10, Y11, Y6)
	EXCEEDS(Y12, Y13, Y7)
	NEXT(loop)
	XORL    AX, AX
	BIT(Y7)
	BIT(Y6)
	BIT(Y5)
	MOVB    AX, exceeded+40(FP)
	VZEROUPPER
	RET

// WEIGH folds into most the magnitude of a·Y0 + b·Y1 + c·third, times Y4. It overwrites third.
#define WEIGH(a, b, c, third, most) \
	VMULPD a, Y0, Y3; \
	VMULPD c, third, third; \
	VMULPD b, Y1, Y5; \
	VADDPD Y5, Y3, Y3; \
	VADDPD third, Y3, Y3; \
	VANDPD Y15, Y3, Y3; \
	VMULPD Y4, Y3, Y3; \
	VMAXPD most, Y3, most

DATA one<>+0(SB)/8, $1.0
GLOBL one<>(SB), RODATA|NOPTR, $8

TEXT ·errorsAVX2(SB), NOSPLIT, $0-40
	BEGIN
	MAGNITUDES
	MOVQ         t+8(FP), DX
	MOVQ         Tolerances_Change(DX), R11
	MOVQ         Tolerances_PerTime(DX), R12
	MOVQ         Tolerances_Rest(DX), R13
	MOVQ         s+16(FP), DX
	MOVQ         Step_Q(DX), SI
	MOVQ         Step_Q0(DX), DI
	MOVQ         Step_Q1(DX), R8
	MOVQ         Step_Q2(DX), R9
	MOVQ         Step_Slope(DX), R10
	VBROADCASTSD Step_Local+0(DX), Y8
	VBROADCASTSD Step_Local+8(DX), Y9
	VBROADCASTSD Step_Local+16(DX), Y10
	VBROADCASTSD Step_Zigzag+0(DX), Y11
	VBROADCASTSD Step_Zigzag+8(DX), Y12
	VBROADCASTSD Step_Zigzag+16(DX), Y13
	VBROADCASTSD Step_H(DX), Y14
	VXORPD       Y6, Y6, Y6
	VXORPD       Y7, Y7, Y7

loop:
	VMOVUPD      (DI)(AX*8), Y3
	VMOVUPD      (SI)(AX*8), Y0
	VMOVUPD      (R8)(AX*8), Y1
	VMOVUPD      (R9)(AX*8), Y2
	VSUBPD       Y3, Y0, Y0
	VSUBPD       Y3, Y1, Y1
	VSUBPD       Y3, Y2, Y2
	VANDPD       Y15, Y0, Y3
	VCVTPS2PD    (R11)(AX*4), Y4
	VCVTPS2PD    (R12)(AX*4), Y5
	VMULPD       Y3, Y4, Y4
	VMULPD       Y14, Y5, Y5
	VADDPD       (R13)(AX*8), Y4, Y4
	VADDPD       Y5, Y4, Y4            // the tolerance
	VBROADCASTSD one<>(SB), Y5
	VDIVPD       Y4, Y5, Y4
	WEIGH(Y8, Y9, Y10, Y2, Y6)
	VMOVUPD      (R10)(AX*8), Y2
	WEIGH(Y11, Y12, Y13, Y2, Y7)
	NEXT(loop)
	LARGEST(Y6, X6)
	LARGEST(Y7, X7)
	VMOVSD       X6, local+24(FP)
	VMOVSD       X7, zigzag+32(FP)
	VZEROUPPER
	RET

TEXT ·acceptAVX2(SB), NOSPLIT, $0-64
	BEGIN
	MAGNITUDES
	MOVQ         t+8(FP), DX
	MOVQ         Tolerances_Level(DX), R10
	MOVQ         Tolerances_Floor(DX), R11
	MOVQ         Tolerances_Memory(DX), R12
	MOVQ         Tolerances_Rest(DX), R13
	MOVQ         slope+16(FP), DI
	MOVQ         q+24(FP), SI
	MOVQ         q0+32(FP), R8
	MOVQ         history+40(FP), R9
	VBROADCASTSD rate+48(FP), Y8
	VBROADCASTSD least+56(FP), Y9

loop:
	VMOVUPD   (SI)(AX*8), Y0
	VANDPD    Y15, Y0, Y1                 // the size
	VMULPD    Y8, Y0, Y2
	VADDPD    (R9)(AX*8), Y2, Y2          // the slope
	VCMPPD    EQUAL, (R8)(AX*8), Y0, Y0
	VANDPD    Y15, Y2, Y3
	VMULPD    Y9, Y1, Y4
	VCMPPD    LESS_OR_EQUAL, Y4, Y3, Y3
	VANDPD    Y3, Y0, Y0
	VANDNPD   Y2, Y0, Y2
	VMOVUPD   Y2, (DI)(AX*8)
	VCVTPS2PD (R10)(AX*4), Y2
	VCVTPS2PD (R11)(AX*4), Y3
	VCVTPS2PD (R12)(AX*4), Y4
	VMULPD    Y1, Y2, Y2
	VMULPD    Y2, Y4, Y4
	VADDPD    Y3, Y4, Y4                  // the most that is remembered
	VADDPD    Y3, Y2, Y2
	VMINPD    (R13)(AX*8), Y4, Y4
	VMAXPD    Y4, Y2, Y2
	VMOVUPD   Y2, (R13)(AX*8)
	NEXT(loop)
	VZEROUPPER
	RET
