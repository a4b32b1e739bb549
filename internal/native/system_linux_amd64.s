//go:build !purego

#include "textflag.h"

// The frame holds spillBytes, and room to align them. The registers are those of encode.go.

// func call(code *byte, constants *float64, f *Frame, first, blocks int)
TEXT ·call(SB), 0, $61504-40
	MOVQ code+0(FP), BX
	MOVQ constants+8(FP), R13
	MOVQ f+16(FP), AX
	MOVQ first+24(FP), R15
	MOVQ blocks+32(FP), R12
	LEAQ 63(SP), R11
	ANDQ $-64, R11
	CALL BX
	RET
