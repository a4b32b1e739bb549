// Package stepping has the interfaces by which an mna.Batch takes part in the choice of the time step.
package stepping

import "github.com/pinch-sim/pinch/mna"

// Estimator is a batch whose error in a step does not show in its charges, as
// that of a variable which a model integrates by itself.
type Estimator interface {
	// StepError is given every instance's inputs at the end of a step that is on trial,
	// before any Commit. It returns the largest error in tolerances, and which instance has it.
	// Above 1 the step is rejected. The error should grow about as the square of at.Step.
	StepError(at *mna.Point, rows mna.Rows) (ratio float64, instance int)
}

// Bounder is a batch that limits each step in advance.
type Bounder interface {
	// LongestStep returns the longest step from the solution last committed, at time t, or +Inf.
	LongestStep(t float64) float64
}
