package mna

import "math"

// optionalSwitcher is a Switcher that may say that its own instances have no modes.
type optionalSwitcher interface{ HasModes() bool }

// switcherOf returns nil for a batch without modes.
func switcherOf(batch Batch) Switcher {
	optional, ok := batch.(optionalSwitcher)
	if ok && !optional.HasModes() {
		return nil
	}
	switcher, _ := batch.(Switcher)
	return switcher
}

// GuardCount returns the number of instances that have modes.
func (s *System) GuardCount() int { return s.guards }

// Guards sets the guard of each such instance from the observed inputs.
func (s *System) Guards(at *Point, guards []float64) {
	for _, g := range s.parts.groups {
		if g.switcher != nil {
			from, to := g.span(0, len(g.owners))
			g.switcher.Guard(at, Rows{Count: len(g.owners), In: s.observed[from:to], Out: guards[g.guards:][:len(g.owners)]})
		}
	}
}

// Switch changes the mode of each instance whose guard is positive, and calls
// set for each unknown that this changes. It returns the strongest effect and its owner.
func (s *System) Switch(at *Point, guards []float64, set func(i Index, value float64)) (effect Effect, owner int32) {
	for _, g := range s.parts.groups {
		if g.switcher == nil {
			continue
		}
		for instance, guard := range guards[g.guards:][:len(g.owners)] {
			if !(guard > 0) {
				continue
			}
			from, to := g.span(instance, 1)
			event := g.switcher.Switch(at, instance, s.observed[from:to])
			if event.Sets {
				set(g.pair(instance, Pins{event.Pin, NoPin}).P, event.Value)
			}
			if event.Effect >= effect {
				effect, owner = event.Effect, g.owners[instance]
			}
		}
	}
	return effect, owner
}

// NextBreak returns the first time after the given one that a step must land on, or +Inf.
func (s *System) NextBreak(after float64) (first float64, effect Effect) {
	first = math.Inf(1)
	for _, g := range s.parts.groups {
		if scheduler, ok := g.batch.(Scheduler); ok {
			t, e := scheduler.NextBreak(after)
			if t < first || t == first && e > effect {
				first, effect = t, e
			}
		}
	}
	return first, effect
}

// Start announces a transient analysis, and returns the longest step that the batches allow.
func (s *System) Start(step, stop float64) float64 {
	longest := math.Inf(1)
	for _, g := range s.parts.groups {
		if starter, ok := g.batch.(Starter); ok {
			longest = min(longest, starter.Start(step, stop))
		}
	}
	return longest
}

// Commit tells the batches that the observed solution is accepted. It follows Charges.
func (s *System) Commit(at *Point) {
	for _, g := range s.parts.groups {
		if g.committer != nil {
			count := len(g.owners)
			from, to := g.span(0, count)
			g.committer.Commit(at, Rows{Count: count, In: s.observed[from:to], Out: s.outputs[g.firstOut:][:count*g.width]})
		}
	}
}
