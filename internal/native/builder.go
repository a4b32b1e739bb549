// Package native turns straight-line arithmetic into machine code, for loops that run very often with one
// pattern. Each operation rounds as its counterpart in Go does, so a caller keeps its portable code, gets the same
// bits from both, and may change over at any time. It serves Linux on x86-64 with AVX2 or AVX-512.
package native

import "math"

// Value is a number in each of a kernel's lanes.
type Value int32

// Array and Table number the slices of a Frame.
type (
	Array uint8
	Table uint8
)

type op uint8

const (
	// These stand for numbers in memory, and make no code until they are used.
	cell op = iota + 1
	column
	constant

	// These take two operands, and are listed in binaries.
	add
	subtract
	multiply
	divide
	minimum
	maximum
	and
	or
	xor
	addBits
	evenLanes
	oddLanes

	squareRoot
	shiftLeft
	shiftRight
	multiplyAdd
	multiplySubtract
	choose
	broadcast
	loadPairs

	// These have an effect, and no value.
	store
	storePairs
	skip
	join
)

// step is one operation. Its result is the Value of its place in the Builder.
type step struct {
	op        op
	immediate uint8
	slice     uint8 // an Array or a Table
	index     int32
	operands  [4]Value // those not used are 0
}

// Builder collects the operations of a kernel, which works on so many instances at a time.
// A number in memory is read when it is needed. So it may be stored only once, and only after the last use of what was loaded from it.
type Builder struct {
	lanes     int
	steps     []step
	constants []float64
	ofBits    map[uint64]Value

	// How much of a Frame it touches. Instance i has the numbers from i·stride on. All share an array whose stride is 0.
	stride, length [maxArrays]int
	columns        [maxTables][]int32
}

// NewBuilder returns an empty kernel for 1, 4 or 8 lanes; see Lanes.
func NewBuilder(lanes int) *Builder {
	return &Builder{lanes: lanes, steps: make([]step, 1, 64), ofBits: map[uint64]Value{}}
}

func (b *Builder) push(s step) Value {
	b.steps = append(b.steps, s)
	return Value(len(b.steps) - 1)
}

func (b *Builder) apply(op op, x, y Value) Value {
	return b.push(step{op: op, operands: [4]Value{x, y}})
}

// Constant returns x in each lane.
func (b *Builder) Constant(x float64) Value { return b.Bits(math.Float64bits(x)) }

// Bits returns the constant with those bits.
func (b *Builder) Bits(bits uint64) Value {
	if b.ofBits[bits] == 0 {
		b.ofBits[bits] = b.push(step{op: constant, index: int32(len(b.constants))})
		b.constants = append(b.constants, math.Float64frombits(bits))
	}
	return b.ofBits[bits]
}

// Add returns x + y.
func (b *Builder) Add(x, y Value) Value { return b.apply(add, x, y) }

// Sub returns x − y.
func (b *Builder) Sub(x, y Value) Value { return b.apply(subtract, x, y) }

// Mul returns x·y.
func (b *Builder) Mul(x, y Value) Value { return b.apply(multiply, x, y) }

// Div returns x/y.
func (b *Builder) Div(x, y Value) Value { return b.apply(divide, x, y) }

// Min returns x if x < y, and else y. So a NaN passes through only as y.
func (b *Builder) Min(x, y Value) Value { return b.apply(minimum, x, y) }

// Max returns x if x > y, and else y.
func (b *Builder) Max(x, y Value) Value { return b.apply(maximum, x, y) }

// Sqrt returns √x.
func (b *Builder) Sqrt(x Value) Value { return b.apply(squareRoot, x, 0) }

// FMA returns x·y + z, rounded once.
func (b *Builder) FMA(x, y, z Value) Value {
	return b.push(step{op: multiplyAdd, operands: [4]Value{x, y, z}})
}

// FNMA returns z − x·y, rounded once.
func (b *Builder) FNMA(x, y, z Value) Value {
	return b.push(step{op: multiplySubtract, operands: [4]Value{x, y, z}})
}

const signBit = 1 << 63

// Abs returns |x|.
func (b *Builder) Abs(x Value) Value { return b.And(x, b.Bits(signBit-1)) }

// Neg returns −x.
func (b *Builder) Neg(x Value) Value { return b.apply(xor, x, b.Bits(signBit)) }

// Sign returns a zero with the sign of x.
func (b *Builder) Sign(x Value) Value { return b.And(x, b.Bits(signBit)) }

// And returns the bits that both have.
func (b *Builder) And(x, y Value) Value { return b.apply(and, x, y) }

// Or returns the bits that either has.
func (b *Builder) Or(x, y Value) Value { return b.apply(or, x, y) }

// AddBits adds the bits of both as integers.
func (b *Builder) AddBits(x, y Value) Value { return b.apply(addBits, x, y) }

// ShiftLeft moves the bits of x up.
func (b *Builder) ShiftLeft(x Value, bits uint8) Value {
	return b.push(step{op: shiftLeft, immediate: bits, operands: [4]Value{x}})
}

// ShiftRight moves the bits of x down, and fills in zeros.
func (b *Builder) ShiftRight(x Value, bits uint8) Value {
	return b.push(step{op: shiftRight, immediate: bits, operands: [4]Value{x}})
}

// Relation is a comparison as Go makes it: only Unequal and Unordered hold for a NaN.
type Relation uint8

// The relations, with the processor's numbers for them. Their opposites differ in the bit that Unequal has.
const (
	Equal Relation = iota
	Less
	LessOrEqual
	Unordered // either is NaN
	Unequal
)

// Condition holds in the lanes where X is so related to Y.
type Condition struct {
	X Value
	Relation
	Y Value
}

// Not returns the condition that holds in the other lanes.
func (c Condition) Not() Condition { return Condition{c.X, c.Relation ^ Unequal, c.Y} }

// Choose returns x where the condition holds, and else y.
func (b *Builder) Choose(c Condition, x, y Value) Value {
	return b.push(step{op: choose, immediate: uint8(c.Relation), operands: [4]Value{c.X, c.Y, x, y}})
}

// If makes the operations up to the matching End run only if the condition holds in some lane.
// Otherwise their values are arbitrary. They must not store.
func (b *Builder) If(c Condition) {
	b.push(step{op: skip, immediate: uint8(c.Relation), operands: [4]Value{c.X, c.Y}})
}

// End ends the innermost If.
func (b *Builder) End() { b.push(step{op: join}) }
