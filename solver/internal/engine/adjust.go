package engine

import (
	"maps"
	"slices"

	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// What a program does to a circuit between solutions.

// HoldState gives a state the value that it has at the next operating point.
func (e *Engine) HoldState(i mna.Index, value float64) {
	e.X[i] = value
	for k := range e.clamps {
		if e.clamps[k].index == i {
			e.clamps[k].value = value
		}
	}
}

// SetState makes a state jump at the present time.
func (r *Transient) SetState(i mna.Index, value float64) {
	r.set(i, value)
	r.Disturb()
}

// SetVoltage makes a node's voltage jump, with the charges that depend on it.
// It reports false if the node holds no charge, or a source drives it.
func (r *Transient) SetVoltage(node mna.Index, voltage float64) bool {
	if node == mna.Ground || !r.system.Dynamic()[node] || r.isDriven(node) {
		return false
	}
	r.X[node] = voltage
	r.Linearize(r.past[0].q)
	r.Disturb()
	return true
}

// Expect tells that a device has been given a breakpoint at a time from now on.
func (r *Transient) Expect(t float64) {
	if t <= r.Time()+2*r.resolution() {
		r.Disturb()
	}
}

// LimitStep asks the devices again for the longest step and their conditions, after their parameters have changed.
func (r *Transient) LimitStep(card netlist.Transient) {
	r.maxStep = min(r.maxStep, r.system.Start(card.Step, card.Stop))
	r.step = min(r.step, r.maxStep)
	r.findConditions()
}

// Save returns a function that puts back all that the engine's next solutions
// depend on, any number of times. The System is saved apart.
func (e *Engine) Save() (restore func()) {
	linear := e.linear.save()
	kept, held := *e, slices.Clone(e.clamps)
	return mna.Together(mna.Saved(e.X), mna.Saved(e.inputFloor), mna.Saved(e.guards), func() {
		kept.ctx, kept.linear, kept.clamps = e.ctx, e.linear, slices.Clone(held)
		*e = kept
	}, linear)
}

// Save is like the Engine's, with the past that the integrator uses.
func (r *Transient) Save() (restore func()) {
	kept, passages := *r, maps.Clone(r.passages)
	restores := []func(){r.Engine.Save(), mna.Saved(r.slope), mna.Saved(r.tolerances.Rest), mna.Saved(r.tolerances.Level), mna.Saved(r.tolerances.Floor), mna.Saved(r.states), mna.Saved(r.trialGuards), mna.Saved(r.thirdGuards), func() {
		*r = kept
		r.passages = maps.Clone(passages)
	}}
	if r.multirate != nil {
		restores = append(restores, r.multirate.save())
	}
	for _, s := range append(r.past[:], r.trial) {
		sample := *s
		restores = append(restores, mna.Saved(s.x), mna.Saved(s.q), mna.Saved(s.signals), mna.Saved(s.decays), func() { *s = sample })
	}
	return mna.Together(restores...)
}

// save keeps the pivots. A splitting is too large to keep, so both futures look for it anew.
func (s *linearSolver) save() (restore func()) {
	if s.split != nil {
		s.split, s.retryAt = nil, 0
	}
	s.directValid, s.splitValid = false, false
	kept := *s
	return mna.Together(func() { *s = kept }, s.direct.Save())
}
