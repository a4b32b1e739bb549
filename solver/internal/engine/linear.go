package engine

import (
	"math"

	"github.com/pinch-sim/pinch/internal/vector"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/solver/internal/lu"
	"github.com/pinch-sim/pinch/solver/internal/par"
	"github.com/pinch-sim/pinch/solver/internal/split"
)

// linearSolver solves with Newton's matrix: by iteration while the matrix has
// the structure for it and that proves cheaper, and otherwise directly. It
// decides by counting work, never by the clock, so that runs can be repeated.
type linearSolver struct {
	pattern lu.Pattern
	pool    *par.Pool
	counts  *Counts
	matrix  []float64 // to be assembled
	current []float64 // the matrix being solved with
	inPlace bool      // the two are one

	direct      *lu.Solver
	directValid bool // it has the factors of current
	keepsRecent bool // and those of earlier matrices

	voltages   []bool // which unknowns are; nil rules iteration out
	split      *split.Solver
	splitValid bool
	solves     int
	probeAt    int     // the number of solves at which to probe the splitting again
	retryAt    int     // and at which to look for a splitting again
	debt       float64 // sweeps spent beyond what the direct solver would have cost
}

func newLinearSolver(pattern mna.Pattern, pool *par.Pool, counts *Counts) linearSolver {
	size := len(pattern.Col)
	return linearSolver{
		pattern: lu.Pattern(pattern), pool: pool, counts: counts, matrix: make([]float64, size), current: make([]float64, size),
		direct: lu.New(lu.Pattern(pattern), pool),
	}
}

// allowIteration lets a large system be split.
func (s *linearSolver) allowIteration(kinds []mna.Kind) {
	if len(kinds) >= split.MinUnknowns {
		s.voltages = make([]bool, len(kinds))
		for i, kind := range kinds {
			s.voltages[i] = kind == mna.Voltage
		}
	}
}

// minInPlace is the number of entries from which a second matrix costs more memory than it is worth. It serves to tell
// whether the values have changed, but in a nonlinear circuit they mostly have, and a splitting is quick to factor again.
const minInPlace = 1 << 18

// allowInPlace lets a huge matrix be assembled over the last, for as long as it is split.
func (s *linearSolver) allowInPlace() {
	if len(s.current) >= minInPlace {
		s.matrix, s.inPlace = s.current, true
	}
}

// Factors are worth keeping if they have so many entries, and so many times as many as the matrix.
const minKeptEntries, minKeptFill = 20_000, 3

// expectRepeats tells that earlier matrices may come again.
func (s *linearSolver) expectRepeats() {
	if !s.keepsRecent && s.directValid && s.direct.Stats().Entries >= max(minKeptEntries, minKeptFill*len(s.current)) {
		s.keepsRecent = true
		s.direct.KeepRecent()
	}
}

// distrust tells that the next matrix may differ much from the last.
func (s *linearSolver) distrust() { s.probeAt = 0 }

// The costs of the direct solver on a mesh of n unknowns, in sweeps, as measured.
const (
	analysisCost = 500
	directSolve  = 10
)

func refactorCost(n int) float64 { return 30 + math.Sqrt(float64(n))/6 }

const (
	probeInterval = 24  // solves
	maxSweeps     = 250 // in one solve
	// After a splitting has failed, a new one is tried when the solves have doubled and grown by so many.
	retryInterval = 20
)

// take makes the assembled matrix the current one, and reports whether it is
// new. It is not for a linear or piecewise-linear circuit while the step stays the same.
func (s *linearSolver) take() (changed bool) {
	if !s.inPlace && (s.directValid || s.splitValid) && vector.Same(s.matrix, s.current) {
		return false
	}
	s.matrix, s.current, s.directValid, s.splitValid = s.current, s.matrix, false, false
	return true
}

// reopen follows an iterative solve. It sets residual to what that has left, and makes its matrix the one being assembled.
func (s *linearSolver) reopen(residual []float64) {
	s.split.Remainder(residual)
	s.matrix, s.current, s.directValid, s.splitValid = s.current, s.matrix, false, false
}

// factor prepares to solve with the assembled matrix.
func (s *linearSolver) factor() error {
	if s.take() && s.debt > 0 {
		s.debt = max(s.debt-refactorCost(len(s.voltages)), 0)
	}
	if s.split != nil && !s.splitValid {
		s.factorSplit()
	}
	if s.split == nil && s.voltages != nil && s.solves >= s.retryAt && !s.directValid {
		s.splitAnew()
	}
	if s.split != nil {
		return nil
	}
	return s.factorDirectly()
}

// splitAnew looks for a splitting that suits the current matrix.
func (s *linearSolver) splitAnew() {
	s.split, s.debt, s.probeAt = split.New(s.pattern, s.current, s.voltages, s.pool), 0, 0
	s.retryAt = 2*s.solves + retryInterval
	if s.split != nil {
		s.factorSplit()
	}
	if s.split != nil {
		s.counts.FactorEntries = max(s.counts.FactorEntries, s.split.Entries())
	}
}

// factorSplit drops the splitting if it does not suit the current matrix.
func (s *linearSolver) factorSplit() {
	s.counts.Factorizations++
	s.splitValid = s.split.Factor(s.current)
	if !s.splitValid {
		s.split = nil
	}
}

func (s *linearSolver) factorDirectly() error {
	if s.directValid {
		return nil
	}
	if s.inPlace {
		s.matrix, s.inPlace = make([]float64, len(s.current)), false
	}
	before := s.direct.Stats().Factorizations
	err := s.direct.Factor(s.current)
	s.counts.Factorizations += s.direct.Stats().Factorizations - before
	s.directValid = err == nil
	s.counts.FactorEntries = max(s.counts.FactorEntries, s.direct.Stats().Entries)
	return err
}

// solve overwrites b with the solution. An iteration that misses the accuracy gives way to the direct solver.
func (s *linearSolver) solve(b []float64, accuracy *split.Accuracy) error {
	s.solves++
	if s.split != nil {
		before := s.split.Sweeps
		if s.solves >= s.probeAt {
			s.split.Probe()
			s.probeAt = s.solves + probeInterval
		}
		accuracy.Sweeps = maxSweeps
		solved := s.split.Solve(b, accuracy)
		spent := s.split.Sweeps - before
		s.counts.Sweeps += spent
		s.debt = max(s.debt+float64(spent-directSolve), 0)
		if !solved || s.debt > 2*analysisCost {
			s.split, s.splitValid, s.retryAt = nil, false, 2*s.solves
		}
		if solved {
			return nil
		}
		if err := s.factorDirectly(); err != nil {
			return err
		}
	}
	s.direct.Solve(b)
	return nil
}
