package solver

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
	"github.com/pinch-sim/pinch/waveform"
)

// An analysis such as .noise has results of its own, in one plot or more. A table or a
// measurement picks columns from them by name; any other output takes them all.

// picking is what an output takes of such results.
type picking struct {
	columns []int
	found   map[string]bool // the signals that some plot has had
}

// resultAliases are the names of LTspice, PSpice and HSPICE.
var resultAliases = map[string]string{"onoise": "onoise_spectrum", "inoise": "inoise_spectrum"}

// columnsOf returns those that a signal names. A bare name has been read as a node's voltage.
func columnsOf(header *waveform.Header, signal netlist.Signal) (columns []int) {
	name := signal.Name
	if signal.Tree.Kind == expr.Probe && signal.Tree.Name == "v" && len(signal.Tree.Args) == 1 {
		name = signal.Tree.Args[0].Name
	}
	// LTspice's v(q1.rb) is a share.
	names := []string{cmp.Or(resultAliases[name], name), "onoise_" + strings.ReplaceAll(name, ".", "_"), "onoise." + name}
	for k, v := range header.Variables {
		isAxis := k == 0 && header.HasAxis()
		if slices.Contains(names, v.Name) || name == "*" && !isAxis {
			columns = append(columns, k)
		}
	}
	return columns
}

// pick returns the header of the output's part of a plot, or false if it has none.
func (o *output) pick(header waveform.Header) (waveform.Header, bool) {
	if o.found == nil {
		o.found = map[string]bool{}
	}
	o.columns, o.parts = nil, nil
	if !o.isTable {
		return header, o.missing == nil // a script's meas reads the plot itself
	}
	_, isGauge := o.sink.(*gauge)
	if isGauge && !header.HasAxis() {
		return header, false
	}
	if header.HasAxis() {
		o.columns = []int{0}
	}
	for _, signal := range o.signals {
		for _, k := range columnsOf(&header, signal) {
			o.columns, o.parts, o.found[signal.Name] = append(o.columns, k), append(o.parts, signal.Part), true
		}
	}
	all := header.Variables
	header.Variables = nil
	for _, k := range o.columns {
		header.Variables = append(header.Variables, all[k])
	}
	return header, len(o.parts) > 0 && (!isGauge || len(o.parts) == len(o.signals))
}

// beginResults ends the plot before, and starts one on every output that takes a part of it.
func (r *run) beginResults(name string, variables []waveform.Variable) error {
	return r.beginPlot(waveform.Header{Name: name, Variables: variables})
}

func (r *run) beginPlot(whole waveform.Header) error {
	if err := r.end(); err != nil {
		return err
	}
	for _, o := range r.outputs {
		header, takes := o.pick(waveform.Header{Title: r.deck.Title, Name: whole.Name, Complex: whole.Complex, Variables: slices.Clone(whole.Variables)})
		if takes {
			if err := o.begin(header); err != nil {
				return err
			}
		}
	}
	r.isComplex = whole.Complex
	return nil
}

// emitResults is given the real and the imaginary part of each value, if the plot is complex.
func (r *run) emitResults(values []float64) error {
	width := 1
	if r.isComplex {
		width = 2
	}
	for _, o := range r.outputs {
		if !o.open {
			continue
		}
		point := values
		if o.columns != nil {
			point = o.point[:0]
			for _, k := range o.columns {
				point = append(point, values[width*k:][:width]...)
			}
		}
		if err := o.sink.Point(point); err != nil {
			return err
		}
	}
	return nil
}

// checkResultsFound tells of the signals that no plot had.
func (r *run) checkResultsFound() error {
	for _, o := range r.outputs {
		for _, signal := range o.signals {
			if !o.isTable || o.found[signal.Name] || signal.Name == "@*[branch]" {
				continue
			}
			err := signal.Pos.Wrap(fmt.Errorf("the %s analysis has no result %s%s", r.analysis.Kind, signal.Name, resultHint(o, r.analysis)))
			if o.missing == nil {
				return err
			}
			o.missing(err)
		}
	}
	return nil
}

func resultHint(o *output, analysis netlist.Analysis) string {
	if _, isGauge := o.sink.(*gauge); isGauge {
		return " along the frequency"
	}
	if analysis.Kind == "noise" && analysis.Transfer.SharesEvery == 0 {
		return "; it has onoise_spectrum, inoise_spectrum, onoise_total and inoise_total, and each device's share if the card ends with 1"
	}
	return ""
}
