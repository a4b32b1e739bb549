package crossbar_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// threshold is a memristor whose resistance moves at 2e9 Ω/s for each volt beyond ±1 V, and otherwise rests.
const threshold = "pershin(r1=500 r2=50k alpha=0 beta=2g vt=1)"

func uniform(seed uint64, rows, columns int, low, high float64) *mat.Dense {
	random, m := rand.New(rand.NewPCG(seed, 7)), mat.NewDense(rows, columns, nil)
	m.Apply(func(_, _ int, _ float64) float64 { return low + (high-low)*random.Float64() }, m)
	return m
}

func filled(rows, columns int, value float64) *mat.Dense {
	return uniform(0, rows, columns, value, value)
}

func vector(values ...float64) *mat.Dense { return mat.NewDense(1, len(values), values) }

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Errorf("%s is %.10g, want %.10g within %g", what, got, want, tolerance)
	}
}

// nearAll compares within a part of the largest value.
func nearAll(t *testing.T, what string, got, want mat.Matrix, tolerance float64) {
	t.Helper()
	var difference mat.Dense
	difference.Sub(got, want)
	if !(max(mat.Max(&difference), -mat.Min(&difference)) <= tolerance*max(mat.Max(want), -mat.Min(want))) {
		t.Errorf("%s is\n%.8g\nwant, within %g,\n%.8g", what, mat.Formatted(got), tolerance, mat.Formatted(want))
	}
}

func expectRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if _, ok := errors.AsType[*netlist.Error](err); !ok || !strings.Contains(err.Error(), words) {
		t.Errorf("the error is %v, want one of the input with %q", err, words)
	}
}

func read(t *testing.T, a crossbar.Array, inputs mat.Matrix, o crossbar.Options) *crossbar.Reading {
	t.Helper()
	reading, err := a.Read(t.Context(), inputs, o)
	if err != nil {
		t.Fatal(err)
	}
	return reading
}

func write(t *testing.T, a crossbar.Array, scheme crossbar.Scheme, o crossbar.Options, pulses ...crossbar.Pulse) *crossbar.Writing {
	t.Helper()
	writing, err := a.Write(t.Context(), pulses, scheme, o)
	if err != nil {
		t.Fatal(err)
	}
	return writing
}

// keepDeck returns options that parse the run's deck into *deck.
func keepDeck(t *testing.T, width float64, deck **netlist.Deck) crossbar.Options {
	return crossbar.Options{Width: width, Deck: func(_ string, text []byte) {
		var err error
		if *deck, err = netlist.Parse("deck.cir", text); err != nil {
			t.Fatal(err)
		}
	}}
}

func runDeck(t *testing.T, deck *netlist.Deck) *waveform.Plot {
	t.Helper()
	simulation, err := solver.New(deck, solver.Options{Warn: func(warning error) { t.Error(warning) }})
	if err != nil {
		t.Fatal(err)
	}
	plots, err := simulation.Run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return plots[0]
}

// valueAt reads a signal at a time, or at its end if that is negative.
func valueAt(t *testing.T, plot *waveform.Plot, name string, time float64) float64 {
	t.Helper()
	values, err := plot.Signal(name)
	if err != nil {
		t.Fatal(err)
	}
	if time < 0 || !plot.HasAxis() {
		return values[len(values)-1]
	}
	value, err := plot.At(name, time)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func tabulate(rows, columns int, value func(i, j int) float64) *mat.Dense {
	m := mat.NewDense(rows, columns, nil)
	m.Apply(func(i, j int, _ float64) float64 { return value(i, j) }, m)
	return m
}
