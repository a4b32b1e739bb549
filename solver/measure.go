package solver

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"math"
	"math/cmplx"
	"slices"
	"strings"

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
	card    netlist.Line
	earlier []string // the names of the cards before it
	meter   *waveform.Meter
	err     error
	// A card that needs the results of others is read again once they are known. Until then its points are kept.
	deferred bool
	kept     []float64

	readers   []reader // one for each of the meter's signals
	isComplex bool
	phasors   []complex128 // of the present point, the axis first
	values    []float64
}

// reader computes a signal from the values of a point.
type reader func(point []complex128) complex128

// cardsFor reads the .meas cards that apply to a kind of analysis, or to any for "".
func (s *Simulation) cardsFor(kind string) (gauges []*gauge) {
	var names []string
	for _, card := range s.circuit.Measures {
		g := &gauge{card: card, earlier: names}
		g.meter, g.err = waveform.NewMeter(card.Text, func(text string) (float64, error) {
			if withNames(text, g.earlier, func(string) string { return "" }) == text {
				return s.circuit.Evaluate(text)
			}
			g.deferred = true
			return 0, nil
		})
		names = append(names, g.meter.Name)
		if kind == "" || kind == cmp.Or(g.meter.Analysis, kind) {
			gauges = append(gauges, g)
		}
	}
	return gauges
}

// withNames replaces some names in an expression, except where they are nodes or functions.
func withNames(text string, names []string, replace func(name string) string) string {
	var out strings.Builder
	for text != "" {
		end := max(strings.IndexAny(text+" ", " \t+-*/^%(){}'\",?:<>=!&|"), 1)
		word := text[:end]
		isCall := strings.HasPrefix(text[end:], "(")
		if !isCall && slices.Contains(names, word) {
			word = replace(word)
		} else if isCall && slices.Contains([]string{"v", "i", "vm", "vp", "vr", "vi", "vdb"}, word) {
			end = strings.IndexByte(text+")", ')')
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
		read, err := s.readerOf(text, kind == "ac", o)
		g.readers = append(g.readers, read)
		if err != nil {
			g.err = err
			return nil
		}
	}
	return o
}

// readerOf adds to an output what it takes to read a signal.
func (s *Simulation) readerOf(text string, isComplex bool, o *output) (reader, error) {
	if slices.Contains([]string{"time", "frequency", "v-sweep", "i-sweep", "res-sweep", "temp-sweep"}, text) {
		return func(point []complex128) complex128 { return point[0] }, nil
	}
	signals, err := s.circuit.ParseSignals(netlist.Line{Text: strings.ReplaceAll(text, `"`, "'")})
	if err != nil {
		return nil, err
	} else if len(signals) != 1 || signals[0].Tree.Kind == expr.Probe && strings.ContainsAny(text, "*?") {
		return nil, fmt.Errorf("%s is not one signal", text)
	}
	signal := signals[0]
	column := func(tree *expr.Node) reader {
		o.signals = append(o.signals, netlist.Signal{Name: text, Tree: tree})
		k := len(o.signals)
		return func(point []complex128) complex128 { return point[k] }
	}
	read := reader(nil)
	if !isComplex {
		read = column(signal.Tree)
	} else if read, err = phasorReader(signal.Tree, column); err != nil {
		return nil, err
	}
	scale := 1.0
	if signal.Part == "p" && strings.HasPrefix(s.Variable("units"), "d") {
		scale = 180 / math.Pi
	}
	return func(point []complex128) complex128 { return complex(scale*partOf(signal.Part, read(point)), 0) }, nil
}

// phasorReader computes an expression in complex numbers.
func phasorReader(tree *expr.Node, column func(*expr.Node) reader) (reader, error) {
	switch tree.Kind {
	case expr.Probe:
		return column(tree), nil
	case expr.Number:
		return func([]complex128) complex128 { return complex(tree.Value, 0) }, nil
	}
	args := make([]reader, len(tree.Args))
	for k, arg := range tree.Args {
		var err error
		if args[k], err = phasorReader(arg, column); err != nil {
			return nil, err
		}
	}
	unary := map[string]func(complex128) complex128{
		"-": func(z complex128) complex128 { return -z }, "abs": func(z complex128) complex128 { return complex(cmplx.Abs(z), 0) },
		"sqrt": cmplx.Sqrt, "exp": cmplx.Exp, "ln": cmplx.Log, "log10": cmplx.Log10,
	}[tree.Name]
	binary := map[string]func(a, b complex128) complex128{
		"+": func(a, b complex128) complex128 { return a + b }, "-": func(a, b complex128) complex128 { return a - b },
		"*": func(a, b complex128) complex128 { return a * b }, "/": func(a, b complex128) complex128 { return a / b },
	}[tree.Name]
	switch {
	case len(args) == 1 && unary != nil:
		return func(point []complex128) complex128 { return unary(args[0](point)) }, nil
	case len(args) == 2 && binary != nil:
		return func(point []complex128) complex128 { return binary(args[0](point), args[1](point)) }, nil
	}
	return nil, fmt.Errorf("%s cannot be applied to phasors on a card; the meas command of a script can", tree.Name)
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
	for _, read := range g.readers {
		g.values = append(g.values, real(read(g.phasors)))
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
		return s.circuit.Evaluate(withNames(text, g.earlier, func(name string) string {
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
		fmt.Fprintf(s.output(), "\n  Measurements for %s Analysis\n\n", map[string]string{"tran": "Transient", "dc": "DC", "ac": "AC", "op": "OP"}[kind])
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
	if s.program == nil && len(s.measurements) == len(s.circuit.Measures) {
		return
	}
	for _, g := range s.cardsFor("") {
		if _, ok := s.measurementAt[g.meter.Name]; !ok {
			s.report(g.meter, cmp.Or(g.err, fmt.Errorf("no %s analysis was run", cmp.Or(g.meter.Analysis, "tran, dc or ac"))), g.card.Pos, io.Discard)
		}
	}
}
