package lu

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/solver/internal/lu/frontal"
	"github.com/pinch-sim/pinch/solver/internal/lu/order"
)

const (
	// growthLimit bounds the terms added to a row, relative to its size in the
	// matrix. It is the factor by which the backward error may exceed rounding.
	growthLimit = 1e5
	// Growth up to toleratedGrowth is accepted if no choice of pivots gives less.
	toleratedGrowth = 1e9
	// A kept pivot may be smaller than its row by growthLimit/smallPivotWeight
	// where that causes no growth.
	smallPivotWeight = 1e-3
	// A fresh pivot stays on the matched diagonal down to this fraction of the largest in its row.
	pivotThreshold = 0.01
	// An order is given up if pivoting makes U fillFactor times as large as planned.
	fillFactor = 2

	// Matching costs are in factors of two below the largest entry of the row.
	offDiagonalCost = 3
	zeroCost        = 4096
)

// A strategy is a way to choose pivots. Each is tried when the one before gives too much growth.
type strategy int

const (
	bySymmetry  strategy = iota // the diagonal of a symmetric matrix, hoping that it is positive definite
	byMatching                  // large entries of the matrix, without a trial elimination
	byThreshold                 // the matched entries, unless elimination makes them small
	byLargest                   // the largest entry of each row as it is eliminated
	byTolerance                 // the same pivots, accepting their growth
)

// A block is an irreducible diagonal block with more than one row.
type block struct {
	number     int   // among the blocks
	first, end int32 // its positions
	thinEnd    int32 // the pivots from here on belong to core
	core       *frontal.Matrix
	mirrors    []mirror // nil unless core relies on symmetry

	// The matched entries in a low-fill order, from which pivoting departs.
	matchedRows, matchedCols []int32
	fillLimit                int // on the entries of U in a trial elimination

	limit  float64 // on growth
	growth float64 // in the last factorisation; NaN or infinite after a zero pivot
	sound  bool
	next   strategy
}

// pivot applies the block's next strategy to its part of s.rowAt and s.colAt.
// position is the inverse of s.colAt, and is kept so.
func (b *block) pivot(s *Solver, position []int32, values []float64) error {
	b.mirrors = nil
	if b.next == bySymmetry {
		b.match(s, position, values)
		if b.thinEnd == b.end {
			b.next = byThreshold // without fill, a trial elimination costs next to nothing
		} else {
			b.mirrors = b.findMirrors(s, position, values)
			if b.mirrors == nil {
				b.next = byMatching
			}
		}
	}
	current := b.next
	b.next++
	if current < byTolerance {
		b.core, b.limit = nil, growthLimit
	}
	switch current {
	case bySymmetry, byMatching:
		return nil
	case byThreshold:
		return b.eliminate(s, position, values, pivotThreshold)
	case byLargest:
		return b.eliminate(s, position, values, 1)
	case byTolerance:
		if b.growth <= toleratedGrowth {
			b.limit = 10 * b.growth
			return nil
		}
	}
	// Rounding in another order of operations left a pivot that is zero in this one.
	k := s.program.zeroPivot(b)
	if k >= 0 {
		return &SingularError{Index: int(s.colAt[k])}
	}
	return errUnstable
}

// match puts entries with a large product on the diagonal and orders them for low fill.
func (b *block) match(s *Solver, position []int32, values []float64) {
	if b.matchedRows != nil {
		b.place(s, position, b.matchedRows, b.matchedCols)
	}
	rows := s.rowAt[b.first:b.end]
	g := b.graph(s, position)
	rowOf := order.Match(g, b.matchingCosts(s, position, values, len(g.Adj)))
	isFirst, moves, known := b.matchedRows == nil, !slices.IsSorted(rowOf), &s.structure.orders[b.number]
	if moves {
		copy(rows, order.Pick(rows, rowOf))
	} else if !isFirst {
		return
	}
	if isFirst && slices.Equal(known.rowOf, rowOf) {
		b.reorder(s, position, known.plan)
		return
	}
	if moves {
		g = b.graph(s, position)
	}
	plan := order.Eliminate(g, s.pool)
	s.stats.Orderings++
	if isFirst {
		*known = blockOrder{rowOf, plan}
	}
	b.reorder(s, position, plan)
}

// reorder makes the present pivots, in the order of a plan, the matched ones.
func (b *block) reorder(s *Solver, position []int32, plan order.Plan) {
	b.matchedRows, b.matchedCols = order.Pick(s.rowAt[b.first:], plan.Order), order.Pick(s.colAt[b.first:], plan.Order)
	b.thinEnd, b.fillLimit = b.first+int32(plan.Thin), fillFactor*plan.Upper
	b.place(s, position, b.matchedRows, b.matchedCols)
}

func (b *block) place(s *Solver, position, rows, cols []int32) {
	copy(s.rowAt[b.first:], rows)
	copy(s.colAt[b.first:], cols)
	for k, col := range cols {
		position[col] = b.first + int32(k)
	}
}

// graph returns the pattern of the block, with positions counted from its first.
func (b *block) graph(s *Solver, position []int32) order.Graph {
	rows, entries := s.rowAt[b.first:b.end], 0
	for _, row := range rows {
		entries += len(s.pattern.Row(row))
	}
	g := order.NewGraph(len(rows), entries)
	for _, row := range rows {
		for _, col := range s.pattern.Row(row) {
			k := position[col]
			if k >= b.first {
				g.Adj = append(g.Adj, k-b.first)
			}
		}
		g.EndRow()
	}
	return g
}

// matchingCosts prices the entries of b.graph by -log₂ of their size within
// their row, favouring the matrix's own diagonal, which keeps the pattern symmetric.
func (b *block) matchingCosts(s *Solver, position []int32, values []float64, entries int) []int16 {
	costs := make([]int16, 0, entries)
	for _, row := range s.rowAt[b.first:b.end] {
		begin, least := len(costs), int16(zeroCost)
		for e := s.pattern.Start[row]; e < s.pattern.Start[row+1]; e++ {
			col := s.pattern.Adj[e]
			if position[col] < b.first {
				continue
			}
			cost := int16(zeroCost)
			if values[e] != 0 {
				cost = -int16(math.Float64bits(values[e]) << 1 >> 53)
			}
			if col != row {
				cost += offDiagonalCost
			}
			costs, least = append(costs, cost), min(least, cost)
		}
		for e := begin; e < len(costs); e++ {
			costs[e] -= least
		}
	}
	return costs
}
