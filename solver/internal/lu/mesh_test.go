package lu

import (
	"math"
	"slices"
	"testing"

	"github.com/pinch-sim/pinch/solver/internal/par"
)

// solveChecked factors a, solves for a random solution and checks the residual.
func solveChecked(t testing.TB, s *Solver, a matrix, tolerance float64) []float64 {
	t.Helper()
	if err := s.Factor(a.values); err != nil {
		t.Fatal(err)
	}
	b := a.times(randomVector(newRandom(7), a.size()))
	x := slices.Clone(b)
	s.Solve(x)
	e := a.backwardError(x, b)
	if !(e <= tolerance) {
		t.Fatalf("backward error %g with %d unknowns", e, a.size())
	}
	return x
}

func TestWorkloadsInAnyNumbering(t *testing.T) {
	for _, w := range workloads() {
		t.Run(w.name, func(t *testing.T) {
			a := w.build(w.small)
			plain := New(a.Pattern, nil)
			solveChecked(t, plain, a, 1e-13)
			for seed := range 3 {
				p := a.shuffled(newRandom(seed))
				s := New(p.Pattern, nil)
				solveChecked(t, s, p, 1e-13)
				got, want := s.Stats().Entries, plain.Stats().Entries
				if got > want*5/4 {
					t.Errorf("%d entries when shuffled, %d when not", got, want)
				}
			}
		})
	}
}

func TestThreadsDoNotChangeBits(t *testing.T) {
	for _, a := range []matrix{readCrossbar(130), cellularNetwork(70), writeCrossbar(40).alternating(0.5)} {
		want := solveChecked(t, New(a.Pattern, nil), a, 1e-13)
		for _, threads := range []int{2, 5} {
			pool := par.New(threads)
			got := solveChecked(t, New(a.Pattern, pool), a, 1e-13)
			pool.Close()
			if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) }) {
				t.Errorf("%d unknowns: %d threads and one disagree", a.size(), threads)
			}
		}
	}
}

func TestRefactorAndSolveDoNotAllocate(t *testing.T) {
	pool := par.New(2)
	defer pool.Close()
	for _, w := range workloads() {
		a := w.build(w.small)
		s := New(a.Pattern, pool)
		x := solveChecked(t, s, a, 1e-13)
		allocations := testing.AllocsPerRun(5, func() {
			if err := s.Factor(a.values); err != nil {
				t.Fatal(err)
			}
			s.Solve(x)
		})
		stats := s.Stats()
		if allocations != 0 || stats.Pivotings != 1 || stats.Factorizations != 7 {
			t.Errorf("%s: %v allocations, %+v", w.name, allocations, stats)
		}
	}
}

func TestSymmetryIsUsedOnlyWhileItHolds(t *testing.T) {
	for name, change := range map[string]func(row, col int, v *float64){
		"one entry": func(row, col int, v *float64) {
			if row == 900 && col == 901 {
				*v += 1e-6
			}
		},
		"indefinite": func(row, col int, v *float64) {
			if row == col {
				*v *= 0.97
			}
		},
	} {
		a := readCrossbar(30)
		s := New(a.Pattern, nil)
		solveChecked(t, s, a, 1e-14)
		if s.blocks[0].mirrors == nil {
			t.Fatal("a resistive mesh was not found symmetric")
		}
		a.each(change)
		solveChecked(t, s, a, 1e-11)
		if s.blocks[0].mirrors != nil {
			t.Errorf("%s: still taken for positive definite", name)
		}
	}
}

// Small inductors force pivots far from the diagonal, which an order made for the diagonal cannot bear.
func TestInductorMeshKeepsItsFillBounded(t *testing.T) {
	const side = 50
	mesh := func(impedance, admittance float64) matrix {
		c := circuit{n: side * side}
		for node := range side * side {
			c.conduct(node, ground, admittance)
			for _, step := range []int{1, side} {
				if node/step%side > 0 {
					branch := c.source(node, node-step)
					c.add(branch, branch, -impedance)
				}
			}
		}
		return c.matrix()
	}
	easy, hard := mesh(10, 10), mesh(1e-2, 1e-4)
	s := factored(t, easy, nil)
	onDiagonal := s.Stats().Entries
	solveChecked(t, s, hard, 1e-11)
	got := s.Stats().Entries
	if got > 5*onDiagonal {
		t.Errorf("%d entries, against %d with diagonal pivots", got, onDiagonal)
	}
}
