package crossbar_test

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/matrix"
)

func TestNodesMatchDenseNodalAnalysis(t *testing.T) {
	const rows, columns = 4, 6
	for _, c := range []struct {
		vectors int
		model   string
	}{{1, ""}, {3, "hp"}, {40, ""}} {
		a := crossbar.Array{Matrix: uniform(1, rows, columns, 1e-4, 5e-3), Model: c.model, M0: 30, RowWire: 1.5, ColWire: 7}
		inputs, path := uniform(2, c.vectors, rows, -0.3, 0.3), filepath.Join(t.TempDir(), "nodes.npz")
		var file bytes.Buffer
		if err := read(t, a, inputs, crossbar.Options{Nodes: true}).Nodes.WriteNumPy(&file); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, file.Bytes(), 0o666); err != nil {
			t.Fatal(err)
		}
		shape := []int{rows, columns, c.vectors}
		if c.vectors == 1 {
			shape = shape[:2]
		}
		for k := range c.vectors {
			row, column := nodal(t, a, inputs.RawRowView(k))
			var before, after mat.Dense // the nodes along the wires
			before.Augment(inputs.Slice(k, k+1, 0, rows).T(), row)
			after.Stack(column, mat.NewDense(1, columns, nil))
			for name, want := range map[string]func(i, j int) float64{
				"voltages.word_line": row.At,
				"voltages.bit_line":  column.At,
				"currents.device":    func(i, j int) float64 { return (row.At(i, j) - column.At(i, j)) / (1/a.Matrix.At(i, j) + a.M0) },
				"currents.word_line": func(i, j int) float64 { return (before.At(i, j) - row.At(i, j)) / a.RowWire },
				"currents.bit_line":  func(i, j int) float64 { return (column.At(i, j) - after.At(i+1, j)) / a.ColWire },
			} {
				got, err := matrix.LoadArray(path + ":" + name)
				if err != nil || !slices.Equal(got.Shape, shape) {
					t.Fatalf("%s has the shape %v: %v", name, got.Shape, err)
				}
				nearAll(t, fmt.Sprint(name, c), tabulate(rows, columns, func(i, j int) float64 { return got.Values[(i*columns+j)*c.vectors+k] }), tabulate(rows, columns, want), 1e-9)
			}
		}
	}
}

// While a wire's capacitor charges, the wire carries more than its open cell: V/R·exp(−t/RC).
func TestNodesCountChargingCurrents(t *testing.T) {
	a := crossbar.Array{Matrix: vector(0), RowWire: 1e3, RowCap: 1e-9}
	r := read(t, a, vector(1), crossbar.Options{Nodes: true, Width: 1e-6, Edge: 1e-10})
	near(t, "the row's current", r.Nodes.RowCurrent.Values[0], 0.36788e-3, 1e-3)
}
