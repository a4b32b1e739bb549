package elaborate

import (
	"math"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

func (l *lowerer) binary(e *veriloga.Expr, first, second operand) operand {
	a, b, kind := first.Value, second.Value, commonType(first, second)
	switch e.Name {
	case "+":
		return operand{l.Add(a, b), kind}
	case "-":
		return operand{l.Sub(a, b), kind}
	case "*":
		if kind == veriloga.Integer {
			return integerOf(l.Binary(compiler.WrapMul, a, b))
		}
		return realOf(l.multiply(a, b))
	case "/":
		return operand{l.divide(a, b, kind), kind}
	case "%":
		return operand{l.Remainder(a, b), kind}
	case "**":
		if kind == veriloga.Integer {
			return integerOf(l.Truncate(l.power(a, b)))
		}
		return realOf(l.power(a, b))
	case "<":
		return integerOf(l.Less(a, b))
	case ">":
		return integerOf(l.Less(b, a))
	case "<=":
		return integerOf(l.Not(l.Less(b, a)))
	case ">=":
		return integerOf(l.Not(l.Less(a, b)))
	}
	return integerOf(l.bitwise(e, l.convert(first, veriloga.Integer, e.Pos, e.Name), l.convert(second, veriloga.Integer, e.Pos, e.Name)))
}

// multiply takes a comparison that is a factor as a choice, which no overflow on the other side can spoil.
func (l *lowerer) multiply(a, b Value) Value {
	isComparison := func(v Value) bool {
		op, _, _, _ := l.Parts(v)
		return op == compiler.Less || op == compiler.Equal
	}
	switch {
	case isComparison(a):
		return l.Choose(a, b, zero)
	case isComparison(b):
		return l.Choose(b, a, zero)
	}
	return l.Mul(a, b)
}

func (l *lowerer) divide(a, b Value, kind veriloga.Type) Value {
	switch {
	case kind == veriloga.Integer:
		return l.Quotient(a, b)
	case !a.Is(0) && l.isStatic(a) && l.isStatic(b): // to the bit what folding gives
		return l.Binary(compiler.Div, a, b)
	}
	return l.Div(a, b)
}

func (l *lowerer) power(base, exponent Value) Value {
	if exponent.Is(0.5) {
		return l.Unary(compiler.Sqrt, base)
	}
	before := l.Size()
	test := l.Negative(base)
	l.signTests[test] = l.signTests[test] || l.Size() > before // unless the module has made it too
	return l.RealPower(base, exponent, compiler.Known(math.NaN()))
}

func (l *lowerer) bitwise(e *veriloga.Expr, a, b Value) Value {
	const modulus = 1 << 32
	shift := func() Value { return l.Binary(compiler.Pow, compiler.Known(2), b) }
	switch e.Name {
	case "&":
		if l.Truth(a) == a && l.Truth(b) == b {
			return l.And(a, b)
		}
		return l.Binary(compiler.BitAnd, a, b)
	case "|":
		if l.Truth(a) == a && l.Truth(b) == b {
			return l.Or(a, b)
		}
		return l.Binary(compiler.BitOr, a, b)
	case "^":
		return l.Binary(compiler.BitXor, a, b)
	case "^~", "~^":
		return l.Sub(compiler.Known(-1), l.Binary(compiler.BitXor, a, b))
	case "<<", "<<<":
		return l.Binary(compiler.WrapMul, a, shift())
	case ">>":
		a = l.Choose(l.Negative(a), l.Add(a, compiler.Known(modulus)), a)
	case "{}":
		e.Pos.Fail("expected a single value here")
	}
	return l.Binary(compiler.BitOr, l.Unary(compiler.Floor, l.Binary(compiler.Div, a, shift())), zero)
}
