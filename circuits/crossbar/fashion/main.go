// Fashion trains a small classifier of Fashion-MNIST, runs it on crossbars, and
// plots its accuracy against the resistance of the wires.
//
//	apt-get install dataset-fashion-mnist
//	go run ./circuits/crossbar/fashion -data /usr/share/datasets/fashion-mnist
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/internal/mnist"
	"github.com/pinch-sim/pinch/circuits/internal/perceptron"
	"github.com/pinch-sim/pinch/internal/safefile"
	"github.com/pinch-sim/pinch/waveform/chart"
)

const hiddenUnits = 64

type settings struct {
	data, out      string
	images, epochs int
}

func main() {
	var s settings
	flag.StringVar(&s.data, "data", "", "the `folder` of the four Fashion-MNIST files")
	flag.StringVar(&s.out, "out", "accuracy.png", "the `picture` to write, .png or .svg")
	flag.IntVar(&s.images, "images", 500, "the `number` of test images to run on the circuits")
	flag.IntVar(&s.epochs, "epochs", 4, "the `number` of passes over the training images")
	flag.Parse()
	if s.data == "" || s.images < 1 || s.epochs < 1 || flag.NArg() > 0 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(context.Background(), s, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "fashion:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, s settings, out io.Writer) error {
	format, formatErr := chart.FormatOf(s.out)
	training, trainingErr := mnist.Load(s.data, "train")
	test, testErr := mnist.Load(s.data, "t10k")
	if err := errors.Join(formatErr, trainingErr, testErr); err != nil {
		return err
	}
	test = test.First(s.images)
	plot, err := sweep(ctx, perceptron.Train(training, hiddenUnits, s.epochs), test, out)
	if err != nil {
		return err
	}
	return safefile.Write(s.out, func(w io.Writer) error { return plot.Write(w, format) })
}

// sweep runs the layers for each size of tile and each wire, and prints a CSV line for each.
func sweep(ctx context.Context, layers []crossbar.Layer, test *mnist.Set, out io.Writer) (*chart.Lines, error) {
	wires := []float64{0.1, 1, 3, 10, 30, 100, 300, 1000}
	plot := &chart.Lines{
		Title: fmt.Sprintf("Fashion-MNIST on crossbars: %d test images", len(test.Labels)),
		X:     chart.Axis{Label: "resistance of a wire segment", Unit: "Ω", Log: true},
		Y:     chart.Axis{Label: "accuracy", Unit: "%"},
	}
	var ideal float64
	fmt.Fprintln(out, "tile,wire,accuracy,exact")
	for _, side := range []int{32, 64, 128} {
		curve := chart.Series{Name: fmt.Sprintf("%d x %[1]d tiles", side), X: wires, Marks: true}
		for _, ohms := range wires {
			network := crossbar.Network{Layers: layers, TileRows: side, TileColumns: side, Tile: crossbar.Array{RowWire: ohms, ColWire: ohms}}
			result, err := network.Run(ctx, test.Images, crossbar.Options{})
			if err != nil {
				return nil, err
			}
			accuracy, err := crossbar.Accuracy(result.Outputs, test.Labels)
			if err != nil {
				return nil, err
			}
			ideal, _ = crossbar.Accuracy(result.Ideal, test.Labels) // the labels have passed
			curve.Y = append(curve.Y, 100*accuracy)
			fmt.Fprintf(out, "%d,%g,%.4f,%.4f\n", side, ohms, accuracy, ideal)
		}
		plot.Series = append(plot.Series, curve)
	}
	ends := []float64{wires[0], wires[len(wires)-1]}
	plot.Series = append(plot.Series, chart.Series{Name: "exact arithmetic", X: ends, Y: []float64{100 * ideal, 100 * ideal}})
	return plot, nil
}
