package algebra

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// Term is a signal, or an expression of signals.
type Term struct {
	// Unit is "" where it is not plain.
	Unit      string
	IsComplex bool
	// At gives the value at a point. A continuous phase must be asked for each point once, in order.
	At func(point int) complex128
}

// Constant returns a real number as a Term.
func Constant(value float64, unit string) Term {
	return Term{Unit: unit, At: func(int) complex128 { return complex(value, 0) }}
}

// Evaluator turns expressions into Terms.
type Evaluator struct {
	// Signal finds a probe, such as v(a), or a bare name.
	Signal func(leaf *expr.Node) (Term, error)
	// Degrees gives phases in degrees, and Continuous without jumps of a whole turn.
	Degrees, Continuous bool
}

// Term returns the value of an expression.
func (e Evaluator) Term(tree *expr.Node) (Term, error) {
	switch tree.Kind {
	case expr.Number:
		return Constant(tree.Value, ""), nil
	case expr.Name, expr.Probe:
		return e.Signal(tree)
	}
	tree = withoutPart(tree)
	args := make([]Term, len(tree.Args))
	for k, arg := range tree.Args {
		var err error
		if args[k], err = e.Term(arg); err != nil {
			return Term{}, err
		}
	}
	switch len(args) {
	case 1:
		return e.Apply(tree.Name, args[0])
	case 2:
		return Combine(tree.Name, args[0], args[1])
	}
	return Term{}, unknown(tree.Name)
}

// withoutPart rewrites vdb(a,b), which is read as a call, as db(v(a,b)).
func withoutPart(call *expr.Node) *expr.Node {
	suffix, isVoltage := strings.CutPrefix(call.Name, "v")
	if !isVoltage || PartNamed(suffix) == "" || len(call.Args) == 0 {
		return call
	}
	var nodes []string
	for _, arg := range call.Args {
		nodes = append(nodes, arg.String())
	}
	return expr.Apply(PartNamed(suffix), expr.ProbeOf("v", nodes...))
}

func unknown(operation string) error {
	return fmt.Errorf("%s cannot be applied to signals here; there are + - * / ^, min, max, abs, db, ph, re, im, "+
		"sqrt, exp, ln, log10, and the trigonometric and hyperbolic functions", operation)
}

func needsReal(operation string) error {
	return fmt.Errorf("%s needs a real signal; take its abs first", operation)
}

// Apply returns a function of a term.
func (e Evaluator) Apply(name string, x Term) (Term, error) {
	f, result := FunctionNamed(name), Term{Unit: unitOfFunction(Canonical(name), x.Unit)}
	switch {
	case !f.Exists():
		return result, unknown(name)
	case Canonical(name) == "ph":
		return e.phase(x), nil
	case f.Part != nil:
		result.At = func(i int) complex128 { return complex(f.Part(x.At(i)), 0) }
	case !x.IsComplex:
		result.At = func(i int) complex128 { return complex(f.Real(real(x.At(i))), 0) }
	case f.Complex != nil:
		result.IsComplex, result.At = true, func(i int) complex128 { return f.Complex(x.At(i)) }
	default:
		return result, needsReal(name)
	}
	return result, nil
}

func (e Evaluator) phase(x Term) Term {
	unit, halfTurn, last := "", math.Pi, 0.0
	if e.Degrees {
		unit, halfTurn = "°", 180
	}
	return Term{Unit: unit, At: func(i int) complex128 {
		z := x.At(i)
		angle := cmplx.Phase(z)
		if e.Degrees {
			angle = angle * 180 / math.Pi
		}
		if !e.Continuous {
			return complex(angle, 0)
		}
		if z == 0 || cmplx.IsNaN(z) { // it has no phase, and must not move that of the next point
			return complex(math.NaN(), 0)
		}
		last += math.Remainder(angle-last, 2*halfTurn)
		return complex(last, 0)
	}}
}

// Combine applies an operator to two terms.
func Combine(name string, a, b Term) (Term, error) {
	op := OperatorNamed(name)
	result := Term{Unit: unitOfOperator(a.Unit, name, b.Unit), IsComplex: a.IsComplex || b.IsComplex}
	switch {
	case op.Real == nil:
		return result, unknown(name)
	case !result.IsComplex:
		result.At = func(i int) complex128 { return complex(op.Real(real(a.At(i)), real(b.At(i))), 0) }
	case op.Complex != nil:
		result.At = func(i int) complex128 { return op.Complex(a.At(i), b.At(i)) }
	default:
		return result, needsReal(name)
	}
	return result, nil
}

func unitOfFunction(name, unit string) string {
	switch name {
	case "-", "mag", "real", "imag":
		return unit
	case "db":
		return "dB"
	}
	return ""
}

var productUnits = map[string]string{"V*A": "W", "A*V": "W", "V/A": "Ω", "A/V": "S", "/Ω": "S", "/S": "Ω", "V/Ω": "A", "A*Ω": "V", "V*S": "A"}

func unitOfOperator(a, operator, b string) string {
	isSum := operator == "+" || operator == "-" || operator == "min" || operator == "max"
	switch {
	case !isSum && operator != "*" && operator != "/":
		return ""
	case b == "" || isSum && a == b:
		return a
	case a == "" && operator != "/":
		return b
	}
	return productUnits[a+operator+b]
}
