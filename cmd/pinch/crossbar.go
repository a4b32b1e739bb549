package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/internal/table"
	"github.com/pinch-sim/pinch/waveform"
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
	r.warnOfIdleValues(set, r.options.Warn)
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
		return nameFlag(err)
	}
	if r.task != tilesTask {
		r.addMatrix(r.out, r.result)
	}
	if err := r.write(); err != nil {
		return err
	}
	report := c.out
	if r.out == "" && (r.task != readTask || r.inputs != "") {
		report, err = c.err, matrix.WriteCSV(c.out, r.result)
	}
	_, reportErr := io.WriteString(report, r.summary)
	return cmp.Or(err, reportErr)
}

// load reads the array or the layers.
func (r *crossbarRun) load() error {
	r.array.Matrix = r.loadMatrix(r.matrix, table.Options{Infinite: r.ohms})
	if r.fault != nil {
		return r.fault
	}
	return r.loadLayers()
}

func (r *crossbarRun) run(ctx context.Context) error {
	samples, labels := r.loadVectors(r.inputs, r.inputWidth()), r.loadArray(r.labels).Values
	target := r.loadMatrix(r.target, table.Options{Infinite: r.ohms})
	pulses := r.loadMatrix(r.pulses, table.Options{Named: true, Width: 3}) // a row, a column and volts
	outputs := []string{r.out, r.currents, r.netlist, r.perSample}
	for _, request := range r.maps {
		outputs = append(outputs, request[strings.IndexByte(request, '=')+1:])
	}
	r.noteHDL(r.array.HDL)
	if err := cmp.Or(r.fault, checkMatrixPaths(outputs), r.checkPaths(append(outputs, r.nodes))); err != nil {
		return err
	}
	r.expectHeap(samples)
	switch r.task {
	case readTask:
		return r.runRead(ctx, samples)
	case networkTask:
		return r.runNetwork(ctx, samples, labels)
	case compensateTask:
		return r.runCompensation(ctx, samples)
	case tilesTask:
		return r.runTiles(ctx)
	}
	writing, err := r.runWrite(ctx, cmp.Or(target, pulses))
	if err != nil {
		return err
	}
	r.result, r.summary = writing.Matrix, writing.Summary()
	if writing.Missed > 0 {
		r.options.Warn(fmt.Errorf("%d of the cells did not reach their targets; the report says why", writing.Missed))
	}
	return r.addMaps(r.maps, &r.page, &writing.Maps)
}

// expectHeap prepares for the array. Many reads of plain resistors are sure to factor it.
func (r *crossbarRun) expectHeap(samples matrix.Array) {
	var size int64
	if r.array.Matrix != nil {
		size = heapPerCell * int64(len(r.array.Matrix.RawMatrix().Data))
	}
	const manyReads = 16
	if r.task == readTask && r.array.Model == "" && len(samples.Shape) == 2 && samples.Shape[0] >= manyReads {
		expectHeap("crossbar", size, size)
	} else {
		expectHeap("crossbar", size, size/2)
	}
}

// inputWidth returns the length of an input vector, or 0 if only the network can tell.
func (r *crossbarRun) inputWidth() int {
	if r.task == readTask || r.task == compensateTask {
		return r.array.Matrix.RawMatrix().Rows
	}
	if r.task == networkTask {
		return r.denseSide(0, true)
	}
	return 0
}

// defaultVolts drives every row of a read that has no inputs.
const defaultVolts = 0.2

func (r *crossbarRun) runRead(ctx context.Context, inputs matrix.Array) error {
	volts := cmp.Or(r.volts, defaultVolts)
	if r.inputs == "" {
		inputs.Values = slices.Repeat([]float64{volts}, r.inputWidth())
	}
	reading, err := r.array.Read(ctx, inputs.Matrix(), r.options)
	if err != nil {
		return err
	}
	r.result, r.summary = reading.Outputs, reading.Summary()
	if r.inputs == "" {
		r.summary = fmt.Sprintf("inputs        %s on every row\n%s", waveform.FormatQuantity(volts, "V", 4), r.summary)
	}
	r.addMatrix(r.currents, reading.Currents)
	r.add(r.nodes, reading.Nodes.WriteNumPy)
	return r.addMaps(r.maps, &r.page, &reading.Maps)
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
