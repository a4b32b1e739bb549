package mna_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/mna"
)

// The chains here are large enough to be taken in units, and their last unit is not full.
const chainLength, chainRate = 2003, 0.5

// chain returns squares from each node to the next, and voltages that are equal over stretches, where the squares' terms are all zero.
func chain(rng *rand.Rand) (s *mna.System, device *costlySquare, x []float64) {
	b, device := withNodes(chainLength+1), &costlySquare{}
	group := b.Group(device)
	x = []float64{0, 0}
	for i := range mna.Index(chainLength) {
		group.Add(0, 1+i, 2+i)
		x = append(x, x[1+i]+float64(rng.IntN(40)/39)*rng.NormFloat64())
	}
	return b.Build(), device, x
}

// expectChain holds a chain's equations at x to their closed form.
func expectChain(t *testing.T, s *mna.System, x, residual, jacobian []float64) {
	t.Helper()
	wantResidual, wantJacobian, slot := make([]float64, len(residual)), make([]float64, len(jacobian)), s.Pattern().Slot
	wantJacobian[0] = 1
	for p := mna.Index(1); p <= chainLength; p++ {
		v := x[p] - x[p+1]
		flow, slope := v*v+chainRate*v*v*v, 2*v+chainRate*3*v*v
		for k, sign := range []float64{1, -1} {
			row := p + mna.Index(k)
			wantResidual[row] += sign * flow
			wantJacobian[slot(row, p)] += sign * slope
			wantJacobian[slot(row, p+1)] -= sign * slope
		}
	}
	near := func(a, b float64) bool { return math.Abs(a-b) < 1e-12 }
	if !slices.EqualFunc(residual, wantResidual, near) || !slices.EqualFunc(jacobian, wantJacobian, near) {
		t.Error("the equations differ from their closed form")
	}
}

func TestIdleInstancesAreLeftOutOnlyWhileTheyAreIdle(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	s, _, first := chain(rng)
	load(s, first, chainRate)
	restore, _ := s.Save()
	for range 5 {
		_, _, x := chain(rng)
		residual, jacobian := load(s, x, chainRate)
		expectChain(t, s, x, residual, jacobian)
	}
	restore()
	residual, jacobian := make([]float64, s.Size()), make([]float64, len(s.Pattern().Col))
	s.Assemble(first, chainRate, residual, jacobian)
	expectChain(t, s, first, residual, jacobian)
}

func TestARevisionEvaluatesOnlyWhatHasMoved(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	s, device, x := chain(rng)
	residual, jacobian := load(s, x, chainRate)
	floor, pattern := slices.Repeat([]float64{1e-6}, chainLength), s.Pattern()
	for _, c := range []struct {
		nodes     []mna.Index
		evaluated int
	}{{[]mna.Index{4}, 8}, {[]mna.Index{9, 700, chainLength + 1}, 16 + 8 + 3}, {nil, 0}} {
		for _, node := range c.nodes {
			move := rng.NormFloat64()
			x[node] += move
			for row := max(node-1, 1); row <= min(node+1, chainLength+1); row++ {
				residual[row] += jacobian[pattern.Slot(row, node)] * move
			}
		}
		s.Observe(x)
		device.evaluated = 0
		if !private.Of(s).FindUnsettled(1e-3, floor) || private.Of(s).Revise(&mna.Point{}, chainRate, residual, jacobian) {
			t.Fatal("there was no plain revision")
		}
		expectChain(t, s, x, residual, jacobian)
		if device.evaluated != c.evaluated {
			t.Errorf("after a move of %v, %d instances were evaluated, not %d", c.nodes, device.evaluated, c.evaluated)
		}
	}
	for i := range x {
		x[i] += float64(i)
	}
	s.Observe(x)
	if private.Of(s).FindUnsettled(1e-3, floor) {
		t.Error("a revision is offered although everything has moved")
	}
}
