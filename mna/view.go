package mna

import (
	"iter"

	"github.com/pinch-sim/pinch/internal/private"
)

// view is what private.Of shows of a System to the module's other packages.
type view struct{ system *System }

type shared = private.Part[view]

// groupView is one batch of a System.
type groupView struct {
	Batch Batch
	// Owners has the owner of each instance.
	Owners []int32
	// Rows has every instance's inputs as last observed, and its outputs as last evaluated. It stays up to date.
	Rows Rows

	group *Group
}

// Groups returns the batches that have instances.
func (v *view) Groups() iter.Seq[groupView] {
	s := v.system
	return func(yield func(groupView) bool) {
		for _, g := range s.parts.groups {
			count := len(g.owners)
			from, to := g.span(0, count)
			rows := Rows{Count: count, In: s.observed[from:to], Out: s.outputs[g.firstOut:][:count*g.width]}
			if count > 0 && !yield(groupView{g.batch, g.owners, rows, g}) {
				return
			}
		}
	}
}

// Input returns the unknowns at two pins of an instance.
func (v groupView) Input(instance int, pins Pins) Pair { return v.group.pair(instance, pins) }

// Flow returns the equations that a current through two pins of an instance enters.
func (v groupView) Flow(instance int, pins Pins) Pair {
	return v.group.imposed.route(v.Input(instance, pins))
}
