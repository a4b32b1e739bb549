package solver

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/pinch-sim/pinch/internal/algebra"
	"github.com/pinch-sim/pinch/internal/wildcard"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// earlierResult is the quantity by which a signal's tree names an earlier measurement: @name[measured].
const earlierResult = "measured"

var (
	probeCall = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\b(v|i|vm|vp|vr|vi|vdb|p|i[bcdegsx1]|isub)\(`) })
	// phasorPart matches vdb(a), and the functions db() and im() of a probe, which netlist would take for others.
	phasorPart = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`\b([vi])(m|p|r|i|db)\(([^()]*)\)|\b(db|im)\(`) })
)

// withPlainParts writes each part of a phasor as a function of a probe.
func withPlainParts(text string) string {
	long := map[string]string{"db": "decibels", "im": "imag"}
	return phasorPart().ReplaceAllStringFunc(text, func(part string) string {
		match := phasorPart().FindStringSubmatch(part)
		if match[4] != "" {
			return long[match[4]] + "("
		}
		return fmt.Sprintf("%s(%s(%s))", cmp.Or(long[match[2]], algebra.PartNamed(match[2])), match[1], match[3])
	})
}

// inDegrees reports whether the deck's phases are in degrees.
func inDegrees(circuit *netlist.Circuit) bool {
	return circuit.Dialect() == netlist.LTspice || circuit.Dialect() == netlist.HSPICE
}

// column returns a value of the present point.
func (g *gauge) column(k int, isComplex bool) algebra.Term {
	return algebra.Term{IsComplex: isComplex, At: func(int) complex128 { return g.phasors[k] }}
}

// signalOf reads a signal of the card. It reports whether that holds the result of an earlier one.
func (g *gauge) signalOf(s *Simulation, text string, isComplex bool) (signal netlist.Signal, needsEarlier bool, err error) {
	spelled := withNames(strings.ReplaceAll(text, `"`, "'"), g.isEarlier, func(name string) string {
		needsEarlier = needsEarlier || name != text // alone, it is a node's name
		return "@" + name + "[" + earlierResult + "]"
	})
	if g.isEarlier(text) {
		spelled = text
	}
	isAxis := func(name string) bool { return name == "time" || name == "frequency" && isComplex }
	spelled = withNames(spelled, isAxis, func(string) string { return "(time)" })
	if isComplex {
		spelled = withPlainParts(spelled)
	}
	signals, err := s.circuit.ParseSignals(netlist.Line{Text: spelled})
	if err != nil {
		return signal, false, err
	} else if len(signals) != 1 || signals[0].Tree.Kind == expr.Probe && wildcard.In(text) {
		return signal, false, fmt.Errorf("%s is not one signal", text)
	}
	return signals[0], needsEarlier, nil
}

// termOf adds to an output what it takes to read a signal.
func (g *gauge) termOf(s *Simulation, text string, isComplex bool, o *output) (term algebra.Term, err error) {
	if slices.Contains([]string{"time", "frequency", "v-sweep", "i-sweep", "res-sweep", "temp-sweep"}, text) {
		return g.column(0, false), nil
	}
	signal, needsEarlier, err := g.signalOf(s, text, isComplex)
	if err != nil {
		return term, err
	}
	g.deferred = g.deferred || needsEarlier
	probe := func(tree *expr.Node) (algebra.Term, error) {
		o.signals = append(o.signals, netlist.Signal{Name: text, Tree: tree})
		return g.column(len(o.signals), isComplex), nil
	}
	evaluator := algebra.Evaluator{
		Degrees: inDegrees(s.circuit) || strings.HasPrefix(s.Variable("units"), "d"),
		Signal: func(leaf *expr.Node) (algebra.Term, error) {
			switch {
			case leaf.Kind == expr.Name:
				return g.column(0, false), nil
			case leaf.Name == "@" && leaf.Args[1].Name == earlierResult:
				return algebra.Term{At: func(int) complex128 { return complex(g.earlierValue(s, leaf.Args[0].Name), 0) }}, nil
			}
			return probe(leaf)
		},
	}
	evaluate := probe // a real expression is a probe of the circuit, as a B source's would be
	if isComplex || needsEarlier || g.onNoise {
		evaluate = evaluator.Term
	}
	term, err = evaluate(signal.Tree)
	switch {
	case err != nil:
		return term, err
	case signal.Part != "":
		return evaluator.Apply(algebra.PartNamed(signal.Part), term)
	case term.IsComplex && s.circuit.Dialect() == netlist.LTspice:
		return evaluator.Apply("mag", term)
	}
	return term, nil
}

// earlierValue returns the result of an earlier card, without which this one has none.
func (g *gauge) earlierValue(s *Simulation, name string) float64 {
	value, err := s.Measured(name)
	if err != nil && g.err == nil {
		g.err = fmt.Errorf("it needs %s, which has no value", name)
	}
	return value
}
