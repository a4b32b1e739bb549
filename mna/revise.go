package mna

import (
	"iter"

	"github.com/pinch-sim/pinch/internal/vector"
)

// After Newton's first update in a step, the linearisation of most instances still holds: their inputs have moved by less than
// the tolerance that ends the iteration. Only the others are then evaluated again, and the equations are revised by the difference.

// maxRevised is the share of the outputs beyond which it is quicker to assemble afresh.
const maxRevised = 0.4

// FindUnsettled looks for the instances that have drifted since they were evaluated, and reports whether they are few enough for Revise.
func (v *view) FindUnsettled(relative float64, floor []float64) bool {
	s := v.system
	if s.settled == nil {
		return false
	}
	for unit := range s.settled {
		s.settled[unit] = true
	}
	allowed := int(maxRevised * float64(len(s.outputs)))
	for _, g := range s.parts.groups {
		first, end := g.span(0, len(g.owners))
		stride := unitSize * len(g.shape.Inputs)
		for from := first; from < end; {
			at := from + vector.FirstDrifted(s.observed[from:end], s.evaluated[from:], floor[from:], relative)
			if at == end {
				break
			}
			unit := (at - first) / stride
			s.settled[g.firstUnit+unit], from = false, first+(unit+1)*stride
			allowed -= unitSize * g.width
			if allowed < 0 {
				return false
			}
		}
	}
	return true
}

// unsettledRuns yields the first and the count of each run of a group's instances that are not settled.
func (s *System) unsettledRuns(g *Group) iter.Seq2[int, int] {
	return func(yield func(first, count int) bool) {
		settled := s.settled[g.firstUnit:][:(len(g.owners)+unitSize-1)/unitSize]
		for unit := 0; unit < len(settled); {
			if settled[unit] {
				unit++
				continue
			}
			first := unit * unitSize
			for unit < len(settled) && !settled[unit] && unit*unitSize < first+chunkSize {
				unit++
			}
			if !yield(first, min(unit*unitSize, len(g.owners))-first) {
				return
			}
		}
	}
}

// Revise follows FindUnsettled, and does for those instances what Evaluate and Assemble do for all. It is given the last jacobian,
// and what that has left of the last residual at the observed solution. No input of the last evaluation may have been limited.
func (v *view) Revise(at *Point, rate float64, residual, jacobian []float64) (limited bool) {
	s := v.system
	for _, g := range s.parts.groups {
		for first, count := range s.unsettledRuns(g) {
			s.extrapolate(g, first, count, s.evaluated, false)
		}
	}
	s.addUnsettled(-1, rate, residual, jacobian)
	s.job.at, s.job.limit = at, true
	for _, g := range s.parts.groups {
		for first, count := range s.unsettledRuns(g) {
			from, to := g.span(first, count)
			copy(s.previous[from:to], s.evaluated[from:to])
			limited = s.evaluateRows(0, g, first, count) || limited
		}
	}
	s.addUnsettled(1, rate, residual, jacobian)
	copy(s.previous, s.observed)
	s.revised = true
	return limited
}

func (s *System) addUnsettled(sign, rate float64, residual, jacobian []float64) {
	sums, entries, outputs := uncheck(residual, s.Size()), uncheck(jacobian, len(s.linearG)), s.allOutputs()
	s.toQ.add(sums, outputs, sign*rate, s.settled)
	s.toF.add(sums, outputs, sign, s.settled)
	for k := range s.bands {
		s.bands[k].toC.add(entries, outputs, sign*rate, s.settled)
		s.bands[k].toG.add(entries, outputs, sign, s.settled)
	}
}
