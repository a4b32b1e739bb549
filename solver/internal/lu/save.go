package lu

import "slices"

// Save returns a function that goes back to the present pivots, so that a matrix
// is factored to the same bits as it would be now. Factor must follow that function.
func (s *Solver) Save() (restore func()) {
	kept, rowAt, colAt := *s, slices.Clone(s.rowAt), slices.Clone(s.colAt)
	kept.program = program{}
	blocks := make([]block, len(s.blocks))
	for k, b := range s.blocks {
		blocks[k] = *b
	}
	return func() {
		same := s.compiled && slices.Equal(s.blocks, kept.blocks) && slices.Equal(s.rowAt, rowAt) && slices.Equal(s.colAt, colAt)
		for k, b := range kept.blocks {
			saved := &blocks[k]
			same = same && b.core == saved.core && b.thinEnd == saved.thinEnd && (b.mirrors == nil) == (saved.mirrors == nil)
			*b = *saved
		}
		s.factored, s.compiled = false, same
		if !same {
			s.rowAt, s.colAt, s.blockStart, s.blocks = slices.Clone(rowAt), slices.Clone(colAt), kept.blockStart, kept.blocks
		}
	}
}
