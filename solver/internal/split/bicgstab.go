package split

import "math"

// krylov holds the vectors of BiCGSTAB (van der Vorst, 1992), beside x and the
// residual, which is the Solver's step. Products are weighted as errors are.
type krylov struct{ shadow, p, v, t []float64 }

// accelerate improves x until the residual of (I + M⁻¹N)·x = M⁻¹b, as the
// recurrence has it, is below tolerance. It reports false on a breakdown or at the limit of sweeps.
func (s *Solver) accelerate(tolerance float64, limit int) bool {
	k := &s.krylov
	n := len(s.x)
	if k.p == nil {
		*k = krylov{make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)}
	}
	s.each((*Solver).checkPart)
	s.Sweeps++
	if s.largest(0) <= tolerance {
		return true
	}
	s.each((*Solver).beginKrylov)
	for rho := s.total(1); s.Sweeps < limit; {
		s.job.in, s.job.out = k.p, k.v
		s.each((*Solver).multiply)
		alpha := rho / s.total(0)
		s.Sweeps++
		if s.move(alpha, k.p, k.v) <= tolerance {
			return true
		}
		s.job.in, s.job.out = s.step, k.t
		s.each((*Solver).multiplyResidual)
		omega := s.total(0) / s.total(1)
		s.Sweeps++
		left := s.move(omega, s.step, k.t)
		if !(left > tolerance) || math.IsInf(left, 0) {
			return left <= tolerance
		}
		next := s.total(1)
		s.job.alpha, s.job.omega, rho = next/rho*alpha/omega, omega, next
		s.each((*Solver).turn)
	}
	return false
}

// total adds the parts' sums[k], always in the same order.
func (s *Solver) total(k int) (sum float64) {
	for _, p := range s.parts {
		sum += p.sums[k]
	}
	return sum
}

func (s *Solver) beginKrylov(p *part) {
	r, weight, shadow := s.step[p.from:p.to], s.weight[p.from:p.to], s.krylov.shadow[p.from:p.to]
	copy(s.krylov.p[p.from:], r)
	rho := 0.0
	for i := range r {
		shadow[i] = r[i] * weight[i] * weight[i]
		rho += shadow[i] * r[i]
	}
	p.sums[1] = rho
}

// multiply sets out to (I + M⁻¹N)·in, and sums its product with the shadow residual.
func (s *Solver) multiply(p *part) {
	out := p.sweep(s.job.in, s.job.out)
	in, shadow, sum := s.job.in[p.from:][:len(out)], s.krylov.shadow[p.from:][:len(out)], 0.0
	for i := range out {
		out[i] = in[i] - out[i]
		sum += shadow[i] * out[i]
	}
	p.sums[0] = sum
}

// multiplyResidual is like multiply, but sums out·in and out·out.
func (s *Solver) multiplyResidual(p *part) {
	out := p.sweep(s.job.in, s.job.out)
	in, weight, mixed, square := s.job.in[p.from:][:len(out)], s.weight[p.from:][:len(out)], 0.0, 0.0
	for i := range out {
		out[i] = in[i] - out[i]
		weighted := out[i] * weight[i] * weight[i]
		mixed, square = mixed+weighted*in[i], square+weighted*out[i]
	}
	p.sums = [2]float64{mixed, square}
}

// move goes length along a direction whose image is given, and returns the new residual's norm.
func (s *Solver) move(length float64, direction, image []float64) float64 {
	s.job.alpha, s.job.in, s.job.out = length, direction, image
	s.each((*Solver).movePart)
	return s.largest(0)
}

func (s *Solver) movePart(p *part) {
	r := s.step[p.from:p.to]
	x, direction, image := s.x[p.from:][:len(r)], s.job.in[p.from:][:len(r)], s.job.out[p.from:][:len(r)]
	shadow, length, rho := s.krylov.shadow[p.from:][:len(r)], s.job.alpha, 0.0
	for i := range r {
		x[i] += length * direction[i]
		r[i] -= length * image[i]
		rho += shadow[i] * r[i]
	}
	p.sums = [2]float64{norm(r, s.weight[p.from:]), rho}
}

// turn finds the next direction, with β in alpha.
func (s *Solver) turn(p *part) {
	r := s.step[p.from:p.to]
	direction, image, beta, omega := s.krylov.p[p.from:][:len(r)], s.krylov.v[p.from:][:len(r)], s.job.alpha, s.job.omega
	for i := range r {
		direction[i] = r[i] + beta*(direction[i]-omega*image[i])
	}
}
