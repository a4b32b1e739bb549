// Package waveform holds results: in memory, in SPICE raw, CSV and NumPy files, and as
// tables for people. An analysis streams its points into a Sink.
package waveform

import (
	"errors"
	"fmt"
	"slices"
	"sort"
	"strings"

	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/internal/plotname"
)

// The names of plots, as ngspice has them.
const (
	OperatingPoint   = plotname.OperatingPoint
	Transient        = plotname.Transient
	DCSweep          = plotname.DCSweep
	AC               = plotname.AC
	TransferFunction = plotname.TransferFunction
	Sensitivity      = plotname.Sensitivity
	NoiseSpectrum    = plotname.NoiseSpectrum
	IntegratedNoise  = plotname.IntegratedNoise
	// ScriptValues holds the vectors of a script that lie along no analysis's axis.
	ScriptValues = plotname.ScriptValues
)

// Variable is one signal of a plot.
type Variable struct {
	// Name is spelled as in ngspice: time, v(out), i(v1), @n1[x].
	Name string
	// Unit is a symbol such as "V", or "".
	Unit string
	// Points, unless it is 0, is the length of a vector that is shorter than its plot. Zeros follow it.
	Points int
}

// Header describes the result of one analysis. Except in a plot of one point, such as
// an operating point, and among a script's values, the first variable is the axis.
type Header struct {
	Title, Name string
	Complex     bool
	Variables   []Variable
}

// HasAxis reports whether the first variable is an axis.
func (h *Header) HasAxis() bool {
	return !plotname.IsOnePoint(h.Name, h.Complex) && h.Name != ScriptValues
}

// Sink receives plots, one after another.
type Sink interface {
	Begin(header Header) error
	// Point is given a value for each variable, or its real and imaginary parts.
	// It must not keep the slice.
	Point(values []float64) error
	// End follows every Begin that succeeded, also when the analysis failed.
	End() error
}

// Plot is the result of one analysis, in memory.
type Plot struct {
	Header
	// Real holds a column of values for each variable. Imag does too, if the plot is complex.
	Real, Imag [][]float64
}

// Len returns the number of points.
func (p *Plot) Len() int {
	if len(p.Real) == 0 {
		return 0
	}
	return len(p.Real[0])
}

// Index finds a variable by its name in any letter case. A node's name stands for its voltage.
func (h *Header) Index(name string) (int, error) {
	plain := unwrapped(strings.ToLower(strings.ReplaceAll(name, " ", "")))
	spellings := []string{plain, "v(" + plain + ")", "i(" + strings.TrimSuffix(plain, "#branch") + ")"}
	// Within a subcircuit, ngspice puts an element's letter first: x1.v1 is v.x1.v1. Either finds the other.
	if strings.HasPrefix(plain, "@") {
		plain = strings.ReplaceAll(plain, ":", ".")
		spellings = append(spellings, plain)
	}
	start, leaf := strings.IndexAny(plain, "(@")+1, strings.LastIndex(plain, ".")+1
	if leaf > start && leaf < len(plain) {
		spellings = append(spellings, plain[:start]+plain[leaf:leaf+1]+"."+plain[start:])
	}
	if start > 0 && strings.HasPrefix(plain[min(start+1, len(plain)):], ".x") {
		spellings = append(spellings, plain[:start]+plain[start+2:])
	}
	for _, spelling := range spellings {
		k := slices.IndexFunc(h.Variables, func(v Variable) bool { return v.Name == spelling })
		if k >= 0 {
			return k, nil
		}
	}
	return 0, fmt.Errorf("%s has no signal %s; a .save card or a node of that name would give it", h.Name, name)
}

// Signal returns the values of a variable of a real plot, or a complex plot's axis.
func (p *Plot) Signal(name string) ([]float64, error) {
	k, err := p.Index(name)
	if err != nil {
		return nil, err
	}
	if p.Complex && (k > 0 || !p.HasAxis()) {
		return nil, fmt.Errorf("%s is complex; use Phasors", name)
	}
	return p.column(k), nil
}

// column returns a variable's real parts without padding.
func (p *Plot) column(k int) []float64 {
	points := p.Variables[k].Points
	if points > 0 && points < len(p.Real[k]) {
		return p.Real[k][:points]
	}
	return p.Real[k]
}

// Phasors returns the values of a variable as complex numbers.
func (p *Plot) Phasors(name string) ([]complex128, error) {
	k, err := p.Index(name)
	if err != nil {
		return nil, err
	}
	phasors := make([]complex128, len(p.column(k)))
	for i, re := range p.column(k) {
		phasors[i] = complex(re, 0)
		if p.Complex {
			phasors[i] = complex(re, p.Imag[k][i])
		}
	}
	return phasors, nil
}

// At returns a real signal at a place on a rising axis, interpolated linearly.
func (p *Plot) At(name string, place float64) (float64, error) {
	values, err := p.Signal(name)
	if err != nil {
		return 0, err
	}
	if !p.HasAxis() || len(values) == 0 {
		return 0, fmt.Errorf("%s has no axis to read %s along", p.Name, name)
	}
	axis := p.Real[0][:len(values)]
	first, last := axis[0], axis[len(axis)-1]
	slack := 1e-12 * (last - first)
	if !(first-slack <= place && place <= last+slack) {
		return 0, fmt.Errorf("%s runs from %g to %g, which does not include %g", p.Variables[0].Name, first, last, place)
	}
	k := min(sort.SearchFloat64s(axis, place), len(axis)-1)
	if k == 0 || axis[k] <= place {
		return values[k], nil
	}
	return values[k-1] + (values[k]-values[k-1])*(place-axis[k-1])/(axis[k]-axis[k-1]), nil
}

// Replay streams the plot into a sink.
func (p *Plot) Replay(sink Sink) error {
	if err := sink.Begin(p.Header); err != nil {
		return err
	}
	var point []float64
	var err error
	for i := 0; i < p.Len() && err == nil; i++ {
		point = point[:0]
		for k := range p.Real {
			point = append(point, p.Real[k][i])
			if p.Complex {
				point = append(point, p.Imag[k][i])
			}
		}
		err = sink.Point(point)
	}
	return errors.Join(err, sink.End())
}

// Recorder is a Sink that keeps plots in memory.
type Recorder struct{ Plots []*Plot }

// Begin implements Sink.
func (r *Recorder) Begin(header Header) error {
	plot := &Plot{Header: header, Real: make([][]float64, len(header.Variables))}
	if header.Complex {
		plot.Imag = make([][]float64, len(header.Variables))
	}
	r.Plots = append(r.Plots, plot)
	return nil
}

// Point implements Sink.
func (r *Recorder) Point(values []float64) error {
	plot := r.Plots[len(r.Plots)-1]
	if len(plot.Real) > 0 && len(plot.Real[0]) == cap(plot.Real[0]) {
		// The columns grow by a quarter, and the old ones wait to be collected.
		const growth = 1.25
		if err := memory.Check(growth * 8 * float64(len(values)) * float64(plot.Len())); err != nil {
			return fmt.Errorf("keeping more than %d points %w; save fewer signals, or write them to a file", plot.Len(), err)
		}
	}
	for k := range plot.Real {
		if plot.Complex {
			plot.Real[k], plot.Imag[k] = append(plot.Real[k], values[2*k]), append(plot.Imag[k], values[2*k+1])
		} else {
			plot.Real[k] = append(plot.Real[k], values[k])
		}
	}
	return nil
}

// End implements Sink.
func (r *Recorder) End() error { return nil }
