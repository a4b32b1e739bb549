package crossbar_test

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/waveform"
)

// ngspice runs a deck's exported form.
func ngspice(t *testing.T, deck *netlist.Deck) *waveform.Plot {
	t.Helper()
	if _, err := exec.LookPath("ngspice"); err != nil {
		t.Skip("ngspice is not installed")
	}
	var exported bytes.Buffer
	if err := devices.Export(&exported, deck); err != nil {
		t.Fatal(err)
	}
	command, raw := exec.CommandContext(t.Context(), "ngspice", "-b", "-n", "-r", "out.raw", "deck.cir"), "out.raw"
	command.Dir = t.TempDir()
	if err := os.WriteFile(filepath.Join(command.Dir, "deck.cir"), exported.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	command.Env = append(os.Environ(), "OMP_NUM_THREADS=1")
	log, err := command.CombinedOutput()
	data, _ := os.ReadFile(filepath.Join(command.Dir, raw))
	plots, parseErr := waveform.ParseRaw(data)
	if err != nil || parseErr != nil {
		t.Fatalf("ngspice: %v, %v\n%s", err, parseErr, log)
	}
	return plots[0]
}

func nearEach(t *testing.T, what string, got *mat.Dense, want func(i, j int) float64, tolerance float64) {
	t.Helper()
	rows, columns := got.Dims()
	for k := range rows * columns {
		near(t, fmt.Sprintf("%s %d, %d", what, k/columns, k%columns), got.At(k/columns, k%columns), want(k/columns, k%columns), tolerance)
	}
}

func oblong(a crossbar.Array, rows, columns int) crossbar.Array {
	a.Matrix, a.RowWire, a.ColWire = uniform(5, rows, columns, 1e-4, 5e-4), 15, 70
	return a
}

func TestOperatingPointsAgreeWithNgspice(t *testing.T) {
	for name, a := range map[string]crossbar.Array{
		"resistors":  {Driver: 30, RowM0: 100, M0: 200},
		"weights":    {Unit: crossbar.Weights, Levels: 16},
		"load":       {Readout: crossbar.LoadResistor},
		"summer":     {Readout: crossbar.Summer, ReadoutModel: "summer(rf=5k gain=1k)"},
		"memristors": {Model: "hp", M0: 200, Variation: 0.1, StuckOn: 0.1},
		"antiseries": {Model: "hp", Cell: crossbar.AntiSeries},
	} {
		for _, shape := range [][2]int{{5, 12}, {11, 3}} {
			t.Run(fmt.Sprint(name, shape), func(t *testing.T) {
				var deck *netlist.Deck
				r := read(t, oblong(a, shape[0], shape[1]), uniform(6, 1, shape[0], 0, 0.3), keepDeck(t, 0, &deck))
				plot := ngspice(t, deck)
				nearEach(t, "current", r.Currents, func(_, j int) float64 { return valueAt(t, plot, fmt.Sprintf("i(vcol%d)", j+1), 0) }, 1e-6)
				if a.Readout != "" {
					nearEach(t, "output", r.Outputs, func(_, j int) float64 { return valueAt(t, plot, fmt.Sprintf("v(out%d)", j+1), 0) }, 1e-6)
				}
			})
		}
	}
}

func TestTransientsAgreeWithNgspice(t *testing.T) {
	const width, model = 1e-6, "hp(uv=0.3n window=biolek)"
	for cell, scheme := range map[crossbar.Cell]crossbar.Scheme{
		crossbar.Passive: crossbar.Floating, crossbar.Transistor: crossbar.Gated, crossbar.Diode: crossbar.HalfBias,
		crossbar.Selector: crossbar.ThirdBias, crossbar.AntiSeries: crossbar.HalfBias,
	} {
		a := oblong(crossbar.Array{Model: model, Cell: cell, RowCap: 1e-10, ColCap: 2e-10, Driver: 40}, 2, 3)
		t.Run(string(cell)+" read", func(t *testing.T) {
			t.Parallel()
			var deck *netlist.Deck
			r := read(t, a, uniform(6, 2, 2, 0.8, 1.2), keepDeck(t, width, &deck))
			plot := ngspice(t, deck)
			nearEach(t, "current", r.Currents, func(k, j int) float64 {
				return valueAt(t, plot, fmt.Sprintf("i(vcol%d)", j+1), width*(1.02+1.13*float64(k)))
			}, 0.01)
		})
		t.Run(fmt.Sprint(cell, " write ", scheme), func(t *testing.T) {
			t.Parallel()
			var deck *netlist.Deck
			w := write(t, a, scheme, keepDeck(t, width, &deck), crossbar.Pulse{Row: 0, Column: 2, Volts: 2}, crossbar.Pulse{Row: 1, Column: 1, Volts: -2})
			plot := ngspice(t, deck)
			// The changes are compared, since the states themselves would agree if nothing moved.
			var change mat.Dense
			change.Sub(w.Matrix, a.Matrix)
			nearAll(t, "the change", &change, tabulate(2, 3, func(i, j int) float64 {
				return 1/valueAt(t, plot, fmt.Sprintf("v(xnm%d_%d.out_r)", i+1, j+1), -1) - a.Matrix.At(i, j)
			}), 0.01)
		})
	}
}
