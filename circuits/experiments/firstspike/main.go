// Firstspike trains networks of neurons that fire once, after A. Ahmetovic, "Deep Learning
// in Spiking Neural Networks with Memristive Synapses", master's thesis, TU Graz, 2018.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/waveform/chart"
)

type settings struct {
	iris, images    string // paths
	noisyRuns, seed int
	exponential     bool
	imageSettings
}

func main() {
	var s settings
	lab.Experiment{
		Name: "firstspike",
		Summary: "Single-spike networks learn logic functions, also by pulse programming of ReRAM (Ahmetovic, 2018).\n" +
			"With --iris or --images they learn that data set instead.",
		Seed: &s.seed,
		Flags: func(flags *pflag.FlagSet) {
			flags.BoolVar(&s.exponential, "exponential", false, "train one neuron and a two-layer network of exponential ReRAM (Tables 8 and 10)")
			flags.IntVar(&s.noisyRuns, "noisy", 10, "`runs` of each logic function with noisy ReRAM")
			flags.StringVar(&s.iris, "iris", "", "CSV `file` of Iris: four lengths and a class on each line")
			flags.StringVar(&s.images, "images", "", "`folder` of four gzipped files in MNIST's format")
			flags.IntVar(&s.hidden, "hidden", 100, "hidden `neurons` for --images")
			flags.IntVar(&s.steps, "steps", 1000, "`batches` of 100 images to train on; the thesis has 2750")
			flags.IntVar(&s.checked, "check", 3, "test `images` to run in the circuit")
		},
		Run: func(ctx context.Context) (lab.Report, error) { return s.run(ctx) },
	}.Main()
}

func (s settings) run(ctx context.Context) (lab.Report, error) {
	random, err := lab.NewRandom(s.seed)
	switch {
	case err != nil:
		return lab.Report{}, err
	case s.iris != "" && s.images != "", s.exponential && s.iris+s.images != "":
		return lab.Report{}, errors.New("give only one of --exponential, --iris and --images")
	case s.noisyRuns < 0 || s.checked < 0 || s.steps < 0:
		return lab.Report{}, errors.New("--noisy, --steps and --check must not be negative")
	case s.exponential:
		return exponentialReport(ctx, random)
	case s.iris != "":
		data, err := loadIris(s.iris)
		if err != nil {
			return lab.Report{}, err
		}
		return trainingReport(data.figures(ctx, 10, random))
	case s.images == "":
		return logicReport(ctx, s.noisyRuns, random)
	case s.hidden < 2 || s.hidden > 5000:
		return lab.Report{}, fmt.Errorf("--hidden is %d, but must be from 2 to 5000", s.hidden)
	}
	data, err := loadImages(s.images)
	if err != nil {
		return lab.Report{}, err
	}
	return trainingReport(data.figures(ctx, s.imageSettings, random))
}

func trainingReport(table lab.Figures, losses []float64, err error) (lab.Report, error) {
	picture := &chart.Panels{Title: "A single-spike network learns to classify", X: chart.Axis{Label: "step"}}
	addCurve(picture, chart.Axis{Label: "training loss", Log: true}, "", losses)
	return lab.Report{Figures: table, Picture: picture}, err
}

func logicReport(ctx context.Context, noisyRuns int, random *lab.Random) (lab.Report, error) {
	gradients, gradientErr := gradientFigures(ctx)
	neuron, neuronErr := neuronFigures(ctx)
	hidden, hiddenErr := hiddenFigures(ctx, random)
	if err := cmp.Or(gradientErr, neuronErr, hiddenErr); err != nil {
		return lab.Report{}, err
	}
	table := slices.Concat(gradients, neuron, hidden)
	picture := &chart.Panels{Title: "One neuron learns logic functions by pulse programming of ReRAM", X: chart.Axis{Label: "epoch"}}
	for t := range tasks {
		figures, result, err := pulseFigures(ctx, t)
		if err != nil {
			return lab.Report{}, err
		}
		table = append(table, figures...)
		addCurve(picture, chart.Axis{Label: "loss", Log: true}, t.String(), result.losses)
	}
	for t := task(0); t < tasks && noisyRuns > 0; t++ {
		figures, result, err := noiseFigures(ctx, t, noisyRuns, random)
		if err != nil {
			return lab.Report{}, err
		}
		table = append(table, figures...)
		addCurve(picture, chart.Axis{Label: "with noise, mean of 50 epochs", Log: true}, t.String(), runningMean(result.losses, 50))
	}
	return lab.Report{Figures: table, Picture: picture}, nil
}
