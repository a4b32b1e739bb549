package engine

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/pinch-sim/pinch/internal/vector"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/internal/par"
)

// sink is a batch of one current f(v) from a node to ground.
type sink func(v float64) (i, g float64)

func (sink) Shape() mna.Shape {
	port := mna.Pins{P: 0, N: mna.NoPin}
	return mna.Shape{Inputs: []mna.Pins{port}, Terms: []mna.Term{{Pins: port, Reads: []int{0}}}}
}

func (f sink) Eval(_ *mna.Point, rows mna.Rows) { rows.Out[0], rows.Out[1] = f(rows.In[0]) }

const node = mna.Index(1)

// oneNode returns the engine of c·dv/dt + f(v) = 0.
func oneNode(t *testing.T, c float64, f sink) *Engine {
	b := mna.NewBuilder(1)
	b.Unknown(mna.Voltage)
	b.Capacitance(mna.Only(node), mna.Only(node), c)
	b.Group(f).Add(0, node)
	options := &netlist.Options{RelTol: 1e-3, VnTol: 1e-6, AbsTol: 1e-12, ChgTol: 1e-14, TrTol: defaultTrTol}
	pool := par.New(1)
	t.Cleanup(pool.Close)
	return New(t.Context(), b.Build(), options, pool, &Counts{})
}

// finalValue runs a transient from v(0).
func finalValue(t *testing.T, e *Engine, from, stop float64) float64 {
	r, err := e.Transient(netlist.Transient{Step: stop, Stop: stop}, Start{Initial: map[mna.Index]float64{node: from}})
	for err == nil && !r.Done() {
		err = r.Advance()
	}
	if err != nil {
		t.Fatal(err)
	}
	return r.X[node]
}

func expectNear(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g ± %.3g", what, got, want, tolerance)
	}
}

// Newton's method alone diverges on an arctangent, from anywhere beyond 1.4 of its zero.
func TestContinuationFindsWhatNewtonMisses(t *testing.T) {
	e := oneNode(t, 0, func(v float64) (i, g float64) { return math.Atan(v - 30), 1 / (1 + (v-30)*(v-30)) })
	if err := e.OperatingPoint(Start{}); err != nil {
		t.Fatal(err)
	}
	expectNear(t, "the zero", e.X[node], 30, 1e-6)
}

func TestAFailureNamesItsUnknown(t *testing.T) {
	e := oneNode(t, 0, func(v float64) (i, g float64) { return 2 + math.Sin(v+1), math.Cos(v + 1) })
	failure, ok := errors.AsType[*Failure](e.OperatingPoint(Start{}))
	if !ok || failure.Unknown != node || failure.Stepping {
		t.Errorf("an equation without a zero gives %+v", failure)
	}
}

// The logistic equation starts far below any tolerance, and its growth must still be followed.
func TestGrowthFromATinyStartIsKept(t *testing.T) {
	const start, rate = 1e-12, 200
	logistic := func(v float64) (i, g float64) { return -rate * v * (1 - v), -rate * (1 - 2*v) }
	expectNear(t, "v", finalValue(t, oneNode(t, 1, logistic), start, 10), 1, 1e-4)
}

func TestStepsShorterThanTheSpacingOfTimesAddUp(t *testing.T) {
	const start, h, steps = 1000.0, 3e-17, 100_000
	now := instant{t: start}
	for range steps {
		now = now.after(h)
		if now.early < 0 || now.t-now.early < now.passed() {
			t.Fatalf("%+v is not rounded up", now)
		}
	}
	expectNear(t, "the time passed", -now.until(start), steps*h, 1e-6*h)
}

func TestArcsFindTheirTurnsAndCrossings(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 1000 {
		// A parabola with its peak of 1 at a known place, through samples at 0, 1 and −0.7.
		peak, bend := random.Float64(), 0.1+random.Float64()
		value := func(place float64) float64 { return 1 - bend*(place-peak)*(place-peak) }
		const third = -0.7
		p := path{endWeight: 1 / (1 - third), thirdWeight: 1 / (third * (third - 1))}
		a := p.arc(value(0), value(1), value(third))
		place, _ := a.turn()
		_, high := a.span()
		expectNear(t, "the peak's place", place, peak, 1e-12)
		expectNear(t, "the peak", high, 1, 1e-12)
		expectNear(t, "the rise", a.placeOf(value(peak/2), 0, peak), peak/2, 1e-8)
		expectNear(t, "the fall", a.placeOf(value((1+peak)/2), peak, 1), (1+peak)/2, 1e-8)
	}
}

// Each formula gives the slope of a polynomial of its order exactly, on uneven steps.
func TestFormulasDifferentiateTheirPolynomials(t *testing.T) {
	for formula, square := range map[method]float64{backwardEuler: 0, trapezoidal: 1, gear: 1} {
		q := func(t float64) []float64 { return []float64{2 + 3*t + square*t*t} }
		in := integrator{
			past:  [3]*sample{{h: 0.3, q: q(0)}, {q: q(-0.3)}},
			slope: []float64{3}, history: []float64{0}, tolerances: vector.Tolerances{Charged: []mna.Index{0}},
		}
		const h = 0.5
		rate := in.prepare(formula, h)
		expectNear(t, "the slope", rate*q(h)[0]+in.history[0], 3+2*square*h, 1e-12)
	}
}
