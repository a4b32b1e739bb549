// Macros for kernels that take four devices at a time from arrays of structs and of rows. They overwrite Y14 and Y15.

// Predicates of VCMPPD. Those that begin with NOT are true for NaN, and the others false.
#define EQUAL $0
#define LESS $1
#define LESS_OR_EQUAL $2
#define NOT_LESS $5
#define NOT_LESS_OR_EQUAL $6

// LOAD_PAIR puts the number at offset in each of four rows into a, and the number after it into b.
#define LOAD_PAIR(rows, offset, stride, a, b) \
	VMOVUPD     (offset)(rows), X14;                     \
	VMOVUPD     (offset+stride)(rows), X15;              \
	VINSERTF128 $1, (offset+2*stride)(rows), Y14, Y14;   \
	VINSERTF128 $1, (offset+3*stride)(rows), Y15, Y15;   \
	VUNPCKLPD   Y15, Y14, a;                             \
	VUNPCKHPD   Y15, Y14, b

// STORE_PAIR is the reverse.
#define STORE_PAIR(a, b, rows, offset, stride) \
	VUNPCKLPD    b, a, Y14;                        \
	VUNPCKHPD    b, a, Y15;                        \
	VMOVUPD      X14, (offset)(rows);              \
	VMOVUPD      X15, (offset+stride)(rows);       \
	VEXTRACTF128 $1, Y14, (offset+2*stride)(rows); \
	VEXTRACTF128 $1, Y15, (offset+3*stride)(rows)

// A kernel's first three arguments are slices: its devices, their inputs and their outputs.
// AX is the first device of the four at hand, and CX the first of the last four.
#define START MOVQ devices_len+8(FP), CX; SUBQ $4, CX; XORQ AX, AX

// ROW_OFFSET puts the distance of row AX from the start of its array into a register.
#define ROW_OFFSET(stride, to) IMUL3Q $(stride), AX, to

// FINISH goes on to the next four devices, or to the last four if fewer are left.
#define FINISH(label) \
	ADDQ $4, AX; CMPQ AX, CX; JLE label;              \
	SUBQ $4, AX; CMPQ AX, CX; MOVQ CX, AX; JLT label; \
	VZEROUPPER; RET
