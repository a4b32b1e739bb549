package signal

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
	"github.com/pinch-sim/pinch/waveform"
)

// Evaluate computes an expression of a plot's signals, and works out its unit where that is plain.
func Evaluate(p *waveform.Plot, text string) (Signal, error) {
	s, missing := find(p, text)
	if missing == nil {
		return s, nil
	}
	tree, err := expr.Parse(strings.ToLower(text))
	if err != nil {
		return s, missing
	}
	s, err = evaluate(p, tree)
	s.Name = text
	return s, err
}

func evaluate(p *waveform.Plot, tree *expr.Node) (Signal, error) {
	switch {
	case tree.Kind == expr.Number:
		return Signal{Re: slices.Repeat([]float64{tree.Value}, p.Len())}, nil
	case tree.Kind == expr.Name:
		return find(p, tree.Name)
	case tree.Kind == expr.Probe:
		return probe(p, tree)
	}
	// vdb(a,b) is db(v(a,b)).
	if part, ok := map[string]string{"vdb": "db", "vm": "abs", "vp": "ph", "vr": "re", "vi": "im"}[tree.Name]; ok && len(tree.Args) > 0 {
		var nodes []string
		for _, arg := range tree.Args {
			nodes = append(nodes, arg.String())
		}
		tree = expr.Apply(part, expr.ProbeOf("v", nodes...))
	}
	args := make([]Signal, len(tree.Args))
	for k, arg := range tree.Args {
		var err error
		if args[k], err = evaluate(p, arg); err != nil {
			return Signal{}, err
		}
	}
	switch len(args) {
	case 1:
		return args[0].Apply(tree.Name)
	case 2:
		return combine(tree.Name, args[0], args[1])
	}
	return Signal{}, unknown(tree.Name)
}

func probe(p *waveform.Plot, tree *expr.Node) (Signal, error) {
	s, err := find(p, tree.String())
	switch {
	case err == nil || tree.Name != "v":
		return s, err
	case len(tree.Args) == 1 && (tree.Args[0].Name == "0" || tree.Args[0].Name == "gnd"):
		return Signal{Unit: "V", Re: make([]float64, p.Len())}, nil
	case len(tree.Args) == 2:
		return evaluate(p, expr.Apply("-", expr.ProbeOf("v", tree.Args[0].Name), expr.ProbeOf("v", tree.Args[1].Name)))
	}
	return s, err
}

func unknown(operation string) error {
	return fmt.Errorf("%s cannot be applied to signals here; there are + - * /, abs, db, ph, re, im, sqrt, ln and log10", operation)
}

// Apply returns a function of the signal. The phase, ph, is in degrees and without jumps of 360.
func (s Signal) Apply(function string) (Signal, error) {
	toReal := func(unit string, f func(complex128) float64) (Signal, error) {
		result := Signal{Name: s.Name, Unit: unit, Re: make([]float64, len(s.Re))}
		for i := range s.Re {
			result.Re[i] = f(s.At(i))
		}
		return result, nil
	}
	switch function {
	case "-":
		return combine("*", Signal{Re: slices.Repeat([]float64{-1}, len(s.Re))}, s)
	case "abs", "mag":
		return toReal(s.Unit, cmplx.Abs)
	case "re", "real":
		return toReal(s.Unit, func(z complex128) float64 { return real(z) })
	case "im", "imag":
		return toReal(s.Unit, func(z complex128) float64 { return imag(z) })
	case "db":
		return toReal("dB", func(z complex128) float64 { return 20 * math.Log10(cmplx.Abs(z)) })
	case "ph":
		last := 0.0
		return toReal("°", func(z complex128) float64 {
			if z == 0 || cmplx.IsNaN(z) {
				return math.NaN()
			}
			last += math.Remainder(cmplx.Phase(z)*180/math.Pi-last, 360)
			return last
		})
	}
	f := map[string]func(float64) float64{"sqrt": math.Sqrt, "ln": math.Log, "log10": math.Log10}[function]
	if f == nil {
		return s, unknown(function)
	} else if s.Im != nil {
		return s, fmt.Errorf("%s needs a real signal; take its abs first", function)
	}
	return toReal("", func(z complex128) float64 { return f(real(z)) })
}

func combine(operator string, a, b Signal) (Signal, error) {
	f := map[string]func(a, b complex128) complex128{
		"+": func(a, b complex128) complex128 { return a + b }, "-": func(a, b complex128) complex128 { return a - b },
		"*": func(a, b complex128) complex128 { return a * b }, "/": func(a, b complex128) complex128 { return a / b },
	}[operator]
	if f == nil {
		return a, unknown(operator)
	}
	result := Signal{Unit: unitOf(a.Unit, operator, b.Unit), Re: make([]float64, min(len(a.Re), len(b.Re)))}
	if a.Im != nil || b.Im != nil {
		result.Im = make([]float64, len(result.Re))
	}
	for i := range result.Re {
		z := f(a.At(i), b.At(i))
		result.Re[i] = real(z)
		if result.Im != nil {
			result.Im[i] = imag(z)
		}
	}
	return result, nil
}

func unitOf(a, operator, b string) string {
	switch isSum := operator == "+" || operator == "-"; {
	case b == "" || isSum && a == b:
		return a
	case a == "" && operator != "/":
		return b
	}
	return map[string]string{"V*A": "W", "A*V": "W", "V/A": "Ω", "A/V": "S", "/Ω": "S", "/S": "Ω", "V/Ω": "A", "A*Ω": "V", "V*S": "A"}[a+operator+b]
}
