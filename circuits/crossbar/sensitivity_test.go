package crossbar_test

import (
	"math"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
)

func TestSensitivityMapMatchesFiniteDifferences(t *testing.T) {
	g, inputs := uniform(1, 4, 3, 1e-4, 1e-3), uniform(2, 20, 4, 0.1, 0.4)
	for name, a := range map[string]crossbar.Array{
		"linear":     {M0: 500, Driver: 40, Variation: 0.2},
		"selector":   {Cell: crossbar.Selector, Access: "d(is=1u n=2)"},
		"1t1r":       {Cell: crossbar.Transistor, Model: "hp", M0: 300, Variation: 0.2},
		"antiseries": {Cell: crossbar.AntiSeries, Model: "hp", Readout: crossbar.LoadResistor},
		"Verilog-A":  {HDL: sinhCell(t), Model: "cell(v0=0.2)", Start: "g0", M0: 700},
	} {
		t.Run(name, func(t *testing.T) {
			a.Matrix, a.RowWire, a.ColWire = g, 30, 70
			last := inputs.Slice(19, 20, 0, 4)
			const step = 1e-3
			total := func(i, j int, logarithm float64) float64 {
				moved := a
				moved.Matrix = mat.DenseCopyOf(g)
				moved.Matrix.Set(i, j, g.At(i, j)*math.Exp(logarithm))
				return mat.Sum(read(t, moved, last, crossbar.Options{}).Currents)
			}
			got := read(t, a, inputs, crossbar.Options{Sensitivity: true}).Maps.Sensitivity
			for _, cell := range [][2]int{{0, 0}, {0, 2}, {3, 1}} {
				i, j := cell[0], cell[1]
				near(t, "a slope", got.At(i, j), (total(i, j, step)-total(i, j, -step))/(2*step), 1e-5)
			}
		})
	}
}

func TestSensitivityHoldsWithReadNoise(t *testing.T) {
	for _, model := range []string{"", "hp"} { // without wires or M0, a cell's current is in proportion to its conductance
		a := crossbar.Array{Matrix: uniform(1, 3, 2, 1e-4, 1e-3), Model: model, ReadNoise: 0.1}
		r := read(t, a, uniform(2, 20, 3, 0.1, 0.4), crossbar.Options{Sensitivity: true})
		near(t, "the sum of the slopes", mat.Sum(r.Maps.Sensitivity), mat.Sum(r.Currents.RowView(19)), 1e-9)
	}
}

func TestSensitivityOfAnIdealArrayIsEachCellsCurrent(t *testing.T) {
	a := crossbar.Array{Matrix: mat.NewDense(2, 2, []float64{1e-5, 0, 3e-5, 4e-5})}
	got := read(t, a, vector(0.5, -1), crossbar.Options{Sensitivity: true}).Maps.Sensitivity
	nearAll(t, "the map", got, mat.NewDense(2, 2, []float64{0.5e-5, 0, -3e-5, -4e-5}), 1e-12)
	_, err := a.Read(t.Context(), vector(1, 1), crossbar.Options{Sensitivity: true, Width: 1e-6})
	expectRefusal(t, err, "leave out the pulse")
}

// BenchmarkGradients reads 256 x 256 cells without and with the gradients by all 65,536, in turn.
// reads-more is what the gradients cost, as a part of the read.
func BenchmarkGradients(b *testing.B) {
	for _, c := range []struct {
		name  string
		array crossbar.Array
	}{{"resistors", crossbar.Array{}}, {"1t1r", crossbar.Array{Cell: crossbar.Transistor}}, {"memristors", crossbar.Array{Model: "hp(ron=1k roff=1meg)"}}} {
		b.Run(c.name, func(b *testing.B) {
			array, inputs := c.array, uniform(2, 1, 256, 0, 0.3)
			array.Matrix, array.RowWire, array.ColWire = uniform(1, 256, 256, 1e-6, 1e-4), 1, 1
			timed := func(o crossbar.Options) float64 {
				started := time.Now()
				if _, err := array.Read(b.Context(), inputs, o); err != nil {
					b.Fatal(err)
				}
				return time.Since(started).Seconds()
			}
			var without, with float64
			for b.Loop() {
				without += timed(crossbar.Options{})
				with += timed(crossbar.Options{Sensitivity: true})
			}
			b.ReportMetric(with/without-1, "reads-more")
		})
	}
}
