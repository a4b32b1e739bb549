package mna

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
	return linearTerms{stamps[grounded:], stamps[:grounded]}
}

func (t *linearTerms) add(target, x []float64, scale float64) {
	for k := range t.grounded {
		st := &t.grounded[k]
		target[st.out.P] += scale * (st.value * (x[st.in.P] - x[st.in.N]))
	}
	for k := range t.floating {
		st := &t.floating[k]
		flow := scale * (st.value * (x[st.in.P] - x[st.in.N]))
		target[st.out.P] += flow
		target[st.out.N] -= flow
	}
}
