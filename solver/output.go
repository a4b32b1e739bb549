package solver

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/waveform"
)

// output sends some signals of a run to a sink.
type output struct {
	sink    waveform.Sink
	signals []netlist.Signal
	// isTable marks a .print card: it keeps repeats, and takes the part of a phasor that a signal names.
	isTable bool
	// optional is the number of signals, at the end, that are only warned of if they do not exist.
	optional int
	// missing, if set, is told of each signal that cannot be read, which is left out.
	missing func(error)
	// requested are signals that must be readable, though they are not sent.
	requested []netlist.Signal

	probes []devices.Probe
	parts  []string // of a table's probes
	point  []float64
	open   bool
	picking
}

// outputsOf lists where an analysis goes. Without .save, everything is saved.
func (s *Simulation) outputsOf(j job) ([]*output, error) {
	c := s.circuit
	var chosen, extra []netlist.Signal
	for _, signal := range slices.Concat(c.Saves, s.saves) {
		if signal.Extra {
			extra = append(extra, signal)
		} else {
			chosen = append(chosen, signal)
		}
	}
	for _, signal := range j.Saves { // a script goes on without them
		signal.Extra = true
		extra = append(extra, signal)
	}
	defaults := ""
	if len(chosen)+len(j.Saves) == 0 {
		defaults, extra = "all", append(extra, c.Computed...)
	}
	if c.Options.SaveCurrents {
		defaults += " @*[i]"
	}
	implied, err := c.ParseSignals(netlist.Line{Text: defaults})
	if err != nil {
		return nil, err
	}
	var tables []*output
	for _, card := range c.Prints {
		applies := card.Analysis == j.Analysis.Kind || card.Analysis == "" && !hasTransfer(j.Analysis)
		if !applies || len(card.Signals) == 0 {
			continue
		}
		extra = append(extra, card.Signals...)
		if j.tables != nil {
			tables = append(tables, &output{sink: s.tableOf(card, j.tables, len(tables) > 0), signals: card.Signals, isTable: true, missing: j.missing})
		}
	}
	return append([]*output{{sink: j.Results, signals: slices.Concat(implied, chosen, extra), optional: len(extra), requested: j.Requested}}, tables...), nil
}

// resolve finds the output's signals in the run's present equations.
func (o *output) resolve(r *run) error {
	before, complexPlot := len(o.probes), r.analysis.Kind == "ac"
	o.probes, o.parts = o.probes[:0], o.parts[:0]
	var seen map[string]bool // made only if a second signal could repeat a name
	for k, signal := range o.signals {
		start := len(o.probes)
		probes, err := r.network.Probes(o.probes, signal)
		if err != nil && o.missing != nil {
			o.missing(err)
			continue
		} else if err != nil && k < len(o.signals)-o.optional {
			return err
		} else if err != nil {
			if signal.Extra || r.options.Tables == nil && signal.Pos.Line() > 0 {
				r.warn(err)
			}
			continue
		}
		if !o.isTable && seen == nil && start > 0 && signal.Name != "@*[branch]" {
			seen = map[string]bool{}
			for _, probe := range o.probes {
				seen[probe.Name] = true
			}
		}
		o.probes = probes[:start]
		for _, probe := range probes[start:] {
			switch {
			case complexPlot && !probe.IsLinear():
				o.leaveOut(r, signal)
				continue
			case o.isTable:
				o.parts = append(o.parts, signal.Part)
				if signal.Part != "" {
					probe.Name = signal.Name
				}
			case seen[probe.Name]:
				continue
			case seen != nil:
				seen[probe.Name] = true
			}
			o.probes = append(o.probes, probe)
		}
	}
	if o.open && len(o.probes) != before {
		return r.analysis.Pos.Wrap(errors.New("the sweep changes which signals the circuit has; name the common ones with .save"))
	}
	return nil
}

// leaveOut tells of a signal that has no phasor, if the deck asked for it.
func (o *output) leaveOut(r *run, signal netlist.Signal) {
	err := fmt.Errorf("%s is left out of the AC analysis, which has only voltages and currents", signal.Name)
	if signal.Pos.Line() > 0 && signal.Name != "@*[branch]" {
		r.warn(signal.Pos.Wrap(err))
	} else if o.missing != nil {
		o.missing(err)
	}
}

// begin starts a plot on every output. An operating point has the zero axis.
func (r *run) begin(name string, axis waveform.Variable) error {
	for _, o := range r.outputs {
		header := waveform.Header{Title: r.deck.Title, Name: name, Complex: name == waveform.AC, Variables: make([]waveform.Variable, 0, len(o.probes)+1)}
		if header.HasAxis() {
			header.Variables = append(header.Variables, axis)
		}
		for k := range o.probes {
			header.Variables = append(header.Variables, waveform.Variable{Name: o.probes[k].Name, Unit: o.probes[k].Unit})
		}
		if err := o.begin(header); err != nil {
			return err
		}
	}
	return nil
}

func (o *output) begin(header waveform.Header) error {
	if t, ok := o.sink.(*table); ok {
		t.parts = o.parts
	}
	if err := o.sink.Begin(header); err != nil {
		return err
	}
	o.open, o.point = true, make([]float64, 0, len(header.Variables))
	return nil
}

// emit sends the engine's solution to every output.
func (r *run) emit(axis, t float64) error {
	if r.counts.Timed {
		defer r.addTime(&r.stats.Output, time.Now())
	}
	x, skip := r.engine.X, 0
	r.time = t
	if r.analysis.Kind == "op" {
		skip = 1
	}
	for _, o := range r.outputs {
		o.point = append(o.point[:0], axis)
		for k := range o.probes {
			o.point = append(o.point, o.probes[k].Read(t, x))
		}
		if err := o.sink.Point(o.point[skip:]); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) emitPhasors(frequency float64, re, im []float64) error {
	for _, o := range r.outputs {
		o.point = append(o.point[:0], frequency, 0)
		for k := range o.probes {
			o.point = append(o.point, o.probes[k].Read(0, re), o.probes[k].Read(0, im))
		}
		if err := o.sink.Point(o.point); err != nil {
			return err
		}
	}
	return nil
}

func (r *run) end() error {
	var errs []error
	for _, o := range r.outputs {
		if o.open {
			errs, o.open = append(errs, o.sink.End()), false
		}
	}
	return errors.Join(errs...)
}
