package chart

import (
	"fmt"
	"image"
	"io"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/waveform"
)

// results makes a plot of variables such as "time/s v(a)/V".
func results(analysis, variables string, columns ...[]float64) *waveform.Plot {
	p := &waveform.Plot{Header: waveform.Header{Name: analysis}, Real: columns}
	for word := range strings.FieldsSeq(variables) {
		name, unit, _ := strings.Cut(word, "/")
		p.Variables = append(p.Variables, waveform.Variable{Name: name, Unit: unit})
	}
	return p
}

func of(values ...float64) []float64 { return values }

// outline writes what a picture holds in one line.
func outline(picture Picture) string {
	axis := func(a Axis) string { return a.Label + "/" + a.Unit + map[bool]string{true: " log"}[a.Log] }
	switch p := picture.(type) {
	case *Histogram:
		return fmt.Sprintf("histogram %s %.4g", axis(p.X), p.Sets[0].Values)
	case *Spikes:
		return fmt.Sprint("spikes ", p.Rows)
	}
	p := picture.(*Panels)
	text := axis(p.X)
	for _, panel := range p.Panels {
		text += " | " + axis(panel.Y)
		for _, s := range panel.Series {
			text += fmt.Sprintf(" %s%s%.4g%.4g", s.Name, map[bool]string{true: "dots"}[s.Scatter], s.X, s.Y)
		}
	}
	return text
}

func TestViewsChooseThePicture(t *testing.T) {
	type plots = []*waveform.Plot
	wave := results(waveform.Transient, "time/s v(a)/V i(v1)/A v(b)/V", of(0, 1), of(2, 4), of(-1, -4), of(1, 1))
	point := func(v float64) *waveform.Plot { return results(waveform.OperatingPoint, "v(a)/V", of(v)) }
	run := func(p *waveform.Plot, r float64) *waveform.Plot {
		copied := *p
		copied.Title = waveform.Run{Number: 1, Names: []string{"r"}, Values: of(r)}.Title("t")
		return &copied
	}
	bode := results(waveform.AC, "frequency/Hz v(a)/V", of(1, 10, 100), of(0, -0.1, 0), of(0, -0.1, 0))
	bode.Complex, bode.Real, bode.Imag = true, bode.Real[:2], [][]float64{of(0, 0, 0), of(-1, 0, 0.01)}
	grid := results(waveform.SweepTable, "run dt amp dw", of(1, 2, 3, 4), of(2, 1, 2, 1), of(5, 5, 6, 6), of(10, 20, 30, 40))
	random := results(waveform.SweepTable, "run sample c delay", of(1, 2), of(1, 2), of(4, 3), of(8, 6))
	pulses := results(waveform.Transient, "time/s v(a)/V v(b)/V", of(0, 1, 2, 3), of(0, 2, 0, 2), of(0, 1e-9, 0, 0))
	level := 0.5
	for _, c := range []struct {
		view  View
		plots plots
		want  string
	}{
		{View{}, plots{point(1), wave}, "time/s | voltage/V v(a)[0 1][2 4] v(b)[0 1][1 1] | current/A i(v1)[0 1][-1 -4]"},
		{View{Signals: []string{"-i(v1)"}, Against: "v(a,b)"}, plots{wave}, "v(a,b)/V | current/A -i(v1)[1 3][1 4]"},
		{View{Signals: []string{"v(a)/-i(v1)", "V(?)"}}, plots{wave}, "time/s | resistance/Ω v(a)/-i(v1)[0 1][2 1] | voltage/V v(a)[0 1][2 4] v(b)[0 1][1 1]"},
		{View{Analysis: "ac"}, plots{wave, bode}, "frequency/Hz log | magnitude/dB v(a)[1 10 100][0 -20 -40] | phase/° v(a)[1 10 100][-90 -180 -270]"},
		{View{Signals: []string{"vdb(a)"}}, plots{bode}, "frequency/Hz log | magnitude/dB vdb(a)[1 10 100][0 -20 -40]"},
		{View{Signals: []string{"a"}}, plots{run(wave, 1e3), run(wave, 4.7e3)}, "time/s | v(a)/V r=1k[0 1][2 4] r=4.7k[0 1][2 4]"},
		{View{}, plots{results(waveform.DCSweep, "v(v-sweep)/V v(a)/V", of(0, 1, 0, 1), of(1, 2, 3, 4))}, "v-sweep/V | v(a)/V sweep 1[0 1][1 2] sweep 2[0 1][3 4]"},
		{View{}, plots{run(point(5), 1), run(point(6), 2)}, "r/ | v(a)/V [1 2][5 6]"},
		{View{}, plots{grid}, "dt/ | dw/ amp=5[1 2][20 10] amp=6[1 2][40 30]"},
		{View{Against: "amp"}, plots{grid}, "amp/ | dw/ dt=2[5 6][10 30] dt=1[5 6][20 40]"},
		{View{}, plots{random}, "histogram delay/ [8 6]"},
		{View{Against: "c"}, plots{random}, "c/ | delay/ dots[4 3][8 6]"},
		{View{Kind: AsHistogram, Signals: []string{"v(*)"}}, plots{wave, wave}, "histogram v(*)/V [4 1 4 1]"},
		{View{Kind: AsSpikes}, plots{pulses}, "spikes [{v(a) [0.5 2.5]} {v(b) []}]"},
		{View{Kind: AsSpikes, Signals: []string{"a"}, Threshold: &level}, plots{pulses}, "spikes [{v(a) [0.25 2.25]}]"},
		{View{Kind: AsSpikes}, plots{results(waveform.Transient, "time/s @n1[spikes]", of(0, 1, 2, 3), of(0, 1, 1, 2))}, "spikes [{n1 [1 3]}]"},
		{View{}, plots{point(1)}, "Operating Point is a single point, so there is no curve to draw"},
		{View{Signals: []string{"v(c)"}}, plots{wave}, `Transient Analysis has no signal v(c); it has time, v(a), i(v1), v(b); if the circuit has it, add ".save all v(c)" to the deck and run it again`},
		{View{Analysis: "dc"}, plots{wave}, "there are no dc results to draw"},
		{View{Signals: []string{"i(v1)"}, Y: Axis{Log: true}}, plots{wave}, "time/s | |current|/A log i(v1)[0 1][1 4]"},
		{View{Signals: []string{"0*v(a)"}, Y: Axis{Log: true}}, plots{wave}, "there is nothing to draw: no value is finite and, on a logarithmic axis, positive"},
	} {
		picture, err := c.view.Of(c.plots)
		got := fmt.Sprint(err)
		if err == nil {
			got = outline(picture)
			texts(t, picture)
		}
		if got != c.want {
			t.Errorf("%+v:\n got %s\nwant %s", c.view, got, c.want)
		}
	}
}

