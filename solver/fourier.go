package solver

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/pinch-sim/pinch/internal/harmonics"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/waveform"
)

// fourierCard is the Sink that carries out a .four card. It keeps only the end of a transient.
type fourierCard struct {
	card    netlist.Fourier
	spec    harmonics.Spec
	from    float64 // where the periods start
	names   []string
	columns [][]float64 // the time first
}

// fouriersFor returns the .four cards that apply to an analysis, and adds their outputs.
func (s *Simulation) fouriersFor(analysis netlist.Analysis, outputs []*output) ([]*fourierCard, []*output) {
	if analysis.Kind != "tran" {
		return nil, outputs
	}
	var cards []*fourierCard
	o := &s.circuit.Options
	for _, card := range s.circuit.Fouriers {
		f := &fourierCard{card: card, spec: harmonics.Spec{
			Fundamental: card.Fundamental, Periods: card.Periods,
			Count:   cmp.Or(card.Harmonics, s.count("nfreqs", harmonics.MaxCount), o.NFreqs),
			Samples: cmp.Or(s.count("fourgridsize", harmonics.MaxSamples), o.FourGridSize),
		}}
		if card.Periods < 0 {
			whole := (analysis.Transient.Stop - analysis.Transient.Start) * card.Fundamental * (1 + 1e-12)
			f.spec.Periods = int(min(whole, harmonics.MaxPeriods))
		}
		f.from = analysis.Transient.Stop - f.spec.Span()
		cards, outputs = append(cards, f), append(outputs, &output{sink: f, signals: card.Signals, isTable: true, missing: s.warn})
	}
	return cards, outputs
}

// count returns a variable that is a number from 2 to most, or 0.
func (s *Simulation) count(variable string, most int) int {
	value, err := strconv.ParseFloat(s.Variable(variable), 64)
	if err != nil || !(value >= 2) {
		return 0
	}
	return int(min(value, float64(most)))
}

func (f *fourierCard) Begin(header waveform.Header) error {
	for _, v := range header.Variables[1:] {
		f.names = append(f.names, v.Name)
	}
	f.columns = make([][]float64, len(header.Variables))
	return nil
}

func (f *fourierCard) Point(values []float64) error {
	isEarly := values[0] < f.from
	for k, value := range values {
		if isEarly {
			f.columns[k] = f.columns[k][:0]
		}
		f.columns[k] = append(f.columns[k], value)
	}
	return nil
}

func (f *fourierCard) End() error { return nil }

// finishFouriers prints each series, and keeps its distortion as a measurement such as thd(v(out)).
func (s *Simulation) finishFouriers(cards []*fourierCard, failure error) {
	for _, f := range cards {
		for k, name := range f.names {
			m := Measurement{Name: "thd(" + name + ")", Value: math.NaN(), Err: failure}
			if failure == nil {
				m.Value, m.Err = s.printSeries(f, k)
			}
			s.keep(m)
		}
	}
}

func (s *Simulation) printSeries(f *fourierCard, k int) (distortion float64, err error) {
	series, err := f.spec.Analyze(f.columns[0], f.columns[1+k])
	if err != nil {
		err = f.card.Pos.Wrap(fmt.Errorf(".four has no result: %w", err))
		s.warn(err)
		return math.NaN(), err
	}
	fmt.Fprintln(s.output(), series.Table(f.names[k]))
	return series.Distortion(), nil
}

// reportIdleFouriers warns of .four cards in a deck that can run no transient.
func (s *Simulation) reportIdleFouriers() {
	isTransient := func(a netlist.Analysis) bool { return a.Kind == "tran" }
	if s.program == nil && !slices.ContainsFunc(s.circuit.Analyses, isTransient) {
		for _, card := range s.circuit.Fouriers {
			s.warn(card.Pos.Wrap(errors.New(".four has no result: the deck has no .tran")))
		}
	}
}
