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
	"github.com/pinch-sim/pinch/netlist"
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
	kept     []complex128

	terms     []algebra.Term // one for each of the meter's signals
	isComplex bool
	onNoise   bool // it reads the results of a noise analysis
	// An operating point counts as one point at 0, for the cards that may measure it.
	takesOperatingPoint bool
	first               int          // of the phasors that the plot gives
	phasors             []complex128 // of the present point, the axis first
	values              []float64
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
			if withNames(text, g.isEarlier, func(string) string { return "" }) == text || probeCall().MatchString(text) {
				return s.circuit.Evaluate(text)
			}
			g.deferred = true
			return 0, nil
		})
		g.takesOperatingPoint = g.meter.Analysis == "op" || s.circuit.Dialect() == netlist.LTspice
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
// results of noise, tf and sens are not the circuit's signals, so they do only in a deck that has no other.
func (s *Simulation) takesPlainCards(kind string) bool {
	isOther := func(a netlist.Analysis) bool { return a.Kind != kind }
	return kind != "tf" && kind != "sens" && (kind != "noise" || !slices.ContainsFunc(s.circuit.Analyses, isOther))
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
		} else if isCall && probeCall().MatchString(word+"(") {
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
	g.onNoise = kind == "noise"
	for _, text := range g.meter.Signals {
		term, err := g.termOf(s, text, kind == "ac", o)
		if len(g.terms) == 0 && g.integratesNoise(s) {
			term = squareOf(term)
		}
		g.terms = append(g.terms, term)
		if err != nil {
			g.err = err
			return nil
		}
	}
	return o
}

func (g *gauge) Begin(header waveform.Header) error {
	g.isComplex, g.phasors = header.Complex, make([]complex128, len(header.Variables))
	g.first = 0
	if !header.HasAxis() {
		g.first, g.phasors = 1, append(g.phasors, 0)
		if !g.takesOperatingPoint {
			g.err = cmp.Or(g.err, errors.New("an operating point has no axis to measure along"))
		}
	}
	return nil
}

func (g *gauge) Point(values []float64) error {
	if g.err != nil {
		return nil
	}
	for k := range g.phasors[g.first:] {
		g.phasors[g.first+k] = complex(values[k], 0)
		if g.isComplex {
			g.phasors[g.first+k] = complex(values[2*k], values[2*k+1])
		}
	}
	if g.deferred {
		g.kept = append(g.kept, g.phasors...)
	} else {
		g.measurePoint()
	}
	return nil
}

// measurePoint gives the meter the present point.
func (g *gauge) measurePoint() {
	g.values = g.values[:0]
	for _, term := range g.terms {
		g.values = append(g.values, real(term.At(0)))
	}
	g.meter.Add(real(g.phasors[0]), g.values)
}

func (g *gauge) End() error { return nil }

// resume reads a deferred card with the results of the earlier ones, and gives it its points.
func (g *gauge) resume(s *Simulation) {
	meter, err := waveform.NewMeter(g.card.Text, func(text string) (float64, error) {
		return s.circuit.Evaluate(withNames(text, g.isEarlier, func(name string) string { return fmt.Sprintf("(%g)", g.earlierValue(s, name)) }))
	})
	g.meter, g.err = meter, cmp.Or(g.err, err)
	if g.err == nil && len(meter.Signals) != len(g.terms) {
		g.err = errors.New("a level that depends on another measurement is neither a number nor a signal")
	}
	for point := range slices.Chunk(g.kept, max(len(g.phasors), 1)) {
		if g.err == nil {
			copy(g.phasors, point)
			g.measurePoint()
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
		if g.err == nil && g.integratesNoise(s) {
			g.takeRoot()
		}
		if value, ok := s.report(g.meter, g.err, g.card.Pos, s.output()); ok && measured != nil {
			measured(g.meter.Name, value)
		}
	}
}

// reportUnmeasured warns of the cards whose analysis never ran.
func (s *Simulation) reportUnmeasured() {
	s.reportIdleFouriers()
	if s.program == nil && len(s.circuit.Fouriers) == 0 && len(s.measurements) == len(s.circuit.Measures) {
		return
	}
	for _, g := range s.cardsFor("") {
		if _, ok := s.measurementAt[g.meter.Name]; !ok {
			s.report(g.meter, cmp.Or(g.err, fmt.Errorf("no %s analysis was run", cmp.Or(g.meter.Analysis, "tran, dc or ac"))), g.card.Pos, io.Discard)
		}
	}
}
