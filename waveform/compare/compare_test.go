package compare

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// plot has an axis and the signals in names, which are all volts.
func plot(analysis, names string, columns ...[]float64) *waveform.Plot {
	p := &waveform.Plot{Header: waveform.Header{Name: analysis}, Real: columns}
	if p.HasAxis() {
		p.Variables = []waveform.Variable{{Name: "time", Unit: "s"}}
	}
	for name := range strings.FieldsSeq(names) {
		p.Variables = append(p.Variables, waveform.Variable{Name: name, Unit: "V"})
	}
	return p
}

func tran(time, values []float64) *waveform.Plot {
	return plot(waveform.Transient, "v(a)", time, values)
}

func of(values ...float64) []float64 { return values }

func all(plots ...*waveform.Plot) []*waveform.Plot { return plots }

func TestErrorsMatchClosedForms(t *testing.T) {
	ramp := tran(of(0, 1), of(0, 1))
	phasors := func(frequencies, re, im []float64) *waveform.Plot {
		p := plot(waveform.AC, "v(a)", frequencies, re)
		p.Complex, p.Imag = true, [][]float64{make([]float64, len(re)), im}
		return p
	}
	for name, c := range map[string]struct {
		got, want              *waveform.Plot
		rms, largest, at, size float64
	}{
		"one line on two grids": {tran(of(0, 0.25, 0.5, 1), of(0, 0.25, 0.5, 1)), ramp, 0, 0, 0, 1},
		"t against 2t":          {tran(of(0, 0.1, 1), of(0, 0.2, 2)), ramp, 1 / math.Sqrt(3), 1, 1, 1},
		// A triangle of height h and base b has the integral of squares h²·b/3.
		"a narrow spike":   {tran(of(0, 0.5, 0.500001, 0.500002, 1), of(0, 0, 3, 0, 0)), tran(of(0, 1), of(0, 0)), math.Sqrt(6e-6), 3, 0.500001, 1e-4},
		"a late jump":      {tran(of(0, 0.75, 0.75, 1), of(0, 0, 1, 1)), tran(of(0, 0.5, 0.5, 1), of(0, 0, 1, 1)), 0.5, 1, 0.5, 1},
		"a steady supply":  {tran(of(0, 1), of(5.1, 5.1)), tran(of(0, 1), of(5, 5)), 0.1, 0.1, 0, 0.25},
		"a nested sweep":   {plot(waveform.DCSweep, "v(a)", of(0, 1, 0, 1), of(1, 2, 3, 6)), plot(waveform.DCSweep, "v(a)", of(0, 1, 0, 1), of(1, 2, 3, 4)), 1, 2, 1, 4},
		"a falling sweep":  {plot(waveform.DCSweep, "v(a)", of(2, 1, 0), of(3, 2, 1)), plot(waveform.DCSweep, "v(a)", of(2, 0), of(2, 0)), 1, 1, 2, 2},
		"phase alone":      {phasors(of(1, 10), of(0, 0), of(1, 1)), phasors(of(1, 10), of(1, 1), of(0, 0)), math.Sqrt2, math.Sqrt2, 1, 1},
		"a logarithmic AC": {phasors(of(1, 10, 100), of(0, 1, 3), of(0, 0, 0)), phasors(of(1, 100), of(0, 2), of(0, 0)), 1 / math.Sqrt(6), 1, 100, 2},
	} {
		r := Results(all(c.got), all(c.want), Options{})
		if len(r.Faults) > 0 || len(r.Differences) != 1 {
			t.Fatalf("%s: %+v", name, r)
		}
		d := r.Differences[0]
		for k, pair := range [][2]float64{{d.RMS, c.rms}, {d.Largest, c.largest}, {d.At, c.at}, {d.Size, c.size}} {
			if !(math.Abs(pair[0]-pair[1]) <= 1e-9*pair[1]) {
				t.Errorf("%s: figure %d is %g, want %g", name, k, pair[0], pair[1])
			}
		}
	}
}

