package signal

import (
	"strings"

	"github.com/pinch-sim/pinch/internal/algebra"
	"github.com/pinch-sim/pinch/netlist/expr"
	"github.com/pinch-sim/pinch/waveform"
)

// evaluation is that of one expression. Its phases are in degrees, and without jumps of 360.
type evaluation struct {
	plot   *waveform.Plot
	points int // that every signal so far has
}

func (e *evaluation) evaluator() algebra.Evaluator {
	return algebra.Evaluator{Signal: e.signal, Degrees: true, Continuous: true}
}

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
	e := &evaluation{p, p.Len()}
	term, err := e.evaluator().Term(tree)
	if err != nil {
		return s, err
	}
	return e.values(text, term), nil
}

// Apply returns a function of the signal, such as "db" or "ph".
func (s Signal) Apply(function string) (Signal, error) {
	e := &evaluation{points: len(s.Re)}
	term, err := e.evaluator().Apply(function, e.term(s))
	if err != nil {
		return s, err
	}
	return e.values(s.Name, term), nil
}

// signal also finds what a file does not hold: ground, and the voltage between two nodes.
func (e *evaluation) signal(leaf *expr.Node) (algebra.Term, error) {
	s, err := find(e.plot, leaf.String())
	switch {
	case err == nil:
		return e.term(s), nil
	case leaf.Kind != expr.Probe || leaf.Name != "v":
	case len(leaf.Args) == 2:
		return e.evaluator().Term(expr.Apply("-", expr.ProbeOf("v", leaf.Args[0].Name), expr.ProbeOf("v", leaf.Args[1].Name)))
	case leaf.Args[0].Name == "0" || leaf.Args[0].Name == "gnd":
		return algebra.Constant(0, "V"), nil
	}
	return algebra.Term{}, err
}

func (e *evaluation) term(s Signal) algebra.Term {
	e.points = min(e.points, len(s.Re))
	return algebra.Term{Unit: s.Unit, IsComplex: s.Im != nil, At: s.At}
}

func (e *evaluation) values(name string, term algebra.Term) Signal {
	s := Signal{Name: name, Unit: term.Unit, Re: make([]float64, e.points)}
	if term.IsComplex {
		s.Im = make([]float64, e.points)
	}
	for i := range s.Re {
		z := term.At(i)
		s.Re[i] = real(z)
		if term.IsComplex {
			s.Im[i] = imag(z)
		}
	}
	return s
}
