// Package sweep runs a deck many times: over the values of parameters, and over
// the samples of its random functions. New plans the runs, Run carries them out
// on all processors into a journal, and Collect reads the journal in order.
//
// A run depends only on the deck, its swept values, the seed and its sample, so the
// results are the same on any number of workers, after a kill, and across machines.
package sweep

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// Spec says what to sweep besides the deck's .step cards. All combinations are run.
type Spec struct {
	// Steps follow the deck's own, or replace those of the same name. Earlier ones vary faster.
	Steps []netlist.Step
	// Points are columns of one length that vary together, more slowly than any step.
	Points []netlist.Step
	// Samples, unless it is 0, is the number of Monte Carlo samples at each point.
	Samples int
	// Sample, unless it is 0, is the only sample to run.
	Sample int
	// Seed, unless it is nil, replaces the deck's.
	Seed *int64
	// Waveforms keeps the saved signals of every run.
	Waveforms bool
	// Grid, unless it is 0, puts the points of each transient at the multiples of this time.
	Grid float64
	// Options give each run its Changes, Save and Variables. Threads is the number of
	// workers, and Warn and Progress are called by one at a time. The rest is not used.
	Options solver.Options
	// Version, such as the program's, must be the same for runs to be put together. Any can collect a finished sweep.
	Version string
}

// Sweep is a planned list of runs.
type Sweep struct {
	deck   *netlist.Deck
	spec   Spec
	common []netlist.Change // to all runs
	knobs  []knob
	points int
	header journalHeader

	isRandom bool
	// readsPlots is set if a run needs a sink even when no waveforms are kept.
	readsPlots bool
	known      []string // the names of values that runs will have, short of a script's or an operating point's
	warnings   warnings
}

// knob is one swept name. At point p it takes the value number p / stride, modulo their count.
type knob struct {
	netlist.Step
	target netlist.Change
	stride int
}

const maxRuns = 50_000_000

// New plans a sweep. An error that the deck or a swept name causes is a *netlist.Error.
func New(deck *netlist.Deck, spec Spec) (*Sweep, error) {
	s := &Sweep{deck: deck.ForSweep(), spec: spec, common: slices.Clip(spec.Options.Changes), points: 1}
	s.warnings.report = spec.Options.Warn
	switch {
	case spec.Samples < 0 || spec.Sample < 0:
		return nil, errors.New("a number of samples cannot be negative")
	case spec.Samples > 0 && spec.Sample > spec.Samples:
		return nil, fmt.Errorf("there is no sample %d among %d", spec.Sample, spec.Samples)
	case !(spec.Grid >= 0) || math.IsInf(spec.Grid, 0):
		return nil, fmt.Errorf("the grid's step cannot be %g", spec.Grid)
	case spec.Seed != nil:
		s.common = slices.Clip(append(s.common, optionChange("seed", float64(*spec.Seed))))
	}
	nominal, err := s.deck.Elaborate(s.common...)
	if err == nil {
		err = s.addKnobs(nominal)
	}
	if err == nil {
		err = s.inspect(nominal)
	}
	if err != nil {
		return nil, err
	}
	return s, nil
}

func optionChange(key string, value float64) netlist.Change {
	return netlist.Change{Kind: netlist.OptionChange, Key: key, Values: []float64{value}}
}

func (s *Sweep) addKnobs(nominal *netlist.Circuit) error {
	own, err := nominal.Steps()
	if err != nil {
		return err
	}
	steps := slices.Clone(own)
	for _, step := range s.spec.Steps {
		k := indexOf(own, step.Name)
		if k >= 0 {
			steps[k], own[k].Name = step, "" // a second one is an error
		} else {
			steps = append(steps, step)
		}
	}
	steps = slices.DeleteFunc(steps, func(step netlist.Step) bool { return step.Pos.Line() > 0 && indexOf(s.spec.Points, step.Name) >= 0 })
	for len(steps) > 0 {
		together := 1 // the columns of a .data table come from one card
		for together < len(steps) && steps[0].Pos.Line() > 0 && steps[together].Pos == steps[0].Pos {
			together++
		}
		if err := s.addLevel(nominal, steps[:together]...); err != nil {
			return err
		}
		steps = steps[together:]
	}
	if err := s.addLevel(nominal, s.spec.Points...); err != nil {
		return err
	} else if s.spec.Samples > maxRuns/s.points {
		return &netlist.Error{Err: errTooManyRuns}
	}
	return nil
}

var errTooManyRuns = fmt.Errorf("a sweep has at most %d runs", maxRuns)

func indexOf(steps []netlist.Step, name string) int {
	return slices.IndexFunc(steps, func(step netlist.Step) bool { return step.Name == name })
}

