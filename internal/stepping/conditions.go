package stepping

import (
	"math"
	"slices"
)

// Conditional is a batch whose terms have corners that are no events: the comparisons, limits
// and tables of a formula. The solver watches for them, so that a step passes nothing unseen.
type Conditional interface {
	// Watch is called before a transient, and after a program has changed parameters. It returns
	// the same Watch while the equations stay the same, and nil if they have no conditions.
	Watch() Watch
}

// Watch evaluates the conditions of a batch.
type Watch interface {
	// Conditions also returns the numbers of the terms that they bear on.
	Conditions() (conditions []Condition, terms []int)
	// Signals fills out with each condition's signal, for the instances from number first on whose inputs are in.
	Signals(time float64, first int, in, out []float64)
	// Terms fills out with one instance's values of those terms. Like Signals, it changes nothing.
	Terms(time float64, instance int, in, out []float64)
}

// Condition is a signal within a formula, and the values of it at which the formula has a corner.
type Condition struct {
	// Thresholds rise. If there are none, the corners lie at the multiples of Spacing.
	Thresholds []float64
	Spacing    float64
	// Smooth is set if those only mark the way, as through the cycles of a sine.
	Smooth bool
	// Jumps is set if the formula's value can jump there, and not only its slope.
	Jumps bool
}

// Around returns the thresholds next below and above a value. One that it lies on counts as below.
func (c *Condition) Around(value float64) (below, above float64) {
	if c.Thresholds == nil {
		below = c.Spacing * math.Floor(value/c.Spacing)
		return below, below + c.Spacing
	}
	k, isOn := slices.BinarySearch(c.Thresholds, value)
	if isOn {
		k++
	}
	below, above = math.Inf(-1), math.Inf(1)
	if k > 0 {
		below = c.Thresholds[k-1]
	}
	if k < len(c.Thresholds) {
		above = c.Thresholds[k]
	}
	return below, above
}
