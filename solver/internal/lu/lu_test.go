package lu

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

func fromRows(rows ...[]float64) matrix {
	c := circuit{n: len(rows)}
	for i, row := range rows {
		for j, v := range row {
			c.add(i, j, v)
		}
	}
	return c.matrix()
}

// checkAgainstGonum compares a solution with that of dense LU on the matrix
// with its rows scaled, allowing for the condition number.
func checkAgainstGonum(t *testing.T, s *Solver, a matrix, rng *rand.Rand) {
	t.Helper()
	n := a.size()
	b := a.times(randomVector(rng, n))
	size, dense := make([]float64, n), mat.NewDense(n, n, nil)
	a.each(func(row, _ int, v *float64) { size[row] += math.Abs(*v) })
	a.each(func(row, col int, v *float64) { dense.Set(row, col, *v/size[row]) })
	var oracle mat.LU
	oracle.Factorize(dense)
	before := slices.Clone(a.values)
	err := s.Factor(a.values)
	if !slices.Equal(before, a.values) {
		t.Fatal("Factor changed its argument")
	}
	var want mat.VecDense
	if !(oracle.Cond() < 1e14) || oracle.SolveVecTo(&want, false, mat.NewVecDense(n, floats.DivTo(make([]float64, n), b, size))) != nil {
		return // singular to working precision, so either outcome is right
	}
	if err != nil {
		t.Fatalf("%v, with condition number %g", err, oracle.Cond())
	}
	x := slices.Clone(b)
	s.Solve(x)
	const tolerance = growthLimit * 0x1p-52
	e := a.backwardError(x, b)
	if !(e <= tolerance) {
		t.Fatalf("backward error %g", e)
	}
	distance := floats.Distance(x, want.RawVector().Data, 2) / want.Norm(2)
	if !(distance <= tolerance*oracle.Cond()) {
		t.Fatalf("error %g, with condition number %g", distance, oracle.Cond())
	}
}

func decades(rng *rand.Rand, span float64) float64 { return math.Pow(10, span*(rng.Float64()-0.5)) }

// randomCircuit takes its topology from one generator and its values from another.
func randomCircuit(topology, rng *rand.Rand, nodes int) matrix {
	var c circuit
	c.nodes(nodes)
	node := func() int { return topology.IntN(nodes+1) - 1 }
	switched := func() float64 { return float64(rng.IntN(2)) * decades(rng, 8) }
	for i := range nodes {
		c.conduct(i, ground, 1e-12)
		earlier := topology.IntN(i+1) - 1
		if topology.IntN(5) == 0 {
			c.source(i, earlier)
		} else {
			c.conduct(i, earlier, decades(rng, 6))
		}
		c.conduct(node(), node(), switched())
		if topology.IntN(3) == 0 {
			c.control(node(), node(), node(), node(), switched())
		}
	}
	return c.matrix()
}

// randomUnsymmetric has a zero-free permutation somewhere, and is reducible when it has few other entries.
func randomUnsymmetric(topology, rng *rand.Rand, n int) matrix {
	c := circuit{n: n}
	extra := 1 + topology.IntN(7)
	for row, col := range topology.Perm(n) {
		scale := decades(rng, 24)
		c.add(row, col, scale*rng.NormFloat64())
		for range topology.IntN(extra + 1) {
			c.add(row, topology.IntN(n), scale*float64(rng.IntN(3))*rng.NormFloat64()*decades(rng, 4))
		}
	}
	return c.matrix()
}

func TestRandomMatricesWithChangingValues(t *testing.T) {
	families := map[string]func(topology, rng *rand.Rand, n int) matrix{"circuit": randomCircuit, "unsymmetric": randomUnsymmetric}
	for name, build := range families {
		t.Run(name, func(t *testing.T) {
			var repivoted, withCore int
			for seed := range 300 {
				rng := newRandom(-seed)
				n := 1 + rng.IntN(10+seed/2)
				s := New(build(newRandom(seed), rng, n).Pattern, nil)
				for range 5 {
					checkAgainstGonum(t, s, build(newRandom(seed), rng, n), rng)
				}
				repivoted += min(s.Stats().Pivotings-1, 1)
				if slices.ContainsFunc(s.blocks, func(b *block) bool { return b.core != nil }) {
					withCore++
				}
			}
			if repivoted < 10 || withCore < 10 {
				t.Errorf("only %d matrices needed new pivots, and %d used fronts", repivoted, withCore)
			}
		})
	}
}

func TestMeshPivotsAfreshWhenItsDiagonalFails(t *testing.T) {
	a, rng := readCrossbar(24), newRandom(1)
	s := New(a.Pattern, nil)
	solveChecked(t, s, a, 1e-14)
	for _, diagonal := range []float64{1e-13, 0} {
		a.each(func(row, col int, v *float64) {
			*v = rng.NormFloat64()
			if row == col && row%2 == 0 {
				*v *= diagonal
			}
		})
		solveChecked(t, s, a, 1e-11)
	}
	if s.Stats().Pivotings < 2 {
		t.Errorf("%+v", s.Stats())
	}
}

func TestIdentityRowsThenTimeSteps(t *testing.T) {
	base := writeCrossbar(6)
	s, rng := New(base.Pattern, nil), newRandom(1)
	a := matrix{base.Pattern, slices.Clone(base.values)}
	a.each(func(row, col int, v *float64) {
		if row < 72 && row%3 == 0 {
			*v = 0
			if row == col {
				*v = 1
			}
		}
	})
	checkAgainstGonum(t, s, a, rng)
	for susceptance := 1e-9; susceptance < 1e9; susceptance *= 100 {
		copy(a.values, base.values)
		a.each(func(row, col int, v *float64) {
			if row == col {
				*v += susceptance
			}
		})
		checkAgainstGonum(t, s, a, rng)
	}
}

