package devices_test

import (
	"fmt"
	"math"
	"testing"
)

const memristorPairs = ".include pinch:antiseries.lib | "

func TestAntiSeriesPair(t *testing.T) { // Merrikh-Bayat A5 to A8
	after := func(pulses, r, percent float64) memristorWant {
		return memristorPercent("@x1.nweight[r]", pulses*memristorPeriod, r, percent)
	}
	for values, wants := range map[string][]memristorWant{
		"":                  {after(400, 24659.2, 0.1), after(800, 9318.4, 0.1)},
		"r2=40k":            {after(400, 30412.0, 0.1)},
		"roff2=3995100":     {after(400, 35332.8, 0.1), after(800, 33041.9, 0.1)},
		"roff2=1698 r2=500": {after(200, 29090.4, 0.2), after(400, 10610.6, 0.2)},
	} {
		memristorCheck(t, memristorPairs+"v1 a 0 "+memristorPulses+") | x1 a middle 0 antiseries "+values, wants...)
	}
}

func TestAntiSeriesLearnsThenComputes(t *testing.T) { // A9
	memristorCheck(t, memristorPairs+"v1 a b "+memristorPulses+` 400) | v2 b 0 pwl(96.001m 0 96.001m 0.1) | vlearn learn 0 pwl(96m 1 96m 0)
		x1 a sum 0 learn antiseries_synapse | n1 sum y s | .model s summer(rf=10k)`,
		memristorWithin("v(y)", 95.8e-3, 0, 1e-6), memristorPercent("v(y)", 96.002e-3, -40.553e-3, 0.2))
}

// memristorSpikes sets node a to post − pre wherever that exceeds a gate.
func memristorSpikes(delay, gate float64) string {
	spike := func(t float64) string {
		return fmt.Sprintf("pwl(%g 0 %[1]g 1 %g 1 %[2]g -0.5 %g 0)", t, t+1e-3, t+21e-3)
	}
	return fmt.Sprintf("vpre pre 0 %s | vpost post 0 %s | b1 a 0 v=abs(v(post,pre)) > %g ? v(post,pre) : 0 | ", spike(10e-3), spike(10e-3+delay), gate)
}

func TestGatedSTDP(t *testing.T) {
	for _, c := range [][3]float64{{11e3, -515.4, 492.3}, {21e3, -265.3, 262.0}, {30e3, -185.1, 184.0}} {
		lone, change := fmt.Sprint(memristorBayat, " | n1 a 0 m r0=", c[0]), fmt.Sprint("@n1[r]-", c[0])
		for k, delay := range []float64{5e-3, -5e-3} {
			memristorCheck(t, memristorSpikes(delay, 1.05)+lone, memristorPercent(change, 50e-3, c[1+k], 0.5)) // A10
			memristorCheck(t, memristorSpikes(delay, 0)+lone, memristorWithin(change, 50e-3, 0, 0.5))          // A12
		}
		pair := fmt.Sprintf("%sx1 a middle 0 antiseries roff1=40k roff2=40k r1=%g r2=%g", memristorPairs, c[0], 40e3-c[0])
		for delay, want := range map[float64]float64{5e-3: -138.4, 10e-3: -125.9, -5e-3: 138.4} { // A11
			memristorCheck(t, memristorSpikes(delay, 1.05)+pair, memristorWithin(fmt.Sprint("@x1.nweight[r]-", c[0]), 50e-3, want, 0.005*math.Abs(want)))
		}
	}
}
