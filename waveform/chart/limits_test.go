package chart

import (
	"math"
	"slices"
	"testing"

	"github.com/pinch-sim/pinch/waveform"
)

func TestNoBinLiesAcrossALimit(t *testing.T) {
	values := make([]float64, 1000)
	for k := range values {
		values[k] = (float64(k) + 0.5) / 1000
	}
	h := &Histogram{Sets: []Set{{Values: values}}, Limits: []Limit{{Low: 0.137, High: 0.811}}}
	x := newScale(h.X)
	b := h.bins(x)
	counts, left := b.fill(x, values)
	passed := 0.0
	for k, count := range counts {
		if middle := b.start + (float64(k)+0.5)*b.width; middle > 0.137 && middle < 0.811 {
			passed += count
		}
	}
	if passed != 811-137 || left != 0 {
		t.Errorf("the bins between the limits hold %g values, and %d are left out", passed, left)
	}
}

func TestAHistogramShowsTheMeasurementThatHasALimit(t *testing.T) {
	table := results(waveform.SweepTable, "run sample delay peak", of(1, 2), of(1, 2), of(1e-3, 2e-3), of(8, 6))
	for _, high := range of(1.5e-3, 3e-3, 1000) { // among the values, beside them, and far off
		picture, err := View{X: Axis{Unit: "s"}, Limits: []Limit{{"DELAY", math.Inf(-1), high}}}.Of([]*waveform.Plot{table})
		if err != nil {
			t.Fatal(err)
		}
		got := texts(t, picture)
		if !slices.Contains(got, "delay (ms)") || !slices.Contains(got, "at most "+waveform.FormatQuantity(high, "s", 2)) {
			t.Errorf("with a limit of %g, the labels are %q", high, got)
		}
		line := extent(t, picture, rgb(limitInk))
		if isMarked := line.Dy() > paneHeight/2; isMarked != (high < 1) {
			t.Errorf("with a limit of %g, its colour covers %v", high, line)
		}
	}
}
