package mna_test

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/mna"
)

// manyPasses is more than any kernel waits for.
const manyPasses = 400

// What a system gives at first, by its lists, it must still give once they have become machine code. A large one only extrapolates so.
func TestMachineCodeGivesWhatTheListsGive(t *testing.T) {
	for seed, nodes := range []int{1, 2, 5, 9, 40, 40, 700} {
		rng, b := rand.New(rand.NewPCG(uint64(seed), 0)), withNodes(nodes)
		node := func() mna.Index { return mna.Index(rng.IntN(nodes + 1)) }
		squares := b.Group(square{ceiling: float64(seed % 2)})
		resistor(b, 1, 0, 3)
		for k := range 2 * nodes {
			resistor(b, node(), node(), rng.Float64())
			capacitor(b, node(), node()*mna.Index(k%2), rng.Float64())
			b.Conductance(pair(node(), node()), pair(node(), node()), rng.NormFloat64())
			squares.Add(0, node(), node())
		}
		s := b.Build()
		x, moved := make([]float64, s.Size()), make([]float64, s.Size())
		for i := 1; i < len(x); i++ {
			x[i], moved[i] = rng.NormFloat64(), rng.NormFloat64()
		}
		results := func() []float64 {
			residual, jacobian := load(s, x, 7.3)
			q := make([]float64, s.Size())
			s.Observe(moved)
			s.Charges(moved, q)
			return slices.Concat(residual, jacobian, q)
		}
		adjust := s.Adjuster(pair(1, 0), pair(1, 0), 3)
		for _, g := range []float64{3, 5} {
			adjust(g)
			first := results()
			if first[s.Size()+int(s.Pattern().Slot(1, 1))] == 0 {
				t.Fatal("the matrix is empty")
			}
			for pass := range manyPasses {
				if !slices.Equal(results(), first) {
					t.Fatalf("%d nodes, %g S: pass %d differs from the first", nodes, g, pass)
				}
			}
		}
	}
}

// costlySquare may be bypassed, and counts the instances that it evaluates.
type costlySquare struct {
	square
	evaluated int
}

func (*costlySquare) MayBypass() bool { return true }

func (c *costlySquare) Eval(at *mna.Point, rows mna.Rows) {
	c.evaluated += rows.Count
	c.square.Eval(at, rows)
}

func TestAnInstanceAtRestFollowsItsTangent(t *testing.T) {
	const count, span, creep = 2000, 0.01, 0.004
	b, device := withNodes(count), &costlySquare{}
	group := b.Group(device)
	for i := range mna.Index(count) {
		group.Add(0, 1+i, 0)
	}
	s := b.Build()
	x := append([]float64{0}, slices.Repeat([]float64{1}, count)...)
	load(s, x, 0)
	// Each move is within the span, but the third takes the first node beyond it.
	for k, want := range []struct {
		evaluated       int
		current, charge float64
	}{{0, 1 + 2*creep, 1 + 3*creep}, {0, 1 + 4*creep, 1 + 6*creep}, {8, 1.012 * 1.012, 1.012 * 1.012 * 1.012}} {
		x[1], device.evaluated = 1+creep*float64(k+1), 0
		residual, q := make([]float64, s.Size()), make([]float64, s.Size())
		s.Observe(x)
		private.Of(s).EvaluateMoved(&mna.Point{}, span)
		s.Assemble(x, 0, residual, nil)
		s.Charges(x, q)
		expect(t, "the instances evaluated, the current and the charge", []float64{float64(device.evaluated), residual[1], q[1]}, float64(want.evaluated), want.current, want.charge)
	}
	s.Rewind(x)
	private.Of(s).EvaluateMoved(&mna.Point{}, span)
	if device.evaluated < count {
		t.Errorf("only %d instances were evaluated after a step back", device.evaluated)
	}
}
