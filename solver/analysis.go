package solver

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/internal/engine"
	"github.com/pinch-sim/pinch/solver/internal/script"
	"github.com/pinch-sim/pinch/waveform"
)

// run is one analysis in progress.
type run struct {
	*Simulation
	ctx      context.Context
	analysis netlist.Analysis
	network  *devices.Network
	engine   *engine.Engine
	outputs  []*output
	where    string  // the point of a sweep, for messages
	time     float64 // of the latest point
	onGrid   bool    // a transient gives its results at the multiples of its step only
	draw     int     // chooses the noise of its sources
	// builtWith are the simulation's changes when the run began.
	builtWith []netlist.Change
	reports   reports
	isComplex bool // of the plot that beginPlot has started
}

// build makes the equations of the deck under the present changes and some more.
func (s *Simulation) build(signals []netlist.Signal, more ...netlist.Change) (network *devices.Network, err error) {
	defer s.addTime(&s.stats.Setup, time.Now())
	circuit := s.circuit
	if s.walked || len(more) > 0 {
		if circuit, err = s.circuit.With(append(s.changes[:len(s.changes):len(s.changes)], more...)...); err != nil {
			return nil, err
		}
	}
	s.walked = s.walked || circuit == s.circuit
	if network, err = s.options.Memory.Build(circuit, signals); err != nil {
		return nil, err
	}
	s.warnOf(network.Circuit)
	s.stats.Unknowns, s.stats.MatrixEntries = network.System.Size()-1, len(network.System.Pattern().Col)-1
	return network, nil
}

// newRun returns a run that is yet to be built.
func (s *Simulation) newRun(ctx context.Context, analysis netlist.Analysis, outputs ...*output) *run {
	return &run{Simulation: s, ctx: ctx, analysis: analysis, outputs: outputs, builtWith: s.changes}
}

// rebuild gives the run new equations, with some values changed.
func (r *run) rebuild(changes ...netlist.Change) error {
	signals, err := r.neededSignals()
	if err != nil {
		return err
	}
	if r.network, err = r.build(signals, changes...); err != nil {
		return err
	}
	defer r.addTime(&r.stats.Setup, time.Now())
	if r.analysis.Kind == "tran" {
		if r.network, err = r.network.Separate(r.watched()); err != nil {
			return err
		}
	}
	private.Of(r.network).DrawNoise(r.draw, r.isSet("notrnoise"))
	for _, o := range r.outputs {
		if hasTransfer(r.analysis) {
			break // its outputs pick from its results
		}
		if err := o.resolve(r); err != nil {
			return err
		}
	}
	r.engine = engine.New(r.ctx, r.network.System, &r.network.Circuit.Options, r.pool, &r.counts)
	r.factors = r.engine.Inherit(r.factors)
	r.listen()
	return nil
}

// neededSignals returns those that the equations must make readable.
func (r *run) neededSignals() (signals []netlist.Signal, err error) {
	if hasTransfer(r.analysis) {
		signals, err = r.transferSignals()
	}
	for _, o := range r.outputs {
		if !hasTransfer(r.analysis) {
			signals = append(signals, o.signals...)
		}
		signals = append(signals, o.requested...)
	}
	return signals, err
}

// job is an analysis and all the places that its results go to.
type job struct {
	script.Request
	tables io.Writer // for .print cards, or nil
	// missing, if set, is told of a signal that a table lacks, which otherwise ends the run.
	missing func(error)
}

func (s *Simulation) jobOf(analysis netlist.Analysis, sink waveform.Sink) job {
	return job{Request: script.Request{Analysis: analysis, Results: sink}, tables: s.options.Tables}
}

// analyze runs one analysis, with the deck's .print and .meas cards.
func (s *Simulation) analyze(ctx context.Context, j job) (*run, error) {
	analysis := j.Analysis
	outputs, err := s.outputsOf(j)
	if err != nil {
		return nil, err
	}
	if j.Results == nil {
		outputs = outputs[1:]
	}
	if len(j.Watched) > 0 {
		outputs = append(outputs, &output{sink: j.Watch, signals: j.Watched, missing: func(error) {}}) // meas reports what it lacks
	}
	gauges := s.cardsFor(analysis.Kind)
	for _, g := range gauges {
		o := g.output(s, analysis.Kind)
		if o != nil {
			outputs = append(outputs, o)
		}
	}
	fouriers, outputs := s.fouriersFor(analysis, outputs)
	r := s.newRun(ctx, analysis, outputs...)
	r.onGrid, r.draw = s.circuit.Options.Interp, j.Draw
	if err := r.rebuild(); err != nil {
		return nil, err
	}
	started, setup := time.Now(), s.stats.Setup
	switch analysis.Kind {
	case "op":
		err = r.operatingPoint()
	case "tran":
		err = r.transient()
	case "dc":
		err = r.sweep()
	case "ac":
		err = r.smallSignal()
	case "noise":
		err = r.noise()
	case "tf":
		err = r.transferFunction()
	case "sens":
		err = r.sensitivities()
	}
	err = errors.Join(r.explain(err), r.end())
	s.stats.Analysis += time.Since(started) - (s.stats.Setup - setup)
	r.progress(1)
	s.finishGauges(gauges, analysis.Kind, err, j.Measured)
	s.finishFouriers(fouriers, err)
	r.keepEnding(err)
	return r, err
}