func TestHistogramCountsEveryValueOnce(t *testing.T) {
	h := &Histogram{Sets: []Set{{Values: of(0, 0.1, 0.3, 0.3, 0.35, 0.4, math.NaN())}}, Bins: 4}
	x := newScale(h.X)
	counts, left := h.bins(x).fill(x, h.Sets[0].Values)
	if !slices.Equal(counts, of(1, 1, 0, 4)) || left != 1 {
		t.Errorf("got %v, and %d left out", counts, left)
	}
	got := texts(t, h)
	if !slices.Contains(got, "count (1 not shown)") {
		t.Errorf("the labels are %q", got)
	}
}

func TestLimitsClipACurveToItsPanel(t *testing.T) {
	plot := &Lines{X: Axis{Min: 0, Max: 1}, Y: Axis{Min: 0, Max: 1}, Series: []Series{{X: of(-1e9, 1e9), Y: of(-1e9, 1e9)}}}
	box := extent(t, plot, inkOf(0))
	if math.Abs(float64(box.Dx()-paneWidth)) > 3 || math.Abs(float64(box.Dy()-paneHeight)) > 3 {
		t.Errorf("the diagonal covers %v", box)
	}
	if _, _, visible := clip(point{-5, 3}, point{3, -5}, image.Rect(0, 0, 9, 9)); visible {
		t.Error("a stroke that passes the corner is drawn")
	}
}

func TestALegendThatIsTooLongSaysSo(t *testing.T) {
	plot := &Lines{}
	for k := range 400 {
		plot.Series = append(plot.Series, Series{Name: fmt.Sprint("run ", k+1), X: of(0, 1), Y: of(0, float64(k))})
	}
	for got, want := texts(t, plot), []string{"run 1", "run 400", "9 of 400"}; len(want) > 0; want = want[1:] {
		if !slices.Contains(got, want[0]) {
			t.Errorf("%q is not among %q", want[0], got)
		}
	}
}

func TestOddValuesAreCountedAndRastered(t *testing.T) {
	for _, values := range [][]float64{nil, {5, 5}, {1, 1 + 1e-15}, {math.NaN(), math.Inf(1)}, {-1e300, 1e300}, {5e-324, 0}} {
		for _, axis := range []Axis{{}, {Log: true}, {Min: 1, Max: 2}} {
			for _, p := range []Picture{&Histogram{X: axis, Sets: []Set{{"a", values}}}, &Spikes{X: axis, Rows: []Set{{"a", values}}}} {
				got := texts(t, p)
				if len(got) < 2 || len(got) > 30 {
					t.Errorf("%v on %v has the labels %q", values, axis, got)
				}
			}
		}
	}
}

func BenchmarkAMillionPoints(b *testing.B) {
	time, wave, loop := make([]float64, 1e6), make([]float64, 1e6), make([]float64, 1e6)
	for k := range time {
		time[k], wave[k], loop[k] = float64(k), math.Sin(float64(k)/30), math.Sin(float64(k)/15)
	}
	for name, s := range map[string]Series{"wave": {X: time, Y: wave}, "loop": {X: wave, Y: loop}} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				if err := (&Lines{Series: []Series{s}}).Write(io.Discard, PNG); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
