package mna

import (
	"cmp"
	"slices"

	"github.com/pinch-sim/pinch/internal/vector"
)

// linearTerms applies stamps as differences, g·(x₁ − x₂). Unlike a matrix
// product this keeps a small conductance beside a large one, so that Newton's
// method refines what the factorisation rounds away.
type linearTerms struct {
	// Flows to ground are kept apart: adding them all into ground's row would make each wait for the last.
	floating, grounded []stamp
}

// splitTerms sorts stamps in place, and shares them.
func splitTerms(stamps []stamp) linearTerms {
	grounded := 0
	for k, st := range stamps {
		if st.out.P == Ground {
			st.out, st.value = Only(st.out.N), -st.value
		}
		if st.out.N == Ground {
			stamps[k], stamps[grounded] = stamps[grounded], st
			grounded++
		}
	}
	interleave(stamps[grounded:])
	interleave(stamps[:grounded])
	return linearTerms{stamps[grounded:], stamps[:grounded]}
}

// interleave transposes each square block of stamps. Neighbouring cards add to the same node, and each sum would wait for the last.
func interleave(stamps []stamp) {
	const side = 16
	for ; len(stamps) >= side*side; stamps = stamps[side*side:] {
		for i := range side {
			for j := range i {
				stamps[i*side+j], stamps[j*side+i] = stamps[j*side+i], stamps[i*side+j]
			}
		}
	}
}

func (t *linearTerms) add(target, x unchecked, scale float64) {
	grounded, floating := t.grounded, t.floating
	for k := range grounded {
		st := &grounded[k]
		*target.at(st.out.P) += scale * (st.value * x.across(st.in))
	}
	for k := range floating {
		st := &floating[k]
		flow := scale * (st.value * x.across(st.in))
		*target.at(st.out.P) += flow
		*target.at(st.out.N) -= flow
	}
}

// linearCharges is the constant capacitances. Unlike conductances they are never adjusted, so they are merged.
type linearCharges struct {
	own  []float64 // of each node to ground, or nil if few nodes have one
	rest linearTerms
}

// ownShare is the share of the unknowns from which a pass over all is quicker than a list.
const ownShare = 8

func mergeCharges(stamps []stamp, unknowns int) (c linearCharges) {
	owned := 0
	for _, st := range stamps {
		if st.oriented().isOwn() {
			owned++
		}
	}
	if owned*ownShare > unknowns && owned >= ownShare {
		c.own = make([]float64, unknowns)
	}
	var rest []stamp
	for _, st := range stamps {
		st = st.oriented()
		if c.own != nil && st.isOwn() {
			c.own[st.out.P] += st.value
		} else {
			rest = append(rest, st)
		}
	}
	slices.SortStableFunc(rest, func(a, b stamp) int {
		return cmp.Or(cmp.Compare(a.out.P, b.out.P), cmp.Compare(a.out.N, b.out.N), cmp.Compare(a.in.P, b.in.P), cmp.Compare(a.in.N, b.in.N))
	})
	merged := rest[:0]
	for _, st := range rest {
		last := len(merged) - 1
		if last >= 0 && merged[last].out == st.out && merged[last].in == st.in {
			merged[last].value += st.value
		} else {
			merged = append(merged, st)
		}
	}
	c.rest = splitTerms(merged)
	return c
}

// all visits the terms, oriented.
func (c *linearCharges) all(visit func(stamp) bool) {
	for i, value := range c.own {
		if value != 0 && !visit(stamp{Only(Index(i)), Only(Index(i)), value}) {
			return
		}
	}
	for _, stamps := range [...][]stamp{c.rest.grounded, c.rest.floating} {
		for _, st := range stamps {
			if !visit(st) {
				return
			}
		}
	}
}

// oriented returns the same term with the larger index first in each pair.
func (st stamp) oriented() stamp {
	for _, p := range [...]*Pair{&st.out, &st.in} {
		if p.P < p.N {
			p.P, p.N, st.value = p.N, p.P, -st.value
		}
	}
	return st
}

// isOwn reports whether an oriented term lies between one node and ground.
func (st stamp) isOwn() bool { return st.out.N == Ground && st.in == st.out }

// addCharges adds scale·Q at x to target, from the last evaluation.
func (s *System) addCharges(target, x []float64, scale float64) {
	n := s.Size()
	if s.reactive.own != nil {
		vector.AddProduct(target[:n], scale, s.reactive.own, x)
	}
	s.reactive.rest.add(uncheck(target, n), uncheck(x, n), scale)
	s.toQ.add(uncheck(target, n), s.allOutputs(), scale, s.idle)
}

func (s *System) allOutputs() unchecked { return uncheck(s.outputs, len(s.outputs)) }