// addLevel adds names that vary together, more slowly than those before.
func (s *Sweep) addLevel(nominal *netlist.Circuit, steps ...netlist.Step) error {
	for _, step := range steps {
		target, err := nominal.StepTarget(step.Name)
		sameTarget := func(k knob) bool {
			return k.target.Kind == target.Kind && k.target.Target == target.Target && k.target.Key == target.Key
		}
		switch {
		case err != nil:
		case len(step.Values) == 0 || len(step.Values) != len(steps[0].Values):
			err = fmt.Errorf("%s has %d values to take", step.Name, len(step.Values))
		case slices.ContainsFunc(s.knobs, sameTarget):
			err = fmt.Errorf("%s is swept twice", step.Name)
		case len(step.Values) > maxRuns/s.points:
			err = errTooManyRuns
		case target.Kind == netlist.ParameterChange && !s.deck.UsesParameter(step.Name):
			s.warnings.add(step.Pos.Wrap(fmt.Errorf("nothing uses the parameter %s, so sweeping it has no effect", step.Name)))
		}
		if err != nil {
			return step.Pos.Wrap(err)
		}
		s.knobs, s.known = append(s.knobs, knob{step, target, s.points}), append(s.known, step.Name)
	}
	if len(steps) > 0 {
		s.points *= len(steps[0].Values)
	}
	return nil
}

// inspect learns from the first run that can be built what the runs will give. If
// runs from all over the sweep fail alike, the fault is the deck's and not a value's.
func (s *Sweep) inspect(circuit *netlist.Circuit) error {
	const tries = 200
	var fault error
	for k := range min(tries, s.Runs()) {
		first, err := s.deck.Elaborate(s.changesOf(k * max(s.Runs()-1, 1) / max(min(tries, s.Runs())-1, 1))...)
		if err == nil {
			_, err = devices.Build(first, nil)
		}
		if err == nil {
			circuit = first
		}
		if err == nil || fault != nil && fault.Error() != err.Error() {
			fault = nil
			break
		}
		fault = err
	}
	if fault != nil {
		return fault
	} else if len(circuit.Analyses) == 0 && len(s.deck.Script) == 0 {
		return circuit.Pos().Wrap(errors.New("the deck asks for no analysis; add a card such as .op or .tran 1u 1m"))
	}
	draws, isRandom, _ := circuit.Draws() // a run reports what fails
	if s.spec.Samples > 1 && !isRandom {
		s.warnings.add(errors.New("the deck uses no random function such as gauss(), so all samples are the same"))
	}
	s.isRandom = isRandom || s.isMonteCarlo()
	for _, draw := range draws {
		s.known = append(s.known, draw.Name)
	}
	for _, card := range circuit.Measures {
		meter, _ := waveform.NewMeter(card.Text, nil) // only its name is needed
		s.known = append(s.known, meter.Name)
	}
	s.readsPlots = len(s.deck.Script) > 0 || slices.ContainsFunc(circuit.Analyses, func(a netlist.Analysis) bool { return slices.Contains([]string{"op", "tf", "noise", "sens"}, a.Kind) })
	s.readsPlots = s.readsPlots || len(circuit.Fouriers) > 0
	if len(circuit.Measures) == 0 && !s.readsPlots && !s.spec.Waveforms {
		s.warnings.add(errors.New("the deck has no .meas card and no waveforms are kept, so the sweep gives no results"))
	}
	s.header = s.headerOf(circuit)
	return nil
}

func (s *Sweep) isMonteCarlo() bool { return s.spec.Samples > 0 || s.spec.Sample > 0 }

// samples returns the number of runs at each point.
func (s *Sweep) samples() int {
	if s.spec.Sample > 0 {
		return 1
	}
	return max(s.spec.Samples, 1)
}

// Runs returns the number of runs.
func (s *Sweep) Runs() int { return s.points * s.samples() }

// Swept returns the swept names, the fastest first.
func (s *Sweep) Swept() []string { return slices.Clone(s.known[:len(s.knobs)]) }

// MayGive reports whether runs can have a value of this name.
func (s *Sweep) MayGive(name string) bool { return s.readsPlots || slices.Contains(s.known, name) }

// runAt returns the number and the swept values of the run at an index, and its sample or 0.
// A sample that is run alone keeps the number that it has among all.
func (s *Sweep) runAt(index int) (run waveform.Run, sample int) {
	point := index / s.samples()
	run = waveform.Run{Number: index + 1, Names: s.known[:len(s.knobs):len(s.knobs)], Values: make([]float64, len(s.knobs))}
	for k, knob := range s.knobs {
		run.Values[k] = knob.Values[point/knob.stride%len(knob.Values)]
	}
	if s.isMonteCarlo() {
		sample = cmp.Or(s.spec.Sample, index%s.samples()+1)
	}
	if s.spec.Samples > 0 {
		run.Number = point*s.spec.Samples + sample
	}
	return run, sample
}

func (s *Sweep) changesOf(index int) []netlist.Change {
	run, sample := s.runAt(index)
	changes := append(make([]netlist.Change, 0, len(s.common)+len(s.knobs)+1), s.common...)
	for k, knob := range s.knobs {
		knob.target.Values = run.Values[k : k+1]
		changes = append(changes, knob.target)
	}
	if sample > 0 {
		changes = append(changes, optionChange("sample", float64(sample)))
	}
	return changes
}
