package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/internal/table"
)

// checkGradients refuses what --compensate and the map of sensitivities cannot go with.
func (f *crossbarFlags) checkGradients() error {
	f.options.Sensitivity = slices.ContainsFunc(f.maps, func(request string) bool { return strings.HasPrefix(request, "sensitivity=") })
	switch {
	case f.options.Sensitivity && (f.task == writeTask || f.task == programTask):
		return fmt.Errorf("the sensitivity map is that of a read, so it has no use in %s", f.task)
	case f.task == compensateTask && f.span == "" && !f.weights:
		return errors.New("compensation needs --range LOW:HIGH, the conductances that a cell can have")
	case f.task == compensateTask && f.inputs != "" && f.volts != 0:
		return errors.New("--volts has no use in compensation with --inputs, which are in volts")
	case f.task == tilesTask && f.out == "":
		return errors.New("a network with --compensate needs --inputs, to run it, or --out, to write its tiles' conductances")
	}
	return nil
}

func (r *crossbarRun) runCompensation(ctx context.Context, inputs matrix.Array) error {
	typical := crossbar.Typical{Volts: r.volts}
	if r.inputs != "" {
		typical.Inputs = inputs.Matrix()
	}
	c, err := r.array.Compensate(ctx, typical, r.options)
	if err != nil {
		return err
	}
	r.result, r.summary = c.Matrix, c.Summary()
	r.warnOfRange(c)
	return r.addMaps(r.maps, &r.page, &c.Maps)
}

// runTiles writes each tile's conductances to a file of its own. They do not depend on the samples, so one of zeros serves.
func (r *crossbarRun) runTiles(ctx context.Context) error {
	width, shape := r.denseSide(0, true), r.network.Layers[0].Weights.Shape
	if len(shape) == 4 && r.image != "" {
		channels := shape[2]
		if r.network.ChannelsFirst {
			channels = shape[1]
		}
		width = channels * r.network.Height * r.network.Width
	}
	if width <= 0 || width > table.MaxValues {
		return usageError{errors.New("without --inputs, the first layer must be dense, or a convolution whose --image is given")}
	}
	r.network.Tile = r.array
	inference, err := r.network.Run(ctx, mat.NewDense(1, width, nil), r.options)
	if err != nil {
		return err
	}
	var lines strings.Builder
	for _, c := range inference.Compensations() {
		path := withTile(r.out, c.Name)
		r.addMatrix(path, c.Matrix)
		fmt.Fprintf(&lines, "%s: scale %.7f, error %.3g%% and then %.3g%%, %d cells out of range\n", path, c.Scale, 100*c.Before, 100*c.After, len(c.TooHigh)+len(c.TooLow))
	}
	r.summary = lines.String()
	r.warnOfRange(inference.Compensations()...)
	return nil
}

// leastGain is the factor by which compensation should lower an error of more than smallError.
const leastGain, smallError = 2, 0.01

func (r *crossbarRun) warnOfRange(all ...*crossbar.Compensation) {
	var high, low int
	var unhelped *crossbar.Compensation
	for _, c := range all {
		high, low = high+len(c.TooHigh), low+len(c.TooLow)
		if c.After > smallError && leastGain*c.After > c.Before {
			unhelped = cmp.Or(unhelped, c)
		}
	}
	if high+low > 0 {
		r.options.Warn(fmt.Errorf("the product is out of reach: %d cells would need more than the top of --range, and %d less than its bottom; "+
			"widen the range, or choose smaller conductances, a smaller array or better wires", high, low))
	}
	if unhelped != nil {
		r.options.Warn(fmt.Errorf("compensation leaves an error of %.3g%% in %s; it cannot undo variation, coarse levels, "+
			"many stuck cells, or access devices that hardly conduct at the inputs' voltage", 100*unhelped.After, unhelped.Name))
	}
}
