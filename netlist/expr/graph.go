package expr

import "math"

// value is a number known now, or the result of a step of a graph.
type value struct {
	step   int32 // 1 + index in graph.steps, or 0 for a known number
	number float64
}

func known(number float64) value { return value{number: number} }

func (v value) is(number float64) bool { return v.step == 0 && v.number == number }

var zero, one = known(0), known(1)

// operation is a primitive with its operands. For opLoad, index numbers the
// variable; for opTable and opSlope, the table.
type operation struct {
	op      opcode
	index   int32
	a, b, c value
}

// graph builds straight-line code. It folds known numbers and computes equal
// operations once, so a tree of known numbers is simply evaluated.
type graph struct {
	dialect   Dialect
	parameter bool // use the meanings of .param, not those of behavioural sources
	steps     []operation
	seen      map[operation]value
	tables    []table
}

func (g *graph) record(o operation) value {
	if v, ok := g.seen[o]; ok {
		return v
	}
	g.steps = append(g.steps, o)
	v := value{step: int32(len(g.steps))}
	g.seen[o] = v
	return v
}

func (g *graph) emit(op opcode, a, b, c value) value {
	if a.step|b.step|c.step != 0 {
		return g.record(operation{op: op, a: a, b: b, c: c})
	}
	if g.parameter {
		return known(op.exact(a.number, b.number, c.number))
	}
	return known(op.apply(a.number, b.number, c.number))
}

func (g *graph) unary(op opcode, a value) value     { return g.emit(op, a, zero, zero) }
func (g *graph) binary(op opcode, a, b value) value { return g.emit(op, a, b, zero) }

// commutative orders the operands, so that a·b and b·a are one step.
func (g *graph) commutative(op opcode, a, b value) value {
	if a.step > b.step {
		a, b = b, a
	}
	return g.binary(op, a, b)
}

func (g *graph) add(a, b value) value {
	switch {
	case a.is(0):
		return b
	case b.is(0):
		return a
	}
	return g.commutative(opAdd, a, b)
}

func (g *graph) sub(a, b value) value {
	switch {
	case b.is(0):
		return a
	case a.is(0):
		return g.neg(b)
	}
	return g.binary(opSub, a, b)
}

func (g *graph) neg(a value) value {
	if a.step != 0 && g.steps[a.step-1].op == opNeg {
		return g.steps[a.step-1].a
	}
	return g.unary(opNeg, a)
}

func (g *graph) mul(a, b value) value {
	if b.step == 0 {
		a, b = b, a
	}
	switch {
	case a.is(0) && b.step != 0:
		return zero
	case a.is(1):
		return b
	case a.is(-1):
		return g.neg(b)
	}
	return g.commutative(opMul, a, b)
}

// div multiplies by a reciprocal, which a quotient shares with its derivatives.
func (g *graph) div(a, b value) value {
	if a.step|b.step == 0 {
		return g.binary(opDiv, a, b)
	}
	return g.mul(a, g.binary(opDiv, one, b))
}

func (g *graph) choose(condition, a, b value) value {
	switch {
	case condition.is(0):
		return b
	case condition.step == 0 || a == b:
		return a
	}
	return g.emit(opSelect, condition, a, b)
}

func (g *graph) less(a, b value) value  { return g.binary(opLess, a, b) }
func (g *graph) equal(a, b value) value { return g.commutative(opEqual, a, b) }
func (g *graph) not(a value) value      { return g.equal(a, zero) }
func (g *graph) abs(a value) value      { return g.unary(opAbs, a) }
func (g *graph) square(a value) value   { return g.mul(a, a) }
func (g *graph) negative(a value) value { return g.less(a, zero) }

func (g *graph) sign(a value) value { return g.sub(g.less(zero, a), g.negative(a)) }

func (g *graph) clamp(a, low, high value) value {
	return g.binary(opMin, g.binary(opMax, a, low), high)
}

func (g *graph) truncate(a value) value {
	return g.mul(g.sign(a), g.unary(opFloor, g.abs(a)))
}

// magnitudePower is |base|^exponent, as products when the exponent is a small whole number.
func (g *graph) magnitudePower(base, exponent value) value {
	whole := int(exponent.number)
	if base.step == 0 || exponent.step != 0 || float64(whole) != exponent.number || math.Abs(exponent.number) > 64 {
		return g.binary(opPow, g.abs(base), exponent)
	}
	if whole%2 != 0 {
		base = g.abs(base)
	}
	result := one
	for n := max(whole, -whole); n > 0; n >>= 1 {
		if n&1 == 1 {
			result = g.mul(result, base)
		}
		base = g.square(base)
	}
	if whole < 0 {
		return g.div(one, result)
	}
	return result
}
