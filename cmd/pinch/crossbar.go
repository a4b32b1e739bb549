package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/internal/table"
)

// crossbarRun is pinch crossbar at work. It writes nothing until it has every result.
type crossbarRun struct {
	crossbarFlags
	crossbarFiles
	result  *mat.Dense
	summary string
}

func (c *console) crossbar(ctx context.Context, args []string) error {
	r := &crossbarRun{}
	set := r.set()
	if err := set.Parse(args); err != nil {
		return usageError{err}
	}
	if r.help {
		_, err := fmt.Fprintf(c.out, crossbarUsage, set.FlagUsages())
		return err
	}
	if err := r.check(set); err != nil {
		return usageError{err}
	}
	bar := newProgress(c.err)
	r.options.Warn, r.options.Progress = warnTo(c.err), func(part float64) { bar.update("crossbar", part) }
	if r.netlist != "" {
		r.options.Deck = func(name string, text []byte) { r.addDeck(r.netlist, name, text) }
	}
	err := r.load()
	if err == nil {
		err = r.run(ctx)
	}
	bar.clear()
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted; no file was written")
	} else if err != nil {
		return err
	}
	r.addMatrix(r.out, r.result)
	if err := r.write(); err != nil {
		return err
	}
	report := c.out
	if r.out == "" {
		report, err = c.err, matrix.WriteCSV(c.out, r.result)
	}
	_, reportErr := io.WriteString(report, r.summary)
	return cmp.Or(err, reportErr)
}

// load reads the array or the layers.
func (r *crossbarRun) load() error {
	r.array.Matrix = r.loadMatrix(r.matrix, table.Options{Infinite: r.ohms})
	cells := 0
	if r.array.Matrix != nil {
		cells = len(r.array.Matrix.RawMatrix().Data)
	}
	expectHeap("crossbar", heapPerCell*int64(cells))
	for _, spec := range r.layers {
		layer, err := r.loadLayer(spec)
		if err != nil {
			return usageError{fmt.Errorf("--layer %s: %w", spec, err)}
		}
		r.network.Layers = append(r.network.Layers, layer)
	}
	return r.fault
}

func (r *crossbarRun) loadLayer(spec string) (layer crossbar.Layer, err error) {
	parts := strings.Split(spec, ",")
	layer.Weights = r.loadArray(parts[0])
	for _, part := range parts[1:] {
		switch key, value, hasValue := strings.Cut(part, "="); {
		case !hasValue && layer.Activation == "":
			layer.Activation = crossbar.Activation(key)
		case key == "bias" && value != "":
			layer.Bias = r.loadArray(value).Values
		case key == "stride":
			layer.Stride, err = parseCount(value)
		case key == "pool":
			layer.Pool, err = parseCount(value)
		case key == "pad":
			layer.Pad, err = strconv.Atoi(value)
		default:
			err = fmt.Errorf("expected one activation, bias=, stride=, pad= or pool=, found %q", part)
		}
		if err != nil {
			break
		}
	}
	return layer, err
}

func (r *crossbarRun) run(ctx context.Context) error {
	samples, labels := r.loadVectors(r.inputs, r.inputWidth()), r.loadArray(r.labels).Values
	target := r.loadMatrix(r.target, table.Options{Infinite: r.ohms})
	pulses := r.loadMatrix(r.pulses, table.Options{Named: true, Width: 3}) // a row, a column and volts
	outputs := []string{r.out, r.currents, r.netlist}
	for _, request := range r.maps {
		outputs = append(outputs, request[strings.IndexByte(request, '=')+1:])
	}
	r.noteHDL(r.array.HDL)
	if err := cmp.Or(r.fault, r.checkPaths(outputs)); err != nil {
		return err
	}
	switch r.task {
	case readTask:
		reading, err := r.array.Read(ctx, samples.Matrix(), r.options)
		if err != nil {
			return err
		}
		r.result, r.summary = reading.Outputs, reading.Summary()
		r.addMatrix(r.currents, reading.Currents)
		return r.addMaps(r.maps, &reading.Maps)
	case networkTask:
		r.network.Tile = r.array
		inference, err := r.network.Run(ctx, samples.Matrix(), r.options)
		if err == nil {
			r.result = inference.Outputs
			r.summary, err = inference.Summary(labels)
		}
		return err
	}
	writing, err := r.runWrite(ctx, cmp.Or(target, pulses))
	if err != nil {
		return err
	}
	r.result, r.summary = writing.Matrix, writing.Summary()
	if writing.Missed > 0 {
		r.options.Warn(fmt.Errorf("%d of the cells did not reach their targets", writing.Missed))
	}
	return r.addMaps(r.maps, &writing.Maps)
}

// inputWidth returns the length of an input vector, or 0 if only the network can tell.
func (r *crossbarRun) inputWidth() int {
	if r.task == readTask {
		return r.array.Matrix.RawMatrix().Rows
	}
	if r.task != networkTask || len(r.network.Layers[0].Weights.Shape) != 2 {
		return 0
	}
	shape := r.network.Layers[0].Weights.Shape
	if r.network.ChannelsFirst {
		return shape[1]
	}
	return shape[0]
}

func (r *crossbarRun) runWrite(ctx context.Context, m *mat.Dense) (*crossbar.Writing, error) {
	if r.task == programTask {
		return r.array.Program(ctx, m, r.verify, r.options)
	}
	pulses, err := crossbar.PulsesOf(m)
	if err != nil {
		return nil, err
	}
	return r.array.Write(ctx, pulses, r.verify.Scheme, r.options)
}
