// Fashion trains a small classifier of Fashion-MNIST, runs it on crossbars, and plots its accuracy against
// the resistance of the wires, with and without compensation, against the converters' bits, and against age.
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

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/circuits/internal/mnist"
	"github.com/pinch-sim/pinch/circuits/internal/perceptron"
	"github.com/pinch-sim/pinch/internal/pageflags"
	"github.com/pinch-sim/pinch/waveform/chart"
)

const hiddenUnits = 64

type settings struct {
	data, out      string
	images, epochs int
	page           pageflags.Flags
}

func main() {
	var s settings
	flag.StringVar(&s.data, "data", "", "the `folder` of the four Fashion-MNIST files")
	flag.StringVar(&s.out, "out", "accuracy.png", "the `picture` to write, .png, .svg or .pdf")
	flag.IntVar(&s.images, "images", 2000, "the `number` of test images to run on the circuits")
	flag.IntVar(&s.epochs, "epochs", 4, "the `number` of passes over the training images")
	var page pflag.FlagSet
	s.page.Add(&page, "")
	page.VisitAll(func(f *pflag.Flag) { flag.Var(f.Value, f.Name, f.Usage) })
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
	_, formatErr := chart.FormatOf(s.out)
	training, trainingErr := mnist.Load(s.data, "train")
	test, testErr := mnist.Load(s.data, "t10k")
	if err := errors.Join(formatErr, trainingErr, testErr); err != nil {
		return err
	}
	test = test.First(s.images)
	layers := perceptron.Train(training, hiddenUnits, s.epochs)
	row := &chart.Row{Title: fmt.Sprintf("Fashion-MNIST on crossbars of 64 x 64: %d test images. The pale line is exact arithmetic.", len(test.Labels))}
	fmt.Fprintln(out, "study,design,value,accuracy,exact,joules")
	for _, study := range studies() {
		plot, err := study.run(ctx, layers, test, out)
		if err != nil {
			return err
		}
		row.Pictures = append(row.Pictures, plot)
	}
	if s.page.AreGiven() {
		return chart.Save(s.out, s.page.Fit(row))
	}
	return chart.Save(s.out, chart.Page{DPI: 144}.Fit(row))
}
