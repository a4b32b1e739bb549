package lu

import (
	"slices"

	"github.com/pinch-sim/pinch/solver/internal/lu/order"
)

// structure is what a solver has worked out from its pattern and from choices that
// often recur. A later solver makes its own choices, and where they are the
// same it takes the rest from here. So it gives the same bits as if it had not.
type structure struct {
	rowAt, colAt, blockStart []int32 // the block triangular form
	orders                   []blockOrder
}

// blockOrder is the order that was found for a block's first matching.
type blockOrder struct {
	rowOf []int32
	plan  order.Plan
}

// layout is a program that awaits a solver with the same pivots.
type layout struct {
	program
	rowAt  []int32
	blocks []block
}

// Inherit lets a solver that has not factored anything reuse the analysis, order and
// storage of an earlier one, if that has the same pattern. earlier may be nil, and stays usable.
func (s *Solver) Inherit(earlier *Solver) {
	if earlier == nil || !slices.Equal(s.pattern.Start, earlier.pattern.Start) || !slices.Equal(s.pattern.Adj, earlier.pattern.Adj) {
		return
	}
	s.structure = earlier.structure
	// A core keeps its pool.
	if !earlier.compiled || s.pool != earlier.pool && s.pool.Threads()*earlier.pool.Threads() > 1 {
		return
	}
	s.spare = &layout{program: earlier.program, rowAt: slices.Clone(earlier.rowAt), blocks: make([]block, len(earlier.blocks))}
	s.spare.colAt = slices.Clone(earlier.colAt)
	for k, b := range earlier.blocks {
		s.spare.blocks[k], b.core = *b, nil
	}
	earlier.program, earlier.compiled, earlier.factored = program{}, false, false
}

// takeSpare makes the inherited program the solver's own if it has the present pivots.
func (s *Solver) takeSpare() bool {
	spare := s.spare
	if spare == nil || !slices.Equal(spare.rowAt, s.rowAt) || !slices.Equal(spare.colAt, s.colAt) ||
		!slices.EqualFunc(spare.blocks, s.blocks, func(a block, b *block) bool {
			return a.thinEnd == b.thinEnd && (a.mirrors == nil) == (b.mirrors == nil)
		}) {
		return false
	}
	s.program, s.spare = spare.program, nil
	s.program.colAt, s.program.values, s.program.recent = s.colAt, nil, nil
	for k, b := range s.blocks {
		s.program.stages[k].block, b.core = b, spare.blocks[k].core
	}
	return true
}
