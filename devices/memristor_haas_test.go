package devices_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// memristorSegments returns the points of rectangles, given as height and width, back to back from a time.
func memristorSegments(time float64, segments ...float64) string {
	points := fmt.Sprint(time, " 0")
	for k := 0; k < len(segments); k += 2 {
		points += fmt.Sprint(" ", time, segments[k], time+segments[k+1], segments[k])
		time += segments[k+1]
	}
	return points + fmt.Sprint(" ", time, " 0")
}

// Haas' pulses.
var (
	memristorPre   = []float64{-5.83e-3, 10e-3}
	memristorD     = []float64{37e-3, 0.5e-3, -43e-3, 1e-3}
	memristorT     = []float64{37e-3, 0.5e-3, -43e-3, 1e-3, 44.7e-3, 0.5e-3}
	memristorTStar = []float64{34.5e-3, 0.5e-3, -41e-3, 1e-3, 43.15e-3, 0.5e-3}
)

// memristorPair drives the nodes pre and post, the second a delay after the first.
func memristorPair(pre, post []float64, delay float64) string {
	return fmt.Sprintf("vpre pre 0 pwl(%s) | vpost post 0 pwl(%s) | ", memristorSegments(max(-delay, 0), pre...), memristorSegments(max(delay, 0), post...))
}

// memristorSerbPairs drives node a with pairs of opposite Serb pulses, and returns when the first pair ends.
func memristorSerbPairs(gap, period float64, count int) (cards string, end float64) {
	const pulse = "pulse(0 %g %g 1u 1u 10u %g %d)"
	volts, second := math.Copysign(2, gap), 12e-6+math.Abs(gap)
	return fmt.Sprintf("v1 a b "+pulse+" | v2 b 0 "+pulse+" | ", volts, 0.0, period, count, -volts, second, period, count), second + 12e-6
}

func TestSerbEdgesCarryDrive(t *testing.T) { // A1
	const device = " | n1 a 0 m | .model m serb(rz=3e12)"
	memristorCheck(t, "v1 a 0 pwl(0 0 0 2 10u 2 10u 0)"+device, memristorPercent("@n1[vz]", 1e-3, 3.99996e-10, 0.01))
	memristorCheck(t, "v1 a 0 pwl(0 0 1u 2 11u 2 12u 0)"+device, memristorPercent("@n1[vz]", 1e-3, 4.39996e-10, 0.01))
}

func TestSerbVolatileResponse(t *testing.T) { // A2, A3
	memristorCheck(t, "v1 a 0 pwl(0 0 0 6m 10m 6m 10m 0) | n1 a 0 m | n2 a 0 m set=10cx | n3 a 0 m set=100cx | n4 a 0 m set=real | .model m serb",
		memristorWithin("@n1[vx]", 10e-3, 0.62956, 5e-4), memristorWithin("@n1[vy]", 60e-3, 0.5, 1e-9), memristorPercent("@n2[vx]-0.5", 10e-3, 0.010552, 1),
		memristorPercent("@n3[vx]-0.5", 10e-3, 0.001039, 1), memristorPercent("@n4[vx]-0.5", 10e-3, 0.002289, 1))
	memristorCheck(t, "v1 a 0 pwl("+memristorSegments(0, 18e-3, 0.5e-3, -36e-3, 1e-3)+") | n1 a 0 m | .model m serb",
		memristorWithin("@n1[vx]", 0.5e-3, 0.53556, 5e-4), memristorWithin("@n1[vx]", 1.5e-3, 0.40674, 5e-4), memristorWithin("@n1[vy]", 1, 0.49805, 3e-5))
}

func TestSerbProtocols(t *testing.T) {
	const device = "n1 a 0 m | .model m serb"
	for gap, change := range map[float64]float64{3e-3: 23.88, -3e-3: -25.70, 10e-3: 6.76, -10e-3: -7.76} { // A4
		sources, end := memristorSerbPairs(gap, 1, 1)
		memristorCheck(t, sources+device, memristorWithin("1e9*(@n1[g]-1/50000.5)", end+0.2, change, 0.25))
	}
	for _, c := range [][3]float64{{3e-3, 1, 8.15}, {-3e-3, 1, -7.08}, {3e-3, 10, 12.37}, {-3e-3, 10, 5.79}} { // A5
		sources, _ := memristorSerbPairs(c[0], 1/c[1], 60)
		memristorCheck(t, sources+device, memristorWithin("100*(@n1[g]*50000.5-1)", 60/c[1]+0.2, c[2], 0.2))
	}
}

