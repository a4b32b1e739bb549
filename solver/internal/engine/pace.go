package engine

import (
	"math"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/mna"
)

// pacers are the batches that have a say in the length of a step.
type pacers struct {
	estimators []estimator
	bounders   []stepping.Bounder
	clock      *stepping.Clock
}

type estimator struct {
	stepping.Estimator
	rows mna.Rows
}

func findPacers(system *mna.System) (p pacers) {
	p.clock = &stepping.Clock{}
	for g := range private.Of(system).Groups() {
		if batch, ok := g.Batch.(stepping.Estimator); ok {
			p.estimators = append(p.estimators, estimator{batch, g.Rows})
		}
		if batch, ok := g.Batch.(stepping.Clocked); ok {
			batch.SetClock(p.clock)
		}
		if batch, ok := g.Batch.(stepping.Bounder); ok {
			p.bounders = append(p.bounders, batch)
		}
	}
	return p
}

// longestStep returns the longest step from time t that every batch allows.
func (p *pacers) longestStep(t float64) float64 {
	longest := math.Inf(1)
	for _, b := range p.bounders {
		longest = min(longest, b.LongestStep(t))
	}
	return longest
}

// stepError returns the largest error that a batch finds in the observed trial, in tolerances.
func (p *pacers) stepError(at *mna.Point) (largest float64) {
	for _, e := range p.estimators {
		ratio, _ := e.StepError(at, e.rows)
		largest = max(largest, ratio)
	}
	return largest
}
