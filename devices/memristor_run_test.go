package devices_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
)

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
func memristorCheck(t testing.TB, cards string, wants ...memristorWant) *outcome {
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
	plot := runCards(t, fmt.Sprintf("%s) | .tran %g %[2]g", cards, slices.Max(times)), signals...)
	for _, want := range wants {
		what := fmt.Sprintf("%s at %g s", want.signal, want.time)
		checkNear(t, what, plot.at(want.signal, want.time), want.value, want.tolerance)
	}
	return plot
}
