package waveform

import (
	"math"
	"strings"
	"testing"
)

// measured runs a card of one signal over points.
func measured(card string, xs, ys []float64) (float64, string, error) {
	meter, err := NewMeter(card, nil)
	if err != nil {
		return 0, "", err
	}
	for k, x := range xs {
		meter.Add(x, []float64{ys[k], ys[k]})
	}
	return meter.Result()
}

var pulseTimes, pulseValues = []float64{0, 1, 2, 3, 4, 5, 6}, []float64{0, 2, 2, 0, 0, 2, 2}

func TestMeterOnPulses(t *testing.T) {
	for card, want := range map[string]float64{
		"when a=1": 0.5, "when a=1 rise=2": 4.5, "when a = 1 cross=2": 2.5, "when a=1 last": 4.5, "when a=1 rise=last to=4": 0.5, "when a=1 td=0.6": 2.5,
		"when a=2 rise=2": 5, "when a=2 fall=1": 2, "when a=0": 3, // a level that is only touched
		"trig a val=0.5 rise=1 targ a val=1.5 rise=1": 0.5,
		"find a at=0": 0, "find a at 6": 2,
		"integ a": 7, "avg a from=0.5 to=1.5": 1.75, "rms a from=1 to=2": 2, "pp a from=0.25 to=0.75": 1, "min_at a from=1 to=3.5": 3.5,
	} {
		if got, _, err := measured("tran x "+card, pulseTimes, pulseValues); err != nil || math.Abs(got-want) > 1e-12 {
			t.Errorf("%s: got %g and %v, want %g", card, got, err, want)
		}
	}
}

func TestDerivativeIsExactOnParabolasAndBesideCorners(t *testing.T) {
	parabola, ramp := []float64{0, 1, 4, 9, 16, 25, 36}, []float64{0, 2, 4, 6, 6, 6, 6}
	for _, c := range []struct {
		at   string
		ys   []float64
		want float64
	}{{"0", parabola, 0}, {"2.2", parabola, 4.4}, {"6", parabola, 12}, {"2.9", ramp, 2}, {"3.1", ramp, 0}} {
		if got, _, err := measured("tran x deriv a at="+c.at, pulseTimes, c.ys); err != nil || math.Abs(got-c.want) > 1e-12 {
			t.Errorf("at %s: got %g and %v, want %g", c.at, got, err, c.want)
		}
	}
}

func TestMeterSkipsTheReturnOfANestedSweep(t *testing.T) {
	xs, ys := []float64{0, 1, 0, 1}, []float64{0, 2, 0, 4}
	got, _, _ := measured("dc x when a=1 cross=2", xs, ys)
	if got != 0.25 {
		t.Errorf("the second crossing is at %g, want 0.25", got)
	}
}

func TestMeterPrintsAsNgspice(t *testing.T) {
	_, line, _ := measured("TRAN Top MAX a TO=1.5", pulseTimes, pulseValues)
	want := "top                 =  2.000000e+00 at=  1.500000e+00"
	if line != want {
		t.Errorf("got %q, want %q", line, want)
	}
}

func TestMeterSaysWhyItFailed(t *testing.T) {
	for card, want := range map[string]string{
		"": "what to measure", "most a": "unknown measurement", "max": "needs a signal", "max a b": "unexpected", "find a": "at= or when",
		"when a": "a value to cross", "when a=1 rise=0": "count from 1", "trig at=1 trag at=2": "unexpected", "avg a from=2 to=1": "is after", "avg a to=x": "expected a number",
		"when a=3": "never crosses 3", "when a=1 fall=2": "only 1 of 2", "find a at=7": "outside the results", "max a from=7": "nothing between",
	} {
		if _, _, err := measured("tran x "+card, pulseTimes, pulseValues); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", card, err, want)
		}
	}
}
