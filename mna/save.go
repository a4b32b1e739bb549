package mna

import "slices"

// Saver is a Batch that changes during an analysis, and can go back. Every Switcher and Committer must be one.
type Saver interface {
	// Save returns a function that puts back the present modes and parameters, any number of times.
	Save() (restore func())
}

// Saved returns a function that puts the present elements of a slice back in place.
func Saved[T any](values []T) (restore func()) {
	kept := slices.Clone(values)
	return func() { copy(values, kept) }
}

// Together returns a function that calls each of the given ones in order.
func Together(restores ...func()) (restore func()) {
	return func() {
		for _, restore := range restores {
			restore()
		}
	}
}

// Save returns a function that puts back the System as it is now, any number of
// times. If a batch has modes that it cannot save, Save returns nil and an instance's owner.
func (s *System) Save() (restore func(), owner int32) {
	var restores []func()
	for _, g := range s.parts.groups {
		restores = append(restores, Saved(g.tangentAt))
		if saver, ok := g.batch.(Saver); ok {
			restores = append(restores, saver.Save())
		} else if len(g.owners) > 0 && (g.switcher != nil || g.committer != nil) {
			return nil, g.owners[0]
		}
	}
	evaluated, previous := s.evaluated, s.previous
	return Together(append(restores,
		Saved(s.observed), Saved(evaluated), Saved(previous), Saved(s.outputs), Saved(s.idle), s.saveAdjustments(),
		func() { s.evaluated, s.previous = evaluated, previous })...), 0
}
