package engine

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// smallSignal is the system (G + jωC)·x = −b about an operating point. It is
// solved as a real one in which each entry is the block [G −ωC; ωC G].
type smallSignal struct {
	*Engine
	g, c   []float64
	b      []complex128
	held   []mna.Index // states that do not move
	solver linearSolver
}

// linearized returns the small-signal system of an AC analysis or, if static, of a change in the operating point.
func (e *Engine) linearized(static bool) *smallSignal {
	pattern := e.system.Pattern()
	e.at.SmallSignal = true
	e.Linearize(make([]float64, e.system.Size()))
	e.at.SmallSignal = false
	s := &smallSignal{
		Engine: e, g: make([]float64, len(pattern.Col)), c: make([]float64, len(pattern.Col)),
		solver: newLinearSolver(doubled(pattern), e.pool, e.counts),
	}
	if static {
		e.system.Assemble(nil, 0, nil, s.g)
	} else {
		s.b = e.system.SmallSignal(s.g)
		e.system.Capacitances(s.c)
	}
	for _, state := range e.system.States() {
		if static || state.Scale > 0 { // too slow to follow a small signal
			from, to := pattern.RowStart[state.Index], pattern.RowStart[state.Index+1]
			clear(s.g[from:to])
			clear(s.c[from:to])
			s.g[pattern.Slot(state.Index, state.Index)] = 1
			s.held = append(s.held, state.Index)
		}
	}
	return s
}

func (s *smallSignal) factor(frequency float64) error {
	if err := s.ctx.Err(); err != nil {
		return err
	}
	pattern, omega := s.system.Pattern(), 2*math.Pi*frequency
	for row := range s.system.Size() {
		from, to := pattern.RowStart[row], pattern.RowStart[row+1]
		upper, lower := s.solver.matrix[4*from:], s.solver.matrix[2*(from+to):]
		for k := range to - from {
			upper[2*k], upper[2*k+1] = s.g[from+k], -omega*s.c[from+k]
			lower[2*k], lower[2*k+1] = omega*s.c[from+k], s.g[from+k]
		}
	}
	addFilters(s.system, omega, s.solver.matrix)
	if err := s.solver.factor(); err != nil {
		s.blameMatrix(err)
		s.failure.Unknown = max(s.failure.Unknown/2, 1)
		return s.failed()
	}
	return nil
}

// respond sets x to the real and the imaginary part of each unknown's response to the sources' phasors.
func (s *smallSignal) respond(x []float64) {
	for i, phasor := range s.b {
		x[2*i], x[2*i+1] = -real(phasor), -imag(phasor)
	}
	s.solver.direct.Solve(x)
}

// AC calls emit with the real and imaginary parts of the response to the sources' phasors, at each frequency.
func (e *Engine) AC(frequencies []float64, emit func(frequency float64, re, im []float64) error) error {
	s, n := e.linearized(false), e.system.Size()
	x, re, im := make([]float64, 2*n), make([]float64, n), make([]float64, n)
	for _, frequency := range frequencies {
		if err := s.factor(frequency); err != nil {
			return err
		}
		s.respond(x)
		for i := range n {
			re[i], im[i] = x[2*i], x[2*i+1]
		}
		if err := emit(frequency, re, im); err != nil {
			return err
		}
	}
	return nil
}

// doubled returns the pattern in which each entry is a 2×2 block.
func doubled(p mna.Pattern) mna.Pattern {
	d := mna.Pattern{RowStart: []int32{0}, Col: make([]int32, 0, 4*len(p.Col))}
	for row := range len(p.RowStart) - 1 {
		for range 2 {
			for _, col := range p.Col[p.RowStart[row]:p.RowStart[row+1]] {
				d.Col = append(d.Col, 2*col, 2*col+1)
			}
			d.RowStart = append(d.RowStart, int32(len(d.Col)))
		}
	}
	return d
}
