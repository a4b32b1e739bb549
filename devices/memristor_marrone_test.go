package devices_test

import (
	"fmt"
	"testing"
)

func TestMarroneCurrent(t *testing.T) { // B1
	for _, c := range [][4]float64{{1, 0.2, 2, 1.39151e-3}, {0.5, 0.4, 1.5, 0.484817e-3}, {2, 0.8, 2.5, 2.94619e-3}} {
		memristorCheck(t, fmt.Sprintf("v1 a 0 %g | n1 a 0 m gap0=%gn radius0=%gn freeze | .model m marrone", c[0], c[1], c[2]),
			memristorPercent("-i(v1)", 0, c[3], 0.01), memristorPercent("@n1[i]", 1, c[3], 0.01), memristorPercent("@n1[r]", 1, c[0]/c[3], 0.01))
	}
}

func TestMarroneGapSettles(t *testing.T) { // B2: with no heating it stays at 400 K, where ζ = 0 is at rest
	for volts, gap := range map[float64]float64{2: 0.7769e-9, 1: 0.3990e-9} {
		memristorCheck(t, fmt.Sprintf("v1 a 0 %g | n1 a 0 m | .model m marrone(tamb=400 kth1=1g kth2=1g beta=0)", volts), memristorPercent("@n1[gap]", 1, gap, 0.1))
	}
}

func TestMarronePulses(t *testing.T) { // B3, B4
	for _, c := range [][5]float64{{2, 0.4396e-9, -0.2470e-12, 446.8, 307.4}, {-2, 0.1e-9, 0.5707e-12, 443.4, 307.2}} {
		for _, edge := range []float64{0, 10e-12} {
			memristorCheck(t, fmt.Sprintf("v1 a 0 pwl(0 0 %g %g) | n1 a 0 m | .model m marrone", edge, c[0]),
				memristorPercent("@n1[gap]", 20e-9, c[1], 2), memristorPercent("@n1[radius]-1.5n", 20e-9, c[2], 2),
				memristorWithin("@n1[t]", 20e-9, c[3], 0.5), memristorWithin("@n1[tb]", 20e-9, c[4], 0.5))
		}
	}
}

// B5 and B7. The gap takes 7 ns to close in the second pulse of a pre-post pair. An implicit step
// that lands on the floor at once has found a spurious root, and gives 0.55 pm instead of 0.598.
func TestMarroneSpikePairs(t *testing.T) {
	for _, c := range [][3]float64{{1, 0.598e-12, 0.06352}, {-1, 0.252e-12, 0.03104}} {
		program, heat := 2*c[0], -0.8*c[0]
		points := memristorSegments(0, program, 20e-9, heat, 1e-6, 0, 100e-9, -program, 20e-9, -heat, 1e-6)
		memristorCheck(t, "v1 a 0 pwl("+points+") | n1 a 0 full | n2 a 0 simple | .model full marrone | .model simple marrone_simple",
			memristorPercent("@n1[radius]-1.5n", 2.14e-6, c[1], 3), memristorPercent("100*(@n2[g]/1m-1)", 2.14e-6, c[2], 1))
	}
}

// At 0 V the branch for v ≥ 0 acts, also after a negative pulse: 1 mS loses 35 % in a second.
func TestMarroneDecaysAtRest(t *testing.T) {
	memristorCheck(t, "v1 a 0 pwl(0 -0.1 1n 0) | n1 a 0 m | .model m marrone_simple", memristorWithin("@n1[g]", 1, 0.65e-3, 0.005e-3))
}
