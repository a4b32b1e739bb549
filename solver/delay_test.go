package solver_test

import (
	"math"
	"math/cmplx"
	"testing"
)

// ramp rises from 0 to 1 between two times.
func ramp(t, from, to float64) float64 { return min(max((t-from)/(to-from), 0), 1) }

// A line of 50 Ω between 10 Ω and 1 kΩ rings as the bounce diagram says, though the .tran step resolves nothing.
func TestTransmissionLineReflects(t *testing.T) {
	const tau, edge, near, far = 7e-9, 1e-10, (10.0 - 50) / (10 + 50), (1e3 - 50) / (1e3 + 50)
	exact := func(t float64) (v float64) {
		for k, wave := 0.0, 50.0/60; k < 20; k, wave = k+1, wave*near*far {
			arrival := 1e-9 + (2*k+1)*tau
			v += wave * (1 + far) * ramp(t, arrival, arrival+edge)
		}
		return v
	}
	for _, line := range []string{"z0=50 td=7n", "zo=50 f={1/28n}", "z0=50 f=1g nl=7", "zo 50 td 3.5n l=2"} {
		o := simulate(t, "v1 in 0 pwl(1n 0 1.1n 1) | r1 in a 10 | t1 a 0 b 0 "+line+" | r2 b 0 1k | .tran 10n 100n")
		for time := 0.0; time < 100e-9; time += edge / 3 {
			expectNear(t, line, o.at("v(b)", time), exact(time), 1e-6)
		}
		points := len(o.signal("time"))
		if points > 400 {
			t.Errorf("%s takes %d points", line, points)
		}
	}
}

func TestTransmissionLineCarriesAJump(t *testing.T) {
	o := simulate(t, "v1 in 0 pwl(1 0 1 1) | r1 in a 50 | t1 a 0 b 0 z0=50 td=2 | .tran 1 10")
	for _, c := range [][3]float64{{2.999, 0.5, 0}, {3.001, 0.5, 1}, {4.999, 0.5, 1}, {5.001, 1, 1}, {10, 1, 1}} {
		expectNear(t, "v(a)", o.at("v(a)", c[0]), c[1], 1e-6)
		expectNear(t, "v(b)", o.at("v(b)", c[0]), c[2], 1e-6)
	}
}

func TestTransmissionLineFollowsASmoothWave(t *testing.T) {
	o := simulate(t, "v1 in 0 pwl(0 0 1u 2) | r1 in c 1m | c1 c 0 1 | e1 d 0 c 0 1 | r2 d a 50 | t1 a 0 b 0 z0=50 td=0.5 | r3 b 0 50 | .tran 0.1 1 0 0.1")
	for time := 0.49; time < 0.52; time += 1e-4 {
		expectNear(t, "v(b)", o.at("v(b)", time), -math.Expm1(-max(time-0.5-0.5e-6, 0)/1e-3), 5e-3)
	}
}

func TestTransmissionLineAtRest(t *testing.T) {
	o := simulate(t, "v1 in 0 3 | r1 in a 100 | t1 a 0 b 0 z0=50 td=1n | r2 b 0 200 | .op")
	expectNear(t, "v(b)", o.last("v(b)"), 2, 1e-9)
	// A charged line gives half its voltage to a matched load for twice its delay.
	o = simulate(t, "t1 a 0 b 0 z0=50 td=1 ic=4,0,4,0 | r1 b 0 50 | .tran 0.1 3 uic")
	expectNear(t, "during the pulse", o.at("v(b)", 1.99), 2, 1e-6)
	expectNear(t, "after it", o.at("v(b)", 2.01), 0, 1e-6)
}

// phasor returns point k of a signal of an AC analysis.
func (o *outcome) phasor(node string, k int) complex128 {
	o.t.Helper()
	values, err := o.plots[len(o.plots)-1].Phasors(node)
	if err != nil {
		o.t.Fatal(err)
	}
	return values[k]
}

func TestTransmissionLineInAC(t *testing.T) {
	o := simulate(t, "v1 a 0 ac 1 | t1 a 0 b 0 z0=50 td=1n | r2 b 0 200 | .ac lin 11 0 1g")
	for k := range 11 {
		sin, cos := math.Sincos(2 * math.Pi * float64(k) / 10)
		expectNear(t, "the error of v(b)", cmplx.Abs(o.phasor("b", k)-1/complex(cos, sin*50/200)), 0, 1e-9)
	}
}
