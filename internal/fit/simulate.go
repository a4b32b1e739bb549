package fit

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"runtime"
	"slices"
	"sync/atomic"

	"github.com/pinch-sim/pinch/internal/algebra"
	"github.com/pinch-sim/pinch/internal/fit/leastsq"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// simulator runs datasets on a fixed number of workers. As in a sweep, each
// worker hands on its parsed cards and its matrix from run to run, which changes no result.
type simulator struct {
	ctx     context.Context
	deck    *netlist.Deck
	options solver.Options
	// idle holds each free worker's latest simulation, or nil.
	idle chan *solver.Simulation
	// ownSteps are those of the longest run with the deck's own values.
	ownSteps     int
	runs, failed atomic.Int64
}

func newSimulator(ctx context.Context, deck *netlist.Deck, given solver.Options, sets []*dataset) *simulator {
	s := &simulator{ctx: ctx, deck: deck, options: solver.Options{Threads: 1, Changes: given.Changes, Variables: given.Variables, ReadOnly: true}}
	s.idle = make(chan *solver.Simulation, min(cmp.Or(given.Threads, math.MaxInt), runtime.GOMAXPROCS(0)))
	for range cap(s.idle) {
		s.idle <- nil
	}
	for _, d := range sets {
		for _, t := range d.traces {
			if d.analysis.Kind != "" && !slices.Contains(s.options.Save, t.signal) {
				s.options.Save = append(s.options.Save, t.signal)
			}
		}
	}
	return s
}

// trial is one set of values to simulate.
type trial struct {
	changes []netlist.Change
	// stepFactor multiplies the limit on a run's steps. With 0 there is none.
	stepFactor int
	// warn, if set, is told the warnings of the runs, which then take turns.
	warn func(error)
}

// prediction has the simulated values of each trace of some datasets.
type prediction struct {
	values [][]float64
	steps  int // of the longest run
}

func (s *simulator) predict(sets []*dataset, t trial) (prediction, error) {
	type job struct {
		set *dataset
		row int
	}
	type outcome struct {
		prediction
		err error
	}
	var jobs []job
	for _, d := range sets {
		for row := range max(len(d.settings), 1) {
			jobs = append(jobs, job{d, row})
		}
	}
	run := func(k int) (o outcome) {
		o.prediction, o.err = s.run(jobs[k].set, jobs[k].row, t)
		return o
	}
	var outcomes []outcome
	if t.warn == nil && len(jobs) > 1 {
		outcomes = leastsq.Map(len(jobs), run)
	}
	var whole prediction
	for k, j := range jobs {
		if k == len(outcomes) {
			outcomes = append(outcomes, run(k))
		}
		o := outcomes[k]
		if o.err != nil {
			return whole, o.err
		} else if j.row == 0 {
			whole.values = append(whole.values, make([][]float64, len(o.values))...)
		}
		own := whole.values[len(whole.values)-len(o.values):]
		for i := range own {
			own[i] = append(own[i], o.values[i]...)
		}
		whole.steps = max(whole.steps, o.steps)
	}
	return whole, nil
}

// run simulates a dataset, or one row of a table of runs.
func (s *simulator) run(d *dataset, row int, t trial) (p prediction, err error) {
	if err := s.ctx.Err(); err != nil {
		return p, err
	}
	latest := <-s.idle
	defer func() {
		fault := recover()
		if fault != nil { // one run's bug must not end the fit
			latest, err = nil, fmt.Errorf("internal error: %v", fault)
		}
		s.idle <- latest
		s.runs.Add(1)
		if err != nil {
			s.failed.Add(1)
		}
	}()
	changes := slices.Concat(s.options.Changes, d.changes, t.changes)
	if d.settings != nil {
		changes = append(changes, d.settings[row]...)
	}
	simulation, err := s.simulationAfter(latest, changes, t.warn)
	if err != nil {
		return p, err
	} else if t.warn == nil {
		latest = simulation
	}
	limit := &stepLimit{Context: s.ctx, most: math.MaxInt}
	if t.stepFactor > 0 {
		limit.most = t.stepFactor * (slowdown*s.ownSteps + d.spareSteps())
	}
	p.values, err = d.simulate(limit, simulation)
	p.steps = limit.steps
	return p, err
}

