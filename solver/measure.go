package solver

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/algebra"
	"github.com/pinch-sim/pinch/internal/wildcard"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
	"github.com/pinch-sim/pinch/waveform"
)

// Measurement is the result of a .meas card or a meas command.
type Measurement struct {
	Name  string
	Value float64
	// Err tells why there is no value, which is then NaN.
	Err error
}

// Measurements returns the latest result under each name, in the order in which they were first measured.
func (s *Simulation) Measurements() []Measurement { return slices.Clone(s.measurements) }

// Measured returns the latest result of a measurement.
func (s *Simulation) Measured(name string) (float64, error) {
	if k, ok := s.measurementAt[strings.ToLower(name)]; ok {
		return s.measurements[k].Value, s.measurements[k].Err
	}
	return math.NaN(), fmt.Errorf("%s has not been measured", name)
}

// report keeps a meter's result and prints it, or warns of why there is none.
func (s *Simulation) report(meter *waveform.Meter, failure error, pos netlist.Pos, output io.Writer) (float64, bool) {
	m, line := Measurement{Name: meter.Name}, ""
	if failure == nil {
		m.Value, line, failure = meter.Result()
	}
	if placed, ok := errors.AsType[*netlist.Error](failure); ok {
		failure = placed.Err
	}
	if failure != nil {
		m.Value, m.Err = math.NaN(), pos.Wrap(fmt.Errorf("measurement %s failed: %w", m.Name, failure))
		s.warn(m.Err)
	} else {
		fmt.Fprintln(output, line)
	}
	s.keep(m)
	return m.Value, m.Err == nil
}

func (s *Simulation) keep(m Measurement) {
	if k, ok := s.measurementAt[m.Name]; ok {
		s.measurements[k] = m
		return
	}
	if s.measurementAt == nil {
		s.measurementAt = map[string]int{}
	}
	s.measurementAt[m.Name], s.measurements = len(s.measurements), append(s.measurements, m)
}

// gauge is the Sink that carries out a .meas card during an analysis.
type gauge struct {
	card      netlist.Line
	isEarlier func(name string) bool // tells the names of the cards before it
	meter     *waveform.Meter
	err       error
	// A card that needs the results of others is read again once they are known. Until then its points are kept.
	deferred bool
	kept     []float64

	terms     []algebra.Term // one for each of the meter's signals
	isComplex bool
	phasors   []complex128 // of the present point, the axis first
	values    []float64
}

// cardsFor reads the .meas cards that apply to a kind of analysis, or to any for "".
func (s *Simulation) cardsFor(kind string) (gauges []*gauge) {
	firstCards := map[string]int{} // by name
	for k, card := range s.circuit.Measures {
		g := &gauge{card: card, isEarlier: func(name string) bool {
			first, ok := firstCards[name]
			return ok && first < k
		}}
		g.meter, g.err = waveform.NewMeter(card.Text, func(text string) (float64, error) {
			if withNames(text, g.isEarlier, func(string) string { return "" }) == text {
				return s.circuit.Evaluate(text)
			}
			g.deferred = true
			return 0, nil
		})
		if _, ok := firstCards[g.meter.Name]; !ok {
			firstCards[g.meter.Name] = k
		}
		if kind == "" || kind == g.meter.Analysis || g.meter.Analysis == "" && s.takesPlainCards(kind) {
			gauges = append(gauges, g)
		}
	}
	return gauges
}

// takesPlainCards reports whether the .meas cards that name no analysis apply to one. The
// results of noise and tf are not the circuit's signals, so they do only in a deck that has no other.
func (s *Simulation) takesPlainCards(kind string) bool {
	isOther := func(a netlist.Analysis) bool { return a.Kind != kind }
	return kind != "tf" && (kind != "noise" || !slices.ContainsFunc(s.circuit.Analyses, isOther))
}

// lengthBefore returns the length of text up to the first of some characters, or all of it.
func lengthBefore(text, characters string) int {
	length := strings.IndexAny(text, characters)
	if length < 0 {
		return len(text)
	}
	return length
}

// withNames replaces some names in an expression, except where they are nodes or functions.
func withNames(text string, isChosen func(name string) bool, replace func(name string) string) string {
	var out strings.Builder
	for text != "" {
		end := max(lengthBefore(text, " \t+-*/^%(){}'\",?:<>=!&|"), 1)
		word := text[:end]
		isCall := strings.HasPrefix(text[end:], "(")
		if !isCall && isChosen(word) {
			word = replace(word)
		} else if isCall && slices.Contains([]string{"v", "i", "vm", "vp", "vr", "vi", "vdb"}, word) {
			end = lengthBefore(text, ")")
			word = text[:end]
		}
		out.WriteString(word)
		text = text[end:]
	}
	return out.String()
}

// output returns the output that feeds the gauge, or nil if it needs none.
func (g *gauge) output(s *Simulation, kind string) *output {
	if g.err != nil || len(g.meter.Signals) == 0 {
		return nil
	}
	o := &output{sink: g, isTable: true, missing: func(err error) { g.err = cmp.Or(g.err, err) }}
	for _, text := range g.meter.Signals {
		term, err := g.termOf(s, text, kind == "ac", o)
		g.terms = append(g.terms, term)
		if err != nil {
			g.err = err
			return nil
		}
	}
	return o
}

