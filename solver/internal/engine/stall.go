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

func (s *stall) noteInexact(culprit mna.Index) {
	s.inexact++
	s.culprit = culprit
}

// checkStall ends a window of steps. It warns of a stall, and gives up on a hopeless one.
func (r *Transient) checkStall() error {
	s := &r.stall
	step := (r.Time() - s.since) / stallWindow
	short := step < stallStepPart*r.maxStep && step < stallRunPart*r.spec.Stop
	stalled := short && s.breakTime == r.breakTime && s.inexact+s.unsolved > stallRejections
	if stalled && s.report != nil && s.culprit != mna.Ground {
		s.report(s.culprit, r.Time(), step)
		s.report = nil
	}
	if stalled && s.unsolved >= hopelessFailures && hopelessSteps*step <= r.gap() {
		s.hopeless++
	} else {
		s.hopeless = 0
	}
	s.since, s.breakTime, s.inexact, s.unsolved = r.Time(), r.breakTime, 0, 0
	if s.hopeless < hopelessWindows {
		return nil
	}
	return r.failed()
}
