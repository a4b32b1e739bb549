package expr

import (
	"fmt"
	"math"
	"strings"

	"github.com/pinch-sim/pinch/internal/compiler"
)

// Dialect is a set of other simulators whose meanings apply where they differ
// from ngspice's. The zero value is plain ngspice.
type Dialect uint8

// The dialects, named as in ngspice's ngbehavior variable.
const (
	LTspice Dialect = 1 << iota // "lt"
	PSpice                      // "ps"
	HSPICE                      // "hs"
)

// DialectOf reads a value of ngbehavior, such as "ltpsa".
func DialectOf(behavior string) Dialect {
	var dialect Dialect
	for k, code := range []string{"lt", "ps", "hs"} {
		if strings.Contains(strings.ToLower(behavior), code) {
			dialect |= 1 << k
		}
	}
	return dialect
}

// function expresses a built-in function in primitives.
type function struct {
	least, most int // number of arguments
	lower       func(g *graph, args []value) value
}

func of1(f func(g *graph, a value) value) function {
	return function{1, 1, func(g *graph, args []value) value { return f(g, args[0]) }}
}

func of2(f func(g *graph, a, b value) value) function {
	return function{2, 2, func(g *graph, args []value) value { return f(g, args[0], args[1]) }}
}

func of3(f func(g *graph, a, b, c value) value) function {
	return function{3, 3, func(g *graph, args []value) value { return f(g, args[0], args[1], args[2]) }}
}

func primitive(op compiler.Op) function {
	return of1(func(g *graph, a value) value { return g.Unary(op, a) })
}

func folded(op compiler.Op) function {
	return function{1, math.MaxInt, func(g *graph, args []value) value {
		result := args[0]
		for _, next := range args[1:] {
			result = g.Binary(op, result, next)
		}
		return result
	}}
}

