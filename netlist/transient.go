package netlist

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

const (
	// defaultSteps divide a transient whose card gives no step.
	defaultSteps = 1000
	// mostLTspiceSteps bounds the steps that STEP alone can ask for in LTspice, where it is only a hint.
	mostLTspiceSteps = 100_000
)

// readTransient reads "STEP STOP [START [MAXSTEP]]", LTspice's "STOP", or HSPICE's "STEP STOP STEP STOP ...", with any modifiers.
func (c *Circuit) readTransient(fields []field, pos Pos) (t Transient, err error) {
	var timed []field
	start := field{literal: true}
	for _, f := range fields {
		switch {
		case f.key == "start":
			start, start.key = f, ""
		case f.key != "" || c.top.declares(f.word):
			timed = append(timed, f)
		case f.word == "uic" || f.word == "skipbp" || f.word == "noop":
			t.UIC = true
		case f.word == "startup":
			t.Startup = true
		case f.word == "steady":
			c.Warn(pos, errors.New("steady has no effect: the transient runs to its stop time"))
		case f.word != "nodiscard" && f.word != "convreport":
			timed = append(timed, f)
		}
	}
	times, err := c.numbers(append(timed, start))
	if err != nil {
		return t, err
	}
	times, keptFrom := times[:len(timed)], times[len(timed)]
	if len(times) > 0 && slices.Min(times) < 0 {
		return t, errors.New("times cannot be negative")
	}
	if err := c.setTimes(&t, times, pos); err != nil {
		return t, err
	}
	t.Start = max(t.Start, keptFrom)
	switch {
	case t.Stop <= t.Start:
		return t, fmt.Errorf("the stop time %g must be after the start time %g", t.Stop, t.Start)
	case t.Step == 0:
		t.Step = (t.Stop - t.Start) / defaultSteps
	}
	t.MaxStep = cmp.Or(t.MaxStep, c.maxStep)
	if c.deck.isLTspice() && t.MaxStep == 0 {
		t.MaxStep = max(min(t.Step, (t.Stop-t.Start)/defaultSteps), t.Stop/mostLTspiceSteps)
	}
	if cmp.Or(t.MaxStep, t.Step) < 1e-13*t.Stop {
		return t, errors.New("the step is too small to advance the time; a run has at most 1e13 steps")
	}
	return t, nil
}

// setTimes gives meaning to the numbers of a .tran card. Of several intervals, the finest step holds throughout.
func (c *Circuit) setTimes(t *Transient, times []float64, pos Pos) error {
	mayBeIntervals := len(times) == 4 && times[3] > times[1]
	switch {
	case len(times) == 0 || len(times) > 4 && len(times)%2 != 0:
		return errors.New("expected STEP STOP [START [MAXSTEP]] [uic]")
	case len(times) == 1:
		t.Stop = times[0]
	case len(times) > 4 || mayBeIntervals && c.deck.isHSPICE():
		t.Step = times[0]
		for interval := range slices.Chunk(times, 2) {
			if interval[1] <= t.Stop {
				return errors.New("the stop times of its intervals must rise")
			}
			t.Step, t.Stop = min(t.Step, interval[0]), interval[1]
		}
	default:
		if mayBeIntervals && times[2] > 0 && !c.deck.isLTspice() {
			c.Warn(pos, errors.New("the last two times are read as the start and the longest step; --dialect hspice reads them as a second interval"))
		}
		times = append(slices.Clip(times), 0, 0)
		t.Step, t.Stop, t.Start, t.MaxStep = times[0], times[1], times[2], times[3]
	}
	return nil
}