// column returns a value of the present point.
func (g *gauge) column(k int, isComplex bool) algebra.Term {
	return algebra.Term{IsComplex: isComplex, At: func(int) complex128 { return g.phasors[k] }}
}

// termOf adds to an output what it takes to read a signal.
func (g *gauge) termOf(s *Simulation, text string, isComplex bool, o *output) (term algebra.Term, err error) {
	if slices.Contains([]string{"time", "frequency", "v-sweep", "i-sweep", "res-sweep", "temp-sweep"}, text) {
		return g.column(0, false), nil
	}
	signals, err := s.circuit.ParseSignals(netlist.Line{Text: strings.ReplaceAll(text, `"`, "'")})
	if err != nil {
		return term, err
	} else if len(signals) != 1 || signals[0].Tree.Kind == expr.Probe && wildcard.In(text) {
		return term, fmt.Errorf("%s is not one signal", text)
	}
	evaluator := algebra.Evaluator{
		Degrees: strings.HasPrefix(s.Variable("units"), "d"),
		Signal: func(tree *expr.Node) (algebra.Term, error) {
			o.signals = append(o.signals, netlist.Signal{Name: text, Tree: tree})
			return g.column(len(o.signals), isComplex), nil
		},
	}
	evaluate := evaluator.Signal // a real expression is a probe of the circuit, as a B source's would be
	if isComplex {
		evaluate = evaluator.Term
	}
	term, err = evaluate(signals[0].Tree)
	if err != nil || signals[0].Part == "" {
		return term, err
	}
	return evaluator.Apply(algebra.PartNamed(signals[0].Part), term)
}

func (g *gauge) Begin(header waveform.Header) error {
	if !header.HasAxis() {
		g.err = cmp.Or(g.err, errors.New("an operating point has no axis to measure along"))
	}
	g.isComplex, g.phasors = header.Complex, make([]complex128, len(header.Variables))
	return nil
}

func (g *gauge) Point(values []float64) error {
	if g.err != nil {
		return nil
	}
	for k := range g.phasors {
		g.phasors[k] = complex(values[k], 0)
		if g.isComplex {
			g.phasors[k] = complex(values[2*k], values[2*k+1])
		}
	}
	g.values = g.values[:0]
	for _, term := range g.terms {
		g.values = append(g.values, real(term.At(0)))
	}
	if g.deferred {
		g.kept = append(append(g.kept, values[0]), g.values...)
	} else {
		g.meter.Add(values[0], g.values)
	}
	return nil
}

func (g *gauge) End() error { return nil }

// resume reads a deferred card with the results of the earlier ones, and gives it its points.
func (g *gauge) resume(s *Simulation) {
	var missing error
	width := 1 + len(g.meter.Signals)
	g.meter, g.err = waveform.NewMeter(g.card.Text, func(text string) (float64, error) {
		return s.circuit.Evaluate(withNames(text, g.isEarlier, func(name string) string {
			value, err := s.Measured(name)
			if err != nil {
				missing = fmt.Errorf("it needs %s, which has no value", name)
			}
			return fmt.Sprintf("(%g)", value)
		}))
	})
	if g.err = cmp.Or(missing, g.err); g.err == nil && width != 1+len(g.meter.Signals) {
		g.err = errors.New("a level that depends on another measurement must be a number")
	}
	for point := range slices.Chunk(g.kept, width) {
		if g.err == nil {
			g.meter.Add(point[0], point[1:])
		}
	}
}

// finishGauges reports the measurements of an analysis. Part of one that failed is not measured.
func (s *Simulation) finishGauges(gauges []*gauge, kind string, failure error, measured func(name string, value float64)) {
	if len(gauges) > 0 && failure == nil {
		fmt.Fprintf(s.output(), "\n  Measurements for %s Analysis\n\n", map[string]string{"tran": "Transient", "dc": "DC", "ac": "AC", "op": "OP", "noise": "Noise"}[kind])
	}
	for _, g := range gauges {
		if failure != nil {
			s.keep(Measurement{g.meter.Name, math.NaN(), failure})
			continue
		} else if g.deferred && g.err == nil {
			g.resume(s)
		}
		if value, ok := s.report(g.meter, g.err, g.card.Pos, s.output()); ok && measured != nil {
			measured(g.meter.Name, value)
		}
	}
}

// reportUnmeasured warns of the cards whose analysis never ran.
func (s *Simulation) reportUnmeasured() {
	if s.program == nil && len(s.circuit.Fouriers) == 0 && len(s.measurements) == len(s.circuit.Measures) {
		return
	}
	for _, g := range s.cardsFor("") {
		if _, ok := s.measurementAt[g.meter.Name]; !ok {
			s.report(g.meter, cmp.Or(g.err, fmt.Errorf("no %s analysis was run", cmp.Or(g.meter.Analysis, "tran, dc or ac"))), g.card.Pos, io.Discard)
		}
	}
}
