// Package stepping has the interfaces by which an mna.Batch has a say in the steps that the solver takes.
package stepping

import (
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// Estimator is a batch whose error in a step does not show in its charges, as
// that of a variable which a model integrates by itself.
type Estimator interface {
	// StepError is given every instance's inputs at the end of a step that is on trial,
	// before any Commit. It returns the largest error in tolerances, and which instance has it.
	// Above 1 the step is rejected. The error should grow about as the square of at.Step.
	StepError(at *mna.Point, rows mna.Rows) (ratio float64, instance int)
}

// SmoothBatch is a batch whose instances may have one state with a smooth rate: continuous, and far from exponential in any input.
// If it is Conditional, its conditions bear on that rate alone.
type SmoothBatch interface {
	mna.Batch
	// SmoothState returns which input that state is, if they have.
	SmoothState() (input int, isSmooth bool)
	// Rates returns the rates of the instances from number first on whose inputs are in. They last until the next call.
	Rates(first int, in []float64) []Rate
}

// Rate is that of a state, and its slope by the instance's first input. It depends on no third input.
type Rate struct{ Value, Slope float64 }

// Bounder is a batch that limits each step in advance.
type Bounder interface {
	// LongestStep returns the longest step from the solution last committed, at time t, or +Inf.
	LongestStep(t float64) float64
}

// Hinted is a batch whose instances may be marked off, as a hint for the operating point.
type Hinted interface {
	// KeepOff starts or ends the time in which its Limit puts them at zero bias. It reports whether there are any.
	KeepOff(keep bool) (hasMarked bool)
}

// Clock holds what mna.Point.Time leaves out. A step can be shorter than the spacing of
// float64 times, as when a device switches within picoseconds late in a long run.
type Clock struct {
	// Early is how far the exact time lies before Point.Time. It is less than that spacing, and mostly 0.
	Early float64
}

// Clocked is a batch whose waveforms can be steep enough for that to matter.
type Clocked interface {
	// SetClock is called before a transient starts. The clock is set before each Eval.
	SetClock(clock *Clock)
}

// Checker is a batch whose waveforms a .tran card can distort.
type Checker interface {
	// Check is given the card's step and stop time, before the transient starts.
	Check(step, stop float64) []Finding
}

// Finding is what a Checker has to say of one instance.
type Finding struct {
	Instance int
	Cause    error
	// Refuses is set if the run cannot be right. Otherwise this is a warning.
	Refuses bool
}

// TimeRounding is the part of a time within which another counts as the same: four to eight roundings.
const TimeRounding = 0x1p-50

// CoarseTime is the time in seconds from which the next float64 lies more than a picosecond on.
const CoarseTime = 8192

// The parts of its width by which the rounding of time may blur a pulse: in silence, and at all.
const quietBlur, maxBlur = 1e-3, 1e-2

// CheckPulse returns a Finding if the times near t are too coarse for a pulse, or else nil. The width is at half height.
func CheckPulse(t, width float64, edges ...float64) *Finding {
	spacing := math.Nextafter(t, math.Inf(1)) - t
	blur := spacing
	for _, edge := range edges {
		if edge <= TimeRounding*t { // it becomes a jump, which takes this long
			blur += TimeRounding * t
		}
	}
	switch {
	case blur <= quietBlur*width:
		return nil
	case blur <= maxBlur*width:
		return &Finding{Cause: fmt.Errorf("at %.6g s the resolution of time is %.2g s, so a pulse of %.3g s can be %.1f%% too long or too short", t, spacing, width, 100*blur/width)}
	}
	return &Finding{Refuses: true, Cause: fmt.Errorf("a pulse of %.3g s cannot be represented at %.6g s, where the resolution of time is %.2g s; "+
		"end the run before it with --save-states, and start another from there with --load-states", width, t, spacing)}
}
