package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
)

const (
	inputs         = 60
	paperRounds    = 240
	settlingRounds = 2000

	// Conductances must be within these parts of the computed ones, and of the steady ones.
	paperTolerance, steadyTolerance = 1e-3, 2e-3
	// delayTolerance is that of φ.
	delayTolerance = 0.01
)

// publishedSpacings are the Tp/tH for which Marrone et al. find the publishedPeriods.
func publishedSpacings() []float64 { return []float64{1.25, 1.30, 1.40, 1.45} }
func publishedPeriods() []int      { return []int{2, 3, 4, 5} }

// computedSteady holds a group's steady conductances in mS for each of those, from a calculation apart from this program.
func computedSteady() [][]float64 {
	return [][]float64{{1.372, highest}, {1.299, 1.515, highest}, {1.280, 1.490, 1.592, highest}, {1.273, 1.497, 1.556, 1.590, highest}}
}

// trial is a network, and how the per-spike map says that it ends.
type trial struct {
	network
	ending int       // inputs to one spike of the neuron
	last   []float64 // the last group's conductances in mS, if they have been computed
	steady *steady   // if it runs long enough to get there
}

// equalTrials start with all synapses at Gmax.
func equalTrials() (trials []trial) {
	for _, spacing := range publishedSpacings() {
		trials = append(trials, trial{network: network{inputs, paperRounds, spacing, 1}, ending: 2})
	}
	trials[0].last = []float64{1.4457, highest}
	return trials
}

// presetTrials start from a pattern of the period that is published for each spacing.
func presetTrials() (trials []trial) {
	last := [][]float64{{1.2708, highest}, {1.2445, 1.3139, highest}, {1.2364, 1.3028, 1.3452, highest}, {1.2328, 1.3058, 1.3285, 1.3444, highest}}
	for k, period := range publishedPeriods() {
		trials = append(trials, trial{network: network{inputs, paperRounds, publishedSpacings()[k], period}, ending: period, last: last[k]})
	}
	return trials
}

// crossedTrials run each preset pattern at each spacing, the spacing varying fastest, to
// its steady state. All groups then do the same, so unless full, one group stands for them.
func crossedTrials(full bool) (trials []trial, err error) {
	for _, period := range publishedPeriods() {
		for _, spacing := range publishedSpacings() {
			s, err := solveSteady(spacing, period)
			if err != nil {
				return nil, err
			}
			t := trial{network: network{period, settlingRounds, spacing, period}, ending: period, steady: &s}
			if full {
				t.inputs = inputs
			}
			trials = append(trials, t)
		}
	}
	return trials, nil
}

func (t trial) figures(o outcome) lab.Figures {
	start := fmt.Sprint("preset to period ", t.period)
	if t.period == 1 {
		start = "equal synapses"
	}
	prefix := fmt.Sprintf("Tp = %.2f tH, %s, %d rounds: ", t.spacing, start, t.rounds)
	figures, group := lab.Figures{lab.Near(prefix+"period", o.period, float64(t.ending), 0)}, o.final()[t.inputs-t.ending:]
	if t.last != nil {
		figures = append(figures, lab.Near(prefix+"spikes", o.spikes, float64(t.rounds*t.inputs/t.ending), 0))
	}
	for k, want := range t.last {
		figures = append(figures, lab.Near(fmt.Sprintf("%sG%d, mS", prefix, t.inputs-t.ending+k+1), group[k], want, paperTolerance*want))
	}
	if t.steady == nil {
		return figures
	}
	worst := 0.0
	for k, want := range t.steady.g {
		worst = max(worst, math.Abs(group[k]/want-1))
	}
	return append(figures,
		lab.Between(prefix+"G off the steady state, %", 100*worst, math.Inf(-1), 100*steadyTolerance),
		lab.Near(prefix+"φ", o.delay, t.steady.delay, delayTolerance))
}

// steadyFigures holds the direct solution against the computed one.
func steadyFigures() (figures lab.Figures, err error) {
	for k, computed := range computedSteady() {
		spacing := publishedSpacings()[k]
		s, err := solveSteady(spacing, len(computed))
		if err != nil {
			return nil, err
		}
		for p, want := range computed {
			name := fmt.Sprintf("Tp = %.2f tH, period %d, solved directly: G%d, mS", spacing, len(computed), p+1)
			figures = append(figures, lab.Near(name, s.g[p], want, steadyTolerance*want))
		}
	}
	return figures, nil
}

// causeFigures counts the runs whose period is the published one for their spacing, and those that keep their preset's.
func causeFigures(trials []trial, outcomes []outcome, start string) lab.Figures {
	var bySpacing, byPreset float64
	for k, t := range trials {
		if outcomes[k].period == float64(publishedPeriods()[slices.Index(publishedSpacings(), t.spacing)]) {
			bySpacing++
		}
		if outcomes[k].period == float64(t.period) {
			byPreset++
		}
	}
	prefix := fmt.Sprintf("from %s, runs of %d whose period is ", start, len(trials))
	figures := lab.Figures{lab.Beside(prefix+"the paper's for their spacing", bySpacing, "published: the spacing sets it; NOT reproduced")}
	if trials[0].period > 1 {
		figures = append(figures, lab.Beside(prefix+"their preset's", byPreset, ""))
	}
	return figures
}
