package engine

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// AC solves (G + jωC)·x = −b about the operating point at each frequency, and
// calls emit with the real and imaginary parts of x. The complex system is solved
// as a real one in which each entry is the block [G −ωC; ωC G].
func (e *Engine) AC(frequencies []float64, emit func(frequency float64, re, im []float64) error) error {
	pattern, n := e.system.Pattern(), e.system.Size()
	re, im := make([]float64, n), make([]float64, n)
	e.at.SmallSignal = true
	e.Linearize(re)
	e.at.SmallSignal = false
	g, c := make([]float64, len(pattern.Col)), make([]float64, len(pattern.Col))
	phasors := e.system.SmallSignal(g)
	e.system.Capacitances(c)
	for _, state := range e.system.States() { // too slow to follow a small signal
		from, to := pattern.RowStart[state.Index], pattern.RowStart[state.Index+1]
		if state.Scale > 0 {
			clear(g[from:to])
			clear(c[from:to])
			g[pattern.Slot(state.Index, state.Index)] = 1
		}
	}
	solver, x := newLinearSolver(doubled(pattern), e.pool, e.counts), make([]float64, 2*n)
	for _, frequency := range frequencies {
		if err := e.ctx.Err(); err != nil {
			return err
		}
		omega := 2 * math.Pi * frequency
		for row := range n {
			from, to := pattern.RowStart[row], pattern.RowStart[row+1]
			upper, lower := solver.matrix[4*from:], solver.matrix[2*(from+to):]
			for k := range to - from {
				upper[2*k], upper[2*k+1] = g[from+k], -omega*c[from+k]
				lower[2*k], lower[2*k+1] = omega*c[from+k], g[from+k]
			}
			x[2*row], x[2*row+1] = -real(phasors[row]), -imag(phasors[row])
		}
		addFilters(e.system, omega, solver.matrix)
		if err := solver.factor(); err != nil {
			e.blameMatrix(err)
			e.failure.Unknown = max(e.failure.Unknown/2, 1)
			return e.failed()
		}
		solver.direct.Solve(x)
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
