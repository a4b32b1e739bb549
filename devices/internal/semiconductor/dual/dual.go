// Package dual has numbers that carry their derivatives with respect to three
// variables, so that a formula written once gives an exact Jacobian.
package dual

import "math"

// Number is a value V and its three derivatives.
type Number struct{ V, D0, D1, D2 float64 }

// Constant returns a number that depends on no variable.
func Constant(v float64) Number { return Number{V: v} }

// Variables returns the three variables at the given values.
func Variables(v0, v1, v2 float64) (x0, x1, x2 Number) {
	return Number{V: v0, D0: 1}, Number{V: v1, D1: 1}, Number{V: v2, D2: 1}
}

// Chain returns f(a), given the value and the slope of f there.
func (a Number) Chain(value, slope float64) Number {
	return Number{value, slope * a.D0, slope * a.D1, slope * a.D2}
}

// Add returns a + b.
func (a Number) Add(b Number) Number { return Number{a.V + b.V, a.D0 + b.D0, a.D1 + b.D1, a.D2 + b.D2} }

// Sub returns a − b.
func (a Number) Sub(b Number) Number { return Number{a.V - b.V, a.D0 - b.D0, a.D1 - b.D1, a.D2 - b.D2} }

// Mul returns a·b.
func (a Number) Mul(b Number) Number {
	return Number{a.V * b.V, a.D0*b.V + a.V*b.D0, a.D1*b.V + a.V*b.D1, a.D2*b.V + a.V*b.D2}
}

// Div returns a/b.
func (a Number) Div(b Number) Number {
	r := 1 / b.V
	q := a.V * r
	return Number{q, (a.D0 - q*b.D0) * r, (a.D1 - q*b.D1) * r, (a.D2 - q*b.D2) * r}
}

// Plus returns a + c.
func (a Number) Plus(c float64) Number { return Number{a.V + c, a.D0, a.D1, a.D2} }

// Times returns c·a.
func (a Number) Times(c float64) Number { return a.Chain(c*a.V, c) }

// From returns c − a.
func (a Number) From(c float64) Number { return Number{c - a.V, -a.D0, -a.D1, -a.D2} }

// Under returns c/a.
func (a Number) Under(c float64) Number {
	r := 1 / a.V
	return a.Chain(c*r, -c*r*r)
}

// Square returns a².
func (a Number) Square() Number { return a.Chain(a.V*a.V, 2*a.V) }

// Cube returns a³.
func (a Number) Cube() Number { return a.Chain(a.V*a.V*a.V, 3*a.V*a.V) }

// Sqrt returns √a, or the constant 0 unless a is positive.
func (a Number) Sqrt() Number {
	if a.V <= 0 {
		return Number{}
	}
	root := math.Sqrt(a.V)
	return a.Chain(root, 0.5/root)
}

// Pow returns a to the power c, for a positive a.
func (a Number) Pow(c float64) Number {
	power := math.Exp(c * math.Log(a.V))
	return a.Chain(power, c*power/a.V)
}

// Exp returns e to the power a.
func (a Number) Exp() Number {
	power := math.Exp(a.V)
	return a.Chain(power, power)
}

// Min returns the lesser of a and b, or a if they are equal.
func Min(a, b Number) Number {
	if b.V < a.V {
		return b
	}
	return a
}

// Max returns the greater of a and b, or a if they are equal.
func Max(a, b Number) Number {
	if b.V > a.V {
		return b
	}
	return a
}

// Fixed returns the value of a as a constant.
func (a Number) Fixed() Number { return Number{V: a.V} }

// Change returns the derivatives of a, with the value zero.
func (a Number) Change() Number { return a.Plus(-a.V) }
