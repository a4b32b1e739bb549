package main

import (
	"bufio"
	"context"
	"fmt"
	"io"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/matrix"
)

func (r *crossbarRun) runNetwork(ctx context.Context, samples matrix.Array, labels []float64) error {
	r.network.Tile = r.array
	if r.image == "" && r.denseSide(0, true) == 0 {
		r.takeImageSize(samples.Shape)
	}
	inputs, classes := samples.Matrix(), r.denseSide(len(r.network.Layers)-1, false)
	if labels != nil && classes > 0 { // a fault in the labels should not cost a whole run
		blank := mat.NewDense(inputs.RawMatrix().Rows, classes, nil)
		if _, err := crossbar.Accuracy(blank, labels); err != nil {
			return fmt.Errorf("%s: %w", r.labels, err)
		}
	}
	inference, err := r.network.Run(ctx, inputs, r.options)
	if err != nil {
		return err
	}
	r.result = inference.Outputs
	r.warnOfRange(inference.Compensations()...)
	if r.summary, err = inference.Summary(labels); err != nil {
		return fmt.Errorf("%s: %w", r.labels, err)
	}
	r.add(r.perSample, func(w io.Writer) error { return writeSamples(w, inference, labels) })
	return nil
}

// denseSide returns the number of a dense layer's inputs or outputs, or 0 for any other layer.
func (r *crossbarRun) denseSide(layer int, inputs bool) int {
	shape := r.network.Layers[layer].Weights.Shape
	switch {
	case len(shape) != 2:
		return 0
	case inputs == r.network.ChannelsFirst:
		return shape[1]
	}
	return shape[0]
}

// takeImageSize finds it in the shape of samples that were saved as images, with or without an axis of channels.
func (r *crossbarRun) takeImageSize(shape []int) {
	switch {
	case len(shape) == 4 && r.network.ChannelsFirst:
		r.network.Height, r.network.Width = shape[2], shape[3]
	case len(shape) == 3 || len(shape) == 4:
		r.network.Height, r.network.Width = shape[1], shape[2]
	}
}

// writeSamples writes a CSV line for each. The buffer keeps its first error.
func writeSamples(w io.Writer, inference *crossbar.Inference, labels []float64) error {
	table := bufio.NewWriter(w)
	fmt.Fprint(table, "sample,energy,class,exact_class")
	if labels != nil {
		fmt.Fprint(table, ",label,right")
	}
	for k, joules := range inference.Energies.RawVector().Data {
		class := floats.MaxIdx(inference.Outputs.RawRowView(k))
		fmt.Fprintf(table, "\n%d,%.9g,%d,%d", k+1, joules, class, floats.MaxIdx(inference.Ideal.RawRowView(k)))
		if labels == nil {
			continue
		}
		right := 0
		if float64(class) == labels[k] {
			right = 1
		}
		fmt.Fprintf(table, ",%g,%d", labels[k], right)
	}
	fmt.Fprintln(table)
	return table.Flush()
}
