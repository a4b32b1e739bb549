package solver_test

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// repeated writes a line for each k below n, with k for %[1]d and k+1 for %[2]d.
func repeated(n int, format string) string {
	var text strings.Builder
	for k := range n {
		fmt.Fprintf(&text, format+"%.0[3]s", k, k+1, "")
	}
	return text.String()
}

// ladder divides 1 V by n resistors of 1 Ω and a load of 1 Ω.
func ladder(n int) string {
	return fmt.Sprintf("v1 n0 0 1\nrl n%d 0 1\n", n) + repeated(n, "r%[1]d n%[1]d n%[2]d 1\n")
}

// halvedLadder is ladder with each resistor a subcircuit of two halves.
func halvedLadder(n int) string {
	return fmt.Sprintf("v1 n0 0 1\nrl n%d 0 1\n.subckt s a b\nr1 a m 0.5\nr2 m b 0.5\n.ends\n", n) + repeated(n, "x%[1]d n%[1]d n%[2]d s\n")
}

func control(commands string) string { return ".control\n" + commands + "\n.endc\n" }

// longDecks have n of something, and should take a time in proportion. Each prints a number last.
var longDecks = []struct {
	name string
	deck func(n int) string
	want func(n float64) float64
}{
	{"alter", func(n int) string {
		return ladder(n) + control(repeated(n, "alter r%[1]d = 2\n")+"op\nprint -1/i(v1)")
	}, func(n float64) float64 { return 2*n + 1 }},
	{"alter with one refused", func(n int) string {
		return halvedLadder(n) + control("alter rl nonsense = 1\nalter v1 dc = 1\n"+repeated(n, "alter r.x%[1]d.r1 = 1.5\n")+"op\nprint -1/i(v1)")
	}, func(n float64) float64 { return 2*n + 1 }},
	{"altermod", func(n int) string {
		return "v1 a 0 1\n" + repeated(n, ".model m%[1]d r(rsh=1)\nr%[1]d a 0 m%[1]d l=1 w=1\n") + control(repeated(n, "altermod r%[1]d rsh = 2\n")+"op\nprint -i(v1)")
	}, func(n float64) float64 { return n / 2 }},
	{"op", func(n int) string {
		return ladder(1) + control(fmt.Sprintf("repeat %d\nop\nend\nprint op1.n1 + op%[1]d.n1", n))
	}, func(float64) float64 { return 1 }},
	{"saved voltages", func(n int) string {
		return halvedLadder(n) + repeated(n, ".save v(x%[1]d.*)\n") + control(fmt.Sprintf("op\nprint 1/v(x%d.m)", n-1))
	}, func(n float64) float64 { return (n + 1) / 1.5 }},
	{"saved currents", func(n int) string {
		return halvedLadder(n) + repeated(n, ".save @x%[1]d.*[i]\n") + control("op\nprint 1/@r.x1.r2[i]")
	}, func(n float64) float64 { return n + 1 }},
	{"meas", func(n int) string {
		return ladder(1) + ".tran 1 2\n.meas tran m0 max v(n1)\n" + repeated(n, ".meas tran m%[2]d param='m%[1]d+1'\n") + control("run")
	}, func(n float64) float64 { return n + 0.5 }},
	{"measured sum", func(n int) string {
		return ladder(n) + ".tran 1 2\n.meas tran top max par('0" + repeated(n, "+2*v(n%[2]d)") + "')\n.meas tran last param='top'\n" + control("run")
	}, func(n float64) float64 { return n }},
	{"sum", func(n int) string {
		return ladder(n) + "b1 sum 0 v=0" + repeated(n, "+2*v(n%[2]d)") + "\n" + control("op\nprint v(sum)")
	}, func(n float64) float64 { return n }},
}

func lastNumberPrinted(t testing.TB, cards string) float64 {
	deck, err := netlist.Parse("deck.cir", []byte("long\n"+cards))
	if err != nil {
		t.Fatal(err)
	}
	var printed strings.Builder
	simulation, err := solver.New(deck, solver.Options{Output: &printed})
	if err == nil {
		err = simulation.Summarize(t.Context())
	}
	text := printed.String()
	value, parseErr := strconv.ParseFloat(strings.TrimSpace(text[strings.LastIndexByte(text, '=')+1:]), 64)
	if err != nil || parseErr != nil {
		t.Fatal(err, parseErr)
	}
	return value
}

func TestLongDecks(t *testing.T) {
	const n = 300
	for _, c := range longDecks {
		t.Run(c.name, func(t *testing.T) {
			got, want := lastNumberPrinted(t, c.deck(n)), c.want(n)
			if !(math.Abs(got-want) <= 1e-5*want) {
				t.Errorf("got %g, want %g", got, want)
			}
		})
	}
}

// BenchmarkLongDecks gives the ratio of the times for 16,000 and 4,000: about 4 if it is linear, and 16 if quadratic.
func BenchmarkLongDecks(b *testing.B) {
	for _, c := range longDecks {
		b.Run(c.name, func(b *testing.B) {
			var times [2]time.Duration
			decks := [...]string{c.deck(4000), c.deck(16000)}
			for b.Loop() {
				for k, deck := range decks {
					started := time.Now()
					lastNumberPrinted(b, deck)
					times[k] += time.Since(started)
				}
			}
			b.ReportMetric(float64(times[1])/float64(times[0]), "ratio")
		})
	}
}
