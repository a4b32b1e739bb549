package lu

import (
	"math/rand/v2"
	"slices"
	"testing"
)

func solution(s *Solver, a matrix, b []float64) (x []float64, failed bool) {
	x, failed = slices.Clone(b), s.Factor(a.values) != nil
	s.Solve(x)
	return x, failed
}

func TestAnHeirGivesTheBitsOfANewSolver(t *testing.T) {
	for _, build := range []func(topology, rng *rand.Rand, n int) matrix{randomCircuit, randomUnsymmetric} {
		for seed := range 150 {
			rng := newRandom(-seed)
			n := 1 + rng.IntN(10+seed)
			var earlier *Solver
			var a matrix
			for run := range 6 {
				if run%2 == 0 { // the same values once more, so that the pivots recur
					a = build(newRandom(seed+run/4), rng, n)
				}
				fresh, heir, b := New(a.Pattern, nil), New(a.Pattern, nil), randomVector(rng, a.size())
				heir.Inherit(earlier)
				for _, a := range []matrix{a, build(newRandom(seed+run/4), rng, n)}[:1+rng.IntN(2)] {
					want, refused := solution(fresh, a, b)
					if got, failed := solution(heir, a, b); failed != refused || !failed && !slices.Equal(got, want) {
						t.Fatalf("seed %d, run %d: the heir gives %v, want %v", seed, run, got, want)
					}
				}
				earlier = heir
			}
		}
	}
}

func TestAnHeirReusesTheOrderAndLeavesItsForebearUsable(t *testing.T) {
	a, rng := readCrossbar(12), newRandom(1)
	earlier, heir := factored(t, a, nil), New(a.Pattern, nil)
	storage := &earlier.program.Upper[0]
	heir.Inherit(earlier)
	checkAgainstGonum(t, heir, a, rng)
	if heir.Stats().Orderings != 0 || &heir.program.Upper[0] != storage {
		t.Errorf("the heir has ordered %d blocks, or laid out its factors anew", heir.Stats().Orderings)
	}
	checkAgainstGonum(t, earlier, a, rng)
}