// wilkinson returns a matrix whose last row, on the diagonal pivots, grows by 1 + above at each step.
func wilkinson(n int, above float64) matrix {
	rows := make([][]float64, n)
	for i := range rows {
		rows[i] = make([]float64, n)
		for j := i + 1; j < n; j++ {
			rows[i][j] = -above
		}
		rows[i][i] = 1
	}
	rows[n-1] = slices.Repeat([]float64{1}, n)
	return fromRows(rows...)
}

func TestGrowthWithoutSmallPivots(t *testing.T) {
	for _, c := range []struct {
		n               int
		above, backward float64 // backward is 0 where only an error will do
	}{{9, 30, 1e-11}, {60, 30, 1e-11}, {25, 0.9, 1e-8}, {60, 0.9, 0}} {
		a := wilkinson(c.n, c.above)
		s := factored(t, wilkinson(c.n, 0), nil)
		if c.backward > 0 {
			solveChecked(t, s, a, c.backward)
		} else if err := s.Factor(a.values); !errors.Is(err, errUnstable) {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestNodeHeldByGminIsNotSingular(t *testing.T) {
	a := fromRows([]float64{1, -1}, []float64{-1, 1 + 0x1p-40})
	s, x := New(a.Pattern, nil), []float64{0, 0x1p-40}
	if err := s.Factor(a.values); err != nil {
		t.Fatal(err)
	}
	s.Solve(x)
	if x[0] != 1 || x[1] != 1 {
		t.Errorf("x = %v, want ones", x)
	}
}

func TestSingularMatricesNameAnUnknown(t *testing.T) {
	floating := circuit{n: 4}
	floating.conduct(0, ground, 1)
	floating.conduct(1, 3, 1.0/49)
	floating.conduct(2, 0, 1)
	loop := circuit{n: 1}
	loop.source(0, ground)
	loop.source(0, ground)
	unconnected := circuit{n: 3}
	unconnected.conduct(0, 2, 1)
	mesh := readCrossbar(20)
	mesh.each(func(_, col int, v *float64) {
		if col == 421 {
			*v = 0
		}
	})
	for name, c := range map[string]struct {
		a        matrix
		unknowns []int
	}{
		"floating resistor":   {floating.matrix(), []int{1, 3}},
		"source loop":         {loop.matrix(), []int{1, 2}},
		"unconnected node":    {unconnected.matrix(), []int{1}},
		"zero":                {fromRows([]float64{0}), []int{0}},
		"zero column":         {fromRows([]float64{1, 0, 2}, []float64{3, 0, 4}, []float64{5, 0, 7}), []int{1}},
		"zero column in mesh": {mesh, []int{421}},
	} {
		s := New(c.a.Pattern, nil)
		for range 2 {
			var singular *SingularError
			if err := s.Factor(c.a.values); !errors.As(err, &singular) || !slices.Contains(c.unknowns, singular.Index) {
				t.Errorf("%s: got %v, want one of %v", name, err, c.unknowns)
			}
		}
	}
}

func TestSolverRecoversFromBadValues(t *testing.T) {
	for _, a := range []matrix{synapse(1), ring(5), cellularNetwork(3), writeCrossbar(12)} {
		s, bad := New(a.Pattern, nil), slices.Clone(a.values)
		for e := 0; e < len(bad); e += 1 + len(bad)/150 {
			bad[e] = []float64{math.NaN(), math.Inf(1), math.Inf(-1)}[e%3]
			var notFinite *NotFiniteError
			if err := s.Factor(bad); !errors.As(err, &notFinite) || notFinite.Col != int(a.Col[e]) ||
				e < int(a.RowStart[notFinite.Row]) || e >= int(a.RowStart[notFinite.Row+1]) {
				t.Fatalf("entry %d = %v: got %v", e, bad[e], err)
			}
			bad[e] = a.values[e]
			solveChecked(t, s, a, 1e-13)
		}
		x := make([]float64, a.size())
		if err := s.Factor(make([]float64, len(bad))); err == nil {
			t.Error("factored the zero matrix")
		}
		s.Solve(x)
		if !math.IsNaN(x[0]) {
			t.Errorf("x[0] = %v after a failed Factor", x[0])
		}
		if err := s.Factor(bad[1:]); err == nil {
			t.Error("accepted too few values")
		}
		solveChecked(t, s, a, 1e-13)
	}
}

func TestExtremeValuesGiveAnErrorOrASolution(t *testing.T) {
	for seed := range 1500 {
		rng := newRandom(seed)
		good := randomUnsymmetric(rng, rng, 2+seed%80)
		s, a := New(good.Pattern, nil), matrix{good.Pattern, slices.Clone(good.values)}
		for range 3 {
			for e := range a.values {
				a.values[e] = []float64{0, 1, -1, 1, 5e-324, 1e-300, 1e300, -math.MaxFloat64}[rng.IntN(2+seed%7)]
			}
			if s.Factor(a.values) == nil && seed%7 <= 2 {
				solveChecked(t, s, a, 1e-11)
			}
		}
		checkAgainstGonum(t, s, good, rng)
	}
}

func TestEmptyMatrix(t *testing.T) {
	for _, p := range []Pattern{{}, {RowStart: []int32{0}}} {
		s := New(p, nil)
		if err := s.Factor(nil); err != nil {
			t.Error(err)
		}
		s.Solve(nil)
	}
}

func TestGroundedSourcesAreSingletons(t *testing.T) {
	a := ring(9)
	s := factored(t, a, nil)
	if len(s.blocks) != 1 || s.blocks[0].end-s.blocks[0].first != 9 {
		t.Errorf("blocks start at %v", s.blockStart)
	}
}
