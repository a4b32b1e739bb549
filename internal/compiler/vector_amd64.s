//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// Predicates of VCMPPD. All are false for NaN except NOT_EQUAL and UNORDERED.
#define EQUAL $0
#define LESS $1
#define LESS_OR_EQUAL $2
#define UNORDERED $3
#define NOT_EQUAL $4

#define CASE(op, label) CMPB DX, $op; JEQ label

// BLOCK puts the address of one of the instruction's blocks into a register. R13 holds the bytes of a block.
#define BLOCK(field, to) MOVL field(R9), to; IMULQ R13, to; ADDQ R11, to

// A loop is LOAD, which puts a in Y0 and b in Y1, the work, and STORE of Y0.
#define LOAD VMOVUPD (SI)(AX*8), Y0; VMOVUPD (BX)(AX*8), Y1
#define STORE(label) VMOVUPD Y0, (DI)(AX*8); ADDQ $4, AX; CMPQ AX, CX; JLT label; JMP next

DATA numbers<>+0(SB)/8, $1.0
DATA numbers<>+8(SB)/8, $0.5
DATA numbers<>+16(SB)/8, $0x8000000000000000
DATA numbers<>+24(SB)/8, $1e-32 // tinyDivisor
DATA numbers<>+32(SB)/8, $1e-300 // leastDivisor
GLOBL numbers<>(SB), RODATA|NOPTR, $40

// func cheapAVX2(code []instruction, count, lanes int, registers []float64) (done int)
TEXT ·cheapAVX2(SB), NOSPLIT, $0-72
	MOVQ         code_base+0(FP), R9
	MOVQ         code_len+8(FP), R10
	MOVQ         count+24(FP), CX
	MOVQ         lanes+32(FP), R13
	SHLQ         $3, R13
	MOVQ         registers_base+40(FP), R11
	XORQ         R12, R12
	VXORPD       Y10, Y10, Y10
	VBROADCASTSD numbers<>+0(SB), Y11
	VBROADCASTSD numbers<>+8(SB), Y12
	VBROADCASTSD numbers<>+16(SB), Y13
	VBROADCASTSD numbers<>+24(SB), Y14
	VBROADCASTSD numbers<>+32(SB), Y9
	JMP          fetch

stop:
	MOVQ R12, done+64(FP)
	VZEROUPPER
	RET

next:
	ADDQ $instruction__size, R9
	INCQ R12

fetch:
	CMPQ    R12, R10
	JGE     stop
	MOVBLZX instruction_op(R9), DX
	CMPB    DX, $const_lastCheap
	JHI     stop
	BLOCK(instruction_result, DI)
	BLOCK(instruction_a, SI)
	BLOCK(instruction_b, BX)
	BLOCK(instruction_c, R8)
	XORQ    AX, AX
	CASE(const_Mul, mul)
	CASE(const_mulAdd, mulAdd)
	CASE(const_Select, choose)
	CASE(const_Sub, sub)
	CASE(const_Add, add)
	CASE(const_mulSub, mulSub)
	CASE(const_Div, div)
	CASE(const_Neg, neg)
	CASE(const_Abs, abs)
	CASE(const_Less, less)
	CASE(const_Equal, equal)
	CASE(const_Step, step)
	CASE(const_Min, min)

max:
	LOAD
	VCMPPD    LESS, Y1, Y0, Y2
	VCMPPD    UNORDERED, Y1, Y1, Y3
	VORPD     Y3, Y2, Y2
	VBLENDVPD Y2, Y1, Y0, Y0
	STORE(max)

min:
	LOAD
	VCMPPD    LESS, Y0, Y1, Y2
	VCMPPD    UNORDERED, Y1, Y1, Y3
	VORPD     Y3, Y2, Y2
	VBLENDVPD Y2, Y1, Y0, Y0
	STORE(min)

add:
	LOAD
	VADDPD Y1, Y0, Y0
	STORE(add)

sub:
	LOAD
	VSUBPD Y1, Y0, Y0
	STORE(sub)

mul:
	LOAD
	VMULPD Y1, Y0, Y0
	STORE(mul)

mulAdd:
	LOAD
	VMULPD Y1, Y0, Y0
	VADDPD (R8)(AX*8), Y0, Y0
	STORE(mulAdd)

mulSub:
	LOAD
	VMULPD  Y1, Y0, Y0
	VMOVUPD (R8)(AX*8), Y1
	VSUBPD  Y0, Y1, Y0
	STORE(mulSub)

div:
	LOAD
	VANDNPD   Y1, Y13, Y2
	VCMPPD    LESS, Y9, Y2, Y2
	VBLENDVPD Y2, Y14, Y1, Y1
	VDIVPD    Y1, Y0, Y0
	STORE(div)

neg:
	LOAD
	VXORPD Y13, Y0, Y0
	STORE(neg)

abs:
	LOAD
	VANDNPD Y0, Y13, Y0
	STORE(abs)

less:
	LOAD
	VCMPPD LESS, Y1, Y0, Y0
	VANDPD Y11, Y0, Y0
	STORE(less)

equal:
	LOAD
	VCMPPD EQUAL, Y1, Y0, Y0
	VANDPD Y11, Y0, Y0
	STORE(equal)

choose:
	LOAD
	VMOVUPD   (R8)(AX*8), Y2
	VCMPPD    NOT_EQUAL, Y10, Y0, Y0
	VBLENDVPD Y0, Y1, Y2, Y0
	STORE(choose)

step:
	LOAD
	VCMPPD LESS, Y0, Y10, Y2
	VCMPPD LESS_OR_EQUAL, Y0, Y10, Y3
	VANDPD Y12, Y2, Y2
	VANDPD Y12, Y3, Y3
	VADDPD Y3, Y2, Y0
	STORE(step)
