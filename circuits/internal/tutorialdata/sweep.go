package main

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
)

// The device follows Yakopcic's equations, as docs/models/threshold.md gives them. They are
// integrated here without pinch, so that the tutorial's fit is a real test of it.
const (
	a1, a2, b      = 100e-6, 80e-6, 2.0
	vp, vn         = 0.8, 0.6
	ap, an         = 40e3, 200e3
	xp, xn         = 0.3, 0.5
	alphap, alphan = 1.0, 5.0
	x0             = 0.02
)

// The instrument sweeps one triangle, up and then down.
const (
	peakVolts      = 1.5
	samples        = 400
	sampleTime     = 1e-6
	noise          = 0.01 // of each current
	stepsPerSample = 100
)

func voltageAt(time float64) float64 {
	return peakVolts * 2 / math.Pi * math.Asin(math.Sin(2*math.Pi*time/(samples*sampleTime)))
}

func current(v, x float64) float64 {
	if v < 0 {
		return a2 * x * math.Sinh(b*v)
	}
	return a1 * x * math.Sinh(b*v)
}

// rate returns dx/dt. Each window is 1 on its near side, where the formula would exceed 1.
func rate(v, x float64) float64 {
	switch {
	case v > vp:
		return ap * (math.Exp(v) - math.Exp(vp)) * min(math.Exp(-alphap*(x-xp))*(1-x)/(1-xp), 1)
	case v < -vn:
		return -an * (math.Exp(-v) - math.Exp(vn)) * min(math.Exp(alphan*(x+xn-1))*x/(1-xn), 1)
	}
	return 0
}

// writeSweep writes the I-V table, by the midpoint rule.
func writeSweep(w io.Writer) error {
	const step = sampleTime / stepsPerSample
	random, table := rand.New(rand.NewPCG(1, 2)), bufio.NewWriter(w)
	fmt.Fprintf(table, "# Made up, not measured: Yakopcic's equations with %g%% noise\nTime (us),Voltage (V),Current (uA)\n", 100*noise)
	x := x0
	for sample := range samples + 1 {
		start := float64(sample) * sampleTime
		v := math.Round(1e3*voltageAt(start))/1e3 + 0 // whole millivolts, and no -0
		fmt.Fprintf(table, "%.0f,%g,%.4g\n", 1e6*start, v, 1e6*current(v, x)*(1+noise*random.NormFloat64()))
		for k := range stepsPerSample {
			time := start + float64(k)*step
			x += step * rate(voltageAt(time+step/2), x+step/2*rate(voltageAt(time), x))
		}
	}
	return table.Flush()
}
