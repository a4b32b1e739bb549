// Package spike has the spike source, and the parts that neurons and synapses
// share with it: the detection of spikes, and the traces that they leave.
package spike

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/mna"
)

// Never is the time of an event that is not expected.
const Never = math.MaxFloat64

// Horizon returns the latest time that counts as reached. It takes in every
// breakpoint that the solver finds too close to step to.
func Horizon(at *mna.Point) float64 {
	return at.Time + 2*max(at.Resolution, stepping.TimeRounding*at.Time)
}

// Due is the guard of an event at a known time: a breakpoint, so it needs no locating.
const Due = 1

// Earliest returns the earlier of first and t, unless t does not lie after the given time.
func Earliest(first, t, after float64) float64 {
	if after < t && t < first && t != Never {
		return t
	}
	return first
}

// Clock dates the spikes that a batch detects. An ideal edge is seen only in the
// solution a little after it, but happens at the last accepted one. So every
// device along a short chain of triggers gives one spike the same time.
type Clock struct{ Now float64 }

// Commit implements mna.Committer.
func (c *Clock) Commit(at *mna.Point, _ mna.Rows) { c.Now = at.Time }

// Detector finds the spikes in a voltage: the times at which it passes a
// threshold upwards, or a negative threshold downwards.
type Detector struct {
	threshold float64
	perVolt   float64 // the guard's slope, which has the threshold's sign
	beyond    bool
}

// NewDetector returns a Detector for a voltage that has not reached its threshold.
func NewDetector(c *kit.Context, threshold float64) Detector {
	tolerance := 0.01*c.Options.RelTol*math.Abs(threshold) + c.Options.VnTol
	return Detector{threshold: threshold, perVolt: math.Copysign(1/tolerance, threshold)}
}

// Guard is positive once Passes has something to note. The return from a spike
// has a little hysteresis, and its time does not matter.
func (d *Detector) Guard(v float64) float64 {
	excess := (v - d.threshold) * d.perVolt
	if d.beyond {
		return min(-excess-0.5, Due)
	}
	return excess
}

// Passes notes the voltage, and reports whether a spike starts. What stands
// beyond the threshold at an operating point is no spike.
func (d *Detector) Passes(at *mna.Point, v float64) bool {
	if d.Guard(v) <= 0 {
		return false
	}
	d.beyond = !d.beyond
	return d.beyond && at.Step > 0
}

// Drive makes an optional pin an ideal voltage source to ground, and returns its
// current. A pin that is left out or grounded is not driven, and gives mna.Ground.
func Drive(d *kit.Device, pin int, label string) mna.Index {
	if pin >= len(d.Pins) || d.Pins[pin] == mna.Ground {
		return mna.Ground
	}
	current := d.Internal(mna.Current, label)
	d.Branch(current, mna.Only(d.Pins[pin]))
	return current
}
