package main

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/circuits/internal/mnist"
)

// imageSettings size the run on MNIST-format files.
type imageSettings struct{ hidden, steps, checked int }

// images is a data set in MNIST's format.
type images struct {
	training, test samples
	pixels         int
}

func loadImages(folder string) (*images, error) {
	training, err := mnist.Load(folder, "train")
	if err != nil {
		return nil, err
	}
	test, err := mnist.Load(folder, "t10k")
	if err != nil {
		return nil, err
	}
	_, pixels := training.Images.Dims()
	_, other := test.Images.Dims()
	if other != pixels {
		return nil, fmt.Errorf("%s: the training images have %d pixels, but the test images %d", folder, pixels, other)
	}
	return &images{encode(training.First(55000), pixels), encode(test, pixels), pixels}, nil
}

// encode makes a pixel p spike at 3 − 2p, on an excitatory and on an inhibitory input.
func encode(set *mnist.Set, pixels int) samples {
	labels, times := make([]int, len(set.Labels)), make([]float64, 2*pixels)
	for k, label := range set.Labels {
		labels[k] = int(label)
	}
	return samples{labels, func(k int) []float64 {
		for i, p := range set.Images.RawRowView(k) {
			times[i], times[pixels+i] = 3-2*p, 3-2*p
		}
		return times
	}}
}

// figures trains and tests one network on the exact solution, and checks some test images in the circuit.
func (d *images) figures(ctx context.Context, s imageSettings, random *lab.Random) (table lab.Figures, losses []float64, err error) {
	n := shape{inputs: 2 * d.pixels, excitatory: d.pixels, hidden: s.hidden, outputs: mnist.Classes, hiddenTheta: 20, outputTheta: 20, largestWeight: 1.5}.draw(random)
	batch := make([]int, 100)
	draw := func() []int {
		for k := range batch {
			batch[k] = int(random.Uniform() * float64(len(d.training.labels)))
		}
		return batch
	}
	if losses, err = n.train(ctx, d.training, schedule{steps: s.steps, halving: 500, rate: 0.01, batch: draw}); err != nil {
		return nil, nil, err
	}
	var wins [mnist.Classes]int
	percent := accuracy(d.test.labels, func(k int) []float64 {
		spikes := n.forward(d.test.times(k))
		wins[floats.MinIdx(spikes)]++
		return spikes
	})
	table = lab.Figures{
		lab.Beside(fmt.Sprintf("images: accuracy on %d, exact solution, %%", len(d.test.labels)), percent, "depends on the data set"),
		// The loss has no gradient for an output that is far too late, so a class can be lost.
		lab.Beside("images: times that the rarest class is chosen", float64(slices.Min(wins[:])), ""),
	}
	count := min(s.checked, len(d.test.labels))
	if count > 0 {
		_, difference, err := n.check(ctx, d.test, count)
		if err != nil {
			return nil, nil, err
		}
		table = append(table, lab.Between(fmt.Sprintf("images: circuit against exact spike times, on %d", count), difference, math.Inf(-1), spikeTolerance))
	}
	return table, losses, nil
}
