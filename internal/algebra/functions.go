// Package algebra computes with results, which may be real or complex. Pictures and .meas cards
// evaluate their expressions with it. Scripts have ngspice's own grammar, over the same functions.
package algebra

import (
	"cmp"
	"math"
	"math/cmplx"
)

// Function is a function of one value. It has either Part, or Real and perhaps Complex.
type Function struct {
	// Part gives a real number for any value.
	Part    func(complex128) float64
	Real    func(float64) float64
	Complex func(complex128) complex128
}

// Exists reports whether f is a function, and not the answer to an unknown name.
func (f Function) Exists() bool { return f.Part != nil || f.Real != nil }

func analytic(ofReal func(float64) float64, ofComplex func(complex128) complex128) Function {
	return Function{Real: ofReal, Complex: ofComplex}
}

var functions = map[string]Function{
	"mag":  {Part: cmplx.Abs},
	"ph":   {Part: cmplx.Phase},
	"real": {Part: func(z complex128) float64 { return real(z) }},
	"imag": {Part: func(z complex128) float64 { return imag(z) }},
	"db":   {Part: func(z complex128) float64 { return 20 * math.Log10(cmplx.Abs(z)) }},

	"-":   analytic(func(x float64) float64 { return 0 - x }, func(z complex128) complex128 { return 0 - z }),
	"exp": analytic(math.Exp, cmplx.Exp), "ln": analytic(math.Log, cmplx.Log), "log10": analytic(math.Log10, cmplx.Log10),
	"sqrt": analytic(math.Sqrt, cmplx.Sqrt),
	"sin":  analytic(math.Sin, cmplx.Sin), "cos": analytic(math.Cos, cmplx.Cos), "tan": analytic(math.Tan, cmplx.Tan),
	"asin": analytic(math.Asin, cmplx.Asin), "acos": analytic(math.Acos, cmplx.Acos), "atan": analytic(math.Atan, cmplx.Atan),
	"sinh": analytic(math.Sinh, cmplx.Sinh), "cosh": analytic(math.Cosh, cmplx.Cosh), "tanh": analytic(math.Tanh, cmplx.Tanh),
	"asinh": analytic(math.Asinh, cmplx.Asinh), "acosh": analytic(math.Acosh, cmplx.Acosh), "atanh": analytic(math.Atanh, cmplx.Atanh),

	"floor": {Real: math.Floor}, "ceil": {Real: math.Ceil}, "nint": {Real: math.RoundToEven},
}

var aliases = map[string]string{"abs": "mag", "magnitude": "mag", "decibels": "db", "phase": "ph", "re": "real", "im": "imag", "log": "ln", "**": "^"}

// Canonical returns the one name of a function or operator that has several.
func Canonical(name string) string { return cmp.Or(aliases[name], name) }

// FunctionNamed finds a function. Angles are in radians.
func FunctionNamed(name string) Function { return functions[Canonical(name)] }

// parts gives the function that the suffix of a probe applies: vdb(a) is db(v(a)).
var parts = map[string]string{"m": "mag", "p": "ph", "r": "real", "i": "imag", "db": "db"}

// PartNamed returns the name of the function that a suffix such as "db" stands for, or "".
func PartNamed(suffix string) string { return parts[suffix] }

// SuffixOf is the inverse of PartNamed.
func SuffixOf(function string) string {
	for suffix, name := range parts {
		if name == function {
			return suffix
		}
	}
	return ""
}

// Operator is a function of two values. Complex is nil if it takes only real ones.
type Operator struct {
	Real    func(a, b float64) float64
	Complex func(a, b complex128) complex128
}

var operators = map[string]Operator{
	"+":   {func(a, b float64) float64 { return a + b }, func(a, b complex128) complex128 { return a + b }},
	"-":   {func(a, b float64) float64 { return a - b }, func(a, b complex128) complex128 { return a - b }},
	"*":   {func(a, b float64) float64 { return a * b }, func(a, b complex128) complex128 { return a * b }},
	"/":   {func(a, b float64) float64 { return a / b }, func(a, b complex128) complex128 { return a / b }},
	"^":   {math.Pow, power},
	"min": {Real: math.Min}, "max": {Real: math.Max}, "atan2": {Real: math.Atan2},
}

// OperatorNamed finds an operator. Its Real is nil if there is none.
func OperatorNamed(name string) Operator { return operators[Canonical(name)] }

// power avoids the case in which cmplx.Pow panics.
func power(a, b complex128) complex128 {
	if math.IsNaN(real(b)) || math.IsNaN(imag(b)) {
		return cmplx.NaN()
	}
	return cmplx.Pow(a, b)
}