func TestWhatMustFail(t *testing.T) {
	flat, point := tran(of(0, 0.5, 1), of(1, 1, 1)), plot(waveform.OperatingPoint, "v(a)", of(1))
	for name, c := range map[string]struct {
		got, want []*waveform.Plot
		options   Options
		why       string
	}{
		"nothing":          {nil, nil, Options{}, "nothing was compared"},
		"all ignored":      {all(flat), all(flat), Options{Ignore: []string{"v(*)"}}, "no signal that both sides have"},
		"other names":      {all(flat), all(plot(waveform.Transient, "v(b)", flat.Real...)), Options{}, "no signal that both sides have"},
		"a signal not had": {all(flat), all(flat), Options{Signals: []string{"a", "v(b)"}}, "v(b) was asked for"},
		"a missing plot":   {all(flat, point), all(flat), Options{}, "has this plot"},
		"a missing run":    {all(flat, flat), all(flat), Options{}, "tran2: only"},
		"NaN":              {all(tran(of(0, 1), of(1, math.NaN()))), all(flat), Options{}, "not finite"},
		"NaN on both":      {all(tran(of(0, 1), of(1, math.NaN()))), all(tran(of(0, 1), of(1, math.NaN()))), Options{}, "not finite"},
		"NaN time":         {all(tran(of(0, math.NaN()), of(1, 1))), all(flat), Options{}, "axis is not finite"},
		"an early end":     {all(tran(of(0, 0.999), of(1, 1))), all(flat), Options{}, "spans differ"},
		"a late start":     {all(tran(of(0.1, 1), of(1, 1))), all(flat), Options{}, "spans differ"},
		"no overlap":       {all(tran(of(2, 3), of(1, 1))), all(flat), Options{}, "spans differ"},
		"one point":        {all(tran(of(0), of(1))), all(flat), Options{}, "spans differ"},
		"no points":        {all(tran(nil, nil)), all(flat), Options{}, "no points"},
		"time turns back":  {all(tran(of(0, 1, 0.5, 1), of(1, 1, 1, 1))), all(flat), Options{}, "turns back"},
		"overflow":         {all(tran(of(0, 1), of(1e308, -1e308))), all(tran(of(0, 1), of(-1e308, 1e308))), Options{}, "too large"},
		"a difference":     {all(tran(of(0, 1), of(1.001, 1.001))), all(flat), Options{}, "v(a) differs by"},
	} {
		for _, r := range []*Report{Results(c.got, c.want, c.options), Results(c.want, c.got, c.options)} {
			if err := r.Check(0.01); err == nil || !strings.Contains(err.Error(), c.why) {
				t.Errorf("%s: got %v, want %q", name, err, c.why)
			}
		}
	}
}

func TestRunsArePairedInOrderUnlessAsked(t *testing.T) {
	low, high := tran(of(0, 1), of(0, 1)), tran(of(0, 1), of(0, 2))
	if Results(all(low, high), all(high, low), Options{}).Check(0.01) == nil {
		t.Error("swapped runs pass")
	}
	if err := Results(all(low, high), all(high, low), Options{AnyOrder: true}).Check(0); err != nil {
		t.Error(err)
	}
}

func TestReportMatchesNamesAndPutsTheWorstFirst(t *testing.T) {
	time, ramp := of(0, 1), of(0, 1)
	got := plot(waveform.Transient, "v(x1.a) i(v.x1.v1) @r1[i] v(own\x1b)", time, ramp, of(0.5, 1.5), of(0.25, 1.25), ramp)
	want := plot(waveform.Transient, "i(r1) v(x1:a) x1:v1#branch v(other)", time, ramp, ramp, ramp, ramp)
	r := Results(all(got), all(want), Options{Name: "A", ReferenceName: "B"})
	var text bytes.Buffer
	if err := r.Write(&text, 0); err != nil {
		t.Fatal(err)
	}
	const lines = "plot signal error RMS largest at tran i(v.x1.v1) 50% 500 mV 500 mV (50%) 0 s tran @r1[i] 25% 250 mV 250 mV (25%) 0 s " +
		"tran v(x1.a) 0% 0 V 0 V (0%) - only in A: v(own?) only in B: v(other)"
	words := strings.Join(strings.Fields(text.String()), " ")
	if words != lines {
		t.Errorf("got %s", &text)
	}
	picture, err := r.Picture()
	if err != nil {
		t.Fatal(err)
	}
	panels := picture.(*chart.Panels).Panels
	if len(panels) != 6 || panels[0].Y.Label != "i(v.x1.v1)" || panels[1].Series[0].Y[0] != 0.5 {
		t.Errorf("got %+v", panels)
	}
}