func (s *simulator) simulationAfter(latest *solver.Simulation, changes []netlist.Change, warn func(error)) (*solver.Simulation, error) {
	if latest != nil && warn == nil {
		return latest.With(changes...)
	}
	options := s.options
	options.Changes, options.Warn = changes, warn
	return solver.New(s.deck, options)
}

// slowdown is the factor on the steps of the deck's own values beyond which a run has crawled, and counts as failed.
const slowdown = 30

// spareSteps is allowed besides, since the deck's own values may hardly move the circuit.
func (d *dataset) spareSteps() int {
	const forRun, forRow, forMeasurements = 50_000, 20, 2000
	if d.analysis.Kind == "" {
		return forMeasurements
	}
	return forRun + forRow*d.rows()
}

// stepLimit ends a run after a number of steps. The solver asks a context for its error in each, or in
// every few dozen if it runs a whole analysis, so this counts the questions. A limit on the time would make the result depend on the machine.
type stepLimit struct {
	context.Context
	steps, most int
}

var errTooManySteps = errors.New("the run takes too many steps")

func (l *stepLimit) Err() error {
	l.steps++
	if l.steps > l.most {
		return errTooManySteps
	}
	return l.Context.Err()
}

// simulate returns the values of each trace.
func (d *dataset) simulate(ctx context.Context, simulation *solver.Simulation) ([][]float64, error) {
	if d.analysis.Kind == "" {
		return d.measure(ctx, simulation)
	}
	a, c := d.analysis, simulation.Circuit()
	read := d.readPlot
	switch a.Kind {
	case "tran":
		read = d.readTransient
	case "dc":
		a.Sweeps = []netlist.Sweep{{Name: a.Sweeps[0].Name, Values: d.axis}}
	case "ac":
		a.Frequencies = d.axis
	}
	c.Analyses, c.Saves, c.Prints, c.Measures, c.Fouriers = []netlist.Analysis{a}, nil, nil, nil, nil
	return read(ctx, simulation)
}

func (d *dataset) measure(ctx context.Context, simulation *solver.Simulation) (values [][]float64, err error) {
	if err := simulation.Stream(ctx, nil); err != nil {
		return nil, err
	}
	for _, t := range d.traces {
		value, err := simulation.Measured(t.signal)
		if err != nil {
			return nil, err
		}
		values = append(values, []float64{value})
	}
	return values, nil
}

// afterEdge is the part of a run by which a row that repeats a time is read later, as it stands for the far side of an edge.
const afterEdge = 1e-9

// readTransient lands a step on each row's time. Interpolating between steps of the solver's
// own choice would add an error that jumps as the parameters change, and spoil the derivatives.
func (d *dataset) readTransient(ctx context.Context, simulation *solver.Simulation) ([][]float64, error) {
	live, err := simulation.Start(ctx, nil)
	if err != nil {
		return nil, err
	}
	defer live.Close() // without a sink it cannot fail
	signals, values := make([]*solver.Signal, len(d.traces)), make([][]float64, len(d.traces))
	for k, t := range d.traces {
		values[k] = make([]float64, len(d.axis))
		signals[k], err = live.Signal(t.signal)
		if err != nil {
			return nil, err
		}
	}
	for row, time := range d.axis {
		if row > 0 && time == d.axis[row-1] {
			time += afterEdge * d.axis[len(d.axis)-1]
		}
		if err := live.Advance(ctx, max(time, live.Time())); err != nil {
			return nil, err
		}
		for k, signal := range signals {
			values[k][row] = signal.Value()
		}
	}
	return values, nil
}

func (d *dataset) readPlot(ctx context.Context, simulation *solver.Simulation) (values [][]float64, err error) {
	plots, err := simulation.Run(ctx)
	if err != nil {
		return nil, err
	} else if plots[0].Len() != len(d.axis) {
		return nil, errors.New("the run ended early")
	}
	for _, t := range d.traces {
		phasors, err := plots[0].Phasors(t.probe.Name)
		if err != nil {
			return nil, err
		}
		part := "r"
		if plots[0].Complex {
			part = cmp.Or(t.probe.part, "m")
		}
		of, column := algebra.FunctionNamed(algebra.PartNamed(part)).Part, make([]float64, len(phasors))
		for k, phasor := range phasors {
			column[k] = of(phasor)
		}
		values = append(values, column)
	}
	return values, nil
}
