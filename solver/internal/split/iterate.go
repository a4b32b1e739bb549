package split

import (
	"math"
	"slices"
)

// Accuracy says how well to solve. Errors are measured in units of
// Relative·|Scale| + Floor, unknown by unknown, and the largest counts.
type Accuracy struct {
	Scale, Floor []float64
	Relative     float64
	// The error may be this part of the solution, or Negligible units.
	Part, Negligible float64
	// Sweeps is the most work to spend.
	Sweeps int
}

// Rates of convergence, by which an error is multiplied in a sweep.
const (
	leastRate = 0.02 // that is believed
	slowRate  = 0.3  // past this, mixing iterates is worth its cost
	mixedRate = 0.5  // is assumed while they are mixed, when steps tell nothing
	leastGap  = 1e-9 // between a rate and 1
)

// Solve overwrites b with the solution of A·x = b and reports true, or leaves b as it is.
func (s *Solver) Solve(b []float64, accuracy *Accuracy) bool {
	n := len(s.x)
	s.gather(s.b[:s.condensed.from+len(s.condensed.links)], b[:n], s.rows)
	clear(s.x[s.condensed.from+len(s.condensed.links):])
	if s.substitute(s.before, b) {
		for _, e := range s.fixed {
			*element(s.b, e.row) -= *element(s.values, e.slot) * *element(s.x, e.col)
		}
	}
	for _, wave := range s.condensed.waves {
		s.eachLink(wave, (*Solver).forwardLinks)
	}
	_, _, s.job.accuracy = accuracy.Scale[n-1], accuracy.Floor[n-1], accuracy
	s.each(s.parts, (*Solver).preparePart)
	if !s.iterate(accuracy) {
		return false
	}
	for _, wave := range slices.Backward(s.condensed.waves) {
		s.eachLink(wave, (*Solver).backwardLinks)
	}
	s.substitute(s.after, b)
	s.gather(b[:n], s.x, s.position)
	return true
}

// Remainder follows a Solve that has succeeded, and sets r to the b − A·x that it has left.
// Each piece has been solved exactly, but the later stages have since taken one more step.
func (s *Solver) Remainder(r []float64) {
	clear(r[:len(s.x)])
	for _, stage := range s.stages[:len(s.stages)-1] {
		from, to := stage[0].from, stage[len(stage)-1].to
		clear(s.step[from:to])
		clear(s.b[from:to])
		s.each(stage, func(s *Solver, p *part) { p.subtractWeak(s.b[p.from:p.to], s.step) })
		for k, row := range s.rows[from:to] {
			r[row] = s.b[from+k]
		}
	}
}

func (s *Solver) preparePart(p *part) {
	a := s.job.accuracy
	clear(s.x[p.from:p.to])
	weigh(s.weight[p.from:p.to], a.Scale, a.Floor, s.cols[p.from:], a.Relative)
}

// iterate sweeps from x = 0. Each step is the true residual of the iterate before
// it, preconditioned. What is left after it is about step·rate/(1 − rate).
func (s *Solver) iterate(accuracy *Accuracy) (converged bool) {
	s.mixer.count = 0
	rate, last := 1-s.gap, 0.0
	mixing := rate > slowRate
	for round := range accuracy.Sweeps {
		step, size := s.sweep(round == 0)
		if math.IsNaN(step) || math.IsInf(step, 0) {
			return false
		}
		if mixing {
			rate = max(1-s.gap, mixedRate)
		} else if round > 0 {
			rate = min(max(step/last, 1-s.gap, leastRate), 1-leastGap)
		}
		allowed := max(accuracy.Part*size, accuracy.Negligible)
		if step*rate <= allowed*(1-rate) && (round > 0 || step <= accuracy.Negligible) {
			return true
		}
		s.correct()
		last = step
		mixing = mixing || round > 1 && rate > slowRate // the first ratio also holds the circuit's gains
		if mixing {
			s.mix()
		}
	}
	return false
}

func (s *Solver) correct() {
	if s.coarse != nil {
		s.coarse.solve(s.step)
		s.each(s.laterParts(), (*Solver).shiftPart)
	}
}

// sweep solves stage after stage, and returns the norms of the change and of the result. Either is NaN if an element is.
func (s *Solver) sweep(fromZero bool) (step, size float64) {
	s.Sweeps++
	for k, stage := range s.stages {
		if k == 0 && fromZero {
			s.each(stage, (*Solver).startPart)
		} else {
			s.each(stage, (*Solver).sweepPart)
		}
	}
	for _, p := range s.parts {
		step, size = max(step, p.step), max(size, p.size)
	}
	return step, size
}

func (s *Solver) startPart(p *part) {
	copy(s.step[p.from:p.to], s.b[p.from:])
	s.finishPart(p)
}

func (s *Solver) sweepPart(p *part) {
	copy(s.step[p.from:p.to], s.b[p.from:])
	p.subtractWeak(s.step[p.from:p.to], s.x)
	s.finishPart(p)
}

// finishPart solves for the right-hand side in step, and leaves there how far x has moved.
func (s *Solver) finishPart(p *part) {
	step := s.step[p.from:p.to]
	p.solve(step)
	p.step, p.size = advance(step, s.x[p.from:], s.weight[p.from:])
}

// Probe measures how far a small residual can be trusted. Pieces that hang on each other and on little else have
// a common mode that a sweep hardly changes, and that may be wrong with next to no residual. If it is slow, Probe
// sets up a coarse correction for the present values. It is due after Factor whenever the matrix has changed much.
func (s *Solver) Probe() {
	coarse := s.coarse
	s.coarse = nil
	s.gap = s.measureGap()
	if 1-s.gap < coarseRate {
		return
	}
	s.reduce()
	if coarse == nil {
		coarse = s.newCoarse()
	}
	usable := coarse != nil && coarse.factor(s)
	s.factorParts()
	if !usable {
		return
	}
	s.coarse = coarse
	gap := s.measureGap()
	if gap <= s.gap {
		s.coarse = nil
		return
	}
	// The correction misses a mode that differs within a patch, but that is no slower than the common one without it.
	s.gap = min(gap, coarse.plainGap(s.step))
}

// measureGap lets the common mode decay, and leaves what remains of it in x.
func (s *Solver) measureGap() (gap float64) {
	clear(s.b)
	clear(s.x)
	cols := s.cols[:len(s.step)]
	for k, col := range cols {
		if s.common[col] {
			s.x[k] = 1
		}
	}
	// An amplifier may echo the mode once by chance; only a slow mode does so twice.
	s.sweep(false)
	s.correct()
	s.sweep(false)
	gap = 1
	for k, col := range cols {
		left := math.Abs(1 - s.x[k])
		if left < gap && s.common[col] {
			gap = left
		}
	}
	return max(1-math.Sqrt(1-gap), leastGap)
}
