package engine

import "github.com/pinch-sim/pinch/mna"

// stall watches for a run that goes on, but in steps so short that it will not
// end soon. The usual cause is a comparator that undoes its own switching.
type stall struct {
	// The start of the present window of steps, the breakpoint then ahead, and the rejections since.
	since, breakTime  float64
	inexact, unsolved int
	hopeless          int // such windows in a row
	culprit           mna.Index
	report            func(culprit mna.Index, t, step float64) // nil once it has been called
}

const (
	stallWindow     = 10_000
	hopelessWindows = 4
)

// checkStall warns of a stall. It gives up on one in which Newton's method keeps
// failing, and which would take a hundred million steps to reach the next breakpoint.
func (r *Transient) checkStall() error {
	c := &r.stall
	step := (r.Time() - c.since) / stallWindow
	stalling := c.breakTime == r.breakTime && c.inexact+c.unsolved > stallWindow/5 && step < r.maxStep/200 && step < 1e-7*r.spec.Stop
	if stalling && c.report != nil && c.culprit != mna.Ground {
		c.report(c.culprit, r.Time(), step)
		c.report = nil
	}
	if c.hopeless++; !stalling || c.unsolved < stallWindow/10 || 1e8*step > r.breakTime-r.Time() {
		c.hopeless = 0
	}
	c.since, c.breakTime, c.inexact, c.unsolved = r.Time(), r.breakTime, 0, 0
	if c.hopeless < hopelessWindows {
		return nil
	}
	return r.failed()
}
