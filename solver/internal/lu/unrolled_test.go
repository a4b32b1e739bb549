package lu

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pinch-sim/pinch/internal/native"
)

func TestUnrolledProgramsGiveTheSameBits(t *testing.T) {
	if native.Lanes(1) == 0 {
		t.Skip("this machine runs no machine code of ours")
	}
	unrolledCount, unsound := 0, 0
	for seed := range 200 {
		build := []func(topology, rng *rand.Rand, n int) matrix{randomCircuit, randomUnsymmetric}[seed%2]
		rng, n := newRandom(-seed), 1+seed%30
		a := build(newRandom(seed), rng, n)
		s := New(a.Pattern, nil)
		if s.Factor(a.values) != nil || s.program.unrolled == nil {
			continue
		}
		unrolledCount++
		p := &s.program
		factoring, solving, scratch := p.unrollFactoring(), p.unrollSolving(), p.unrolled
		for try := range 4 {
			values, b := build(newRandom(seed), rng, n).values, randomVector(rng, a.size())
			if try == 3 {
				values[rng.IntN(len(values))] = math.Inf(1)
			}
			got, want := slices.Clone(b), slices.Clone(b)
			outcome := func(x []float64) []float64 {
				all := slices.Concat(x, p.Lower, p.Upper)
				for _, block := range s.blocks {
					all = append(all, block.growth)
				}
				clear(p.Lower)
				clear(p.Upper)
				return all
			}
			p.unrolled = nil
			sound := p.factor(values)
			p.solve(want)
			want, p.unrolled = outcome(want), scratch
			if p.factorUnrolled(factoring, values) != sound {
				t.Fatalf("seed %d: the portable code finds the pivots sound: %v", seed, sound)
			}
			p.runUnrolled(solving, got)
			if !sound {
				unsound++
			} else if !slices.Equal(outcome(got), want) {
				t.Fatalf("seed %d: the solution, the factors or their growth differ", seed)
			}
		}
	}
	if unrolledCount < 100 || unsound <= unrolledCount {
		t.Errorf("only %d programs were unrolled, and %d factorisations unsound", unrolledCount, unsound)
	}
}
