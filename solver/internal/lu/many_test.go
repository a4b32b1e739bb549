package lu

import (
	"math"
	"slices"
	"testing"

	"github.com/pinch-sim/pinch/internal/multi"
)

func TestManyRightHandSides(t *testing.T) {
	for _, w := range workloads() {
		a := w.build(w.small).shuffled(newRandom(1))
		for _, count := range []int{1, 5, a.size()} {
			random := newRandom(count)
			inputs, sources := make([]multi.Row, count), make([]multi.Source, count)
			for k := range inputs {
				copy(inputs[k][:], randomVector(random, multi.Width))
				sources[k] = multi.Source{Input: int32(k), Row: int32(random.IntN(a.size())), Weight: random.Float64()}
			}
			many := factored(t, a, nil).Many(sources)
			x := make([]multi.Row, a.size())
			for i := range x {
				x[i][i%multi.Width] = math.NaN() // what x holds beforehand must not count
			}
			many.Solve(x, inputs)
			for lane := range multi.Width {
				solution, b := make([]float64, a.size()), make([]float64, a.size())
				for i := range solution {
					solution[i] = x[many.Position[i]][lane]
				}
				for _, s := range sources {
					b[s.Row] += s.Weight * inputs[s.Input][lane]
				}
				e := a.backwardError(solution, b)
				if !(e <= 1e-13) {
					t.Errorf("%s, %d sources: backward error %g in lane %d", w.name, count, e, lane)
				}
			}
		}
	}
}

func TestRecentFactorsServeAgain(t *testing.T) {
	for _, a := range []matrix{readCrossbar(30), cellularNetwork(20)} {
		plain, keeping := New(a.Pattern, nil), New(a.Pattern, nil)
		keeping.KeepRecent()
		const distinct = 4
		for _, k := range []int{0, 1, 2, 1, 3, 3, 2, 1, 3} {
			changed := matrix{a.Pattern, slices.Clone(a.values)}
			changed.each(func(row, col int, v *float64) {
				if row == col {
					*v *= 1 + float64(k)/10
				}
			})
			if !slices.Equal(solveChecked(t, plain, changed, 1e-13), solveChecked(t, keeping, changed, 1e-13)) {
				t.Errorf("matrix %d has another solution with kept factors", k)
			}
		}
		got := keeping.Stats().Factorizations
		if got != distinct {
			t.Errorf("%d factorizations of %d matrices", got, distinct)
		}
	}
}

// At an operating point an inductor's pivots are off the diagonal, but they leave the mesh symmetric.
func TestMeshWithInductiveFeedsIsSymmetric(t *testing.T) {
	const side = 50
	c := circuit{n: side * side}
	for node := range side * side {
		for _, step := range []int{1, side} {
			if node/step%side > 0 {
				c.conduct(node, node-step, 10)
			}
		}
		if node%333 == 0 {
			pad := c.nodes(1)
			c.conduct(pad, ground, 1)
			c.source(node, pad)
		}
	}
	a := c.matrix()
	s := New(a.Pattern, nil)
	solveChecked(t, s, a, 1e-13)
	if s.blocks[0].mirrors == nil {
		t.Error("the mesh was not found symmetric")
	}
}