func TestSerbSpikePairs(t *testing.T) {
	check := func(name string, pre, post []float64, delay float64, device string, start, change, tolerance float64) {
		t.Run(name, func(t *testing.T) {
			memristorCheck(t, memristorPair(pre, post, delay)+device, memristorWithin(fmt.Sprint("@n1[vy]-", start), 60e-3, change, tolerance))
		})
	}
	const orig = "n1 post pre m | .model m serb"
	for delay, change := range map[float64]float64{-10e-3: -1.721e-3, 4e-3: 1.173e-3, 9e-3: 1.585e-3, 12.5e-3: 5e-5, 13e-3: -1.85e-4} {
		check(fmt.Sprint("A6 ", delay), memristorPre, memristorD, delay, orig, 0.5, change, 1.5e-5)
	}
	check("A7 PRE", memristorPre, nil, 0, orig, 0.5, 0, 1e-9)
	check("A7 T", nil, memristorT, 0, orig, 0.5, -4.939e-4, 4.939e-6)
	check("A7 pair", memristorPre, memristorT, 9e-3, orig, 0.5, 1.585e-3, 1.585e-5)

	start := (1e5/9 + 1e5 - (1e5/9+1)/0.55) / (1e5 - 1)
	for _, final := range []string{"preset=final rho=0.55", "set=real variant=2fy init=frac_max_g_m0 rho=0.55"} {
		check("A8 T*", nil, memristorTStar, 0, orig+"("+final+")", start, -3.858e-4, 3.858e-6)
		check("A8 pair", memristorPre, memristorTStar, 4e-3, orig+"("+final+")", start, 3.365e-4, 3.365e-6)
	}

	const divider = "r1 post a 11111.11 | n1 a pre m m0=0 | .model m serb(preset=final vy0="
	check("A9a T*", nil, memristorTStar, 0, divider+"0.5)", 0.5, -2.96e-5, 5e-6)
	check("A9a pair", memristorPre, memristorTStar, 4e-3, divider+"0.5)", 0.5, 4.606e-4, 5e-6)
	check("A9b T*", nil, memristorTStar, 0, divider+"0.909082)", 0.909082, 0, 1e-9)
	check("A9b pair", memristorPre, memristorTStar, 4e-3, divider+"0.909082)", 0.909082, 0, 1e-9)

	// S pulses take vz below U−, where it potentiates.
	check("S", nil, []float64{-29e-3, 1e-3}, 0, orig+"(variant=no_g)", 0.5, -2.07e-3, 2.07e-5)
	check("S pair", []float64{5.83e-3, 10e-3}, []float64{-29e-3, 1e-3}, 4e-3, orig+"(variant=no_g)", 0.5, 6.75e-3, 6.75e-5)
}

func TestSerbInitializersAndVariants(t *testing.T) {
	for values, want := range map[string]float64{
		"": 0.5, "init=max_m": 1e-6, "init=min_g": 1e-6, "init=min_m": 1 - 1e-6, "init=max_g epsilon=1m": 0.999, "init=mid_g": 0.99999,
		"variant=m0 init=mid_g_m0": 0.909083, "preset=final rho=0.15": 0.370307, "variant=fy rho=0.95": 0.994151, "beta=9 rho=0.55": 0.909082,
		"variant=mult vx0=0.2": 0.2, "m0=10k r0=35000.75": 0.75,
	} {
		t.Run(values, func(t *testing.T) {
			memristorCheck(t, "v1 a 0 0 | .model m serb | n1 a 0 m "+values, memristorWithin("@n1[vx]", 1, want, 5e-7), memristorWithin("@n1[vy]", 1, want, 5e-7))
		})
	}
	// At a steady 9 mV φ is alpha, and vy moves at alpha·ψ/cy.
	for variant, psi := range map[string]float64{"no_g": 1, "m0": 1, "fy": math.Pow(1-math.Pow(0.5, 1.5), 1/1.5), "2fy": math.Pow(1-math.Pow(0.5, 1.4), 1/1.4)} {
		memristorCheck(t, "v1 a 0 9m | n1 a 0 m | .model m serb(vz0=5.4e-10 set=real variant="+variant+")", memristorPercent("@n1[vy]-0.5", 1e-5, 1e-5*psi*0.5/0.15, 0.01))
	}
}

// memristorProtocol7 is A10: a T* in every slot of 50 ms, and a PRE in every second one.
func memristorProtocol7(devices string) string {
	return fmt.Sprintf("vpre pre 0 pwl(%s 100m 0) r=0 | vpost post 0 pwl(0 0 %s 50m 0) r=0 | .model m serb(preset=final) | %s",
		memristorSegments(0, memristorPre...), memristorSegments(4e-3, memristorTStar...), devices)
}

func TestSerbNearsItsLevel(t *testing.T) { // A10, to 100 s
	memristorCheck(t, memristorProtocol7("n1 post pre m"), memristorPercent("@n1[g]", 100, 38.53e-6, 1))
}

// memristorLast is a sink that keeps only the latest point.
type memristorLast struct{ values []float64 }

func (s *memristorLast) Begin(waveform.Header) error { return nil }
func (s *memristorLast) End() error                  { return nil }
func (s *memristorLast) Point(values []float64) error {
	s.values = append(s.values[:0], values...)
	return nil
}

// BenchmarkSerb1000Seconds is all of A10, which is too long for a test. It checks its results.
func BenchmarkSerb1000Seconds(b *testing.B) {
	for _, start := range strings.Fields("0.5 1e-6 0.909083 0.99999 0.999999") {
		b.Run("vy0="+start, func(b *testing.B) {
			deck := deckOf(b, memristorProtocol7("n1 post pre m vy0="+start+" | .save @n1[g] @n1[vy] | .tran 1 1000"))
			for b.Loop() {
				var last memristorLast
				simulation, err := solver.New(deck, solver.Options{})
				if err == nil {
					err = simulation.Stream(context.Background(), &last)
				}
				if err != nil {
					b.Fatal(err)
				}
				checkNear(b, "G", last.values[1], 45.96e-6, 45.96e-8)
				checkNear(b, "vy", last.values[2], 0.8904, 0.002)
				b.ReportMetric(float64(simulation.Stats().Steps), "steps")
			}
		})
	}
}

func TestBerdan(t *testing.T) { // A12
	memristorCheck(t, "v1 a 0 pwl(0 0 0 1m 0.1 1m 0.1 0) | n1 a 0 m | n2 a 0 m x0=0.1 | .model m berdan",
		memristorWithin("@n1[x]", 0.1, 0.514852, 2e-5), memristorWithin("@n1[y]", 0.1, 0.500816, 2e-5), memristorWithin("@n1[x]", 10.1, 0.503758, 2e-5),
		memristorWithin("@n2[x]", 0.1, 0.105352, 2e-5), memristorWithin("@n2[y]", 0.1, 0.1, 2e-5), memristorWithin("@n2[x]", 10.1, 0.101122, 2e-5))
}
