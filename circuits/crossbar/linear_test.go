package crossbar_test

import (
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
)

// Many vectors are solved side by side, and more than there are rows by superposition.
func TestManyVectorsMatchDenseNodalAnalysis(t *testing.T) {
	for _, c := range []struct{ rows, columns, vectors int }{{1, 1, 20}, {3, 7, 50}, {20, 3, 19}} {
		t.Run(fmt.Sprint(c), func(t *testing.T) {
			a := crossbar.Array{Matrix: uniform(1, c.rows, c.columns, 1e-4, 5e-3), RowWire: 1.5, ColWire: 7, Driver: 20, Readout: crossbar.LoadResistor, Load: 50}
			inputs := uniform(9, c.vectors, c.rows, -0.3, 0.3)
			r := read(t, a, inputs, crossbar.Options{})
			var drop crossbar.Peak
			var sneak, power float64
			for k := range c.vectors {
				volts, backwards := inputs.RawRowView(k), 0.0
				rowSide, columnSide := nodal(t, a, volts)
				outputs := tabulate(1, c.columns, func(_, j int) float64 { return columnSide.At(c.rows-1, j) * a.Load / (a.ColWire + a.Load) })
				nearAll(t, "the outputs", r.Outputs.Slice(k, k+1, 0, c.columns), outputs, 1e-9)
				for cell := range c.rows * c.columns {
					i, j := cell/c.columns, cell%c.columns
					across := rowSide.At(i, j) - columnSide.At(i, j)
					lost := math.Abs(volts[i] - outputs.At(0, j) - across)
					if lost > drop.Value {
						drop = crossbar.Peak{Value: lost, Row: i, Column: j}
					}
					power += volts[i] * across * a.Matrix.At(i, j) / float64(c.vectors)
					if across*volts[i] <= 0 {
						backwards += math.Abs(across * a.Matrix.At(i, j))
					}
				}
				sneak = max(sneak, backwards)
			}
			near(t, "the IR drop", r.Drop.Value, drop.Value, 1e-8)
			near(t, "its cell", float64(r.Drop.Row*c.columns+r.Drop.Column), float64(drop.Row*c.columns+drop.Column), 0)
			near(t, "the sneak current", r.Sneak, sneak, 1e-8)
			near(t, "the power", r.Power, power, 1e-8)
		})
	}
}

// A vector alone is solved by Newton's method, which refines what the factors round away.
func TestManyVectorsAreReadAsEachAlone(t *testing.T) {
	const rows, columns, vectors = 30, 34, 40
	inputs := uniform(2, vectors, rows, -0.3, 0.3)
	for name, a := range map[string]crossbar.Array{
		"wires":           {RowWire: 1.5, ColWire: 7},
		"no wires":        {},
		"summers":         {RowWire: 1.5, ColWire: 7, Readout: crossbar.Summer},
		"drowned drivers": {RowWire: 1e-7, ColWire: 1, Driver: 1e4},
	} {
		a.Matrix = uniform(1, rows, columns, 1e-6, 1e-4)
		r := read(t, a, inputs, crossbar.Options{Threads: 2})
		for _, k := range []int{1, 21, vectors - 1} {
			alone := read(t, a, inputs.Slice(k, k+1, 0, rows), crossbar.Options{})
			nearAll(t, name, r.Outputs.Slice(k, k+1, 0, columns), alone.Outputs, 1e-7)
		}
		if !mat.Equal(r.Outputs, read(t, a, inputs, crossbar.Options{Threads: 1}).Outputs) {
			t.Errorf("%s: the outputs depend on the number of threads", name)
		}
	}
}
