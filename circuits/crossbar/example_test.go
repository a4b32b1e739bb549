package crossbar_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
)

// One cell of 1 kΩ lies between a row's wire and a column's.
func ExampleArray_Read() {
	array := crossbar.Array{Matrix: mat.NewDense(1, 1, []float64{1e-3}), RowWire: 100, ColWire: 150}
	reading, err := array.Read(context.Background(), mat.NewDense(1, 1, []float64{0.5}), crossbar.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.4g A, with %.4g V lost in the wires\n", reading.Outputs.At(0, 0), reading.Drop.Value)
	// Output: 0.0004 A, with 0.1 V lost in the wires
}
