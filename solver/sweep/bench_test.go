package sweep_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/solver/sweep"
)

// meshCards is a square grid of resistors with a random factor, read at an operating point.
func meshCards(side int) string {
	var text strings.Builder
	for i := range side {
		for j := range side {
			fmt.Fprintf(&text, "rx%d_%d n%[1]d_%[2]d n%[3]d_%[2]d {1k*gain}\nry%[1]d_%[2]d n%[1]d_%[2]d n%[1]d_%[4]d 1k\n", i, j, i+1, j+1)
		}
	}
	return text.String() + fmt.Sprintf(".param gain={gauss(1,0.1,3)}\nv1 n0_0 0 1\nr0 n%d_%[1]d 0 1k\n.save v(n1_1)\n.op\n", side-1)
}

// BenchmarkRuns times Run alone, without the start of the program and the writing of its table.
func BenchmarkRuns(b *testing.B) {
	const random = ".param r={gauss(1k,0.1,3)}\n"
	for _, c := range []struct {
		name, cards string
		runs        int
	}{
		{"rc", random + "v1 in 0 pulse(0 1 0 1u 1u 1 2)\nr1 in out {r}\nc1 out 0 1u\n.tran 50u 5m\n.meas tran y find v(out) at=2m\n", 1000},
		{"subcircuit", random + `v1 in 0 sin(0 1 1)
r1 in out {r}
x1 out 0 hp
.subckt hp p n
cx x 0 1 ic=0.1
bi p n i=v(p,n)/(100*v(x)+16k*(1-v(x)))
bx 0 x i=1e4*v(p,n)/(100*v(x)+16k*(1-v(x)))*4*v(x)*(1-v(x))
.ends
.tran 10m 1 uic
.meas tran y find v(out) at=0.3
`, 1000},
		{"builtin", random + "v1 in 0 sin(0 1 1)\nr1 in out {r}\nn1 out 0 m\n.model m hp(window=biolek)\n.tran 10m 1\n.meas tran y find v(out) at=0.3\n", 1000},
		{"mesh", meshCards(32), 100},
	} {
		deck, err := netlist.Parse("deck.cir", []byte("deck\n"+c.cards))
		for workers := 1; workers <= 2; workers++ {
			b.Run(fmt.Sprintf("%s/workers=%d", c.name, workers), func(b *testing.B) {
				b.ReportAllocs()
				for err == nil && b.Loop() {
					var s *sweep.Sweep
					if s, err = sweep.New(deck, sweep.Spec{Samples: c.runs, Options: solver.Options{Threads: workers}}); err == nil {
						_, err = s.Run(b.Context(), b.TempDir(), sweep.Shard{})
					}
				}
				if err != nil {
					b.Fatal(err)
				}
			})
		}
	}
}