func (r *run) progress(part float64) {
	if r.options.Progress != nil {
		r.options.Progress(r.analysis.Kind, part)
	}
}

// start gathers the deck's .ic and .nodeset values.
func (r *run) start(strict bool) engine.Start {
	byUnknown := func(values []netlist.NodeValue) map[mna.Index]float64 {
		voltages := make(map[mna.Index]float64, len(values))
		for _, v := range values {
			if i, used := r.network.Unknown(v.Node); used {
				voltages[i] = v.Value
			}
		}
		return voltages
	}
	warnings := 0
	warnOfNode := func(format string) func(mna.Index) {
		return func(node mna.Index) {
			warnings++
			if warnings <= 10 {
				name, pos := r.network.Describe(node)
				r.warn(pos.Wrap(fmt.Errorf(format, name)))
			}
		}
	}
	circuit := r.network.Circuit
	return engine.Start{
		Initial: byUnknown(circuit.Initial), Guesses: byUnknown(circuit.Guesses), Strict: strict,
		Assumed: warnOfNode("%s has no DC path to ground, so it starts from 0 V; use .ic to choose another voltage"),
		Opened:  warnOfNode("%s is in a loop without resistance, so its current starts from 0 A"),
		Restless: func(owner int32) {
			id := netlist.ElementID(owner)
			r.warn(circuit.ElementPos(id).Wrap(fmt.Errorf("%s has no steady state to start from; use .ic or uic to choose the start", circuit.ElementName(id))))
		},
		Chattering: func(owner int32, t, span float64) {
			id := netlist.ElementID(owner)
			r.warn(circuit.ElementPos(id).Wrap(fmt.Errorf("at time %.6g s %s keeps switching, as each state brings about the other; it is held for %.2g s at a time, "+
				"so the results are rough while this lasts; give it hysteresis, or its control node a capacitor", t, circuit.ElementName(id), span)))
		},
		Escaped: func(culprit mna.Index, t, step float64) {
			name, pos := r.network.Describe(culprit)
			r.warn(pos.Wrap(fmt.Errorf("at time %.6g s no short step could be solved, so one of %.2g s was taken, in which %s may be wrong; "+
				"look there for an unstable loop or a jump in an expression", t, step, name)))
		},
		Stalling: func(culprit mna.Index, t, step float64) {
			name, pos := r.network.Describe(culprit)
			r.warn(pos.Wrap(fmt.Errorf("at time %.6g s the step has fallen to %.2g s to follow %s, so this run will be slow; "+
				"if a comparator keeps undoing its own switching there, give it hysteresis or a finite gain", t, step, name)))
		},
		Overruled: warnOfNode("a source sets the voltage of %s, so its .ic has no effect"),
	}
}

func (r *run) operatingPoint() error {
	if err := r.engine.OperatingPoint(r.start(r.circuit.Dialect() != netlist.LTspice)); err != nil {
		return err
	}
	if err := r.settle(true); err != nil {
		return err
	}
	if err := r.begin(waveform.OperatingPoint, waveform.Variable{}); err != nil {
		return err
	}
	return r.emit(0, 0)
}

func (r *run) smallSignal() error {
	if err := r.engine.OperatingPoint(r.start(false)); err != nil {
		return err
	}
	if err := r.begin(waveform.AC, waveform.Variable{Name: "frequency", Unit: "Hz"}); err != nil {
		return err
	}
	done := 0.0
	r.where = " in the AC analysis"
	return r.engine.AC(r.analysis.Frequencies, func(frequency float64, re, im []float64) error {
		r.progress(done / float64(len(r.analysis.Frequencies)))
		done++
		return r.emitPhasors(frequency, re, im)
	})
}
