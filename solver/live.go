package solver

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/internal/engine"
	"github.com/pinch-sim/pinch/waveform"
)

// Live is a circuit that a program drives: it sets values, solves or advances,
// and reads signals, with no new equations or ordering. It serves one goroutine.
type Live struct {
	sharedLive
	run     *run
	stepper *engine.Transient // nil at an operating point
	stop    func()
	retuned bool // parameters have been set since the last step
	// unsolved is set from a change at an operating point until the next solution.
	unsolved bool
}

// Start sets up the deck's first analysis, which must be .op or .tran, and
// finds its first solution. A .tran card gives the steps; its stop time does not
// limit Advance. The saved signals of every solution go to sink, unless it is nil.
// The Simulation must not run anything else until the Live is closed.
func (s *Simulation) Start(ctx context.Context, sink waveform.Sink) (*Live, error) {
	analyses := s.circuit.Analyses
	if len(analyses) == 0 || analyses[0].Kind != "op" && analyses[0].Kind != "tran" {
		return nil, s.circuit.Pos().Wrap(errors.New("a live simulation needs .op or .tran as the deck's first analysis"))
	}
	l := &Live{stop: s.startThreads()}
	private.Of(l).live = l
	if err := l.start(ctx, s, analyses[0], sink); err != nil {
		return nil, errors.Join(err, l.Close())
	}
	return l, nil
}

func (l *Live) start(ctx context.Context, s *Simulation, analysis netlist.Analysis, sink waveform.Sink) error {
	outputs, err := s.outputsOf(s.jobOf(analysis, sink))
	if err != nil {
		return err
	}
	outputs = outputs[:1]
	if outputs[0].requested, err = s.circuit.ParseSignals(netlist.Line{Text: devices.Steered}); err != nil {
		return err
	}
	outputs[0].sink = sink
	if sink == nil { // the signals are still built, so that they can be read
		outputs[0].signals = slices.DeleteFunc(outputs[0].signals, func(s netlist.Signal) bool { return s.Name == "v(*)" })
	}
	r := s.newRun(ctx, analysis, outputs...)
	if err := r.rebuild(); err != nil {
		return err
	}
	l.run = r
	if private.Of(s).Factored {
		r.engine.ForbidIteration()
	}
	if sink == nil {
		r.outputs = nil
	}
	defer s.addTime(&s.stats.Analysis, time.Now())
	if analysis.Kind == "op" {
		return r.explain(r.operatingPoint())
	}
	if l.stepper, err = r.startTransient(); err != nil {
		return r.explain(err)
	}
	return l.beginTransient()
}

// Close ends the sink's plot and releases the threads.
func (l *Live) Close() error {
	l.stop()
	if l.run == nil {
		return nil
	}
	err := l.run.end()
	l.run.outputs = nil
	return err
}

// Time returns the time of the present solution, which is 0 at an operating point.
func (l *Live) Time() float64 {
	if l.stepper == nil {
		return 0
	}
	return l.stepper.Time()
}

// Solve finds the operating point again, after sources have been set.
func (l *Live) Solve(ctx context.Context) error {
	if l.stepper != nil {
		return errors.New("a transient is moved on by Advance, not Solve")
	}
	r := l.run
	defer r.addTime(&r.stats.Analysis, time.Now())
	r.engine.SetContext(ctx)
	if err := r.engine.Resolve(); err != nil {
		return r.explain(err)
	}
	l.unsolved = false
	return r.emit(0, 0)
}

// Advance runs a transient on to the given time. What is due at that very time
// happens at the start of the next call. If ctx ends first, the Live stays at its
// latest solution, and can go on as if it had not been stopped.
func (l *Live) Advance(ctx context.Context, until float64) error {
	return l.advance(ctx, until, nil)
}

// Spike is the firing of a built-in neuron.
type Spike struct {
	Neuron string // the element's name, in lower case
	Time   float64
}

// AdvanceToSpike is like Advance, but stops as soon as built-in neurons have
// fired, and returns their spikes. It returns none if it has reached the limit.
// It stops an instant after the spikes, when the neurons' outputs have risen.
func (l *Live) AdvanceToSpike(ctx context.Context, limit float64) (spikes []Spike, err error) {
	err = l.advance(ctx, limit, &spikes)
	return spikes, err
}

