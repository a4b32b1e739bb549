package netlist

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Analysis is one run of a circuit. The fields after Pos belong to one Kind each.
type Analysis struct {
	// Kind is "op", "tran", "dc" or "ac".
	Kind string
	Pos  Pos

	Transient Transient
	// Sweeps are the swept values of a "dc" analysis, the innermost first.
	Sweeps []Sweep
	// Frequencies are the points of an "ac" analysis, in hertz.
	Frequencies []float64
}

// Transient holds the values of a .tran card, in seconds.
type Transient struct {
	// Step is the default for source edges and, unless MaxStep is set, bounds the time step.
	Step float64
	Stop float64
	// Start is when results begin to be kept.
	Start   float64
	MaxStep float64
	// UIC starts from the initial conditions, not from an operating point.
	UIC bool
}

// Sweep is a source, resistor, parameter or "temp", and the values that it takes.
type Sweep struct {
	Name   string
	Values []float64
}

const maxSweepPoints = 100_000_000

// ParseAnalysis reads an analysis card without its dot, such as "tran 1n 1u uic".
func (c *Circuit) ParseAnalysis(line Line) (Analysis, error) {
	s := scanner{fold(line.Text)}
	a := Analysis{Kind: s.word(), Pos: line.Pos}
	fields, err := s.fields(nil, never)
	if err == nil {
		switch a.Kind {
		case "op":
		case "tran":
			a.Transient, err = c.readTransient(fields)
		case "dc":
			a.Sweeps, err = c.readSweeps(fields)
		case "ac":
			a.Frequencies, err = c.readFrequencies(fields)
		default:
			err = errors.New("unknown analysis")
		}
	}
	if err != nil {
		return a, line.Pos.Wrap(fmt.Errorf("%s: %w", a.Kind, err))
	}
	return a, nil
}

func (c *Circuit) numbers(fields []field) ([]float64, error) {
	values := make([]float64, len(fields))
	for k, f := range fields {
		var err error
		if f.key != "" {
			return nil, fmt.Errorf("unexpected %s=", f.key)
		} else if values[k], err = c.top.number(f); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (c *Circuit) readTransient(fields []field) (Transient, error) {
	timed := slices.DeleteFunc(slices.Clone(fields), func(f field) bool { return f.word == "uic" || f.word == "skipbp" })
	if len(timed) > 2 && timed[2].key == "start" { // HSPICE
		timed[2].key = ""
	}
	times, err := c.numbers(timed)
	if err != nil {
		return Transient{}, err
	}
	if len(times) == 0 || len(times) > 4 {
		return Transient{}, errors.New("expected STEP STOP [START [MAXSTEP]] [uic]")
	}
	if len(times) == 1 { // LTspice
		times = []float64{0, times[0]}
	}
	times = append(times, 0, 0)
	t := Transient{Step: times[0], Stop: times[1], Start: times[2], MaxStep: times[3], UIC: len(timed) < len(fields)}
	switch {
	case slices.Min(times) < 0:
		return t, errors.New("times cannot be negative")
	case t.Stop <= t.Start:
		return t, fmt.Errorf("the stop time %g must be after the start time %g", t.Stop, t.Start)
	case cmp.Or(t.MaxStep, t.Step, t.Stop) < 1e-13*t.Stop:
		return t, errors.New("the step is too small to advance the time; a run has at most 1e13 steps")
	case t.Step == 0:
		t.Step = (t.Stop - t.Start) / 1000
	}
	return t, nil
}

func (c *Circuit) readSweeps(fields []field) (sweeps []Sweep, err error) {
	total := 1.0
	for len(fields) > 0 || len(sweeps) == 0 {
		if len(fields) > 4 && (fields[0].word == "lin" || fields[0].word == "param") {
			fields = fields[1:]
			continue
		}
		if len(fields) < 4 || fields[0].literal || fields[0].word == "" {
			return nil, errors.New("expected NAME START STOP STEP for each sweep")
		}
		bounds, err := c.numbers(fields[1:4])
		if err != nil {
			return nil, err
		}
		start, stop, step := bounds[0], bounds[1], bounds[2]
		points := 1.0
		if start != stop {
			points = math.Floor((stop-start)/step+1e-9) + 1
			if step == 0 || points < 1 {
				return nil, fmt.Errorf("steps of %g do not lead from %g to %g", step, start, stop)
			}
		}
		total *= points
		if total > maxSweepPoints {
			return nil, fmt.Errorf("a sweep has at most %d points", maxSweepPoints)
		}
		sweep := Sweep{Name: fields[0].word, Values: make([]float64, int(points))}
		// Steps are summed as ngspice sums them, so that a point that falls on a
		// threshold rounds to the same side of it.
		for k := range sweep.Values {
			sweep.Values[k], start = start, start+step
		}
		sweeps, fields = append(sweeps, sweep), fields[4:]
	}
	return sweeps, nil
}

func (c *Circuit) readFrequencies(fields []field) ([]float64, error) {
	if len(fields) != 4 || !slices.Contains([]string{"dec", "oct", "lin"}, fields[0].word) {
		return nil, errors.New("expected dec, oct or lin, then POINTS START STOP")
	}
	values, err := c.numbers(fields[1:])
	if err != nil {
		return nil, err
	}
	spacing, density, start, stop := fields[0].word, math.Floor(values[0]), values[1], values[2]
	if density < 1 || start < 0 || stop < start || start == 0 && spacing != "lin" {
		return nil, errors.New("needs at least one point, and frequencies with 0 < START <= STOP")
	}
	intervals := density - 1
	at := func(k float64) float64 { return start + (stop-start)*k/max(intervals, 1) }
	switch spacing {
	case "dec": // as in ngspice, the ratio is stretched so that the last point is STOP
		intervals = math.Floor(density*math.Log10(stop/start) + 1e-9)
		at = func(k float64) float64 { return start * math.Pow(stop/start, k/max(intervals, 1)) }
	case "oct":
		intervals = math.Floor(density*math.Log2(stop/start) + 1e-9)
		at = func(k float64) float64 { return start * math.Exp2(k/density) }
	}
	if !(intervals < maxSweepPoints) {
		return nil, fmt.Errorf("a sweep has at most %d points", maxSweepPoints)
	}
	frequencies := make([]float64, int(intervals)+1)
	for k := range frequencies {
		frequencies[k] = at(float64(k))
	}
	return frequencies, nil
}
