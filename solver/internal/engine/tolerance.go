package engine

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/vector"
	"github.com/pinch-sim/pinch/mna"
)

func (e *Engine) setTolerances() {
	o, kinds := e.options, e.system.Kinds()
	e.absolute = make([]float64, len(kinds))
	for i, kind := range kinds {
		e.absolute[i] = o.VnTol
		if kind == mna.Current || kind == mna.State {
			e.absolute[i] = o.AbsTol
		}
	}
	for _, state := range e.system.States() {
		e.absolute[state.Index] = max(o.AbsTol*1e-3, 0.01*o.RelTol*state.Scale)
	}
	e.inputFloor = make([]float64, len(e.system.Inputs()))
	e.trustedFloor = make([]float64, len(e.inputFloor))
	for k, in := range e.system.Inputs() {
		unknown := max(in.P, in.N)
		e.inputFloor[k], e.trustedFloor[k] = e.absolute[unknown], e.absolute[unknown]
		if kinds[unknown] == mna.Voltage {
			e.trustedFloor[k] = max(o.VnTol, o.RelTol*trustedVoltage)
		}
	}
	const stretch = 1024 // which stands for all the floors if they are equal, and stays in the cache
	if len(e.trustedFloor) > stretch && slices.Min(e.trustedFloor) == slices.Max(e.trustedFloor) {
		e.trustedFloor = slices.Clone(e.trustedFloor[:stretch])
	}
	// A current that no device reads enters the equations linearly, so it is
	// exact once the devices' inputs have settled.
	e.bounds = updateBounds(o.RelTol)
	e.updateFloor = e.absolute
	if slices.Contains(kinds, mna.Current) {
		e.updateFloor = slices.Clone(e.absolute)
	}
	for i, kind := range kinds {
		if kind == mna.Current {
			e.updateFloor[i] = math.MaxFloat64
		}
	}
}

// setChargeTolerances gives each equation with a charge the error that it may have in a step.
func (e *Engine) setChargeTolerances(t *vector.Tolerances) {
	o, pattern, kinds, c := e.options, e.system.Pattern(), e.system.Kinds(), e.linear.matrix
	relative := o.RelTol * o.TrTol / defaultTrTol
	e.system.Capacitances(c)
	states, nonlinear := e.system.States(), e.system.NonlinearCharges()
	for k, dynamic := range e.system.Dynamic() {
		if !dynamic {
			continue
		}
		change, level, floor, perTime := changeShare*relative, levelShare*relative, relative*o.ChgTol, o.AbsTol
		for slot := pattern.RowStart[k]; slot < pattern.RowStart[k+1]; slot++ {
			floor = max(floor, math.Abs(c[slot])*e.absolute[pattern.Col[slot]])
		}
		switch kinds[k] {
		case mna.Current, mna.Auxiliary: // the equation is in volts
			perTime = o.VnTol
		case mna.State:
			scale := states[0].Scale
			if scale > 0 {
				change, level, floor, perTime = stateChangeShare*relative, stateRounding, stateScaleShare*relative*scale, 0
			}
			states = states[1:]
		}
		t.Change[k], t.Level[k], t.Floor[k], t.PerTime[k] = single(change), single(level), single(floor), float32(perTime)
		t.Rest[k], t.Memory[k] = 0, math.MaxFloat32
		if nonlinear[k] {
			t.Memory[k] = peakMemory
		}
		t.Charged = append(t.Charged, mna.Index(k))
	}
}

// single rounds a tolerance to single precision, in which it stays positive and finite.
func single(tolerance float64) float32 {
	return float32(min(max(tolerance, 0x1p-126), math.MaxFloat32))
}

// thermalVoltage is the smallest span over which a device is commonly far from linear.
const thermalVoltage = 0.025

// widenFloors lets an input that has been large keep a part of that size as its
// tolerance when it passes zero. One that stays tiny is held to vntol or abstol.
func (e *Engine) widenFloors() {
	floor, relative := e.inputFloor, e.options.RelTol
	for k, input := range e.system.Observed()[:len(floor)] {
		size := relative * min(0.1*math.Abs(input), thermalVoltage)
		if size > floor[k] {
			floor[k] = size
		}
	}
}

// curvature remembers how much Newton's second update was smaller than its
// first. While that is recent, it tells when a second is not worth computing.
type curvature struct {
	first, second float64 // the drifts of the two updates, in tolerances
	uses          int     // how many more steps may rely on them
}

func (c *curvature) measure(first, second float64) { *c = curvature{first, second, curvatureUses} }

// foretell returns the drift of a second update after a first one, or +Inf if that is not known.
func (c *curvature) foretell(first float64) float64 {
	c.uses--
	if c.uses < 0 {
		return math.Inf(1)
	}
	growth := first / c.first
	return c.second * growth * max(growth, 1)
}

// leavesLittle reports whether another iteration would change next to nothing, although the last has moved the inputs by
// more than their tolerance. That is foretold by the iteration before it or, if this continues a prediction, by recent steps.
func (e *Engine) leavesLittle(drift, lastDrift float64, predicted bool) bool {
	next := drift * drift / lastDrift // Newton's method does better than the same factor again
	if predicted {
		next = e.curvature.foretell(drift)
	}
	return next <= trustedError && e.movedLittle(drift)
}

// movedLittle reports whether the last update, of the given drift, may go unchecked.
func (e *Engine) movedLittle(drift float64) bool {
	return drift <= maxTrustedDrift || private.Of(e.system).Drift(e.options.RelTol, e.trustedFloor) <= maxTrustedDrift
}
