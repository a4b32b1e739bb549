package native

import "encoding/binary"

// Instructions are encoded with VEX for one or four lanes, and with EVEX for eight. The tests hold each width against Go's arithmetic.

// The general registers, by their numbers.
const (
	rax, rcx, rdx, rbx, rsi, rdi = 0, 1, 2, 3, 6, 7
	r8, r9, r10                  = 8, 9, 10
	// The function call sets these, and puts the Frame in rax.
	spillBase, instancesLeft, constantBase = 11, 12, 13
	columnOffset                           = 15 // of the instances at hand
)

var (
	arrayBase = [maxArrays]uint8{rdi, rsi, rdx, rcx, rbx, r8}
	tableBase = [maxTables]uint8{r9, r10}
)

const (
	numberBytes, pairBytes = 8, 16
	// Without AVX-512 a comparison leaves its result in this vector register, and with it in this mask register.
	comparisonVector, comparisonMask = 15, 1
)

// operand is a vector register, or memory at an offset from a general one.
type operand struct {
	register uint8
	inMemory bool
	// repeated is set if one number in memory stands for all eight lanes.
	repeated bool
	offset   int32
}

func vectorRegister(r uint8) operand { return operand{register: r} }

func memoryAt(base uint8, offset int) operand {
	return operand{register: base, inMemory: true, offset: int32(offset)}
}

// instruction is an opcode with its map and its prefix.
type instruction struct {
	opcode, table, prefix uint8
	// wide is the bit W, which EVEX also sets for all but pairs.
	wide bool
	// bytes is what it takes of memory, if that is not a whole vector.
	bytes int32
	// scalar is set if it has a form for one lane, and so reads only one number of memory there.
	scalar, commutes bool
}

const (
	table0F, table0F38, table0F3A = 1, 2, 3
	prefix66, prefixF2            = 1, 3
)

func arithmetic(opcode uint8, commutes bool) instruction {
	return instruction{opcode: opcode, table: table0F, prefix: prefix66, scalar: true, commutes: commutes}
}

func packed(opcode uint8, commutes bool) instruction {
	return instruction{opcode: opcode, table: table0F, prefix: prefix66, commutes: commutes}
}

var (
	binaries = [...]instruction{
		add: arithmetic(0x58, true), subtract: arithmetic(0x5c, false), multiply: arithmetic(0x59, true), divide: arithmetic(0x5e, false),
		minimum: arithmetic(0x5d, false), maximum: arithmetic(0x5f, false),
		and: packed(0x54, true), or: packed(0x56, true), xor: packed(0x57, true), addBits: packed(0xd4, true),
		evenLanes: packed(0x14, false), oddLanes: packed(0x15, false),
	}
	vmovLoad, vmovStore, vsqrt, vcmp = arithmetic(0x10, false), arithmetic(0x11, false), arithmetic(0x51, false), arithmetic(0xc2, false)
	vmovapd, vmovmskpd, vpshiftq     = packed(0x28, false), packed(0x50, false), packed(0x73, false)

	vfmadd231      = instruction{opcode: 0xb8, table: table0F38, prefix: prefix66, wide: true, scalar: true}
	vfnmadd231     = instruction{opcode: 0xbc, table: table0F38, prefix: prefix66, wide: true, scalar: true}
	vblendvpd      = instruction{opcode: 0x4b, table: table0F3A, prefix: prefix66}
	vblendmpd      = instruction{opcode: 0x65, table: table0F38, prefix: prefix66}
	vbroadcastsd   = instruction{opcode: 0x19, table: table0F38, prefix: prefix66, bytes: numberBytes}
	vbroadcastPair = instruction{opcode: 0x1a, table: table0F38, prefix: prefix66, bytes: pairBytes}
	vinsertPair    = instruction{opcode: 0x18, table: table0F3A, prefix: prefix66, bytes: pairBytes}
	vextractPair   = instruction{opcode: 0x19, table: table0F3A, prefix: prefix66, bytes: pairBytes}
)

// A shift's direction stands where other instructions have their result.
const shiftUp, shiftDown = 6, 2

// assembler writes the instructions for so many lanes.
type assembler struct {
	code  []byte
	lanes int
}

func (a *assembler) bytes(code ...byte) { a.code = append(a.code, code...) }

func (a *assembler) number(n int) { a.code = binary.LittleEndian.AppendUint32(a.code, uint32(n)) }

