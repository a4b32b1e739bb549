package elaborate

import (
	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

// operand is a value and its type.
type operand struct {
	Value
	kind veriloga.Type
}

func realOf(v Value) operand    { return operand{v, veriloga.Real} }
func integerOf(v Value) operand { return operand{v, veriloga.Integer} }

// commonType is the type of arithmetic on two operands.
func commonType(a, b operand) veriloga.Type { return min(a.kind, b.kind) }

// convert returns a value as a variable of some type holds it.
func (l *lowerer) convert(v operand, kind veriloga.Type, pos veriloga.Pos, what string) Value {
	switch {
	case v.kind == veriloga.String && kind != veriloga.String:
		pos.Fail("%s needs a number, not a string", what)
	case v.kind != veriloga.String && kind == veriloga.String:
		pos.Fail("%s needs a string, not a number", what)
	case v.kind == veriloga.Real && kind == veriloga.Integer:
		return l.Round(v.Value)
	}
	return v.Value
}

// numeric returns an operand that must not be a string.
func (l *lowerer) numeric(e *veriloga.Expr) operand {
	v := l.expression(e)
	if v.kind == veriloga.String {
		e.Pos.Fail("expected a number here, not a string")
	}
	return v
}

func (l *lowerer) real(e *veriloga.Expr) Value { return l.numeric(e).Value }

// argument returns argument k of a call, or nil if it is left out.
func argument(call *veriloga.Expr, k int) *veriloga.Expr {
	if k >= len(call.Args) {
		return nil
	}
	return call.Args[k]
}

// optional returns the value of argument k of a call, or else a default.
func (l *lowerer) optional(call *veriloga.Expr, k int, otherwise Value) Value {
	e := argument(call, k)
	if e != nil {
		return l.real(e)
	}
	return otherwise
}

// list returns the values of a list or an array, or the one of any other expression.
func (l *lowerer) list(e *veriloga.Expr) (values []operand) {
	switch {
	case e.Kind == veriloga.List:
		for _, element := range e.Args {
			values = append(values, l.list(element)...)
		}
	case e.Kind == veriloga.Operation && e.Name == "{}":
		count, once := l.constant(e.Args[0], "a count of repeats"), l.list(e.Args[1])
		if !(count >= 1 && count*float64(len(once)) <= maxElements) {
			e.Pos.Fail("a list must have from 1 to %d elements", maxElements)
		}
		l.spend(int(count) * len(once))
		for range int(count) {
			values = append(values, once...)
		}
	case e.Kind == veriloga.Reference && e.Symbol.Dimensions != nil && e.Symbol.Kind != veriloga.Net:
		return l.load(e)
	default:
		return []operand{l.expression(e)}
	}
	return values
}

func (l *lowerer) expression(e *veriloga.Expr) operand {
	l.statements++
	switch e.Kind {
	case veriloga.RealLiteral:
		return realOf(compiler.Known(e.Number))
	case veriloga.IntegerLiteral:
		return integerOf(compiler.Known(e.Number))
	case veriloga.StringLiteral:
		return l.text(e.Name)
	case veriloga.Reference:
		return l.reference(e)
	case veriloga.Operation:
		return l.operation(e)
	case veriloga.Potential, veriloga.Flow:
		return realOf(l.probe(e))
	case veriloga.Call:
		if e.Symbol != nil {
			return l.callOwn(e)
		}
		return l.call(e)
	}
	e.Pos.Fail("expected a single value here")
	return operand{}
}

func (l *lowerer) reference(e *veriloga.Expr) operand {
	s := e.Symbol
	if s.Kind != veriloga.Parameter && s.Kind != veriloga.Variable {
		e.Pos.Fail("%s is a %s, and has no value; use an access function, as in V(%[1]s)", s.Name, s.Kind)
	}
	if s.Dimensions == nil {
		slot := l.slot(s)
		return operand{l.get(slot.first), slot.kind}
	}
	if len(e.Args) < len(s.Dimensions) {
		e.Pos.Fail("%s is an array, and needs an index here", s.Name)
	}
	return l.load(e)[0]
}

func (l *lowerer) operation(e *veriloga.Expr) operand {
	switch e.Name {
	case "?":
		return l.conditional(e)
	case "&&", "||":
		return l.logical(e)
	case "==", "===":
		return integerOf(l.equal(e))
	case "!=", "!==":
		return integerOf(l.Not(l.equal(e)))
	}
	a := l.numeric(e.Args[0])
	if len(e.Args) == 2 {
		return l.binary(e, a, l.numeric(e.Args[1]))
	}
	switch e.Name {
	case "-":
		return operand{l.Neg(a.Value), a.kind}
	case "!":
		return integerOf(l.Not(a.Value))
	case "~":
		return integerOf(l.Sub(compiler.Known(-1), l.convert(a, veriloga.Integer, e.Pos, "~")))
	}
	return a
}

func (l *lowerer) conditional(e *veriloga.Expr) operand {
	// The side that is not taken still decides the type: (c ? 1 : 2.0)/2 is real.
	var a, b operand
	condition := l.real(e.Args[0])
	l.fork(condition, func() { a = l.expression(e.Args[1]) }, func() { b = l.expression(e.Args[2]) })
	switch {
	case a.kind == veriloga.Untyped:
		a = operand{b.Value, l.typeOf(e.Args[1])}
	case b.kind == veriloga.Untyped:
		b = operand{a.Value, l.typeOf(e.Args[2])}
	}
	if (a.kind == veriloga.String) != (b.kind == veriloga.String) {
		e.Pos.Fail("one side of ?: is a string, and the other a number")
	}
	return operand{l.Choose(condition, a.Value, b.Value), commonType(a, b)}
}

// typeOf returns the type of an expression without running it.
func (l *lowerer) typeOf(e *veriloga.Expr) veriloga.Type {
	operands := e.Args
	switch {
	case e.Kind == veriloga.IntegerLiteral:
		return veriloga.Integer
	case e.Kind == veriloga.StringLiteral:
		return veriloga.String
	case e.Kind == veriloga.Reference && e.Symbol.Kind == veriloga.Parameter:
		return l.slot(e.Symbol).kind
	case e.Symbol != nil:
		return max(e.Symbol.Type, veriloga.Real)
	}
	switch e.Name {
	case "?":
		operands = operands[1:]
	case "+", "-", "*", "/", "%", "**", "abs", "min", "max":
	default:
		if e.Kind == veriloga.Operation || returnsInteger(e.Name) {
			return veriloga.Integer
		}
		return veriloga.Real
	}
	kind := veriloga.String
	for _, operand := range operands {
		kind = min(kind, l.typeOf(operand))
	}
	return kind
}

func (l *lowerer) logical(e *veriloga.Expr) operand {
	a, b := l.real(e.Args[0]), zero
	second := func() { b = l.real(e.Args[1]) }
	if e.Name == "&&" {
		l.fork(a, second, nothing)
		return integerOf(l.And(a, b))
	}
	l.fork(a, nothing, second)
	return integerOf(l.Or(a, b))
}

func (l *lowerer) equal(e *veriloga.Expr) Value {
	a, b := l.expression(e.Args[0]), l.expression(e.Args[1])
	if (a.kind == veriloga.String) != (b.kind == veriloga.String) {
		e.Pos.Fail("a string is compared with a number")
	}
	return l.Equal(a.Value, b.Value)
}
