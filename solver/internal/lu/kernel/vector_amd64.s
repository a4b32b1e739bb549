//go:build !purego

#include "textflag.h"

// The 32 bytes at offset 32 - 8r keep the first r lanes of a vector.
DATA laneMask<>+0(SB)/8, $-1
DATA laneMask<>+8(SB)/8, $-1
DATA laneMask<>+16(SB)/8, $-1
DATA laneMask<>+24(SB)/8, $-1
GLOBL laneMask<>(SB), RODATA|NOPTR, $64

// NEXT_LINE moves a pointer down a panel; R13 is the shrinking step in bytes.
#define NEXT_LINE(p) ADDQ R13, p; SUBQ $8, R13

// A tile of c has four rows, at DI, and one to three vectors in each.
#define TILE_LOAD(off, a, b, c, d) \
	VMOVUPD off(DI), a; VMOVUPD off(DI)(R8*1), b; VMOVUPD off(DI)(R8*2), c; VMOVUPD off(DI)(R9*1), d
#define TILE_STORE(off, a, b, c, d) \
	VMOVUPD a, off(DI); VMOVUPD b, off(DI)(R8*1); VMOVUPD c, off(DI)(R8*2); VMOVUPD d, off(DI)(R9*1)
#define TILE_NEXT ADDQ R13, AX; NEXT_LINE(BX); DECQ CX
#define ROW1(off, a) VBROADCASTSD off(AX), Y15; VFNMADD231PD Y12, Y15, a
#define ROW2(off, a, b) ROW1(off, a); VFNMADD231PD Y13, Y15, b
#define ROW3(off, a, b, c) ROW2(off, a, b); VFNMADD231PD Y14, Y15, c

// func updateVector(c *float64, stride, rows, cols int, l, u *float64, step, depth int)
TEXT ·updateVector(SB), NOSPLIT, $0-64
	MOVQ c+0(FP), R11
	MOVQ stride+8(FP), R8
	SHLQ $3, R8
	LEAQ (R8)(R8*2), R9
	MOVQ rows+16(FP), R12
	MOVQ l+32(FP), R10
	MOVQ step+48(FP), R14
	SHLQ $3, R14

band:
	MOVQ R11, DI
	MOVQ u+40(FP), SI
	MOVQ cols+24(FP), DX

tile:
	MOVQ R10, AX
	MOVQ SI, BX
	MOVQ R14, R13
	MOVQ depth+56(FP), CX
	TILE_LOAD(0, Y0, Y1, Y2, Y3)
	CMPQ DX, $4
	JEQ  narrow
	TILE_LOAD(32, Y4, Y5, Y6, Y7)
	CMPQ DX, $8
	JEQ  middle
	CMPQ DX, $16 // two tiles of 8 hide more latency than 12 and 4
	JEQ  middle
	TILE_LOAD(64, Y8, Y9, Y10, Y11)
	PCALIGN $32

wide:
	VMOVUPD (BX), Y12
	VMOVUPD 32(BX), Y13
	VMOVUPD 64(BX), Y14
	ROW3(0, Y0, Y4, Y8)
	ROW3(8, Y1, Y5, Y9)
	ROW3(16, Y2, Y6, Y10)
	ROW3(24, Y3, Y7, Y11)
	TILE_NEXT
	JNZ  wide
	TILE_STORE(0, Y0, Y1, Y2, Y3)
	TILE_STORE(32, Y4, Y5, Y6, Y7)
	TILE_STORE(64, Y8, Y9, Y10, Y11)
	ADDQ $96, DI
	ADDQ $96, SI
	SUBQ $12, DX
	JNZ  tile
	JMP  nextBand

middle:
	VMOVUPD (BX), Y12
	VMOVUPD 32(BX), Y13
	ROW2(0, Y0, Y4)
	ROW2(8, Y1, Y5)
	ROW2(16, Y2, Y6)
	ROW2(24, Y3, Y7)
	TILE_NEXT
	JNZ  middle
	TILE_STORE(0, Y0, Y1, Y2, Y3)
	TILE_STORE(32, Y4, Y5, Y6, Y7)
	ADDQ $64, DI
	ADDQ $64, SI
	SUBQ $8, DX
	JNZ  tile
	JMP  nextBand

narrow:
	VMOVUPD (BX), Y12
	ROW1(0, Y0)
	ROW1(8, Y1)
	ROW1(16, Y2)
	ROW1(24, Y3)
	TILE_NEXT
	JNZ narrow
	TILE_STORE(0, Y0, Y1, Y2, Y3)

