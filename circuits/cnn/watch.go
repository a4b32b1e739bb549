package cnn

import (
	"fmt"
	"image"
	"math"

	"github.com/pinch-sim/pinch/waveform"
)

// lastPoint is a Sink that keeps the latest values.
type lastPoint struct {
	columns map[string]int
	values  []float64
}

func (p *lastPoint) Begin(header waveform.Header) error {
	p.columns = make(map[string]int, len(header.Variables))
	for k, variable := range header.Variables {
		p.columns[variable.Name] = k
	}
	return nil
}

func (p *lastPoint) Point(values []float64) error {
	p.values = append(p.values[:0], values...)
	return nil
}

func (p *lastPoint) End() error { return nil }

// find returns the columns of a family of signals.
func (p *lastPoint) find(count int, name func(k int) string) ([]int, error) {
	columns := make([]int, count)
	for k := range columns {
		var found bool
		if columns[k], found = p.columns[name(k)]; !found {
			return nil, fmt.Errorf("the results have no signal %s", name(k))
		}
	}
	return columns, nil
}

// read returns the values of a family of signals.
func (p *lastPoint) read(count int, name func(k int) string) ([]float64, error) {
	columns, err := p.find(count, name)
	values := make([]float64, len(columns))
	for k, column := range columns {
		values[k] = p.values[column]
	}
	return values, err
}

// watcher is the Sink of a stage. It interpolates frames between the solver's own
// time points, so taking them does not change the result.
type watcher struct {
	lastPoint
	stage  *stage
	start  float64   // when the cells are let go, s
	cells  []int     // the column of each cell's state
	before []float64 // the point before the latest
	frames []*image.Gray
}

func (w *watcher) Begin(header waveform.Header) (err error) {
	if err = w.lastPoint.Begin(header); err == nil {
		w.cells, err = w.find(len(w.stage.input.Pix), func(cell int) string { return "v(x" + w.stage.label(cell) + ")" })
	}
	return err
}

func (w *watcher) Point(values []float64) error {
	w.before, w.values = w.values, append(w.before[:0], values...)
	if w.before == nil {
		return nil
	}
	from, to := w.before[0], w.values[0]
	for len(w.frames) < w.stage.Frames-1 { // the last frame is the result
		t := w.start + w.stage.Time*tau*float64(len(w.frames))/float64(w.stage.Frames-1)
		if t >= to {
			break
		}
		w.frames = append(w.frames, w.states((t-from)/(to-from)).Gray())
	}
	return nil
}

// states returns the states at a part of the way through the latest step.
func (w *watcher) states(part float64) *Image {
	m := &Image{w.stage.input.Width, w.stage.input.Height, make([]float64, len(w.cells))}
	for cell, column := range w.cells {
		m.Pix[cell] = (1-part)*w.before[column] + part*w.values[column]
	}
	return m
}

func (w *watcher) finish(result *Result) {
	const settledRate = 0.01 / tau
	result.State = w.states(1)
	result.Output = result.State.mapped(limit)
	if w.stage.Frames > 0 {
		result.Frames = append(w.frames, result.Output.Gray())
	}
	step := w.values[0] - w.before[0]
	for _, column := range w.cells {
		if math.Abs(limit(w.values[column])-limit(w.before[column])) > settledRate*step {
			result.Unsettled++
		}
	}
}
