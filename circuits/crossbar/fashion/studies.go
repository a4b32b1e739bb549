package main

import (
	"context"
	"fmt"
	"io"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/internal/mnist"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// study is one plot: the accuracy against a quantity, with all else ideal.
type study struct {
	title  string
	axis   chart.Axis
	values []float64
	curves []curve
}

// curve is a design, as a function of its study's quantity.
type curve struct {
	name string
	set  func(n *crossbar.Network, value float64)
}

func studies() []study {
	wires := func(compensate bool) func(*crossbar.Network, float64) {
		return func(n *crossbar.Network, ohms float64) {
			n.Tile.RowWire, n.Tile.ColWire, n.Compensate = ohms, ohms, compensate
		}
	}
	drift := func(spread float64) func(*crossbar.Network, float64) {
		return func(n *crossbar.Network, age float64) {
			n.Tile.Drift, n.Tile.DriftSpread, n.Tile.Age = 0.05, spread, age
		}
	}
	return []study{
		{"Wires", chart.Axis{Label: "resistance of a segment", Unit: "Ω", Log: true}, []float64{3, 10, 30, 100, 300}, []curve{
			{"not compensated", wires(false)},
			{"compensated", wires(true)},
		}},
		{"Converters", chart.Axis{Label: "bits"}, []float64{1, 2, 3, 4, 5, 6, 7, 8}, []curve{
			{"ADC", func(n *crossbar.Network, bits float64) { n.Tile.ADC.Bits = int(bits) }},
			{"DAC", func(n *crossbar.Network, bits float64) { n.Tile.DAC.Bits = int(bits) }},
		}},
		{"Drift", chart.Axis{Label: "age", Unit: "s", Log: true}, []float64{1, 1e2, 1e4, 1e6, 1e8}, []curve{
			{"ν = 0.05 ± 0.04", drift(0.04)},
			{"ν = 0.05 ± 0.01", drift(0.01)},
		}},
	}
}

// run passes the images through each design, and prints a CSV line for it.
func (s study) run(ctx context.Context, layers []crossbar.Layer, test *mnist.Set, out io.Writer) (*chart.Lines, error) {
	plot := &chart.Lines{Title: s.title, X: s.axis, Y: chart.Axis{Label: "accuracy", Unit: "%", Min: 0, Max: 100}}
	var exact float64
	for _, c := range s.curves {
		series := chart.Series{Name: c.name, X: s.values, Marks: true}
		for _, value := range s.values {
			network := crossbar.Network{Layers: layers}
			c.set(&network, value)
			result, err := network.Run(ctx, test.Images, crossbar.Options{})
			if err != nil {
				return nil, err
			}
			accuracy, err := crossbar.Accuracy(result.Outputs, test.Labels)
			if err != nil {
				return nil, err
			}
			exact, _ = crossbar.Accuracy(result.Ideal, test.Labels) // the labels have passed
			series.Y = append(series.Y, 100*accuracy)
			fmt.Fprintf(out, "%s,%s,%g,%.4f,%.4f,%.4g\n", s.title, c.name, value, accuracy, exact, mat.Sum(result.Energies)/float64(len(test.Labels)))
		}
		plot.Series = append(plot.Series, series)
	}
	ends := []float64{s.values[0], s.values[len(s.values)-1]}
	plot.Series = slices.Insert(plot.Series, 0, chart.Series{X: ends, Y: []float64{100 * exact, 100 * exact}, Backdrop: true})
	return plot, nil
}
