package crossbar_test

import (
	"math"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/circuits/crossbar"
)

// Without a threshold, a read as long as the pulse would undo a write.
func TestReadsAreShortenedForAModelWithoutThreshold(t *testing.T) {
	a := crossbar.Array{Matrix: filled(2, 2, 2e-4), Model: "hp", Cell: crossbar.Transistor, Access: "nmos(kp=10)"}
	target := uniform(1, 2, 2, 1e-4, 1e-3)
	w, err := a.Program(t.Context(), target, crossbar.Verify{Volts: 1, Scheme: crossbar.Gated}, crossbar.Options{Width: 0.1})
	if err != nil || w.Missed != 0 || math.Abs(w.Error.Value) > 0.021 {
		t.Fatalf("%+v, %v", w, err)
	}
}

func TestMissesAreExplained(t *testing.T) {
	gated := crossbar.Array{Model: "hp", Cell: crossbar.Transistor, Access: "nmos(kp=10)"}
	for words, c := range map[string]struct {
		crossbar.Array
		crossbar.Verify
		target, width float64
	}{
		": stuck":                         {crossbar.Array{Model: threshold, StuckOn: 1}, crossbar.Verify{Volts: 1.8}, 5e-4, 1e-5},
		"outside the range of the device": {crossbar.Array{Model: threshold}, crossbar.Verify{Volts: 1.8}, 1e-2, 1e-5},
		"by writes to other cells":        {crossbar.Array{Model: "hp"}, crossbar.Verify{Volts: 1}, 3e-4, 0.1},
		"by the reads that verify":        {gated, crossbar.Verify{Volts: 1, Scheme: crossbar.Gated, ReadTime: 0.1}, 3e-4, 0.1},
		"hardly changes the reading":      {crossbar.Array{Model: threshold, Driver: 5e3}, crossbar.Verify{Volts: 1.8}, 5e-4, 1e-5},
		"still on the way":                {crossbar.Array{Model: threshold}, crossbar.Verify{Volts: 1.8, Attempts: 1}, 1e-3, 1e-6},
		"over the target both ways":       {crossbar.Array{Model: threshold}, crossbar.Verify{Volts: 1.8, Attempts: 6}, 5e-4, 1},
	} {
		c.Matrix, c.Rounds = filled(1, 2, 2e-4), 1
		w, err := c.Program(t.Context(), filled(1, 2, c.target), c.Verify, crossbar.Options{Width: c.width})
		if err != nil {
			t.Fatal(err)
		}
		if !strings.Contains(w.Summary(), words) {
			t.Errorf("the report lacks %q:\n%s", words, w.Summary())
		}
	}
}

// The first cell is disturbed from one end of its range to the other, written back, and so on.
func TestDisturbanceCountsFromTheLastWrite(t *testing.T) {
	a := crossbar.Array{Matrix: filled(1, 2, 50e3), Unit: crossbar.Ohms, Model: threshold}
	back, disturb := crossbar.Pulse{Volts: 2}, crossbar.Pulse{Column: 1, Volts: -4}
	w := write(t, a, crossbar.HalfBias, crossbar.Options{Width: 1e-4}, disturb, back, disturb, back, disturb, back)
	near(t, "the disturbance", w.Maps.Disturbance.At(0, 0), 50e3/500-1, 1e-6)
}
