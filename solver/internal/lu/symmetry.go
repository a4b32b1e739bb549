package lu

import (
	"iter"
	"slices"
)

// A mirror is a pair of entries (i, j) and (j, i) of the matrix.
type mirror struct{ above, below int32 }

// findMirrors pairs the entries of a block that is symmetric, as a network of resistors, capacitors and inductors is,
// and whose core is pivoted on a positive diagonal. Then the core is symmetric too, wherever the thin pivots lie.
// For any other block it returns nil.
func (b *block) findMirrors(s *Solver, position []int32, values []float64) []mirror {
	thin := b.thinEnd - b.first
	isOutside := func(row int32) bool { return position[row] < b.first || position[row] >= b.thinEnd }
	if !slices.Equal(b.matchedRows[thin:], b.matchedCols[thin:]) || slices.ContainsFunc(b.matchedRows[:thin], isOutside) {
		return nil
	}
	g := s.pattern
	mirrors, unpaired := make([]mirror, 0, 2*len(b.matchedRows)), 0
	for row := range b.members(position) {
		for e := g.Start[row]; e < g.Start[row+1]; e++ {
			switch col := g.Adj[e]; {
			case position[col] < b.first:
			case col < row:
				unpaired++
			case col == row:
				if values[e] <= 0 && position[col] >= b.thinEnd {
					return nil
				}
			default:
				offset, found := slices.BinarySearch(g.Row(col), row)
				below := g.Start[col] + int32(offset)
				if !found || values[below] != values[e] {
					return nil
				}
				mirrors, unpaired = append(mirrors, mirror{e, below}), unpaired-1
			}
		}
	}
	if unpaired != 0 {
		return nil
	}
	return mirrors
}

// members visits the unknowns of the block. Those of a large one come in the matrix's order, which spares the cache.
func (b *block) members(position []int32) iter.Seq[int32] {
	if 2*len(b.matchedRows) < len(position) {
		return slices.Values(b.matchedRows)
	}
	return func(yield func(int32) bool) {
		for i, at := range position {
			if b.first <= at && at < b.end && !yield(int32(i)) {
				return
			}
		}
	}
}

// mirrorsAgree reports whether the values have the symmetry that the block relies on.
func (b *block) mirrorsAgree(values []float64) bool {
	for _, m := range b.mirrors {
		if values[m.above] != values[m.below] {
			return false
		}
	}
	return true
}
