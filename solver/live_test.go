package solver_test

import (
	"errors"
	"math"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// startLive starts a deck with a source v1 and a node a.
func startLive(t *testing.T, text string) (*solver.Simulation, *solver.Live, *solver.Source, *solver.Signal) {
	t.Helper()
	deck, err := netlist.Parse("deck.cir", []byte(text))
	if err != nil {
		t.Fatal(err)
	}
	simulation, err := solver.New(deck, solver.Options{})
	if err != nil {
		t.Fatal(err)
	}
	live, err := simulation.Start(t.Context(), nil)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = live.Close() })
	source, sourceErr := live.Source("V1")
	signal, signalErr := live.Signal("a")
	if err := errors.Join(sourceErr, signalErr); err != nil {
		t.Fatal(err)
	}
	return simulation, live, source, signal
}

func TestLiveOperatingPointsShareAFactorization(t *testing.T) {
	simulation, live, source, signal := startLive(t, "t\nv1 in 0 1\nr1 in a 3k\nr2 a 0 1k\n.op")
	for _, volts := range []float64{4, -8, 0} {
		source.Set(volts)
		if err := live.Solve(t.Context()); err != nil {
			t.Fatal(err)
		}
		expectNear(t, "v(a)", signal.Value(), volts/4, 1e-12)
	}
	n := simulation.Stats().Factorizations
	if n != 1 {
		t.Errorf("%d factorizations", n)
	}
}

func TestLiveTransient(t *testing.T) {
	_, live, source, signal := startLive(t, "t\nv1 in 0 pwl(0 0 1m 0 1m 1)\nr1 in a 1k\nc1 a 0 1u\n.tran 10u 1m")
	advance := func(until, want float64) {
		t.Helper()
		if err := live.Advance(t.Context(), until); err != nil || live.Time() != until {
			t.Fatal(live.Time(), err)
		}
		expectNear(t, "v(a)", signal.Value(), want, 1e-4)
	}
	advance(1e-3, 0) // a pause on the source's own edge must not swallow it
	advance(2e-3, 1-1/math.E)
	advance(2e-3, 1-1/math.E)
	source.Set(0)
	advance(3e-3, (1-1/math.E)/math.E)
}

func TestTimeStepsAllocateNothing(t *testing.T) {
	_, live, _, _ := startLive(t, `t
		v1 in 0 pulse(0 1 0 1m 1m 3m 10m)
		n1 in a mem
		d1 a b d
		b1 b 0 i=tanh(v(b))*1m
		c1 b 0 1u
		.model mem hp
		.model d d
		.tran 0.1m 1`)
	if err := live.Advance(t.Context(), 0.5); err != nil { // by when all machine code has been made
		t.Fatal(err)
	}
	allocations := testing.AllocsPerRun(10, func() {
		if err := live.Advance(t.Context(), live.Time()+0.01); err != nil {
			t.Fatal(err)
		}
	})
	if allocations != 0 {
		t.Errorf("%g allocations in a period", allocations)
	}
}