nextBand:
	LEAQ (R11)(R8*4), R11
	ADDQ $32, R10
	SUBQ $4, R12
	JNZ  band
	VZEROUPPER
	RET

// FINISH scales and stores a vector, and folds its magnitude into Y14 and its NaNs into Y11.
#define FINISH(v, off) \
	VMULPD Y15, v, v; VMOVUPD v, off(DI); VANDPD Y13, v, v; VMAXPD v, Y14, Y14; VCMPPD $3, v, v, v; VORPD v, Y11, Y11
#define LINES_BEGIN MOVQ R10, BX; MOVQ R9, R13; XORL CX, CX

// func combineVector(dst, src *float64, n int, weights []float64, panel *float64, step int, scale float64) float64
TEXT ·combineVector(SB), NOSPLIT, $0-80
	MOVQ dst+0(FP), DI
	MOVQ src+8(FP), SI
	MOVQ n+16(FP), DX
	MOVQ weights_base+24(FP), AX
	MOVQ weights_len+32(FP), R8
	MOVQ panel+48(FP), R10
	MOVQ step+56(FP), R9
	SHLQ $3, R9
	VBROADCASTSD scale+64(FP), Y15
	VXORPD   Y14, Y14, Y14
	VXORPD   Y11, Y11, Y11
	VPCMPEQQ Y13, Y13, Y13
	VPSRLQ   $1, Y13, Y13

sixteen:
	CMPQ DX, $16
	JLT  four
	VMOVUPD (SI), Y0
	VMOVUPD 32(SI), Y1
	VMOVUPD 64(SI), Y2
	VMOVUPD 96(SI), Y3
	LINES_BEGIN
	JMP  sixteenTest

sixteenLine:
	VBROADCASTSD (AX)(CX*8), Y12
	VFNMADD231PD (BX), Y12, Y0
	VFNMADD231PD 32(BX), Y12, Y1
	VFNMADD231PD 64(BX), Y12, Y2
	VFNMADD231PD 96(BX), Y12, Y3
	NEXT_LINE(BX)
	INCQ CX

sixteenTest:
	CMPQ CX, R8
	JLT  sixteenLine
	FINISH(Y0, 0)
	FINISH(Y1, 32)
	FINISH(Y2, 64)
	FINISH(Y3, 96)
	ADDQ $128, SI
	ADDQ $128, DI
	ADDQ $128, R10
	SUBQ $16, DX
	JMP  sixteen

four:
	TESTQ DX, DX
	JLE   reduce
	VMOVUPD (SI), Y0
	LINES_BEGIN
	JMP   fourTest

fourLine:
	VBROADCASTSD (AX)(CX*8), Y12
	VFNMADD231PD (BX), Y12, Y0
	NEXT_LINE(BX)
	INCQ CX

fourTest:
	CMPQ CX, R8
	JLT  fourLine
	SUBQ $4, DX
	JGE  whole
	LEAQ laneMask<>(SB), BX
	MOVQ DX, CX
	NEGQ CX
	VANDPD (BX)(CX*8), Y0, Y0

whole:
	FINISH(Y0, 0)
	ADDQ $32, SI
	ADDQ $32, DI
	ADDQ $32, R10
	JMP  four

reduce:
	VEXTRACTF128 $1, Y14, X0
	VMAXPD    X0, X14, X0
	VPERMILPD $1, X0, X1
	VMAXSD    X1, X0, X0
	VTESTPD   Y11, Y11
	JEQ       done
	VPCMPEQQ  X0, X0, X0 // NaN

done:
	VMOVSD X0, ret+72(FP)
	VZEROUPPER
	RET

// func subtractDotsVector(dst []float64, x *float64, n int, panel *float64, step int)
TEXT ·subtractDotsVector(SB), NOSPLIT, $0-56
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), R8
	MOVQ x+24(FP), SI
	MOVQ n+32(FP), DX
	MOVQ panel+40(FP), BX
	MOVQ step+48(FP), R13
	SHLQ $3, R13

	// The last vector, at DX, has one to four lanes; Y15 is their mask.
	MOVQ DX, CX
	NEGQ CX
	ANDQ $3, CX
	LEAQ laneMask<>(SB), AX
	VMOVUPD (AX)(CX*8), Y15
	LEAQ -4(DX)(CX*1), DX
	VANDPD (SI)(DX*8), Y15, Y14
	LEAQ -4(DX), R9

