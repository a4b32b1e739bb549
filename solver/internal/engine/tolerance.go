package engine

import (
	"math"
	"slices"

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
	for k, in := range e.system.Inputs() {
		e.inputFloor[k] = e.absolute[max(in.P, in.N)]
	}
	// A current that no device reads enters the equations linearly, so it is
	// exact once the devices' inputs have settled.
	e.updateFloor = slices.Clone(e.absolute)
	for i, kind := range kinds {
		if kind == mna.Current {
			e.updateFloor[i] = math.MaxFloat64
		}
	}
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

const (
	curvatureUses = 8
	// maxTrustedDrift bounds the harm of a device that turns on meanwhile: a
	// junction is still nearly linear over ten tolerances.
	maxTrustedDrift = 10
	trustedError    = 0.1 // in tolerances
)

func (c *curvature) measure(first, second float64) { *c = curvature{first, second, curvatureUses} }

func (c *curvature) allows(drift float64) bool {
	c.uses--
	growth := drift / c.first
	return c.uses >= 0 && drift <= maxTrustedDrift && c.second*growth*max(growth, 1) <= trustedError
}