// advance stops at spikes, unless there is nowhere to put them.
func (l *Live) advance(ctx context.Context, until float64, spikes *[]Spike) error {
	if l.stepper == nil {
		return errors.New("an operating point is moved on by Solve, not Advance")
	}
	if err := l.checkTime(until); err != nil {
		return fmt.Errorf("cannot advance to %g s: %w", until, err)
	}
	r := l.run
	defer r.addTime(&r.stats.Analysis, time.Now())
	r.engine.SetContext(context.Background()) // a step is never left half done
	if l.retuned {
		l.stepper.LimitStep(r.analysis.Transient)
		l.retuned = false
	}
	err := l.step(ctx, until, spikes)
	return r.explain(cmp.Or(err, l.stepper.CatchUp()))
}

func (l *Live) step(ctx context.Context, until float64, spikes *[]Spike) error {
	r := l.run
	note := func(neuron netlist.ElementID, time float64) {
		if spikes != nil {
			*spikes = append(*spikes, Spike{r.network.Circuit.ElementName(neuron), time})
		}
	}
	for l.stepper.StopAt(max(until, l.Time())); !l.stepper.Done() && (spikes == nil || len(*spikes) == 0); {
		if l.stepper.InStep() {
			if err := ctx.Err(); err != nil {
				return err
			}
		}
		err := l.stepper.Advance()
		r.network.Fired(note)
		if err != nil {
			return err
		}
		if err := r.emitStep(l.stepper); err != nil {
			return err
		}
	}
	return nil
}

// checkTime accepts a time to come, or one that has passed only by rounding.
func (l *Live) checkTime(t float64) error {
	switch {
	case math.IsNaN(t) || math.IsInf(t, 0):
		return errors.New("the time must be finite")
	case t < l.Time()*(1-4e-15):
		return fmt.Errorf("the time is already %g s", l.Time())
	}
	return nil
}

// Signal reads one signal of a Live.
type Signal struct {
	live  *Live
	probe *devices.Probe // nil for the voltage of node
	node  mna.Index
}

// Signal finds a signal such as "v(out)" or "@n1[x]". Every node voltage and
// every state, parameter and quantity of a device can be read. Only an energy, and
// a current that takes an ammeter, such as a capacitor's, must be among those saved.
func (l *Live) Signal(name string) (*Signal, error) {
	network := l.run.network
	// A program may ask for millions of nodes, so a bare name is not parsed.
	if node, ok := network.Circuit.Node(name); ok {
		if unknown, used := network.Unknown(node); used {
			return &Signal{live: l, node: unknown}, nil
		}
	}
	signals, err := network.Circuit.ParseSignals(netlist.Line{Text: name})
	if err != nil {
		return nil, err
	}
	var probes []devices.Probe
	for _, signal := range signals {
		if probes, err = network.Probes(probes, signal); err != nil {
			return nil, err
		}
	}
	if len(probes) != 1 {
		return nil, fmt.Errorf("%q names %d signals, not one", name, len(probes))
	}
	return &Signal{live: l, probe: &probes[0]}, nil
}

// Value returns the signal in the present solution.
func (s *Signal) Value() float64 {
	if s.probe == nil {
		return s.live.run.engine.X[s.node]
	}
	stepper := s.live.stepper
	if stepper != nil { // a sink may ask in the middle of an Advance
		return s.probe.Read(stepper.Time(), stepper.Whole())
	}
	return s.probe.Read(0, s.live.run.engine.X)
}

// Value reads a signal by its name. In a loop, finding the Signal once is faster.
func (l *Live) Value(name string) (float64, error) {
	signal, err := l.Signal(name)
	if err != nil {
		return 0, err
	}
	return signal.Value(), nil
}

// Source sets one independent source of a Live.
type Source struct {
	live *Live
	set  func(value float64)
}

// Source finds a V or I element by name.
func (l *Live) Source(name string) (*Source, error) {
	network := l.run.network
	if id, ok := network.Circuit.Element(strings.ToLower(name)); ok && network.SourceSetter(id) != nil {
		return &Source{l, network.SourceSetter(id)}, nil
	}
	return nil, fmt.Errorf("there is no independent source %s", name)
}

// Set replaces the source's value or waveform by a constant. In a transient this is an ideal edge.
func (s *Source) Set(value float64) {
	s.set(value)
	s.live.unsolved = true
	if s.live.stepper != nil {
		s.live.stepper.Disturb()
	}
}
