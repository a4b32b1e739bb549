package mna

import "math"

// Most of a large circuit rests most of the time. A costly transistor whose voltages have hardly moved
// since its last evaluation is bypassed: its terms follow their tangents, which is exact to second order in that move.

// latentBatch is a Batch that may say so. Its inputs must all be voltages, and its terms must
// depend on nothing else, and be nearly straight over a small part of the thermal voltage.
type latentBatch interface{ MayBypass() bool }

// allowBypass gives room for their tangents' points to the groups that may be bypassed. A small system gains more from being unrolled.
func (s *System) allowBypass() {
	for _, g := range s.parts.groups {
		batch, ok := g.batch.(latentBatch)
		if ok && batch.MayBypass() && s.unrolled == nil {
			g.tangentAt = make([]float64, len(g.owners)*len(g.shape.Inputs))
		}
	}
}

// EvaluateMoved is Evaluate with limiting, but bypasses what it may while no input has moved by more than span.
// No parameter may have changed since the last evaluation.
func (v *view) EvaluateMoved(at *Point, span float64) (limited bool) {
	s := v.system
	s.job.span = span
	limited = s.Evaluate(at, true)
	s.job.span = 0
	return limited
}

// evaluateMoved divides a chunk into runs of instances that have moved, and runs that have not.
func (s *System) evaluateMoved(worker int, c *chunk) (limited bool) {
	g, end := c.group, c.first+c.count
	for first := c.first; first < end; {
		last, moved := min(first+unitSize, end), s.hasMoved(g, first, end)
		for last < end && s.hasMoved(g, last, end) == moved {
			last = min(last+unitSize, end)
		}
		if moved {
			limited = s.evaluateRows(worker, g, first, last-first) || limited
		} else {
			s.followTangents(g, first, last-first, s.previous)
		}
		first = last
	}
	return limited
}

// hasMoved looks at the unit of instances from first on, but not from end on.
func (s *System) hasMoved(g *Group, first, end int) bool {
	from, to := g.span(first, min(unitSize, end-first))
	observed := s.observed[from:to]
	for k, input := range g.tangentAt[from-g.firstIn:][:len(observed)] {
		if !(math.Abs(observed[k]-input) < s.job.span) {
			return true
		}
	}
	return false
}

// followTangents moves all terms from the inputs at which they stand to the observed ones, which then count as evaluated.
func (s *System) followTangents(g *Group, first, count int, standing []float64) {
	s.extrapolate(g, first, count, standing, false)
	from, to := g.span(first, count)
	copy(s.evaluated[from:to], s.observed[from:to])
}

// noteTangents follows the evaluation of some instances. After limiting, their terms no longer stand at the evaluated inputs.
func (s *System) noteTangents(g *Group, first, count int, limited bool) {
	from, to := g.span(first, count)
	points := g.tangentAt[from-g.firstIn : to-g.firstIn]
	copy(points, s.evaluated[from:to])
	if limited {
		forget(points)
	}
}

// forget makes the next evaluation of those inputs a whole one.
func forget(points []float64) {
	for k := range points {
		points[k] = math.NaN()
	}
}
