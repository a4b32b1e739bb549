package mna

import "iter"

// The equations term by term, for those who must not lose a small term beside a large one.
// A batch's terms are those of the last evaluation.

// termView is Value times In, flowing through Out.
type termView struct {
	Out, In Pair
	Value   float64
}

// Flows calls visit for each term of F at x.
func (v *view) Flows(x []float64, visit func(out Pair, value float64)) {
	s := v.system
	for _, st := range s.parts.conductances {
		visit(st.out, st.value*(x[st.in.P]-x[st.in.N]))
	}
	for _, g := range s.parts.groups {
		g.eachTerm(func(_ int, term *Term, flow Pair, output int) {
			if !term.Charge {
				visit(flow, s.outputs[output])
			}
		})
	}
}

// Conductances returns the terms of G, or of the G of an AC analysis.
func (v *view) Conductances(ac bool) []termView {
	s := v.system
	terms := make([]termView, 0, len(s.parts.conductances)+len(s.outputs))
	for _, st := range s.parts.conductances {
		terms = append(terms, termView{st.out, st.in, st.value})
	}
	for k := 0; ac && k < len(s.parts.acConductances); k++ {
		st := s.parts.acConductances[k]
		terms = append(terms, termView{st.out, st.in, st.value})
	}
	return s.appendDerivatives(terms, false)
}

// Capacitances returns the terms of C.
func (v *view) Capacitances() (terms []termView) {
	for st := range v.system.reactive.all {
		terms = append(terms, termView{st.out, st.in, st.value})
	}
	return v.system.appendDerivatives(terms, true)
}

func (s *System) appendDerivatives(terms []termView, ofCharges bool) []termView {
	s.eachDerivative(func(flow, in Pair, charge bool, output int) {
		if charge == ofCharges {
			terms = append(terms, termView{flow, in, s.outputs[output]})
		}
	})
	return terms
}

// Stimuli yields the phasors that an AC analysis adds to F.
func (v *view) Stimuli() iter.Seq2[Pair, complex128] {
	return func(yield func(Pair, complex128) bool) {
		for _, e := range v.system.parts.excitations {
			if !yield(e.out, e.phasor) {
				return
			}
		}
	}
}
