package memristor

import (
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist/expr"
)

const (
	// eventShare is the part of reltol by which a threshold may be overshot.
	eventShare = 0.01
	// kinkSlack widens that for a kink, where the error is the square of the overshoot.
	kinkSlack = 100
	// deadBand, in such tolerances, keeps rounding from moving a flag that sits on its threshold.
	deadBand = 1e-6
)

func (m *mode) slack() float64 {
	if m.effect == mna.Stop {
		return kinkSlack
	}
	return 1
}

// margin returns the tree that is positive when a flag is to change.
func (f *family) margin(m *mode) *expr.Node {
	set := f.scope.parse(m.sets)
	reset := expr.Apply("-", set)
	if m.resets != "" {
		reset = f.scope.parse(m.resets)
	}
	return expr.Apply("if", f.scope.trees[m.name], reset, set)
}

// modeBatch changes the flags of a batch. It adds nothing to the equations, but
// has guards of its own, which the states' would hide from the search for an event.
type modeBatch struct {
	batch   *batch
	modes   []mode
	margins *reader // for each mode, positive when its flag is to change
}

func (b *modeBatch) Shape() mna.Shape          { return mna.Shape{Inputs: b.batch.inputPins()} }
func (b *modeBatch) Eval(*mna.Point, mna.Rows) {}

// guard scales a mode's margin. A memory is a state, so it holds at an operating point.
func (b *modeBatch) guard(at *mna.Point, k int, margin float64) float64 {
	g := (margin/(eventShare*b.batch.relTol) - deadBand) / b.modes[k].slack()
	if at.Step == 0 && b.modes[k].remembers() {
		return min(g, 0)
	}
	return g
}

func (b *modeBatch) Guard(at *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		largest := -unbounded
		for k, margin := range b.margins.read(i, rows.In[i*b.batch.inputs:]) {
			g := b.guard(at, k, margin)
			if g > largest {
				largest = g
			}
		}
		rows.Out[i] = largest
	}
}

func (b *modeBatch) Switch(at *mna.Point, instance int, in []float64) (event mna.Event) {
	for k, margin := range b.margins.read(instance, in) {
		if b.guard(at, k, margin) > 0 {
			event.Effect = max(event.Effect, b.flip(instance, k))
		}
	}
	return event
}

func (b *modeBatch) flip(instance, k int) mna.Effect {
	flag := &b.batch.flags[instance*len(b.modes)+k]
	*flag = 1 - *flag
	return b.modes[k].effect
}
