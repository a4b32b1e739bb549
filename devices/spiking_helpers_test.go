package devices_test

import (
	"context"
	"math"
	"os"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// spikingResult is the first plot of a deck.
type spikingResult struct {
	*waveform.Plot
	t     testing.TB
	stats solver.Stats
}

// spikingTry runs the cards of a deck that has no title line.
func spikingTry(t testing.TB, cards string) (spikingResult, error) {
	deck, err := netlist.Parse("spiking.cir", []byte("spiking test\n"+cards))
	if err != nil {
		return spikingResult{}, err
	}
	simulation, err := solver.New(deck, solver.Options{Warn: func(warning error) { t.Errorf("warning: %v", warning) }})
	if err != nil {
		return spikingResult{}, err
	}
	plots, err := simulation.Run(context.Background())
	if err != nil {
		return spikingResult{}, err
	}
	return spikingResult{plots[0], t, simulation.Stats()}, nil
}

func spikingRun(t testing.TB, cards string) spikingResult {
	t.Helper()
	result, err := spikingTry(t, cards)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// spikingExample runs an example deck, after replacing pairs of strings in it.
func spikingExample(t *testing.T, name string, replacements ...string) spikingResult {
	text, err := os.ReadFile("../circuits/models/" + name + ".cir")
	if err != nil {
		t.Fatal(err)
	}
	return spikingRun(t, "* "+strings.NewReplacer(replacements...).Replace(string(text)))
}

// spikingRefuses checks that a deck fails with a message that holds cause.
func spikingRefuses(t *testing.T, cards, cause string) {
	t.Helper()
	if _, err := spikingTry(t, cards); err == nil || !strings.Contains(err.Error(), cause) {
		t.Errorf("%s\ngot the error %v, want one with %q", cards, err, cause)
	}
}

func (r spikingResult) signal(name string) []float64 {
	r.t.Helper()
	values, err := r.Signal(name)
	if err != nil {
		r.t.Fatal(err)
	}
	return values
}

func (r spikingResult) at(name string, time float64) float64 {
	r.t.Helper()
	value, err := r.At(name, time)
	if err != nil {
		r.t.Fatal(err)
	}
	return value
}

func (r spikingResult) last(name string) float64 {
	r.t.Helper()
	return r.signal(name)[r.Len()-1]
}

// crossings returns the times at which a signal passes a level, upwards and downwards.
func (r spikingResult) crossings(name string, level float64) (up, down []float64) {
	r.t.Helper()
	times, values := r.Real[0], r.signal(name)
	for k := 1; k < len(times); k++ {
		from, to := values[k-1], values[k]
		time := times[k-1] + (times[k]-times[k-1])*(level-from)/(to-from)
		if from < level && to >= level {
			up = append(up, time)
		} else if from >= level && to < level {
			down = append(down, time)
		}
	}
	return up, down
}

// follows checks a signal against a function at every point. A point on an ideal
// edge may lie on either side of it.
func (r spikingResult) follows(name string, want func(time float64) float64, tolerance float64) {
	r.t.Helper()
	for k, got := range r.signal(name) {
		time := r.Real[0][k]
		slack := 1e-13 * r.last("time")
		if !(min(math.Abs(got-want(time-slack)), math.Abs(got-want(time+slack))) <= tolerance) {
			r.t.Fatalf("%s at %g s is %.9g, want %.9g", name, time, got, want(time))
		}
	}
}

func spikingNear(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= math.Abs(tolerance)) {
		t.Errorf("%s is %.8g, want %.8g ± %.2g", what, got, want, math.Abs(tolerance))
	}
}

func spikingTimes(t testing.TB, what string, got, want []float64, tolerance float64) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("%s: got %d times %.6g, want %d: %.6g", what, len(got), got, len(want), want)
	}
	for k := range got {
		spikingNear(t, what, got[k], want[k], tolerance)
	}
}

// spikingBuild returns the equations of a deck that has no title line, with what the signals need.
func spikingBuild(t *testing.T, cards string, names ...string) *devices.Network {
	t.Helper()
	deck, err := netlist.Parse("spiking.cir", []byte("spiking test\n"+cards))
	if err != nil {
		t.Fatal(err)
	}
	circuit, err := deck.Elaborate()
	if err != nil {
		t.Fatal(err)
	}
	signals, err := circuit.ParseSignals(netlist.Line{Text: strings.Join(names, " ")})
	if err != nil {
		t.Fatal(err)
	}
	network, err := devices.Build(circuit, signals)
	if err != nil {
		t.Fatal(err)
	}
	return network
}
