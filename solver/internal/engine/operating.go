package engine

import (
	"errors"
	"maps"
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/mna"
)

// Start says how an operating point is to be found.
type Start struct {
	// Initial are the voltages of .ic. They are held if Transient; otherwise
	// only where nothing else determines the node.
	Initial   map[mna.Index]float64
	Transient bool
	// From, if set, is a nearby solution to start from.
	From []float64
	// Guesses are held for a first solution, and then released.
	Guesses map[mna.Index]float64
	// Strict refuses a node that has no DC path and no initial voltage. Otherwise it starts from zero.
	Strict bool
	// Assumed is told of each such node, and Overruled of each initial voltage that a source contradicts.
	Assumed, Overruled func(node mna.Index)
	// Opened is told of an inductor whose current a loop leaves open, and Restless of a device that no mode suits.
	Opened   func(current mna.Index)
	Restless func(owner int32)
	// Stalling is told, once, if a transient's steps stay far too short; and Escaped if one had to be too long.
	Stalling, Escaped func(culprit mna.Index, t, step float64)
	// Chattering is told, once, of a device whose mode does not settle, and for how long at a time it is frozen.
	Chattering func(owner int32, t, span float64)
}

// OperatingPoint solves F(x) = 0 with every state at its initial value.
func (e *Engine) OperatingPoint(start Start) error {
	e.at.Transient = start.Transient
	for _, state := range e.system.States() {
		e.clamps = append(e.clamps, clamp{index: state.Index, value: state.Initial})
	}
	known := make(map[mna.Index]float64, len(start.Initial))
	e.system.InitialVoltages(func(node mna.Index, voltage float64) { known[node] = voltage })
	maps.Copy(known, start.Initial)
	for node, voltage := range start.Initial {
		e.X[node] = voltage
	}
	if start.Transient {
		e.clampAll(start.Initial)
	}
	if err := e.clampFloating(start, known); err != nil {
		return err
	}
	opened, err := e.openLoops(start)
	if err != nil {
		return err
	}
	e.at.Cold = start.From == nil
	if !e.at.Cold {
		e.restore(e.X, start.From)
	} else {
		e.followHints(start.Guesses)
	}
	for {
		err := e.Resolve()
		if failure, ok := errors.AsType[*Failure](err); ok && failure.Cause == Chatter && start.Transient {
			start.Restless(failure.Owner) // an oscillator has no rest, but may start from here
			err = e.solveOnce()
		}
		if err == nil && !e.releaseOverruled(start) {
			return e.checkLoops(opened, start)
		}
		if err != nil && (e.failure.Cause != Singular || !e.clampUndetermined(start, known)) {
			return err
		}
	}
}

// followHints finds a first solution, with the guesses clamped and the devices that are marked off at zero bias.
func (e *Engine) followHints(guesses map[mna.Index]float64) {
	e.keptOff = e.keepOff(true)
	if e.keptOff || len(guesses) > 0 {
		kept := len(e.clamps)
		e.clampAll(guesses)
		e.at.Cold = !e.solveStatic()
		e.clamps = e.clamps[:kept]
	}
	e.keepOff(false)
	e.keptOff = false
}

func (e *Engine) keepOff(keep bool) (hasMarked bool) {
	for g := range private.Of(e.system).Groups() {
		if batch, ok := g.Batch.(stepping.Hinted); ok {
			hasMarked = batch.KeepOff(keep) || hasMarked
		}
	}
	return hasMarked
}

func (e *Engine) direct() *problem {
	return &problem{iterations: max(e.options.Itl1, 100), polish: 6}
}

// Resolve finds the operating point again from the last one, after a source has changed.
func (e *Engine) Resolve() error {
	for round := 0; ; round++ {
		if err := e.solveOnce(); err != nil {
			return err
		}
		if !e.anyGuardPositive(e.guards) {
			return nil
		}
		// Modes that all change at once can cycle, so later rounds change one at a time.
		if round > maxSwitchRounds/4 {
			first := slices.IndexFunc(e.guards, isPositive)
			clear(e.guards[first+1:])
		}
		_, owner := e.system.Switch(&e.at, e.guards, func(i mna.Index, value float64) { e.X[i] = value })
		if round > maxSwitchRounds+2*len(e.guards) {
			return e.fail(Failure{Cause: Chatter, Owner: owner})
		}
	}
}

// solveOnce finds the operating point in the present modes.
func (e *Engine) solveOnce() error {
	if !e.solveStatic() {
		return e.failed()
	}
	return nil
}

func isPositive(guard float64) bool { return guard > 0 }

// anyGuardPositive sets guards for the observed solution.
func (e *Engine) anyGuardPositive(guards []float64) bool {
	if len(guards) == 0 {
		return false
	}
	e.readGuards(guards)
	return slices.ContainsFunc(guards, isPositive)
}

func (e *Engine) readGuards(guards []float64) {
	e.system.Guards(&e.at, guards)
	for _, k := range e.frozen {
		switch {
		case e.at.Time < e.thaw:
			guards[k] = -1
		case e.at.Time-e.at.Step <= e.thaw: // the thaw itself is no event to be located
			guards[k] = min(guards[k], 1)
		}
	}
}

// solveStatic tries Newton's method, and then each continuation from the same guess.
func (e *Engine) solveStatic() bool {
	guess, cold, p := slices.Clone(e.X), e.at.Cold, e.direct()
	if e.newton(e.X, p) {
		return true
	}
	first := e.failure
	for _, method := range []func([]float64, *problem) bool{e.gminStepping, e.sourceStepping, e.pseudoTransient} {
		if e.system.IsLinear() {
			break
		}
		e.restore(e.X, guess)
		e.at.Cold = cold
		if method(e.X, p) {
			return true
		}
		cold = false // a cold start assumes that the supplies are on
	}
	e.restore(e.X, guess)
	if first.Cause == Singular || first.Cause == NotFinite {
		e.failure = first
	}
	return false
}

// Linearize evaluates every device at the solution, and fills q with the charges.
func (e *Engine) Linearize(q []float64) {
	e.system.Observe(e.X)
	e.system.Evaluate(&e.at, false)
	e.system.Charges(e.X, q)
	e.system.Commit(&e.at)
}
