package laplace

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pinch-sim/pinch/internal/algebra"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// Function is H(s) as a deck gives it: a tree whose leaves are Constant nodes and s, which is a call without arguments.
type Function struct {
	Tree      *expr.Node
	Constants []float64
}

// value returns H(jω). The tree must have passed at.
func (f Function) value(omega float64) complex128 {
	h, _ := f.at(f.Tree, complex(0, omega))
	return h
}

// at evaluates a subtree.
func (f Function) at(n *expr.Node, s complex128) (complex128, error) {
	if n.Kind == expr.Constant {
		return complex(f.Constants[n.Index], 0), nil
	}
	if n.Kind != expr.Call {
		return 0, errors.New("a transfer function can depend only on s")
	}
	args := make([]complex128, len(n.Args))
	for k, arg := range n.Args {
		var err error
		if args[k], err = f.at(arg, s); err != nil {
			return 0, err
		}
	}
	switch {
	case n.Name == "s":
		return s, nil
	case n.Name == "freq":
		return tabulated(imag(s)/(2*math.Pi), args[1:])
	}
	return apply(n.Name, args)
}

func apply(name string, args []complex128) (complex128, error) {
	function, operator := algebra.FunctionNamed(name), algebra.OperatorNamed(name)
	if name == "pow" || name == "pwr" {
		operator = algebra.OperatorNamed("^")
	}
	switch {
	case len(args) == 1 && name == "sqr":
		return args[0] * args[0], nil
	case len(args) == 1 && function.Complex != nil:
		return function.Complex(args[0]), nil
	case len(args) == 1 && function.Part != nil:
		return complex(function.Part(args[0]), 0), nil
	case len(args) == 2 && operator.Complex != nil:
		return operator.Complex(args[0], args[1]), nil
	}
	return 0, fmt.Errorf("%s() cannot be applied to s", name)
}

// tabulated reads rows of a frequency, decibels and degrees. They are joined by
// straight lines over the logarithm of the frequency, and constant beyond the ends.
func tabulated(frequency float64, table []complex128) (complex128, error) {
	if len(table) == 0 || len(table)%3 != 0 {
		return 0, errors.New("a frequency table has rows of a frequency, decibels and degrees")
	}
	var below, above []complex128
	previous := math.Inf(-1)
	for row := range slices.Chunk(table, 3) {
		if real(row[0]) <= previous {
			return 0, errors.New("the frequencies of a table must rise")
		}
		if above == nil || previous < frequency {
			below, above = above, row
		}
		previous = real(row[0])
	}
	decibels, degrees := real(above[1]), real(above[2])
	if below != nil && frequency < real(above[0]) {
		f0, f1 := real(below[0]), real(above[0])
		back := math.Log(f1/frequency) / math.Log(f1/f0)
		if f0 <= 0 {
			back = (f1 - frequency) / (f1 - f0)
		}
		decibels += back * real(below[1]-above[1])
		degrees += back * real(below[2]-above[2])
	}
	return cmplx.Rect(math.Pow(10, decibels/20), degrees*math.Pi/180), nil
}

// term is a rational function times exp(−s·delay).
type term struct {
	Rational
	delay float64
}

// sum is a transfer function with a form in time. Its terms have different delays.
type sum []term

func polynomial(p ...float64) sum { return sum{{Rational: Rational{p, Polynomial{1}}}} }

func (a sum) plus(b sum) sum {
	a = slices.Clone(a)
	for _, t := range b {
		k := slices.IndexFunc(a, func(other term) bool { return other.delay == t.delay })
		switch {
		case k < 0:
			a = append(a, t)
		case slices.Equal(a[k].Denominator, t.Denominator):
			a[k].Numerator = a[k].Numerator.plus(t.Numerator)
		default:
			a[k].Numerator = a[k].Numerator.Times(t.Denominator).plus(t.Numerator.Times(a[k].Denominator))
			a[k].Denominator = a[k].Denominator.Times(t.Denominator)
		}
	}
	return a
}

func (a sum) times(b sum) (product sum) {
	for _, x := range a {
		for _, y := range b {
			product = product.plus(sum{{Rational{x.Numerator.Times(y.Numerator), x.Denominator.Times(y.Denominator)}, x.delay + y.delay}})
		}
	}
	return product
}

// inverse returns 1/a, or nil if that has no such form.
func (a sum) inverse() sum {
	if len(a) != 1 {
		return nil
	}
	return sum{{Rational{a[0].Denominator, a[0].Numerator}, -a[0].delay}}
}

func (a sum) power(exponent float64) sum {
	if exponent < 0 {
		a, exponent = a.inverse(), -exponent
	}
	if exponent != math.Trunc(exponent) || exponent > maxOrder {
		return nil
	}
	result := polynomial(1)
	for range int(exponent) {
		result = result.times(a).bounded()
	}
	return result
}

// exp returns exp(c₀ + c₁·s) as a gain and a delay, or nil if a is no such line.
func (a sum) exp() sum {
	if len(a) != 1 || a[0].delay != 0 || len(a[0].Numerator) > 2 || len(a[0].Denominator) != 1 {
		return nil
	}
	line := a[0].Numerator.plus(Polynomial{0, 0}).Times(Polynomial{1 / a[0].Denominator[0]})
	result := polynomial(math.Exp(line[0]))
	result[0].delay = -line[1]
	return result
}

// bounded returns nil in place of a sum that is too large to build.
func (a sum) bounded() sum {
	isHigh := func(t term) bool { return max(len(t.Numerator), len(t.Denominator)) > maxOrder+1 }
	if len(a) > maxOrder || slices.ContainsFunc(a, isHigh) {
		return nil
	}
	return a
}

// terms returns a subtree as a sum, or nil if it is none. The tree must have passed at.
func (f Function) terms(n *expr.Node) sum {
	if n.Kind == expr.Constant {
		return polynomial(f.Constants[n.Index])
	}
	args := make([]sum, len(n.Args))
	for k, arg := range n.Args {
		args[k] = f.terms(arg).bounded()
		if args[k] == nil {
			return nil
		}
	}
	switch n.Name {
	case "s":
		return polynomial(0, 1)
	case "+":
		return args[0].plus(args[1])
	case "-":
		negative := args[len(args)-1].times(polynomial(-1))
		if len(args) == 1 {
			return negative
		}
		return args[0].plus(negative)
	case "*":
		return args[0].times(args[1])
	case "/":
		return args[0].times(args[1].inverse())
	case "sqr":
		return args[0].power(2)
	case "exp":
		return args[0].exp()
	case "**", "pow", "pwr":
		if n.Args[1].Kind == expr.Constant {
			return args[0].power(f.Constants[n.Args[1].Index])
		}
	}
	return nil
}
