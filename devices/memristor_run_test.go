package devices_test

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// memristorDeck parses cards that are separated by newlines or by " | ".
func memristorDeck(t testing.TB, cards string) *netlist.Deck {
	t.Helper()
	deck, err := netlist.Parse("test.cir", []byte("test\n"+strings.ReplaceAll(cards, " | ", "\n")+"\n"))
	if err != nil {
		t.Fatal(err)
	}
	return deck
}

func memristorSimulate(deck *netlist.Deck, options solver.Options) (*waveform.Plot, error) {
	simulation, err := solver.New(deck, options)
	if err != nil {
		return nil, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), 20*time.Second) // a collapsed step would never end
	defer cancel()
	plots, err := simulation.Run(ctx)
	if err != nil {
		return nil, err
	}
	return plots[0], nil
}

// memristorRun runs cards with default options.
func memristorRun(t testing.TB, cards string, save ...string) *waveform.Plot {
	t.Helper()
	plot, err := memristorSimulate(memristorDeck(t, cards), solver.Options{Save: save})
	if err != nil {
		t.Fatal(err)
	}
	return plot
}

func memristorSignal(t testing.TB, plot *waveform.Plot, name string) []float64 {
	t.Helper()
	values, err := plot.Signal(name)
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func memristorAt(t testing.TB, plot *waveform.Plot, name string, time float64) float64 {
	t.Helper()
	value, err := plot.At(name, time)
	if err != nil {
		t.Fatal(err)
	}
	return value
}

func memristorNear(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.7g, want %.7g ± %.3g", what, got, want, tolerance)
	}
}

// memristorWant is the value that a signal must have at a time.
type memristorWant struct {
	signal                 string
	time, value, tolerance float64
}

func memristorWithin(signal string, time, value, tolerance float64) memristorWant {
	return memristorWant{signal, time, value, tolerance}
}

func memristorPercent(signal string, time, value, percent float64) memristorWant {
	return memristorWant{signal, time, value, math.Abs(value) * percent / 100}
}

// memristorCheck runs cards up to the last time wanted, with the longest step
// that .tran allows. A spare source makes steps land on the times.
func memristorCheck(t testing.TB, cards string, wants ...memristorWant) *waveform.Plot {
	t.Helper()
	var times []float64
	var signals []string
	for _, want := range wants {
		times, signals = append(times, want.time), append(signals, want.signal)
	}
	slices.Sort(times)
	cards += " | vmark mark 0 pwl("
	for _, time := range slices.Compact(times) {
		cards += fmt.Sprint(" ", time, " 0")
	}
	plot := memristorRun(t, fmt.Sprintf("%s) | .tran %g %[2]g", cards, slices.Max(times)), signals...)
	for _, want := range wants {
		what := fmt.Sprintf("%s at %g s", want.signal, want.time)
		memristorNear(t, what, memristorAt(t, plot, want.signal, want.time), want.value, want.tolerance)
	}
	return plot
}
