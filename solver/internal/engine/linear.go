package engine

import (
	"slices"

	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/solver/internal/lu"
	"github.com/pinch-sim/pinch/solver/internal/par"
)

// linearSolver factors Newton's matrix, unless it is the one last factored.
// That is so for a linear or piecewise-linear circuit while the step stays the same.
type linearSolver struct {
	*lu.Solver
	matrix   []float64 // to be assembled
	factored []float64
	valid    bool // the factors are those of factored
}

func newLinearSolver(pattern mna.Pattern, pool *par.Pool) linearSolver {
	size := len(pattern.Col)
	return linearSolver{Solver: lu.New(lu.Pattern(pattern), pool), matrix: make([]float64, size), factored: make([]float64, size)}
}

func (s *linearSolver) factor(counts *Counts) error {
	if s.valid && slices.Equal(s.matrix, s.factored) {
		return nil
	}
	err := s.Factor(s.matrix)
	if !s.valid {
		counts.FactorEntries = max(counts.FactorEntries, s.Stats().Entries)
	}
	s.matrix, s.factored, s.valid = s.factored, s.matrix, err == nil
	counts.Factorizations++
	return err
}
