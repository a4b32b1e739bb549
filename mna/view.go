package mna

import (
	"iter"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/vector"
)

// view is what private.Of shows of a System to the module's other packages.
type view struct{ system *System }

type shared = private.Part[view]

var _ = &(&System{}).shared // used through private.Of, which the linter cannot see

// groupView is one batch of a System.
type groupView struct {
	Batch Batch
	Shape Shape
	// Owners has the owner of each instance.
	Owners []int32
	// Rows has every instance's inputs as last observed, and its outputs as last evaluated. It stays up to date.
	Rows Rows
	// Inputs has the unknowns of those inputs.
	Inputs []Pair

	group  *Group
	system *System
}

// Groups returns the batches that have instances.
func (v *view) Groups() iter.Seq[groupView] {
	s := v.system
	return func(yield func(groupView) bool) {
		for _, g := range s.parts.groups {
			count := len(g.owners)
			from, to := g.span(0, count)
			rows := Rows{Count: count, In: s.observed[from:to], Out: s.outputs[g.firstOut:][:count*g.width]}
			if count > 0 && !yield(groupView{g.batch, g.shape, g.owners, rows, s.inputs[from:to], g, s}) {
				return
			}
		}
	}
}

// Evaluated returns the inputs of the last evaluation, which Newton's last update has moved on from.
func (v groupView) Evaluated() []float64 {
	from, to := v.group.span(0, v.Rows.Count)
	return v.system.evaluated[from:to]
}

// Input returns the unknowns at two pins of an instance.
func (v groupView) Input(instance int, pins Pins) Pair { return v.group.pair(instance, pins) }

// Flow returns the equations that a current through two pins of an instance enters.
func (v groupView) Flow(instance int, pins Pins) Pair {
	return v.group.imposed.route(v.Input(instance, pins))
}

// LoneCapacitances returns, for each equation, its capacitance if it has the form C·dx/dt = f(x, ...),
// and otherwise 0. Only batches may tie it to other unknowns, and C is constant.
func (v *view) LoneCapacitances() []float64 {
	s := v.system
	capacitances, coupled := make([]float64, s.Size()), s.NonlinearCharges()
	for st := range s.reactive.all {
		if st.isOwn() {
			capacitances[st.out.P] += st.value
		} else {
			coupled[st.out.P], coupled[st.out.N] = true, true
		}
	}
	for _, st := range s.resistive.floating {
		coupled[st.out.P], coupled[st.out.N] = true, true
	}
	for i, kind := range s.parts.kinds {
		if coupled[i] || kind == Current || !s.nonlinear {
			capacitances[i] = 0
		}
	}
	return capacitances
}

// Drift is System.Drift without the search for the input. A floor that is shorter than the inputs repeats.
func (v *view) Drift(relative float64, floor []float64) (largest float64) {
	s := v.system
	before := s.linearizedAt()
	if len(floor) < len(s.observed) {
		for from := 0; from < len(s.observed); from += len(floor) {
			to := min(from+len(floor), len(s.observed))
			largest = max(largest, vector.Drift(s.observed[from:to], before[from:to], floor[:to-from], relative))
		}
		return largest
	}
	if s.runner == nil {
		return vector.Drift(s.observed, before, floor, relative)
	}
	s.job.relative, s.job.floor = relative, floor
	s.runner.Run(len(s.chunks), s.drift)
	for k := range s.chunks {
		largest = max(largest, s.chunks[k].drift)
	}
	return largest
}

// DropInfiniteSlopes sets the last evaluation's derivatives that are not finite to zero. It reports false if a value is not finite.
func (v *view) DropInfiniteSlopes() bool {
	isFinite := func(x float64) bool { return x-x == 0 }
	for _, g := range v.system.parts.groups {
		row := v.system.outputs[g.firstOut:]
		for range g.owners {
			for _, term := range g.shape.Terms {
				if !isFinite(row[0]) {
					return false
				}
				for k, slope := range row[1:][:len(term.Reads)] {
					if !isFinite(slope) {
						row[1+k] = 0
					}
				}
				row = row[1+len(term.Reads):]
			}
		}
	}
	return true
}
