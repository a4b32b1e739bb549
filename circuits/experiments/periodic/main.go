// Periodic runs 60 second-order synapses on one neuron, after F. Marrone et al., IEEE Trans. Circuits
// Syst. I 69(4), 2022, section VI. It finds the paper's patterns of period 2 to 5 as steady states,
// but not that the spacing of the inputs chooses among them: here the first weights do.
package main

import (
	"context"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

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
		Name: "periodic", Summary: "Second-order synapses keep periodic patterns (Marrone et al., 2022).",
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
	equal, preset := equalTrials(), presetTrials()
	crossed, err := crossedTrials(s.full)
	if err != nil {
		return report, err
	}
	trials := slices.Concat(equal, preset, crossed)
	outcomes, err := runAll(ctx, trials, s.reltol)
	if err != nil {
		return report, err
	}
	for k, t := range trials {
		report.Figures = append(report.Figures, t.figures(outcomes[k])...)
	}
	ofEqual, ofPreset, ofCrossed := outcomes[:len(equal)], outcomes[len(equal):][:len(preset)], outcomes[len(equal)+len(preset):]
	steady, err := steadyFigures()
	report.Figures = slices.Concat(report.Figures, steady, causeFigures(equal, ofEqual, "equal synapses"), causeFigures(crossed, ofCrossed, "presets"))
	report.Picture = periodPicture(ofEqual, ofCrossed)
	shown := slices.IndexFunc(crossed, func(t trial) bool { return t.period == 4 && t.spacing == 1.40 })
	report.More = map[string]chart.Picture{
		"patterns": patternPicture(preset, ofPreset),
		"settling": settlingPicture(crossed[shown], ofCrossed[shown]),
		"forming":  formingPicture(ofEqual[0]),
	}
	return report, err
}

// runAll runs the networks side by side.
func runAll(ctx context.Context, trials []trial, reltol float64) ([]outcome, error) {
	outcomes := make([]outcome, len(trials))
	return outcomes, lab.Each(len(trials), func(k int) (err error) {
		outcomes[k], err = trials[k].run(ctx, reltol)
		return err
	})
}
