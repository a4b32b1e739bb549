package main

import (
	"fmt"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
)

const (
	inputs         = 60
	paperRounds    = 240
	settlingRounds = 2000
)

// trial is a network, and how it should end.
type trial struct {
	network
	// last holds the last group's conductances in mS, computed from the per-spike map.
	// Its length is the number of inputs to one spike of the neuron.
	last      []float64
	tolerance float64 // relative
}

// uniformTrial forms a pattern from equal synapses.
func uniformTrial() trial {
	return trial{network{inputs, paperRounds, 1.25, 1}, []float64{1.4457, highest}, 1e-3}
}

// paperTrials start from a pattern of the period that Marrone et al. give for each spacing.
func paperTrials() []trial {
	return []trial{
		{network{inputs, paperRounds, 1.25, 2}, []float64{1.2708, highest}, 1e-3},
		{network{inputs, paperRounds, 1.30, 3}, []float64{1.2445, 1.3139, highest}, 1e-3},
		{network{inputs, paperRounds, 1.40, 4}, []float64{1.2364, 1.3028, 1.3452, highest}, 1e-3},
		{network{inputs, paperRounds, 1.45, 5}, []float64{1.2328, 1.3058, 1.3285, 1.3444, highest}, 1e-3},
	}
}

// settlingTrials run those on to their steady states. All groups then do the same,
// so unless full, one group stands for them.
func settlingTrials(full bool) []trial {
	steady := [][]float64{{1.372}, {1.299, 1.515}, {1.280, 1.490, 1.592}, {1.273, 1.497, 1.556, 1.590}}
	trials := paperTrials()
	for k := range trials {
		t := &trials[k]
		t.rounds, t.last, t.tolerance = settlingRounds, append(steady[k], highest), 2e-3
		if !full {
			t.inputs = t.period
		}
	}
	return trials
}

func (t trial) figures(o outcome) lab.Figures {
	start := "preset"
	if t.period == 1 {
		start = "all at Gmax"
	}
	prefix, group := fmt.Sprintf("Tp = %.2f tH, %s, %d rounds: ", t.spacing, start, t.rounds), len(t.last)
	name := fmt.Sprintf("%sspikes, one to %d inputs", prefix, group)
	figures := lab.Figures{lab.Near(name, o.spikes, float64(t.rounds*t.inputs/group), 0)}
	for k, want := range t.last {
		j := t.inputs - group + k
		name := fmt.Sprintf("%sG%d of %d (mS)", prefix, j+1, t.inputs)
		figures = append(figures, lab.Near(name, o.final()[j], want, t.tolerance*want))
	}
	return figures
}