func bit(set bool) uint8 {
	if set {
		return 1
	}
	return 0
}

// vector writes result = first ∘ second. An instruction without a first operand takes 0 for it.
func (a *assembler) vector(in instruction, result, first uint8, second operand) {
	if a.lanes == 8 {
		a.masked(in, result, first, second, 0)
		return
	}
	switch {
	case a.lanes > 1 || !in.scalar:
	case in.table == table0F:
		in.prefix = prefixF2
	default:
		in.opcode++
	}
	tail := ^first&15<<3 | bit(a.lanes == 4)<<2 | in.prefix
	if in.table == table0F && second.register < 8 {
		a.bytes(0xc5, ^result&8<<4|tail, in.opcode)
	} else {
		a.bytes(0xc4, ^result&8<<4|0x40|^second.register&8<<2|in.table, bit(in.wide)<<7|tail, in.opcode)
	}
	a.address(result, second, 1)
}

// masked writes an instruction for eight lanes, under a mask register unless that is 0.
func (a *assembler) masked(in instruction, result, first uint8, second operand, mask uint8) {
	const allLanes = 2 << 5
	a.bytes(0x62,
		^result&8<<4|^second.register&24<<2|^result&16|in.table,
		bit(in.bytes != pairBytes)<<7|^first&15<<3|4|in.prefix,
		allLanes|bit(second.repeated)<<4|^first&16>>1|mask,
		in.opcode)
	switch {
	case second.repeated:
		a.address(result, second, numberBytes)
	case in.bytes != 0:
		a.address(result, second, in.bytes)
	default:
		a.address(result, second, 8*numberBytes)
	}
}

// address writes the byte that names both operands, and the offset. A short offset counts in units.
func (a *assembler) address(register uint8, other operand, unit int32) {
	both, short := register&7<<3|other.register&7, other.offset/unit
	switch {
	case !other.inMemory:
		a.bytes(0xc0 | both)
	case short*unit == other.offset && short == int32(int8(short)):
		a.bytes(0x40|both, byte(short))
	default:
		a.bytes(0x80 | both)
		a.number(int(other.offset))
	}
}

// The opcodes for general registers.
const loadGeneral, addGeneral, compareGeneral, multiplyByNumber, withNumber = 0x8b, 0x03, 0x3b, 0x69, 0x81

// What withNumber does stands where other instructions have their result.
const addNumber, compareNumber = 0, 7

func generalRegister(r uint8) operand { return operand{register: r} }

// general writes an instruction on 64-bit general registers.
func (a *assembler) general(opcode, register uint8, other operand) {
	a.bytes(0x48|register&8>>1|other.register>>3, opcode)
	a.address(register, other, 1)
}

func (a *assembler) withNumber(operation uint8, other operand, n int) {
	a.general(withNumber, operation, other)
	a.number(n)
}

// scale sets result to factor times another general register.
func (a *assembler) scale(result, register uint8, factor int) {
	a.general(multiplyByNumber, result, generalRegister(register))
	a.number(factor)
}

// The conditions of a jump. The last three are for signed numbers.
const ifZero, ifLess, ifNotLess, ifGreater = 0x84, 0x8c, 0x8d, 0x8f

// jump returns the place to be given to aim.
func (a *assembler) jump(condition uint8) int {
	a.bytes(0x0f, condition)
	a.number(0)
	return len(a.code)
}

func (a *assembler) aim(jump, target int) {
	binary.LittleEndian.PutUint32(a.code[jump-4:], uint32(target-jump))
}

// land makes a jump go to the next instruction.
func (a *assembler) land(jump int) { a.aim(jump, len(a.code)) }

// jumpIfNone jumps if the last comparison of vectors holds in no lane.
func (a *assembler) jumpIfNone() int {
	if a.lanes == 8 {
		a.bytes(0xc5, 0xf9, 0x98, 0xc0|comparisonMask<<3|comparisonMask) // kortestb
	} else {
		a.vector(vmovmskpd, rax, 0, vectorRegister(comparisonVector))
		a.bytes(0xa8, 1<<a.lanes-1) // test al
	}
	return a.jump(ifZero)
}

// leave returns a truth in al.
func (a *assembler) leave(result bool) {
	if a.lanes > 1 {
		a.bytes(0xc5, 0xf8, 0x77) // vzeroupper
	}
	a.bytes(0xb0, bit(result), 0xc3) // mov al; ret
}