line:
	VANDPD (BX)(DX*8), Y15, Y0
	VMULPD Y14, Y0, Y0
	VXORPD Y1, Y1, Y1
	XORL   CX, CX
	JMP    pairTest

pair:
	VMOVUPD (SI)(CX*8), Y2
	VMOVUPD 32(SI)(CX*8), Y3
	VFMADD231PD (BX)(CX*8), Y2, Y0
	VFMADD231PD 32(BX)(CX*8), Y3, Y1
	ADDQ $8, CX

pairTest:
	CMPQ CX, R9
	JLT  pair
	JGT  sum
	VMOVUPD (SI)(CX*8), Y2
	VFMADD231PD (BX)(CX*8), Y2, Y1

sum:
	VADDPD Y1, Y0, Y0
	VEXTRACTF128 $1, Y0, X1
	VADDPD X1, X0, X0
	VPERMILPD $1, X0, X1
	VADDSD X1, X0, X0
	VMOVSD (DI), X1
	VSUBSD X0, X1, X1
	VMOVSD X1, (DI)
	ADDQ $8, DI
	NEXT_LINE(BX)
	DECQ R8
	JNZ  line
	VZEROUPPER
	RET

// ADD_ONE and ADD_FOUR add from column CX of a row of src to column AX of a row of dst.
#define ADD_ONE(from, to) VMOVSD (from)(CX*8), X0; VADDSD (to)(AX*8), X0, X0; VMOVSD X0, (to)(AX*8)
#define ADD_FOUR(from, to) VMOVUPD (from)(CX*8), Y0; VADDPD (to)(AX*8), Y0, Y0; VMOVUPD Y0, (to)(AX*8)

// DST_ROW finds a row of the matrix at AX with stride CX.
#define DST_ROW(off, to) MOVLQSX off(BX)(R8*4), to; IMULQ CX, to; LEAQ (AX)(to*8), to

// RUN_OF_FOUR jumps to its label unless four indices from CX on, the first being AX, are consecutive.
#define RUN_OF_FOUR(otherwise) \
	LEAQ 3(CX), R14; CMPQ R14, DX; JGE otherwise; LEAL 3(AX), R14; CMPL R14, 12(BX)(CX*4); JNE otherwise

// func extendAddVector(dst *float64, dstStride int, src *float64, srcStride int, index []int32, upperOnly bool)
TEXT ·extendAddVector(SB), NOSPLIT, $0-57
	MOVQ src+16(FP), SI
	MOVQ index_base+32(FP), BX
	MOVQ index_len+40(FP), DX
	XORL R8, R8
	MOVQ srcStride+24(FP), R13

	// Rows go in threes, which share the tests of the indices.
triple:
	LEAQ 2(R8), AX
	CMPQ AX, DX
	JGE  single
	MOVQ dst+0(FP), AX
	MOVQ dstStride+8(FP), CX
	DST_ROW(0, DI)
	DST_ROW(4, R9)
	DST_ROW(8, R10)
	LEAQ (SI)(R13*8), R11
	LEAQ (R11)(R13*8), R12
	MOVBQZX upperOnly+56(FP), CX
	IMULQ R8, CX

column:
	MOVLQSX (BX)(CX*4), AX
	RUN_OF_FOUR(scalar)
	ADD_FOUR(SI, DI)
	ADD_FOUR(R11, R9)
	ADD_FOUR(R12, R10)
	ADDQ $4, CX
	JMP  columnTest

scalar:
	ADD_ONE(SI, DI)
	ADD_ONE(R11, R9)
	ADD_ONE(R12, R10)
	INCQ CX

columnTest:
	CMPQ CX, DX
	JLT  column
	LEAQ (R12)(R13*8), SI
	ADDQ $3, R8
	JMP  triple

single:
	CMPQ R8, DX
	JGE  finished
	MOVQ dst+0(FP), AX
	MOVQ dstStride+8(FP), CX
	DST_ROW(0, DI)
	MOVBQZX upperOnly+56(FP), CX
	IMULQ R8, CX

singleColumn:
	MOVLQSX (BX)(CX*4), AX
	ADD_ONE(SI, DI)
	INCQ CX
	CMPQ CX, DX
	JLT  singleColumn
	LEAQ (SI)(R13*8), SI
	INCQ R8
	JMP  single

finished:
	VZEROUPPER
	RET
