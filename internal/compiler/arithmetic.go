package compiler

import "math"

func (g *Graph) emit(op Op, a, b, c Value) Value {
	if a.step|b.step|c.step != 0 {
		return g.record(operation{op: op, a: a, b: b, c: c})
	}
	if g.Exact {
		return Known(op.exact(a.number, b.number, c.number))
	}
	return Known(op.apply(a.number, b.number, c.number))
}

// Unary applies a primitive of one operand.
func (g *Graph) Unary(op Op, a Value) Value { return g.emit(op, a, zero, zero) }

// Binary applies a primitive of two operands.
func (g *Graph) Binary(op Op, a, b Value) Value { return g.emit(op, a, b, zero) }

// commutative orders the operands, so that a·b and b·a are one step.
func (g *Graph) commutative(op Op, a, b Value) Value {
	if a.step > b.step {
		a, b = b, a
	}
	return g.Binary(op, a, b)
}

// negated returns x if v is −x.
func (g *Graph) negated(v Value) (x Value, ok bool) {
	op, x, _, _ := g.Parts(v)
	return x, op == Neg
}

// Add returns a + b.
func (g *Graph) Add(a, b Value) Value {
	switch {
	case a.Is(0):
		return b
	case b.Is(0):
		return a
	}
	if x, ok := g.negated(b); ok {
		return g.Binary(Sub, a, x)
	}
	if x, ok := g.negated(a); ok {
		return g.Binary(Sub, b, x)
	}
	return g.commutative(Add, a, b)
}

// Sub returns a − b.
func (g *Graph) Sub(a, b Value) Value {
	switch {
	case b.Is(0):
		return a
	case a.Is(0):
		return g.Neg(b)
	}
	if x, ok := g.negated(b); ok {
		return g.Add(a, x)
	}
	return g.Binary(Sub, a, b)
}

// Neg returns −a.
func (g *Graph) Neg(a Value) Value {
	if x, ok := g.negated(a); ok {
		return x
	}
	return g.Unary(Neg, a)
}

// Mul returns a·b. A known zero makes the product zero, whatever the other factor comes to.
func (g *Graph) Mul(a, b Value) Value {
	if b.step == 0 {
		a, b = b, a
	}
	switch {
	case a.Is(0) && b.step != 0:
		return zero
	case a.Is(1):
		return b
	case a.Is(-1):
		return g.Neg(b)
	}
	// Signs move outwards, where sums absorb them.
	x, isNegated := g.negated(b)
	switch {
	case isNegated && a.step == 0:
		return g.Mul(Known(-a.number), x)
	case isNegated:
		return g.Neg(g.Mul(a, x))
	}
	if x, ok := g.negated(a); ok {
		return g.Neg(g.Mul(x, b))
	}
	return g.commutative(Mul, a, b)
}

// Div multiplies by a reciprocal, which a quotient shares with its derivatives.
func (g *Graph) Div(a, b Value) Value {
	if a.step|b.step == 0 {
		return g.Binary(Div, a, b)
	}
	return g.Mul(a, g.Binary(Div, one, b))
}

// Choose returns a if the condition is not zero, and else b. The one that is
// not chosen has no effect on the result or its derivatives, even if it is NaN.
func (g *Graph) Choose(condition, a, b Value) Value {
	condition, holds := g.Literal(condition)
	if !holds {
		a, b = b, a
	}
	op, inner, first, _ := g.Parts(a)
	if op == Select && inner == condition {
		a = first
	}
	op, inner, _, second := g.Parts(b)
	if op == Select && inner == condition {
		b = second
	}
	switch {
	case condition.Is(0):
		return b
	case condition.step == 0 || a == b:
		return a
	}
	return g.emit(Select, condition, a, b)
}

// Literal strips a condition of its negations. The condition is true where the result's truth equals holds.
func (g *Graph) Literal(condition Value) (plain Value, holds bool) {
	for holds = true; ; holds = !holds {
		op, a, b, _ := g.Parts(condition)
		if op != Equal || !a.Is(0) {
			return condition, holds
		}
		condition = b
	}
}

// Less returns 1 if a < b, and else 0.
func (g *Graph) Less(a, b Value) Value { return g.Binary(Less, a, b) }

// Equal returns 1 if a = b, and else 0.
func (g *Graph) Equal(a, b Value) Value { return g.commutative(Equal, a, b) }

// Not returns 1 if a is zero, and else 0.
func (g *Graph) Not(a Value) Value { return g.Equal(a, zero) }

