package cnn_test

import (
	"math"
	"runtime"
	"testing"

	"github.com/pinch-sim/pinch/circuits/cnn"
)

// The templates and levels here are from Yang's thesis. The states and pixel counts
// come from a separate Runge-Kutta integration of the cell equation with those levels.

func inSquare(r, c int) bool { return 2 <= min(r, c) && max(r, c) <= 5 }

func TestEdgesOfASquare(t *testing.T) {
	square := paint(8, 8, inSquare)
	rim := paint(8, 8, func(r, c int) bool { return inSquare(r, c) && (min(r, c) == 2 || max(r, c) == 5) })
	atBothLevels(t, func(t *testing.T, full bool) {
		result := run(t, square, cnn.Options{Full: full}, named(t, "edge")...)[0]
		expectImage(t, result.Output, rim, 0)
		expectNear(t, "x(2,2)", result.State.At(2, 2), 2.998, 0.005)
		expectNear(t, "x(2,3)", result.State.At(2, 3), 1.996, 0.005)
		expectNear(t, "x(3,3)", result.State.At(3, 3), -3.505, 0.005)
		expectNear(t, "x(0,0)", result.State.At(0, 0), -3.501, 0.005)
		early := run(t, square, cnn.Options{Full: full, Time: 1}, named(t, "edge")...)[0]
		expectNear(t, "x(3,3) after one time constant", early.State.At(3, 3), 0.141, 0.005)
		if result.Unsettled != 0 || early.Unsettled != 4 {
			t.Errorf("%d and %d cells are unsettled, want none at the end and the inner 4 early on", result.Unsettled, early.Unsettled)
		}
	})
}

func TestReprogramming(t *testing.T) {
	results := run(t, paint(1, 1, inSquare), cnn.Options{}, named(t, "denoise", "edge")...)
	for k, want := range [][]cnn.Weight{
		{{Matrix: "A", Programmed: 0.001, Pulses: 70}, {Matrix: "A", Programmed: 1, Pulses: 30}, {Matrix: "B", Programmed: 0.001, Pulses: 70}},
		{
			{Matrix: "A", Programmed: 0.001}, {Matrix: "A", Programmed: 0.001, Pulses: 40}, {Matrix: "A", Programmed: 2, Pulses: -30},
			{Matrix: "B", Programmed: -0.25, Pulses: -14}, {Matrix: "B", Programmed: 2, Pulses: -70},
		},
	} {
		got := results[k].Weights
		if len(got) != len(want) {
			t.Fatalf("weights %+v, want %+v", got, want)
		}
		for j, w := range want {
			if got[j].Matrix != w.Matrix || got[j].Pulses != w.Pulses || got[j].Between {
				t.Errorf("weight %+v, want %+v", got[j], w)
			}
			expectNear(t, "the weight", got[j].Programmed, w.Programmed, min(0.002, 0.3*math.Abs(w.Programmed)))
		}
	}
}

func TestCellLevelsAgree(t *testing.T) {
	input := addNoise(paint(16, 16, func(r, c int) bool { return 3 <= r && r < 13 && 2 <= c && c <= r+1 }))
	compact := run(t, input, cnn.Options{}, named(t, "denoise", "edge")...)
	full := run(t, input, cnn.Options{Full: true}, named(t, "denoise", "edge")...)
	for k := range compact {
		expectImage(t, full[k].State, compact[k].State, 0.005)
	}
	if blackPixels(full[1].State) == 0 {
		t.Error("no edge was found")
	}
}

// threeShapes is a rectangle, a disc and a triangle in 400 x 400 pixels.
func threeShapes() *cnn.Image {
	return paint(400, 400, func(r, c int) bool {
		return 40 <= r && r < 160 && 40 <= c && c < 200 || (r-280)*(r-280)+(c-110)*(c-110) <= 4900 || 200 <= r && r < 360 && 220 <= c && c <= r+20
	})
}

// Benchmark400 runs the thesis' experiment at full size, and checks its pixel counts.
func Benchmark400(b *testing.B) {
	clean := threeShapes()
	noisy := addNoise(clean)
	expectNear(b, "black pixels", blackPixels(clean), 47453, 0)
	expectNear(b, "wrong pixels before denoising", wrongSigns(noisy, clean), 3538, 0)
	b.Run("DenoiseThenEdge", func(b *testing.B) {
		for b.Loop() {
			results := run(b, noisy, cnn.Options{}, named(b, "denoise", "edge")...)
			expectNear(b, "wrong pixels after denoising", wrongSigns(results[0].State, clean), 26, 5)
			expectNear(b, "edge pixels", blackPixels(results[1].State), 1524, 15)
			b.ReportMetric(wrongSigns(results[0].State, clean), "wrong-pixels")
			report(b, results)
		}
	})
	b.Run("EdgeOfClean", func(b *testing.B) {
		for b.Loop() {
			results := run(b, clean, cnn.Options{}, named(b, "edge")...)
			expectNear(b, "edge pixels", blackPixels(results[0].State), 1429, 0)
			report(b, results)
		}
	})
}

// report adds each template's time, and the most memory that the process has taken.
func report(b *testing.B, results []cnn.Result) {
	for _, result := range results {
		b.ReportMetric(result.Elapsed.Seconds(), result.Template.Name+"-s")
	}
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	b.ReportMetric(float64(memory.Sys)/1e6, "peak-MB")
	b.ReportMetric(blackPixels(results[len(results)-1].State), "edge-pixels")
}
