//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The stack frame holds spillBytes, and room to align them. The registers are those of encode.go.

// func call(k *Kernel, f *Frame, instances int) bool
TEXT ·call(SB), 0, $61504-25
	MOVQ k+0(FP), BX
	MOVQ Kernel_constants(BX), R13
	MOVQ f+8(FP), AX
	MOVQ instances+16(FP), R12
	LEAQ 63(SP), R11
	ANDQ $-64, R11
	MOVQ Kernel_code(BX), BX
	CALL BX
	MOVB AX, ret+24(FP)
	RET
