// Package lu solves the sparse linear systems of modified nodal analysis.
//
// A matrix is permuted to block triangular form, and each diagonal block is
// factored as L·U with the pivots in L and a unit diagonal in U. Pivots are
// compared with the other entries of their row and growth with the size of its
// row, so the scale of an equation has no influence on either.
//
// Choosing pivots (block.go, pivot.go) is separate from computing with them
// (program.go, run.go, package frontal), which is repeated for new values
// for as long as the pivots stay sound.
package lu

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/solver/internal/lu/order"
	"github.com/pinch-sim/pinch/solver/internal/par"
)

// Pattern is a square sparsity pattern in compressed rows. The columns of row
// i are Col[RowStart[i]:RowStart[i+1]], sorted and unique.
type Pattern struct{ RowStart, Col []int32 }

// SingularError reports a matrix that is singular by its pattern or by its values.
type SingularError struct {
	Index int // a column (unknown) that has no pivot
}

func (e *SingularError) Error() string {
	return fmt.Sprintf("singular matrix: unknown %d has no pivot", e.Index)
}

// NotFiniteError reports a matrix entry that is NaN or infinite.
type NotFiniteError struct{ Row, Col int }

func (e *NotFiniteError) Error() string {
	return fmt.Sprintf("matrix entry (%d, %d) is not finite", e.Row, e.Col)
}

var errUnstable = errors.New("matrix entries grow too large during factorisation")

// Stats describes the work of a Solver.
type Stats struct {
	Entries        int // entries of L and U, with those outside the diagonal blocks
	Factorizations int // calls of Factor, but for those that found recent factors
	Pivotings      int // those that chose pivots afresh
	Orderings      int // blocks for which a low-fill order was sought
}

// A Solver factors matrices of one pattern. It serves one goroutine at a time.
// Its results do not depend on the number of threads.
type Solver struct {
	pattern order.Graph
	pool    *par.Pool

	// The pivot at position k is the entry (rowAt[k], colAt[k]). Both are nil before the analysis.
	rowAt, colAt []int32
	blockStart   []int32  // the first position of every diagonal block, then the size of the matrix
	blocks       []*block // the diagonal blocks larger than 1×1

	structure *structure // nil before the analysis, unless inherited
	spare     *layout    // inherited, or nil

	program  program
	compiled bool // program follows the present pivots
	factored bool // program holds the factors of the last matrix
	stats    Stats

	keepsRecent bool
}

// New returns a solver for matrices with pattern p, which it keeps. The pool may be nil.
func New(p Pattern, pool *par.Pool) *Solver {
	g := order.Graph{Start: p.RowStart}
	if g.Len() > 0 {
		g.Adj = p.Col[:p.RowStart[g.Len()]]
	}
	return &Solver{pattern: g, pool: pool}
}

// Factor factors the matrix whose entries, in the order of the pattern, are
// values; it neither changes nor keeps them. The first call chooses pivots.
// Later calls reuse them without allocating, except in blocks where they have
// become unsound. After an error, Factor may be called again with other values.
func (s *Solver) Factor(values []float64) error {
	if len(values) < len(s.pattern.Adj) {
		return fmt.Errorf("matrix has %d values for %d entries", len(values), len(s.pattern.Adj))
	}
	if s.keepsRecent && s.recall(values) {
		return nil
	}
	s.stats.Factorizations++
	s.factored = s.compiled && s.program.factor(values)
	if s.factored {
		return nil
	}
	s.program.recent = nil
	err := s.pivotAndFactor(values)
	s.factored = err == nil
	if s.keepsRecent {
		s.program.values = slices.Clone(values)
	}
	return err
}

// Solve overwrites b with the solution x of A·x = b, without allocating.
// Unless the last Factor succeeded, x is all NaN.
func (s *Solver) Solve(b []float64) {
	if s.factored {
		s.program.solve(b)
	} else {
		s.poison(b)
	}
}

