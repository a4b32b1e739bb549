package mna_test

import (
	"slices"
	"testing"

	"github.com/pinch-sim/pinch/mna"
)

func expectIndices(t *testing.T, what string, got []mna.Index, want ...mna.Index) {
	t.Helper()
	if !slices.Equal(got, want) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func TestFloatingGroups(t *testing.T) {
	b := withNodes(4)
	resistor(b, 1, 0, 1)
	capacitor(b, 1, 2, 1)
	resistor(b, 2, 3, 1)
	b.Conductance(pair(4, 0), pair(1, 0), 1) // a current flows into node 4, whose voltage nothing reads
	s := b.Build()
	expectIndices(t, "at DC", s.Floating(false, nil, nil), 2, 4)
	expectIndices(t, "with charges", s.Floating(true, nil, nil), 4)
	expectIndices(t, "with node 3 preferred", s.Floating(false, nil, []mna.Index{3}), 3, 4)
	expectIndices(t, "with node 3 held", s.Floating(false, []mna.Index{3}, nil), 4)
}

func TestLoopsOfSourcesAndInductors(t *testing.T) {
	b := withNodes(3)
	source, meter := branch(b, 1, 0), branch(b, 1, 2)
	branch(b, 2, 3) // a stub, outside the loop
	inductor := branch(b, 2, 0)
	b.Capacitance(mna.Only(inductor), mna.Only(inductor), -1)
	s := b.Build()
	expectIndices(t, "at DC", s.Loop(false, nil), source, meter, inductor)
	expectIndices(t, "with fluxes", s.Loop(true, nil))
	expectIndices(t, "with the inductor held", s.Loop(false, []mna.Index{inductor}))
}

func TestASeriesResistanceOpensALoop(t *testing.T) {
	b := withNodes(1)
	branch(b, 1, 0)
	lossy := branch(b, 1, 0)
	b.Conductance(mna.Only(lossy), mna.Only(lossy), -1)
	expectIndices(t, "the loop", b.Build().Loop(false, nil))
}
