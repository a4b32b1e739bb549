//go:build !purego

#include "go_asm.h"
#include "textflag.h"

// The loops of Rows.eliminateGo, whose arrays do not all fit the registers when compiled.
#define ROW SI
#define ROWS R8
#define VALUES R9
#define TARGET R10
#define DENSE R11
#define LOWER R12
#define LOWER_COL R13
#define UPPER R14
#define UPPER_COL R15
#define NEXT DI

#define SIZE X4
#define SUBTRACTED X5
#define DIVISOR X6
#define GATHERED X7
#define GROWTH X8
#define POISON X9
#define WEIGHT X10
#define ONE X11
#define ZERO X12
#define MAGNITUDE X13

#define ADD_MAGNITUDE(x, sum) VANDPD MAGNITUDE, x, x; VADDSD x, sum, sum

// func eliminateAssembly(r *Rows, values *float64, b *Block, weight float64) float64
TEXT ·eliminateAssembly(SB), NOSPLIT, $8-40
	MOVQ r+0(FP), AX
	MOVQ values+8(FP), VALUES
	MOVQ Rows_Row(AX), ROWS
	MOVQ Rows_Target(AX), TARGET
	MOVQ Rows_Dense(AX), DENSE
	MOVQ Rows_Lower(AX), LOWER
	MOVQ Rows_LowerCol(AX), LOWER_COL
	MOVQ Rows_Upper(AX), UPPER
	MOVQ Rows_UpperCol(AX), UPPER_COL
	VMOVSD   weight+24(FP), WEIGHT
	MOVQ     $0x3ff0000000000000, AX
	VMOVQ    AX, ONE
	VPCMPEQQ MAGNITUDE, MAGNITUDE, MAGNITUDE
	VPSRLQ   $1, MAGNITUDE, MAGNITUDE
	VXORPD   ZERO, ZERO, ZERO
	VMOVAPD  ZERO, GROWTH
	VMOVAPD  ZERO, POISON
	MOVQ     b+16(FP), DX
	MOVL     Block_First(DX), AX
	IMUL3Q   $Row__size, AX, ROW
	ADDQ     ROWS, ROW
	JMP      rowTest

row:
	MOVL    AX, i-8(SP)
	MOVL    Block_First(DX), DX
	MOVL    Row_Lower(ROW), NEXT
	MOVL    Row_Begin(ROW), BX
	MOVL    Row_End(ROW), CX
	VMOVAPD ZERO, SIZE
	VMOVAPD ZERO, SUBTRACTED
	VMOVAPD ZERO, GATHERED

scatter:
	VMOVSD (VALUES)(BX*8), X0
	MOVL   (TARGET)(BX*4), AX
	INCL   BX
	CMPL   AX, DX
	JLT    earlierBlock
	VMOVSD X0, (DENSE)(AX*8)
	ADD_MAGNITUDE(X0, SIZE)
	CMPL   BX, CX
	JLT    scatter

scattered:
	MOVL (Row__size+Row_Lower)(ROW), DX
	CMPL NEXT, DX
	JGE  reduced

reduce:
	MOVL   (LOWER_COL)(NEXT*4), AX
	VMOVSD (DENSE)(AX*8), X1
	MOVQ   $0, (DENSE)(AX*8)
	VMOVSD X1, (LOWER)(NEXT*8)
	IMUL3Q $Row__size, AX, AX
	MOVL   Row_Upper(ROWS)(AX*1), BX
	MOVL   (Row__size+Row_Upper)(ROWS)(AX*1), CX
	CMPL   BX, CX
	JGE    reduceNext

subtract:
	VMULSD (UPPER)(BX*8), X1, X0
	MOVL   (UPPER_COL)(BX*4), AX
	VMOVSD (DENSE)(AX*8), X2
	VSUBSD X0, X2, X2
	VMOVSD X2, (DENSE)(AX*8)
	ADD_MAGNITUDE(X0, SUBTRACTED)
	INCL   BX
	CMPL   BX, CX
	JLT    subtract

reduceNext:
	INCL NEXT
	CMPL NEXT, DX
	JLT  reduce

reduced:
	MOVQ   b+16(FP), DX
	MOVL   i-8(SP), NEXT
	CMPL   NEXT, Block_ThinEnd(DX)
	JGE    noPivot
	VMOVSD (DENSE)(NEXT*8), DIVISOR
	MOVQ   $0, (DENSE)(NEXT*8)

divide:
	MOVL Row_Upper(ROW), BX
	MOVL (Row__size+Row_Upper)(ROW), CX
	CMPL BX, CX
	JGE  judge

gather:
	MOVL   (UPPER_COL)(BX*4), AX
	VMOVSD (DENSE)(AX*8), X0
	MOVQ   $0, (DENSE)(AX*8)
	VDIVSD DIVISOR, X0, X0
	VMOVSD X0, (UPPER)(BX*8)
	ADD_MAGNITUDE(X0, GATHERED)
	INCL   BX
	CMPL   BX, CX
	JLT    gather

judge:
	VUNPCKLPD SUBTRACTED, ONE, X0
	VUNPCKLPD SIZE, DIVISOR, X1
	VDIVPD    X1, X0, X0          // 1/divisor and subtracted/size
	VMOVSD    X0, Row_Scale(ROW)
	VUNPCKHPD X0, X0, X1
	VMULSD    WEIGHT, GATHERED, X2
	VADDSD    X2, X1, X1
	VMAXSD    X1, GROWTH, GROWTH
	VADDSD    X0, X1, X1
	VADDSD    SIZE, X1, X1
	VFMADD231SD ZERO, X1, POISON
	ADDQ      $Row__size, ROW
	LEAL      1(NEXT), AX

rowTest:
	CMPL   AX, Block_End(DX)
	JLT    row
	VADDSD POISON, GROWTH, X0
	VMOVSD X0, ret+32(FP)
	RET

earlierBlock:
	VMOVSD X0, (LOWER)(NEXT*8)
	INCL   NEXT
	VFMADD231SD ZERO, X0, POISON
	CMPL   BX, CX
	JLT    scatter
	JMP    scattered

noPivot:
	VMOVAPD SIZE, DIVISOR
	CMPB    Block_Unscaled(DX), $0
	JEQ     divide
	VMOVAPD ONE, DIVISOR
	VMOVAPD ZERO, WEIGHT
	JMP     divide