// Truth returns 0 if a is zero, and else 1.
func (g *Graph) Truth(a Value) Value {
	op, _, _, _ := g.Parts(a)
	if op == Less || op == Equal {
		return a
	}
	return g.Not(g.Not(a))
}

// And returns 1 if neither operand is zero, and else 0.
func (g *Graph) And(a, b Value) Value { return g.Choose(a, g.Truth(b), zero) }

// Or returns 0 if both operands are zero, and else 1.
func (g *Graph) Or(a, b Value) Value { return g.Choose(a, one, g.Truth(b)) }

// Abs returns |a|.
func (g *Graph) Abs(a Value) Value { return g.Unary(Abs, a) }

// Square returns a².
func (g *Graph) Square(a Value) Value { return g.Mul(a, a) }

// Negative returns 1 if a < 0, and else 0.
func (g *Graph) Negative(a Value) Value { return g.Less(a, zero) }

// Sign returns −1, 0 or 1.
func (g *Graph) Sign(a Value) Value { return g.Sub(g.Less(zero, a), g.Negative(a)) }

// Clamp brings a between low and high.
func (g *Graph) Clamp(a, low, high Value) Value {
	return g.Binary(Min, g.Binary(Max, a, low), high)
}

// Truncate rounds towards zero.
func (g *Graph) Truncate(a Value) Value {
	return g.Mul(g.Sign(a), g.Unary(Floor, g.Abs(a)))
}

// Round rounds to the nearest whole number, and halves away from zero.
func (g *Graph) Round(a Value) Value {
	return g.Truncate(g.Add(a, g.Mul(Known(0.5), g.Sign(a))))
}

// Ceil rounds upwards.
func (g *Graph) Ceil(a Value) Value { return g.Neg(g.Unary(Floor, g.Neg(a))) }

// Quotient returns a/b, rounded towards zero.
func (g *Graph) Quotient(a, b Value) Value { return g.Truncate(g.Binary(Div, a, b)) }

// Remainder returns what Quotient leaves of a.
func (g *Graph) Remainder(a, b Value) Value { return g.Sub(a, g.Mul(b, g.Quotient(a, b))) }

// Log10 returns the logarithm to base 10.
func (g *Graph) Log10(a Value) Value { return g.Div(g.Unary(Log, a), Known(math.Ln10)) }

// Hypot returns √(a² + b²).
func (g *Graph) Hypot(a, b Value) Value { return g.Unary(Sqrt, g.Add(g.Square(a), g.Square(b))) }

// TangentLimit is where a behavioural source's exp turns straight. It is ngspice's: e^228 is 1e99.
const TangentLimit = 228

// TangentExp returns e^a, continued along its tangent past a limit.
func (g *Graph) TangentExp(a Value, limit float64) Value {
	limited := g.Binary(Min, a, Known(limit))
	return g.Mul(g.Unary(Exp, limited), g.Add(one, g.Sub(a, limited)))
}

// MagnitudePower is |base|^exponent, as products when the exponent is a small whole number.
func (g *Graph) MagnitudePower(base, exponent Value) Value {
	if base.step == 0 || !isSmallWhole(exponent) {
		return g.Binary(Pow, g.Abs(base), exponent)
	}
	whole := int(exponent.number)
	if whole%2 != 0 {
		base = g.Abs(base)
	}
	return g.wholePower(base, whole)
}

func isSmallWhole(v Value) bool {
	return v.step == 0 && v.number == math.Trunc(v.number) && math.Abs(v.number) <= maxWholePower
}

const maxWholePower = 64

func (g *Graph) wholePower(base Value, whole int) Value {
	result := one
	for n := max(whole, -whole); n > 0; n >>= 1 {
		if n&1 == 1 {
			result = g.Mul(result, base)
		}
		base = g.Square(base)
	}
	if whole < 0 {
		return g.Div(one, result)
	}
	return result
}

// RealPower is base^exponent. Where a negative base has no real power, it is |base|^exponent·otherwise.
func (g *Graph) RealPower(base, exponent, otherwise Value) Value {
	if base.step != 0 && isSmallWhole(exponent) {
		return g.wholePower(base, int(exponent.number))
	}
	half := g.Mul(exponent, Known(0.5))
	even := g.Equal(half, g.Unary(Floor, half))
	whole := g.Equal(exponent, g.Unary(Floor, exponent))
	sign := g.Choose(even, one, g.Choose(whole, Known(-1), otherwise))
	return g.Mul(g.MagnitudePower(base, exponent), g.Choose(g.Negative(base), sign, one))
}