var functions = map[string]function{
	"+": of2((*graph).Add),
	"*": of2((*graph).Mul),
	"/": of2((*graph).Div),
	"-": {1, 2, func(g *graph, args []value) value {
		if len(args) == 1 {
			return g.Neg(args[0])
		}
		return g.Sub(args[0], args[1])
	}},
	"%": of2((*graph).Remainder), "mod": of2((*graph).Remainder), "fmod": of2((*graph).Remainder),
	`\`: of2((*graph).Quotient),

	"<":  of2((*graph).Less),
	">":  of2(func(g *graph, a, b value) value { return g.Less(b, a) }),
	"<=": of2(func(g *graph, a, b value) value { return g.Not(g.Less(b, a)) }),
	">=": of2(func(g *graph, a, b value) value { return g.Not(g.Less(a, b)) }),
	"==": of2((*graph).Equal),
	"!=": of2(func(g *graph, a, b value) value { return g.Not(g.Equal(a, b)) }),
	"!":  of1((*graph).Not),
	"&&": of2((*graph).And), "||": of2((*graph).Or),
	"if": of3((*graph).Choose), "ternary_fcn": of3((*graph).Choose),

	"eq0": of1((*graph).Not),
	"ne0": of1(func(g *graph, a value) value { return g.Not(g.Not(a)) }),
	"lt0": of1((*graph).Negative),
	"gt0": of1(func(g *graph, a value) value { return g.Less(zero, a) }),
	"le0": of1(func(g *graph, a value) value { return g.Not(g.Less(zero, a)) }),
	"ge0": of1(func(g *graph, a value) value { return g.Not(g.Negative(a)) }),
	"buf": of1(func(g *graph, a value) value { return g.Less(known(0.5), a) }),
	"inv": of1(func(g *graph, a value) value { return g.Not(g.Less(known(0.5), a)) }),

	"u": primitive(compiler.Step), "stp": primitive(compiler.Step),
	"u2":    of1(func(g *graph, a value) value { return g.Clamp(a, zero, one) }),
	"uramp": of1(func(g *graph, a value) value { return g.Binary(compiler.Max, a, zero) }),
	"sgn":   of1((*graph).Sign),
	"sign": {1, 2, func(g *graph, args []value) value {
		if len(args) == 1 {
			return g.Sign(args[0])
		}
		return g.Mul(g.Abs(args[0]), g.Sign(args[1]))
	}},
	"abs": primitive(compiler.Abs), "min": folded(compiler.Min), "max": folded(compiler.Max),
	"limit": of3(func(g *graph, a, b, c value) value {
		return g.Clamp(a, g.Binary(compiler.Min, b, c), g.Binary(compiler.Max, b, c))
	}),
	"floor": primitive(compiler.Floor), "nint": primitive(compiler.Round), "int": of1((*graph).Truncate),
	"ceil": of1((*graph).Ceil), "round": of1((*graph).Round),

	"**": of2((*graph).powerOperator), "pow": of2((*graph).pow), "pwr": of2((*graph).pwr),
	"pwrs": of2((*graph).signedPower), "sqr": of1((*graph).Square), "sqrt": of1((*graph).sqrt),
	"exp": of1((*graph).exp), "ln": primitive(compiler.Log), "log": primitive(compiler.Log),
	"log10": of1((*graph).Log10), "hypot": of2((*graph).Hypot),

	"sin": primitive(compiler.Sin), "cos": primitive(compiler.Cos), "tan": primitive(compiler.Tan),
	"asin": primitive(compiler.Asin), "acos": primitive(compiler.Acos), "atan": primitive(compiler.Atan),
	"arcsin": primitive(compiler.Asin), "arccos": primitive(compiler.Acos), "arctan": primitive(compiler.Atan),
	"atan2": of2(func(g *graph, a, b value) value { return g.Binary(compiler.Atan2, a, b) }),
	"sinh":  primitive(compiler.Sinh), "cosh": primitive(compiler.Cosh), "tanh": primitive(compiler.Tanh),
	"asinh": primitive(compiler.Asinh), "acosh": primitive(compiler.Acosh), "atanh": primitive(compiler.Atanh),

	"pwl":   {5, math.MaxInt, func(g *graph, args []value) value { return g.Interpolate(args[0], args[1:]) }},
	"table": {3, math.MaxInt, (*graph).clampedLookup},
	"tbl":   {3, math.MaxInt, (*graph).clampedLookup},
}

// call expresses name(args) in primitives.
func (g *graph) call(name string, args []value) (value, error) {
	f, ok := functions[name]
	switch {
	case !ok:
		return zero, fmt.Errorf("unknown function %q", name)
	case len(args) < f.least && f.most > f.least:
		return zero, fmt.Errorf("%s() takes at least %d arguments, not %d", name, f.least, len(args))
	case len(args) < f.least || len(args) > f.most:
		return zero, fmt.Errorf("%s() takes %d arguments, not %d", name, f.most, len(args))
	}
	if name == "pwl" || name == "table" || name == "tbl" {
		if err := checkPoints(args[1:]); err != nil {
			return zero, fmt.Errorf("%s(): %w", name, err)
		}
	}
	return f.lower(g, args), nil
}

// exp continues along its tangent past a limit: PSpice's 14, or just short of overflow.
func (g *graph) exp(a value) value {
	if g.Exact {
		return g.Unary(compiler.Exp, a)
	}
	if g.dialect&PSpice != 0 {
		return g.TangentExp(a, 14)
	}
	return g.TangentExp(a, compiler.TangentLimit)
}

// sqrt of a negative number is its real part, zero, in LTspice.
func (g *graph) sqrt(a value) value {
	if g.dialect&LTspice != 0 {
		a = g.Binary(compiler.Max, a, zero)
	}
	return g.Unary(compiler.Sqrt, a)
}

func (g *graph) signedPower(base, exponent value) value {
	return g.Mul(g.MagnitudePower(base, exponent), g.Choose(g.Negative(base), known(-1), one))
}

func (g *graph) powerOperator(base, exponent value) value {
	switch {
	case g.dialect&HSPICE != 0:
		exponent = g.Choose(g.Negative(base), g.Unary(compiler.Round, exponent), exponent)
		return g.RealPower(base, exponent, zero)
	case g.dialect&LTspice != 0:
		return g.RealPower(base, exponent, zero)
	}
	return g.MagnitudePower(base, exponent)
}

func (g *graph) pow(base, exponent value) value {
	switch {
	case g.Exact:
		return g.RealPower(base, exponent, known(math.NaN()))
	case g.dialect&LTspice != 0:
		return g.RealPower(base, exponent, zero)
	}
	return g.MagnitudePower(base, exponent)
}

func (g *graph) pwr(base, exponent value) value {
	switch {
	case g.dialect&PSpice != 0:
		return g.pow(base, exponent)
	case g.Exact:
		return g.MagnitudePower(base, exponent)
	}
	return g.signedPower(base, exponent)
}
