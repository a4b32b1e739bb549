package solver_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pinch-sim/pinch/solver"
)

// rampMove is the integral of dw/dt = exp(v/v0) − exp(1/v0), with v0 = 0.125, while v falls at a slope to the threshold of 1 V.
func rampMove(v, slope float64) float64 {
	const v0 = 0.125
	return (v0*(math.Exp(v/v0)-math.Exp(1/v0)) - (v-1)*math.Exp(1/v0)) / slope
}

// A voltage falls from just above a threshold, which it passes early in the first step after the corner.
func TestAMoveThatEndsJustAfterACornerIsKept(t *testing.T) {
	const slope, rise = 200.0, 1e-9
	for name, device := range map[string]struct{ cards, state string }{
		"built in":    {"n1 a 0 cell\n.model cell linares(v0=0.125 w0=0.1)", "@n1[w]"},
		"behavioural": {"b1 0 w i=exp(max(v(a),1)/0.125)-exp(8)\nc1 w 0 1\n.ic v(w)=0.1", "v(w)"},
	} {
		for _, edge := range []float64{0, rise} {
			for _, v := range []float64{1.005, 1.01, 1.02, 1.04} {
				t.Run(fmt.Sprintf("%s/edge=%g/v=%g", name, edge, v), func(t *testing.T) {
					source := fmt.Sprintf("v1 a 0 pwl(0 0 1m 0 %g %g %g 0)\n", 1e-3+edge, v, 1e-3+edge+v/slope)
					_, plot := runWith(t, source+device.cards+"\n.tran 1 1", solver.Options{})
					want := rampMove(v, slope)
					got, _ := plot.At(device.state, 1)
					if !(math.Abs(got-0.1-want) < 0.01*want+3e-5) {
						t.Errorf("the state moves by %g, want %g", got-0.1, want)
					}
				})
			}
		}
	}
}
