// Periodic runs 60 second-order synapses on one neuron, which form patterns of period
// 2 to 5, after F. Marrone et al., IEEE Trans. Circuits Syst. I 69(4), 2022, section VI.
package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/pflag"
	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/waveform/chart"
)

const defaultReltol = 1e-2

type settings struct {
	full   bool
	reltol float64
}

func main() {
	var s settings
	lab.Experiment{
		Name: "periodic", Summary: "Second-order synapses form periodic patterns (Marrone et al., 2022).",
		Flags: func(flags *pflag.FlagSet) {
			flags.BoolVar(&s.full, "full", false, "run the 2000 rounds on all 60 synapses, not on one group; takes minutes")
			flags.Float64Var(&s.reltol, "reltol", defaultReltol, "relative `tolerance` of the simulator")
		},
		Run: func(ctx context.Context) (lab.Report, error) { return s.run(ctx) },
	}.Main()
}

func (s settings) run(ctx context.Context) (report lab.Report, err error) {
	if !(1e-6 <= s.reltol && s.reltol <= 0.1) {
		return report, fmt.Errorf("--reltol is %g, but must be from 1e-6 to 0.1", s.reltol)
	}
	trials := slices.Concat([]trial{uniformTrial()}, paperTrials(), settlingTrials(s.full))
	outcomes, err := runAll(ctx, trials, s.reltol)
	if err != nil {
		return report, err
	}
	for k, t := range trials {
		report.Figures = append(report.Figures, t.figures(outcomes[k])...)
	}
	report.Picture = patternPicture(paperTrials(), outcomes[1:])
	report.More = map[string]chart.Picture{"forming": &chart.HeatMap{
		Title: "From equal synapses to period 2: a row for each round", Scale: chart.Axis{Label: "G in mS"},
		Rows: paperRounds, Columns: inputs, Values: outcomes[0].history.RawMatrix().Data,
	}}
	return report, nil
}

// runAll runs the networks side by side.
func runAll(ctx context.Context, trials []trial, reltol float64) ([]outcome, error) {
	outcomes := make([]outcome, len(trials))
	return outcomes, lab.Each(len(trials), func(k int) (err error) {
		outcomes[k], err = trials[k].run(ctx, reltol)
		return err
	})
}

func patternPicture(trials []trial, outcomes []outcome) chart.Picture {
	picture := &chart.Panels{Title: fmt.Sprintf("Conductances after %d rounds", paperRounds), X: chart.Axis{Label: "synapse"}}
	numbers := floats.Span(make([]float64, inputs), 1, inputs)
	for k, t := range trials {
		axis := chart.Axis{Label: "G in mS", Min: 1.1, Max: 1.9}
		curve := chart.Series{Name: fmt.Sprintf("Tp = %.2f tH", t.spacing), X: numbers, Y: outcomes[k].final(), Marks: true}
		picture.Panels = append(picture.Panels, chart.Panel{Y: axis, Series: []chart.Series{curve}})
	}
	return picture
}
