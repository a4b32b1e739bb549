package solver_test

import (
	"context"
	"fmt"
	"log"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

func must[T any](value T, err error) T {
	check(err)
	return value
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

// Homeostasis: each spike raises the neuron's threshold, until it falls silent.
func ExampleLive_AdvanceToSpike() {
	ctx := context.Background()
	deck := must(netlist.Parse("neuron", []byte(`one neuron
I1 0 in 1u
N1 in out cell
.model cell lif(taum=10m r=1meg vth=0.5 tref=4m)
.tran 0.1m 100m`)))
	live := must(must(solver.New(deck, solver.Options{})).Start(ctx, nil))
	defer live.Close()
	for {
		spikes := must(live.AdvanceToSpike(ctx, 0.1))
		if len(spikes) == 0 {
			break
		}
		fmt.Printf("%s fires at %.1f ms\n", spikes[0].Neuron, 1e3*spikes[0].Time)
		check(live.Set("@n1[vth]", must(live.Value("@n1[vth]"))+0.2))
	}
	// Output:
	// n1 fires at 6.9 ms
	// n1 fires at 23.0 ms
	// n1 fires at 50.0 ms
}

// An STDP window: every pair of spikes starts from the same moment.
func ExampleLive_Snapshot() {
	ctx := context.Background()
	deck := must(netlist.Parse("pair", []byte(`one synapse
Npre pre 0 pulse
Npost post 0 pulse
Nsyn pre 0 pre post plastic
.model pulse spike
.model plastic stdp(km=1000)
.tran 1m 200m`)))
	live := must(must(solver.New(deck, solver.Options{})).Start(ctx, nil))
	defer live.Close()
	rest := must(live.Snapshot())
	for _, lag := range []float64{-20e-3, 5e-3, 20e-3} {
		check(live.Restore(rest))
		check(live.Fire("npre", 50e-3))
		check(live.Fire("npost", 50e-3+lag))
		check(live.Advance(ctx, 0.2))
		fmt.Printf("%+3.0f ms: %+.1f\n", 1e3*lag, must(live.Value("@nsyn[phi]")))
	}
	// Output:
	// -20 ms: -6.0
	//  +5 ms: +14.1
	// +20 ms: +6.0
}

// Reading a divider at several states of its memristor, without a transient.
func ExampleLive_Set() {
	ctx := context.Background()
	deck := must(netlist.Parse("divider", []byte(`a divider
V1 in 0 1
R1 in out 1k
N1 out 0 cell
.model cell hp(ron=100 roff=16k)
.op`)))
	live := must(must(solver.New(deck, solver.Options{})).Start(ctx, nil))
	defer live.Close()
	out := must(live.Signal("v(out)"))
	for _, ohms := range []float64{1e3, 3e3, 9e3} {
		check(live.Set("@n1[r]", ohms))
		check(live.Solve(ctx))
		fmt.Printf("%.2f V\n", out.Value())
	}
	// Output:
	// 0.50 V
	// 0.75 V
	// 0.90 V
}
