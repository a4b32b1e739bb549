package devices_test

import (
	"fmt"
	"math"
	"testing"
)

// memristorLevels checks r after each of several trains of 500 pulses of 100 µs.
func memristorLevels(t *testing.T, device string, volts, after []float64) {
	var segments []float64
	var wants []memristorWant
	for k, v := range volts {
		for range 500 {
			segments = append(segments, v, 100e-6, 0, 100e-6)
		}
		wants = append(wants, memristorWithin("@n1[r]", 0.1*float64(k+1)-50e-6, after[k], 1))
	}
	memristorCheck(t, "v1 a 0 pwl("+memristorSegments(0, segments...)+") | n1 a 0 m | .model m "+device, wants...)
}

func TestReRAMExponential(t *testing.T) { // Ahmetovic C4
	memristorLevels(t, "reram_exp(r0=4900)", []float64{1.7, 1.8, 1.9, -1.2, -1.3, -1.4}, []float64{5115.4, 5316.2, 5514.1, 4982.7, 4884.8, 4815.1})
	memristorCheck(t, "v1 a 0 0.5 | n1 a 0 m | .model m reram_exp", memristorPercent("-i(v1)", 1, 0.24/4900*math.Sinh(2.81*0.5), 1e-6))
}

func TestReRAMQuadratic(t *testing.T) { // Ahmetovic C5, C6
	memristorLevels(t, "reram_quad(r0=6000)", []float64{1.2, 1.3, 1.4, -1.2, -1.3, -1.4}, []float64{6713.9, 7068.5, 7414.6, 5949.0, 5825.2, 5745.7})
	memristorCheck(t, "v1 a 0 pulse(0 1.3 0 1p 1p 1u 2u 116) | n1 a 0 m r0=5859 | .model m reram_quad(device=5)", memristorWithin("@n1[r]", 300e-6, 5899.85, 0.1))
}

// Each fitted device follows the closed form at both its write voltages, from half way between their limits.
func TestReRAMFittedDevices(t *testing.T) {
	for k, d := range [][10]float64{
		{0.057, -15.734, 2.596, 2.596, -54210.50, 34965.853, 63549.984, -544.459, 1.8, -1.8},
		{1.958, -3.038, 1.875, 1.875, 1752.045, 10275.769, 10743.670, -228.823, 1.3, -1.3},
		{0.043, -0.405, 1.442, 1.442, 5848.479, 14903.227, 10731.767, -329.116, 0.9, -0.85},
		{0.0116, -0.059, 2.452, 2.308, 16367.18, 72784.951, 23896.231, 15913.471, 1.5, -1.45},
		{0.197, -0.126, 1.731, 1.731, 2731.854, 6568.330, 3393.513, 636.491, 1.3, -1.3},
		{0.0365, -0.648, 4.039, 4.039, 519.336, 8376.799, 4100.118, -884.598, 2.8, -2.8},
		{0.0713, -0.197, 2.452, 2.164, -458.574, 15399.756, 7822.382, 4752.090, 1.5, -1.3},
		{0.299, -0.163, 3.318, 3.173, 7800.857, 11637.933, 1911.918, 49.856, 2.2, -2.1},
		{-0.161, 0.0306, 1.586, 1.586, 15872.892, 9876.268, -5196.629, -2975.463, 1, -1},
		{-7.154, 1.995, 2.596, 2.452, 8710.499, 7932.314, -770.313, 13.757, 1.6, -1.6},
		{1.357, -4.681, 5.049, 5.049, 5809.417, 6662.820, 111.667, 256.923, 3.3, -3.3},
		{1.1438, -1.1483, 1.731, 1.731, 9000, 5000, 500, 500, 1.3, -1.3},
	} {
		r0 := (d[4] + d[6]*d[8] + d[5] + d[7]*d[9]) / 2
		for side, v := range d[8:] {
			s, limit := d[side]*math.Expm1(math.Abs(v)/d[2+side]), d[4+side]+d[6+side]*v
			memristorCheck(t, fmt.Sprintf("v1 a 0 %g | n1 a 0 m device={%d} r0=%g | .model m reram_quad", v, k+1, r0),
				memristorWithin("@n1[r]", 10e-3, limit-(limit-r0)/(1+s*(limit-r0)*10e-3), 0.5))
		}
	}
}
