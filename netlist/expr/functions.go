package expr

import (
	"fmt"
	"math"
	"strings"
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

func primitive(op opcode) function {
	return of1(func(g *graph, a value) value { return g.unary(op, a) })
}

func folded(op opcode) function {
	return function{1, math.MaxInt, func(g *graph, args []value) value {
		result := args[0]
		for _, next := range args[1:] {
			result = g.binary(op, result, next)
		}
		return result
	}}
}

func remainder(g *graph, a, b value) value { return g.sub(a, g.mul(b, wholeQuotient(g, a, b))) }

func wholeQuotient(g *graph, a, b value) value { return g.truncate(g.binary(opDiv, a, b)) }

var functions = map[string]function{
	"+": of2((*graph).add),
	"*": of2((*graph).mul),
	"/": of2((*graph).div),
	"-": {1, 2, func(g *graph, args []value) value {
		if len(args) == 1 {
			return g.neg(args[0])
		}
		return g.sub(args[0], args[1])
	}},
	"%": of2(remainder), "mod": of2(remainder), "fmod": of2(remainder),
	`\`: of2(wholeQuotient),

	"<":  of2((*graph).less),
	">":  of2(func(g *graph, a, b value) value { return g.less(b, a) }),
	"<=": of2(func(g *graph, a, b value) value { return g.not(g.less(b, a)) }),
	">=": of2(func(g *graph, a, b value) value { return g.not(g.less(a, b)) }),
	"==": of2((*graph).equal),
	"!=": of2(func(g *graph, a, b value) value { return g.not(g.equal(a, b)) }),
	"!":  of1((*graph).not),
	"&&": of2(func(g *graph, a, b value) value { return g.choose(a, g.not(g.not(b)), zero) }),
	"||": of2(func(g *graph, a, b value) value { return g.choose(a, one, g.not(g.not(b))) }),
	"if": of3((*graph).choose), "ternary_fcn": of3((*graph).choose),

	"eq0": of1((*graph).not),
	"ne0": of1(func(g *graph, a value) value { return g.not(g.not(a)) }),
	"lt0": of1((*graph).negative),
	"gt0": of1(func(g *graph, a value) value { return g.less(zero, a) }),
	"le0": of1(func(g *graph, a value) value { return g.not(g.less(zero, a)) }),
	"ge0": of1(func(g *graph, a value) value { return g.not(g.negative(a)) }),
	"buf": of1(func(g *graph, a value) value { return g.less(known(0.5), a) }),
	"inv": of1(func(g *graph, a value) value { return g.not(g.less(known(0.5), a)) }),

	"u": primitive(opStep), "stp": primitive(opStep),
	"u2":    of1(func(g *graph, a value) value { return g.clamp(a, zero, one) }),
	"uramp": of1(func(g *graph, a value) value { return g.binary(opMax, a, zero) }),
	"sgn":   of1((*graph).sign),
	"sign": {1, 2, func(g *graph, args []value) value {
		if len(args) == 1 {
			return g.sign(args[0])
		}
		return g.mul(g.abs(args[0]), g.sign(args[1]))
	}},
	"abs": primitive(opAbs), "min": folded(opMin), "max": folded(opMax),
	"limit": of3(func(g *graph, a, b, c value) value {
		return g.clamp(a, g.binary(opMin, b, c), g.binary(opMax, b, c))
	}),
	"floor": primitive(opFloor), "nint": primitive(opRound), "int": of1((*graph).truncate),
	"ceil": of1(func(g *graph, a value) value { return g.neg(g.unary(opFloor, g.neg(a))) }),
	"round": of1(func(g *graph, a value) value {
		return g.truncate(g.add(a, g.mul(known(0.5), g.sign(a))))
	}),

	"**": of2((*graph).powerOperator), "pow": of2((*graph).pow), "pwr": of2((*graph).pwr),
	"pwrs": of2((*graph).signedPower), "sqr": of1((*graph).square), "sqrt": of1((*graph).sqrt),
	"exp": of1((*graph).exp), "ln": primitive(opLog), "log": primitive(opLog),
	"log10": of1(func(g *graph, a value) value { return g.div(g.unary(opLog, a), known(math.Ln10)) }),
	"hypot": of2(func(g *graph, a, b value) value { return g.unary(opSqrt, g.add(g.square(a), g.square(b))) }),

	"sin": primitive(opSin), "cos": primitive(opCos), "tan": primitive(opTan),
	"asin": primitive(opAsin), "acos": primitive(opAcos), "atan": primitive(opAtan),
	"arcsin": primitive(opAsin), "arccos": primitive(opAcos), "arctan": primitive(opAtan),
	"atan2": of2(func(g *graph, a, b value) value { return g.binary(opAtan2, a, b) }),
	"sinh":  primitive(opSinh), "cosh": primitive(opCosh), "tanh": primitive(opTanh),
	"asinh": primitive(opAsinh), "acosh": primitive(opAcosh), "atanh": primitive(opAtanh),

	"pwl":   {5, math.MaxInt, func(g *graph, args []value) value { return g.lookup(args[0], args[1:]) }},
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
	if g.parameter {
		return g.unary(opExp, a)
	}
	limit := known(maxExponent)
	if g.dialect&PSpice != 0 {
		limit = known(14)
	}
	limited := g.binary(opMin, a, limit)
	return g.mul(g.unary(opExp, limited), g.add(one, g.sub(a, limited)))
}

// sqrt of a negative number is its real part, zero, in LTspice.
func (g *graph) sqrt(a value) value {
	if g.dialect&LTspice != 0 {
		a = g.binary(opMax, a, zero)
	}
	return g.unary(opSqrt, a)
}

// realPower is base^exponent, and otherwise where a negative base has no real power.
func (g *graph) realPower(base, exponent, otherwise value) value {
	half := g.mul(exponent, known(0.5))
	even := g.equal(half, g.unary(opFloor, half))
	whole := g.equal(exponent, g.unary(opFloor, exponent))
	sign := g.choose(even, one, g.choose(whole, known(-1), otherwise))
	return g.mul(g.magnitudePower(base, exponent), g.choose(g.negative(base), sign, one))
}

func (g *graph) signedPower(base, exponent value) value {
	return g.mul(g.magnitudePower(base, exponent), g.choose(g.negative(base), known(-1), one))
}

func (g *graph) powerOperator(base, exponent value) value {
	switch {
	case g.dialect&HSPICE != 0:
		exponent = g.choose(g.negative(base), g.unary(opRound, exponent), exponent)
		return g.realPower(base, exponent, zero)
	case g.dialect&LTspice != 0:
		return g.realPower(base, exponent, zero)
	}
	return g.magnitudePower(base, exponent)
}

func (g *graph) pow(base, exponent value) value {
	switch {
	case g.parameter:
		return g.realPower(base, exponent, known(math.NaN()))
	case g.dialect&LTspice != 0:
		return g.realPower(base, exponent, zero)
	}
	return g.magnitudePower(base, exponent)
}

func (g *graph) pwr(base, exponent value) value {
	switch {
	case g.dialect&PSpice != 0:
		return g.pow(base, exponent)
	case g.parameter:
		return g.magnitudePower(base, exponent)
	}
	return g.signedPower(base, exponent)
}
