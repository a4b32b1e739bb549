package crossbar_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/netlist"
)

// Equal resistors without wires take known parts of the write voltage.
func TestSchemesBiasTheOtherCells(t *testing.T) {
	const rows, columns = 3, 5
	for scheme, parts := range map[crossbar.Scheme]struct{ sameRow, sameColumn, other float64 }{
		crossbar.HalfBias:  {0.5, 0.5, 0},
		crossbar.ThirdBias: {1.0 / 3, 1.0 / 3, -1.0 / 3},
		crossbar.Floating:  {(rows - 1.0) / (rows + columns - 1), (columns - 1.0) / (rows + columns - 1), -1.0 / (rows + columns - 1)},
	} {
		for _, volts := range []float64{2, -2} {
			w := write(t, crossbar.Array{Matrix: filled(rows, columns, 1e-4)}, scheme, crossbar.Options{Width: 1e-6},
				crossbar.Pulse{Row: 0, Column: 0, Volts: volts / 2}, crossbar.Pulse{Row: 1, Column: 3, Volts: volts})
			want := tabulate(rows, columns, func(i, j int) float64 {
				return volts * map[[2]bool]float64{{true, true}: 1, {true, false}: parts.sameRow, {false, true}: parts.sameColumn, {}: parts.other}[[2]bool{i == 1, j == 3}]
			})
			power := 1e-4 * math.Pow(want.Norm(2), 2)
			nearAll(t, string(scheme), w.Maps.Voltage, want, 1e-5)
			near(t, "the sneak current", w.Sneak, 2e-4*(rows-1)*parts.sameColumn, 1e-5)
			near(t, "the stress", w.Stress.Value, 2*max(parts.sameRow, parts.sameColumn), 1e-5)
			near(t, "the power", w.Power, power, 1e-5)
			near(t, "the energy", w.Energy, 1.25*power*1e-6*(1+0.02/3), 1e-4)
		}
	}
}

func TestHalfSelectedCellsAreDisturbed(t *testing.T) {
	// Beyond the threshold for the top, and a triangle in each edge of 10 ns.
	moved := func(volts float64) float64 { return 2e9 * (volts - 1) * (1e-6 + 1e-8*(volts-1)/volts) }
	a := crossbar.Array{Matrix: filled(2, 3, 5000), Unit: crossbar.Ohms, Model: threshold}
	pulse, o := crossbar.Pulse{Row: 1, Column: 2, Volts: 2.4}, crossbar.Options{Width: 1e-6}
	half, full := 5000+moved(1.2), 5000+moved(2.4)

	w := write(t, a, crossbar.HalfBias, o, pulse)
	nearAll(t, "V/2", w.Matrix, mat.NewDense(2, 3, []float64{5000, 5000, half, half, half, full}), 1e-4)
	near(t, "the disturbance", w.Disturbance.Value, 5000/half-1, 1e-3)

	w = write(t, a, crossbar.ThirdBias, o, pulse)
	nearAll(t, "V/3", w.Matrix, mat.NewDense(2, 3, []float64{5000, 5000, 5000, 5000, 5000, full}), 1e-4)
	near(t, "the disturbance", w.Disturbance.Value, 0, 0)

	a.Cell, a.Access, a.Gate = crossbar.Transistor, "nmos(vto=0.5 kp=10)", 5
	w = write(t, a, crossbar.Gated, o, pulse, crossbar.Pulse{Volts: -2.4})
	nearAll(t, "gated", w.Matrix, mat.NewDense(2, 3, []float64{5000 - moved(2.4), 5000, 5000, 5000, 5000, full}), 1e-4)
}

func TestProgramReachesItsTarget(t *testing.T) {
	for name, a := range map[string]crossbar.Array{
		"positive raises R": {Model: threshold, M0: 100, Variation: 0.1},
		"transistors":       {Model: "vteam(ron=500 roff=20k von=-1 voff=1 kon=-1m koff=1m)", Cell: crossbar.Transistor, Access: "nmos(kp=10)"},
		"positive lowers R": {Model: "yakopcic(a1=0.02 a2=0.02 vp=1 vn=1 ap=100k an=100k)", RowWire: 0.01, ColCap: 1e-13},
	} {
		t.Run(name, func(t *testing.T) {
			a.Matrix = filled(2, 3, 3e-4)
			target := uniform(4, 2, 3, 1e-4, 6e-4)
			var deck *netlist.Deck
			w, err := a.Program(t.Context(), target, crossbar.Verify{Volts: 1.8, Tolerance: 0.01}, keepDeck(t, 1e-5, &deck))
			if err != nil {
				t.Fatal(err)
			}
			if w.Missed != 0 || math.Abs(w.Error.Value) > 0.0105 {
				t.Errorf("%d cells missed, and the error is %v", w.Missed, w.Error)
			}
			replay := runDeck(t, deck)
			for cell, g := range target.RawMatrix().Data {
				i, j := cell/3, cell%3
				near(t, "a cell", w.Matrix.At(i, j), g, 0.0105)
				near(t, "a cell in the deck", 1/(valueAt(t, replay, fmt.Sprintf("@nm%d_%d[r]", i+1, j+1), -1)-a.M0), w.Matrix.At(i, j), 5e-4)
			}
		})
	}
}

func TestStuckCellsMissTheirTargets(t *testing.T) {
	a := crossbar.Array{Matrix: filled(2, 2, 3e-4), Model: threshold, StuckOn: 1, Low: 1e-4, High: 1e-3}
	w, err := a.Program(t.Context(), filled(2, 2, 5e-4), crossbar.Verify{Volts: 1.8, Rounds: 1}, crossbar.Options{Width: 1e-5})
	if err != nil || w.Missed != 4 {
		t.Fatalf("%+v, %v", w, err)
	}
	near(t, "the error", w.Error.Value, 1, 1e-9)
}

func TestBadWritesAreRefused(t *testing.T) {
	a, o := crossbar.Array{Matrix: vector(1e-3), Model: threshold}, crossbar.Options{Width: 1e-6}
	_, err := a.Write(t.Context(), []crossbar.Pulse{{Row: 1}}, "", o)
	expectRefusal(t, err, "pulse 1 is for row 2, column 1")
	_, err = a.Write(t.Context(), []crossbar.Pulse{{}}, crossbar.Gated, o)
	expectRefusal(t, err, "needs 1t1r")
	_, err = a.Program(t.Context(), vector(2e-4), crossbar.Verify{Volts: 0.5}, o)
	expectRefusal(t, err, "do not move")
	_, err = a.Program(t.Context(), vector(2e-4, 1e-4), crossbar.Verify{Volts: 2}, o)
	expectRefusal(t, err, "1 rows and 2 columns")
	_, err = a.Write(t.Context(), []crossbar.Pulse{{}}, "", crossbar.Options{Width: 1e-300})
	expectRefusal(t, err, "the pulse width is 1e-300")
	_, err = crossbar.PulsesOf(vector(1, 1.5, 2))
	expectRefusal(t, err, "row 1, column 2")
}
