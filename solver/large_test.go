package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/solver"
	"gonum.org/v1/gonum/mat"
)

// wiredArray returns an n×n crossbar with the given wire resistance, whose cells cell writes.
func wiredArray(n int, wire float64, drive string, cell func(i, j int) string) string {
	var cards strings.Builder
	for i := range n {
		fmt.Fprintf(&cards, "v%[1]d w%[1]d_-1 0 %[2]s\nvout%[1]d b%[3]d_%[1]d 0 0\n", i, drive, n)
		for j := range n {
			fmt.Fprintf(&cards, "rw%[1]d_%[2]d w%[1]d_%[3]d w%[1]d_%[2]d %[5]g\nrb%[1]d_%[2]d b%[1]d_%[2]d b%[4]d_%[2]d %[5]g\n%[6]s\n", i, j, j-1, i+1, wire, cell(i, j))
		}
	}
	return cards.String()
}

// The array is large enough for the iterative solver, and gonum's banded Cholesky gives the answer.
func TestLargeOperatingPoint(t *testing.T) {
	const n = 32
	for _, wire := range []float64{1, 300, 1e5} {
		random := rand.New(rand.NewPCG(5, 6))
		g, b := mat.NewSymBandDense(2*n*n, 2*n, nil), mat.NewVecDense(2*n*n, nil)
		stamp := func(p, q int, siemens float64) { // q < 0 is a fixed voltage
			g.SetSymBand(p, p, g.At(p, p)+siemens)
			if q >= 0 {
				g.SetSymBand(q, q, g.At(q, q)+siemens)
				g.SetSymBand(p, q, -siemens)
			}
		}
		o := simulate(t, wiredArray(n, wire, "1", func(i, j int) string {
			word, ohms := 2*(i*n+j), 1e4+1e5*random.Float64()
			left, below := word-2, word+1+2*n
			if j == 0 {
				left = -1
				b.SetVec(word, 1/wire)
			}
			if i == n-1 {
				below = -1
			}
			stamp(word, word+1, 1/ohms)
			stamp(word, left, 1/wire)
			stamp(word+1, below, 1/wire)
			return fmt.Sprintf("r%[1]d_%[2]d w%[1]d_%[2]d b%[1]d_%[2]d %[3]v", i, j, ohms)
		})+".op")
		var factors mat.BandCholesky
		var want mat.VecDense
		if !factors.Factorize(g) || factors.SolveVecTo(&want, b) != nil {
			t.Fatal("gonum found no solution")
		}
		for j := range n {
			current := want.AtVec(2*((n-1)*n+j)+1) / wire
			expectNear(t, fmt.Sprintf("column %d with %g Ω", j, wire), o.last(fmt.Sprintf("i(vout%d)", j)), current, 1e-7*math.Abs(current))
		}
		iterated := o.stats.Sweeps > 0
		if iterated != (wire < 1e3) {
			t.Errorf("with %g Ω there were %d sweeps", wire, o.stats.Sweeps)
		}
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	const size = 185 // from which the devices are shared among threads
	cards := wiredArray(size, 1, "sin(0 1 1k)", func(i, j int) string {
		return fmt.Sprintf("n%[1]d_%[2]d w%[1]d_%[2]d b%[1]d_%[2]d mem x0=0.%[3]d", i, j, 1+(7*i+3*j)%8)
	}) + ".model mem hp(roff=1meg uv=1p window=biolek) | .save i(vout*) | .tran 10u 50u 0 10u"
	one, two := attempt(t, "", cards, solver.Options{Threads: 1}).succeeded(), attempt(t, "", cards, solver.Options{Threads: 2}).succeeded()
	if !reflect.DeepEqual(one.plots, two.plots) {
		t.Error("the results differ")
	}
}

// One cell of the array turns on sharply in each cycle, while most devices rest. Later iterations then evaluate only that
// cell, and must also make up for what the iterative solver has left. So its law and the sum of all currents must hold.
func TestOneSwitchingCellInALargeArray(t *testing.T) {
	const n, thermalVoltage = 24, 8.617333e-5 * 300.15
	cards := wiredArray(n, 5, "sin(0 1 1k)", func(i, j int) string {
		return fmt.Sprintf("r%[1]d_%[2]d w%[1]d_%[2]d b%[1]d_%[2]d 5k | b%[1]d_%[2]d rest 0 i=1u*tanh(v(rest))*%[1]d.%[2]d", i, j)
	}) + "vrest rest 0 1 | ron w3_9 on 100 | don on b3_9 d | .model d d is=1n | .save i(v*) v(w3_9) v(on) v(b3_9) | .tran 40u 2m"
	o := simulate(t, cards)
	for k, time := range o.signal("time") {
		at := func(name string) float64 { return o.signal(name)[k] }
		current := (at("v(w3_9)") - at("v(on)")) / 100
		expectNear(t, fmt.Sprintf("the cell's current at %g s", time), current, 1e-9*math.Expm1((at("v(on)")-at("v(b3_9)"))/thermalVoltage), 0.01*math.Abs(current)+1e-9)
		sum := 0.0
		for i := range n {
			sum += at(fmt.Sprintf("i(v%d)", i)) + at(fmt.Sprintf("i(vout%d)", i))
		}
		expectNear(t, fmt.Sprintf("the sum of the currents at %g s", time), sum, 0, 1e-6)
	}
	if o.stats.Sweeps == 0 || o.stats.Iterations < o.stats.Steps*3/2 {
		t.Errorf("%d steps took %d iterations and %d sweeps", o.stats.Steps, o.stats.Iterations, o.stats.Sweeps)
	}
}

// Every node of the mesh is loaded alike, so each follows one RC lag, whatever ties them together.
func TestLinearMeshKeepsItsFactors(t *testing.T) {
	const n = 40
	var cards strings.Builder
	for node := range n * n {
		fmt.Fprintf(&cards, "c%[1]d n%[1]d 0 1n\nr%[1]d n%[1]d in 1k\n", node)
		for _, step := range []int{1, n} {
			if node/step%n > 0 {
				fmt.Fprintf(&cards, "r%[1]d_%[2]d n%[1]d n%[2]d 1\n", node, node-step)
			}
		}
	}
	const period, edge, width = 3e-6, 1e-7, 1.4e-6
	o := simulate(t, cards.String()+"v1 in 0 pulse(0 1 0 0.1u 0.1u 1.4u 3u) | .save v(n0) | .tran 0.1u 30u")
	ramp := func(since float64) float64 { return (since - 1e-6*(1-math.Exp(-since/1e-6))) / edge }
	want := 0.0
	for k := range 10 {
		since := float64(k+1) * period
		want += ramp(since) - ramp(since-edge) - ramp(since-edge-width) + ramp(since-2*edge-width)
	}
	expectNear(t, "the last voltage", o.last("v(n0)"), want, 1e-3)
	if o.stats.Factorizations > o.stats.Steps/10 {
		t.Errorf("%d factorizations in %d steps", o.stats.Factorizations, o.stats.Steps)
	}
}

// The matrix is large enough to be assembled in place. Every cell of the torus has 1 µF · dv/dt = −1 mS · v − 1 mS/V · v².
func TestHugeNonlinearTransient(t *testing.T) {
	const n = 175
	var cards strings.Builder
	cards.WriteString(".subckt cell x | c1 x 0 1u | r1 x 0 500 | b1 x 0 i=1m*v(x)*v(x) | .ic v(x)=1 | .ends\n")
	for i := range n {
		for j := range n {
			fmt.Fprintf(&cards, "x%[1]d_%[2]d n%[1]d_%[2]d cell\n", i, j)
			for k := range 9 {
				if k != 4 {
					fmt.Fprintf(&cards, "g%[1]d_%[2]d_%[3]d 0 n%[1]d_%[2]d n%[4]d_%[5]d 0 0.125m\n", i, j, k, (i+k/3+n-1)%n, (j+k%3+n-1)%n)
				}
			}
		}
	}
	o := simulate(t, cards.String()+"vmeter meter 0 1 | rmeter meter 0 1 | .save v(n0_0) v(n90_174) i(vmeter) | .tran 10u 0.3m")
	for _, node := range []string{"n0_0", "n90_174"} {
		expectNear(t, node, o.last(node), 1/(2*math.Exp(0.3)-1), 1e-4)
	}
	if o.stats.Sweeps == 0 || o.stats.MatrixEntries < 1<<18 {
		t.Errorf("%d entries took %d sweeps", o.stats.MatrixEntries, o.stats.Sweeps)
	}
}
