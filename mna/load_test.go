package mna_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/pinch-sim/pinch/mna"
)

func TestLinearStamps(t *testing.T) {
	b := withNodes(2)
	resistor(b, 1, 2, 2)
	resistor(b, 0, 2, 3)
	capacitor(b, 2, 0, 0.5)
	b.Conductance(pair(2, 0), pair(1, 0), 7) // a transconductance
	branch(b, 1, 0)
	s := b.Build()
	residual, jacobian := load(s, []float64{0, 5, 1, -4}, 10)
	expect(t, "the residual", residual, 0, 2*4-4, -2*4+3+10*0.5+7*5, 5)
	expect(t, "the Jacobian", dense(s, jacobian),
		2, -2, 1,
		-2+7, 2+3+10*0.5, 0,
		1, 0, 0)
	if !s.IsLinear() || jacobian[0] != 1 || !slices.Equal(s.Dynamic(), []bool{false, false, true, false}) {
		t.Errorf("linear: %v; ground's entry: %g; rows with charge: %v", s.IsLinear(), jacobian[0], s.Dynamic())
	}
}

func TestResidualKeepsASmallConductanceBesideALargeOne(t *testing.T) {
	b := withNodes(2)
	resistor(b, 1, 2, 1e9)
	resistor(b, 2, 0, 1e-12)
	residual, _ := load(b.Build(), []float64{0, 1, 1}, 0)
	expect(t, "the residual", residual, 0, 0, 1e-12)
}

func TestBatchAddsCurrentsAndCharges(t *testing.T) {
	b := withNodes(2)
	b.Group(square{}).Add(0, 1, 2)
	s := b.Build()
	residual, jacobian := load(s, []float64{0, 3, 1}, 10)
	expect(t, "the residual", residual, 0, 4+10*8, -4-10*8)
	expect(t, "the Jacobian", dense(s, jacobian), 124, -124, -124, 124)

	l := s.Linearize(func(i mna.Index) string { return string(rune('a' + i - 1)) })
	expect(t, "G and C", []float64{l.G.At(0, 0), l.G.At(1, 0), l.C.At(1, 1), l.C.At(0, 1)}, 4, -4, 12, -12)
	if s.IsLinear() || !slices.Equal(l.Unknowns, []string{"a", "b"}) {
		t.Errorf("linear: %v; unknowns: %v", s.IsLinear(), l.Unknowns)
	}

	moved, q := []float64{0, 3.5, 1}, make([]float64, 3)
	s.Observe(moved)
	drift, _ := s.Drift(0.1, []float64{0.25})
	expect(t, "the drift", []float64{drift}, 0.5/(0.1*2.5+0.25))
	s.Charges(moved, q)
	expect(t, "the charge along its tangent", q, 0, 8+12*0.5, -8-12*0.5)
}

func TestLimitedInputsAreExtrapolated(t *testing.T) {
	b := withNodes(1)
	b.Group(square{ceiling: 1}).Add(0, 1, 0)
	s := b.Build()
	residual, jacobian := load(s, []float64{0, 4}, 0)
	expect(t, "the current along the tangent at 1 V", residual, 0, 1+2*3)
	expect(t, "its slope", dense(s, jacobian), 2)
	if !s.Evaluate(&mna.Point{}, true) || s.Evaluate(&mna.Point{}, false) {
		t.Error("Evaluate must report limiting when, and only when, it is allowed")
	}
}

func TestAnInstanceWithoutAFiniteValueIsNamed(t *testing.T) {
	b := withNodes(2)
	group := b.Group(square{})
	group.Add(70, 1, 0)
	group.Add(71, 2, 0)
	s := b.Build()
	load(s, []float64{0, 1, 1e200}, 0)
	if owner, found := s.NotFinite(); !found || owner != 71 || s.InputOwner(0) != 70 {
		t.Errorf("the owner is %d, found: %v; the first input's is %d", owner, found, s.InputOwner(0))
	}
}

func TestAnImposedNodeSwallowsCurrents(t *testing.T) {
	b := withNodes(2)
	resistor(b, 1, 2, 2)
	b.Group(square{}).Add(0, 2, 0)
	equation, _ := b.Impose(2)
	b.Conductance(mna.Only(equation), mna.Only(1), -3) // v2 = 3·v1
	if _, again := b.Impose(2); again {
		t.Error("a node was imposed twice")
	}
	s := b.Build()
	residual, jacobian := load(s, []float64{0, 1, 5}, 1)
	expect(t, "the residual", residual, 0, -8, 5-3)
	expect(t, "the Jacobian", dense(s, jacobian), 2, -2, -3, 1)
}

