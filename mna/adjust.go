package mna

import (
	"maps"
	"slices"

	"github.com/pinch-sim/pinch/internal/native"
)

// adjustments tracks the constant conductances that have been given other values.
type adjustments struct {
	unclaimed map[stamp][]*stamp // by their value as built
	original  map[*stamp]float64
	builtG    []float64 // linearG as built, once it has been replaced
	stale     bool      // linearG does not follow the stamps
}

// Adjuster returns a function that gives another value to a term that was added
// as Conductance(out, in, g). It returns nil if the term has no place in the
// matrix, as when g is zero. Each term may be asked for once.
func (s *System) Adjuster(out, in Pair, g float64) func(g float64) {
	out, sign := s.parts.imposed.route(out), 1.0
	if out.P == out.N || in.P == in.N {
		return func(float64) {}
	}
	if out.P == Ground { // as splitTerms turns it
		out, sign = Only(out.N), -1
	}
	a := &s.adjusted
	if a.unclaimed == nil {
		a.unclaimed, a.original = map[stamp][]*stamp{}, map[*stamp]float64{}
		for k, st := range s.parts.conductances {
			a.unclaimed[st] = append(a.unclaimed[st], &s.parts.conductances[k])
		}
	}
	key := stamp{out, in, sign * g}
	if len(a.unclaimed[key]) == 0 {
		return nil
	}
	st := a.unclaimed[key][0] // equal terms are interchangeable
	a.unclaimed[key], a.original[st] = a.unclaimed[key][1:], st.value
	return func(g float64) { st.value, a.stale = sign*g, true }
}

// sumAdjusted sums the stamps afresh. Adding differences instead would leave the rounding of earlier values behind.
func (s *System) sumAdjusted() {
	a := &s.adjusted
	if a.builtG == nil {
		a.builtG = slices.Clone(s.linearG)
	}
	asBuilt := true
	for st, value := range a.original {
		asBuilt = asBuilt && st.value == value
	}
	if asBuilt { // to the last bit, though the stamps have been sorted since
		copy(s.linearG, a.builtG)
	} else {
		clear(s.linearG[1:])
		s.addStamps(s.linearG, s.parts.conductances)
	}
	a.stale = false
	if s.unrolled != nil {
		s.unrolled.assembling = native.Deferred{}
	}
}

func (s *System) saveAdjustments() (restore func()) {
	a := &s.adjusted
	values := maps.Clone(a.original)
	for st := range values {
		values[st] = st.value
	}
	return func() {
		for st, original := range a.original {
			value, saved := values[st]
			if !saved {
				value = original
			}
			a.stale, st.value = a.stale || st.value != value, value
		}
	}
}
