package solver_test

import (
	"fmt"
	"math"
	"testing"
)

// v³ − v = i has three solutions for |i| < 2/√27. A sweep stays on the branch that it came by, up to the fold.
func TestSweepKeepsItsBranchUpToTheFold(t *testing.T) {
	const turn = 0.5773502691896258 // 1/√3
	for _, step := range []float64{0.003, 0.02, 0.0641, 0.11, -0.003, -0.05} {
		from := -math.Copysign(1, step)
		o := simulate(t, fmt.Sprintf("i1 0 a 0 | b1 a 0 i=v(a)*v(a)*v(a)-v(a) | .nodeset v(a)=%g | .dc i1 %g %g %g", from, from, -from, step))
		currents := o.signal("i(i-sweep)")
		for k, got := range o.signal("a") {
			side := from
			if currents[k]*from < turn*turn*turn-turn {
				side = -from
			}
			want := side * root(func(v float64) float64 { return v*v*v - v - side*currents[k] }, turn, 2)
			expectNear(t, fmt.Sprintf("with steps of %g, v(a) at %g A", step, currents[k]), got, want, 1e-7)
		}
	}
}

// Each pass of the inner sweep starts far from where the last one ended.
func TestNestedSweepOfASelector(t *testing.T) {
	o := simulate(t, "v1 in 0 0 | v2 ref 0 0 | b1 in a i=1n*sinh(v(in,a)/0.12) | r1 a ref 10k | .dc v1 0 3 0.1 v2 0 1 0.5")
	inputs := o.signal("in")
	for k, got := range o.signal("a") {
		ref := 0.5 * float64(k/31)
		want := root(func(v float64) float64 { return (v-ref)/10e3 - 1e-9*math.Sinh((inputs[k]-v)/0.12) }, -1, 3)
		expectNear(t, fmt.Sprintf("v(a) at %g V and %g V", inputs[k], ref), got, want, 1e-7*math.Abs(want)+1e-10)
	}
}
