package split

import "math"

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

// slowRate is the rate of convergence past which BiCGSTAB does better than plain iteration.
const slowRate = 0.3

// Solve overwrites b with the solution of A·x = b and reports true, or leaves b as it is.
func (s *Solver) Solve(b []float64, accuracy *Accuracy) bool {
	limit := s.Sweeps + accuracy.Sweeps
	s.substitute(s.before, b)
	s.job.b, s.job.scale, s.job.zero, s.job.relative = b, accuracy.Scale, accuracy.Floor, accuracy.Relative
	s.each((*Solver).startPart)
	s.Sweeps++
	// Each step is the true residual of the iterate before it, preconditioned:
	// M⁻¹(b − A·x). What is left after it is about step·rate/(1 − rate).
	step, rate := s.largest(0), 1-s.gap
	size := step
	allowed := func() float64 { return max(accuracy.Part*size, accuracy.Negligible) }
	for round := 0; !(step*rate <= allowed()*(1-rate)) || round == 0 && step > accuracy.Negligible; round++ {
		if s.Sweeps >= limit || math.IsNaN(step) {
			return false
		}
		if rate > slowRate && (round > 2 || 1-s.gap > slowRate) { // the first ratios also hold the circuit's gains
			if !s.accelerate(allowed()*s.gap, limit) {
				return false
			}
			s.each((*Solver).checkPart)
			step, size, rate = s.largest(0), s.largest(1), max(1-s.gap, 0.5)
		} else {
			s.each((*Solver).stepPart)
			s.step, s.next = s.next, s.step
			step, size, rate = s.largest(0), s.largest(1), min(max(s.largest(0)/step, 1-s.gap, 0.02), 1-1e-9)
		}
		s.Sweeps++
	}
	s.each((*Solver).finishPart)
	s.substitute(s.after, b)
	copy(b, s.known)
	return true
}

// largest returns the greatest of the parts' sums[k], or NaN if any is.
func (s *Solver) largest(k int) (result float64) {
	for _, p := range s.parts {
		result = max(result, p.sums[k])
	}
	return result
}

// norm is the largest weighted element, or NaN if there is one.
func norm(v, weight []float64) (largest float64) {
	weight = weight[:len(v)]
	for i, value := range v {
		size := math.Abs(value) * weight[i]
		if !(size <= largest) {
			largest = size
			if size != size {
				break
			}
		}
	}
	return largest
}

// startPart sets start, x and step to M⁻¹b.
func (s *Solver) startPart(p *part) {
	start, weight := s.start[p.from:p.to], s.weight[p.from:p.to]
	b, scale, floor, relative := s.job.b, s.job.scale, s.job.zero, s.job.relative
	for i, row := range p.rows {
		col := p.cols[i]
		start[i], weight[i] = b[row], 1/(relative*math.Abs(scale[col])+floor[col])
	}
	for _, e := range p.fixed {
		start[e.row] -= s.values[e.slot] * s.known[e.col]
	}
	p.solve(start)
	copy(s.x[p.from:], start)
	copy(s.step[p.from:], start)
	p.sums[0] = norm(start, weight)
}

// stepPart adds the next term of the series to x.
func (s *Solver) stepPart(p *part) {
	step, x, weight := p.sweep(s.step, s.next), s.x[p.from:p.to], s.weight[p.from:p.to]
	for i, d := range step[:len(x)] {
		x[i] += d
	}
	p.sums = [2]float64{norm(step, weight), norm(x, weight)}
}

// checkPart sets step to the true preconditioned residual of x, and does not change x.
func (s *Solver) checkPart(p *part) {
	step, start, x, weight := p.sweep(s.x, s.step), s.start[p.from:p.to], s.x[p.from:p.to], s.weight[p.from:p.to]
	for i := range step {
		step[i] += start[i] - x[i]
	}
	p.sums = [2]float64{norm(step, weight), norm(x, weight)}
}

func (s *Solver) finishPart(p *part) {
	for i, value := range s.x[p.from:p.to] {
		s.known[p.cols[i]] = value
	}
}

// Probe measures how far a small residual can be trusted. Pieces that hang on
// each other and on little else have a common mode that M⁻¹A all but annuls, and
// that may be wrong with next to no residual. It is due after Factor whenever the matrix has changed much.
func (s *Solver) Probe() {
	for _, p := range s.parts {
		for i, col := range p.cols {
			s.step[p.from+i] = 0
			if s.common[col] {
				s.step[p.from+i] = 1
			}
		}
	}
	// An amplifier may echo the mode once by chance; only a slow mode does so twice.
	s.each((*Solver).probePart)
	s.step, s.next = s.next, s.step
	s.each((*Solver).probePart)
	s.Sweeps += 2
	s.gap = max(1-math.Sqrt(s.largest(0)), 1e-9)
}

func (s *Solver) probePart(p *part) {
	gap := 1.0
	for i, echo := range p.sweep(s.step, s.next) {
		left := math.Abs(1 - echo)
		if left < gap && s.common[p.cols[i]] {
			gap = left
		}
	}
	p.sums[0] = 1 - gap
}