func TestSmallSignalTermsCountOnlyInAC(t *testing.T) {
	b := withNodes(1)
	resistor(b, 1, 0, 2)
	b.SmallSignalConductance(pair(1, 0), pair(1, 0), 5)
	b.Excite(pair(0, 1), 1i)
	s := b.Build()
	_, g := load(s, []float64{0, 1}, 0)
	expect(t, "G", dense(s, g), 2)
	phasors := s.SmallSignal(g)
	expect(t, "G in AC", dense(s, g), 7)
	if !slices.Equal(phasors, []complex128{0, -1i}) {
		t.Errorf("the phasors are %v", phasors)
	}
}

func TestAdjustedConductancesCanBeRestored(t *testing.T) {
	b := withNodes(1)
	resistor(b, 0, 1, 2)
	resistor(b, 1, 0, 3)
	s, x := b.Build(), []float64{0, 1}
	restore, _ := s.Save()
	adjust := s.Adjuster(pair(0, 1), pair(0, 1), 2)
	if s.Adjuster(pair(0, 1), pair(0, 1), 2) != nil {
		t.Error("one term was handed out twice")
	}
	adjust(1e20) // must leave no rounding behind
	load(s, x, 0)
	adjust(4)
	residual, jacobian := load(s, x, 0)
	expect(t, "adjusted, the current and its slope", []float64{residual[1], jacobian[1]}, 7, 7)
	restore()
	residual, jacobian = load(s, x, 0)
	expect(t, "restored, the current and its slope", []float64{residual[1], jacobian[1]}, 5, 5)
}

func randomMesh(r *rand.Rand, nodes, devices int) (s *mna.System, x []float64) {
	b := withNodes(nodes)
	node := func() mna.Index { return r.Int32N(int32(nodes) + 1) }
	group := b.Group(square{})
	for k := range devices {
		group.Add(int32(k), node(), node())
		b.Conductance(pair(node(), node()), pair(node(), node()), r.NormFloat64())
		b.Capacitance(pair(node(), node()), pair(node(), node()), r.NormFloat64())
	}
	branch(b, node(), node())
	s = b.Build()
	x = make([]float64, s.Size())
	for i := range x[1:] {
		x[i+1] = r.NormFloat64()
	}
	return s, x
}

func TestTheJacobianIsTheResidualsDerivative(t *testing.T) {
	const h, rate = 1e-5, 3
	r := rand.New(rand.NewPCG(1, 2))
	for range 100 {
		s, x := randomMesh(r, 1+r.IntN(20), r.IntN(40))
		_, jacobian := load(s, x, rate)
		entries, n := dense(s, jacobian), s.Size()-1
		for col := range n {
			up, down := slices.Clone(x), slices.Clone(x)
			up[col+1] += h
			down[col+1] -= h
			above, _ := load(s, up, rate)
			below, _ := load(s, down, rate)
			for row := range n {
				want := (above[row+1] - below[row+1]) / (2 * h)
				if !(math.Abs(entries[row*n+col]-want) < 1e-5) {
					t.Fatalf("entry (%d,%d) is %g, but the residual's slope is %g", row+1, col+1, entries[row*n+col], want)
				}
			}
		}
	}
}

// threads deals the tasks out to so many goroutines.
type threads int

func (n threads) Threads() int { return int(n) }

func (n threads) Run(tasks int, task func(worker, i int)) {
	var running sync.WaitGroup
	for worker := range int(n) {
		running.Go(func() {
			for i := worker; i < tasks; i += int(n) {
				task(worker, i)
			}
		})
	}
	running.Wait()
}

type countingRunner struct {
	mna.Runner
	runs int
}

func (r *countingRunner) Run(tasks int, task func(worker, i int)) {
	r.runs++
	r.Runner.Run(tasks, task)
}

func TestThreadsGiveTheSameBits(t *testing.T) {
	s, x := randomMesh(rand.New(rand.NewPCG(3, 4)), 5000, 60_000)
	wantResidual, wantJacobian := load(s, x, 3)
	load(s, make([]float64, len(x)), 0)
	runner := &countingRunner{Runner: threads(3)}
	s.SetRunner(runner)
	residual, jacobian := load(s, x, 3)
	if !slices.Equal(residual, wantResidual) || !slices.Equal(jacobian, wantJacobian) {
		t.Error("three threads give other bits than one")
	}
	if runner.runs == 0 {
		t.Error("the system is too small to use threads")
	}
}