// SolveTransposed is like Solve for Aᵀ·x = b, with the same factors.
func (s *Solver) SolveTransposed(b []float64) {
	if s.factored {
		s.program.solveTransposed(b)
	} else {
		s.poison(b)
	}
}

func (s *Solver) poison(b []float64) {
	for i := range s.pattern.Len() {
		b[i] = math.NaN()
	}
}

// Stats returns the size of the factors and counts of the work done so far.
func (s *Solver) Stats() Stats { return s.stats }

// pivotAndFactor tries ever more careful pivoting on the unsound blocks until all are sound.
func (s *Solver) pivotAndFactor(values []float64) error {
	if err := s.checkFinite(values); err != nil {
		return err
	}
	if s.rowAt == nil {
		if err := s.analyse(); err != nil {
			return err
		}
	}
	if err := s.checkSingletons(values); err != nil {
		return err
	}
	s.stats.Pivotings++
	for _, b := range s.blocks {
		b.next = bySymmetry
	}
	for {
		if err := s.pivotUnsound(values); err != nil {
			return err
		}
		if !s.compiled {
			s.program = (program{})
			if !s.takeSpare() { // the old one is freed first
				s.program = compile(s)
			}
			s.compiled, s.stats.Entries = true, s.program.entries()
		}
		if s.program.factor(values) {
			return nil
		}
		if !slices.ContainsFunc(s.blocks, func(b *block) bool { return !b.sound }) {
			return errUnstable
		}
	}
}

func (s *Solver) pivotUnsound(values []float64) error {
	position := order.Inverse(s.colAt)
	for _, b := range s.blocks {
		if b.sound {
			continue
		}
		s.compiled = false
		if err := b.pivot(s, position, values); err != nil {
			return err
		}
	}
	return nil
}

// analyse puts the matrix in block triangular form.
func (s *Solver) analyse() (err error) {
	if s.structure == nil {
		if s.structure, err = findStructure(s.pattern); err != nil {
			return err
		}
	}
	s.blockStart, s.rowAt, s.colAt = s.structure.blockStart, slices.Clone(s.structure.rowAt), slices.Clone(s.structure.colAt)
	for i, end := range s.blockStart[1:] {
		first := s.blockStart[i]
		if end-first > 1 {
			s.blocks = append(s.blocks, &block{number: len(s.blocks), first: first, end: end})
		}
	}
	if s.structure.orders == nil {
		s.structure.orders = make([]blockOrder, len(s.blocks))
	}
	return nil
}

func findStructure(g order.Graph) (*structure, error) {
	offDiagonal := make([]int16, len(g.Adj))
	for row := range int32(g.Len()) {
		for e := g.Start[row]; e < g.Start[row+1]; e++ {
			if g.Adj[e] != row {
				offDiagonal[e] = 1
			}
		}
	}
	rowOf := order.Match(g, offDiagonal)
	col := slices.Index(rowOf, -1)
	if col >= 0 {
		return nil, &SingularError{Index: col}
	}
	blocks := order.Blocks(g, rowOf)
	return &structure{rowAt: order.Pick(rowOf, blocks.Adj), colAt: blocks.Adj, blockStart: blocks.Start}, nil
}

func (s *Solver) checkFinite(values []float64) error {
	for e, col := range s.pattern.Adj {
		if !finite(values[e]) {
			next, _ := slices.BinarySearch(s.pattern.Start, int32(e+1))
			return &NotFiniteError{Row: next - 1, Col: int(col)}
		}
	}
	return nil
}

// checkSingletons looks for a zero in a 1×1 block, where there is no other pivot to choose.
func (s *Solver) checkSingletons(values []float64) error {
	for i, end := range s.blockStart[1:] {
		k := s.blockStart[i]
		if end == k+1 {
			row, col := s.rowAt[k], s.colAt[k]
			offset, _ := slices.BinarySearch(s.pattern.Row(row), col)
			if !finite(1 / values[int(s.pattern.Start[row])+offset]) {
				return &SingularError{Index: int(col)}
			}
		}
	}
	return nil
}

func finite(x float64) bool { return x-x == 0 }
