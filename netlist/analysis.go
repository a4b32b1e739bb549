package netlist

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

// Analysis is one run of a circuit. The fields after Pos belong to one Kind each.
type Analysis struct {
	// Kind is "op", "tran", "dc", "ac", "noise", "tf" or "sens".
	Kind string
	Pos  Pos

	Transient Transient
	// Sweeps are the swept values of a "dc" analysis, the innermost first.
	Sweeps []Sweep
	// Frequencies are the points of an "ac" or "noise" analysis, in hertz. A "sens" analysis without any is that of the operating point.
	Frequencies []float64
	// Transfer is the output and the input of a "noise" or "tf" analysis, and the output of a "sens" analysis.
	Transfer Transfer
	// Filters are the names or patterns of the parameters of a "sens" analysis. Without any it takes all.
	Filters []string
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
	// Startup starts with every independent source at 0, and raises them over the first 20 µs.
	Startup bool
}

// Sweep is a source, resistor, parameter or "temp", and the values that it takes.
type Sweep struct {
	Name   string
	Values []float64
}

// ParseAnalysis reads an analysis card without its dot, such as "tran 1n 1u uic".
func (c *Circuit) ParseAnalysis(line Line) (Analysis, error) {
	s := scanner{fold(line.Text)}
	a := Analysis{Kind: s.word(), Pos: line.Pos}
	var err error
	switch a.Kind {
	case "noise":
		a.Transfer, a.Frequencies, err = c.readNoise(s.rest)
	case "tf":
		a.Transfer, err = c.readTransferFunction(s.rest)
	case "sens":
		err = c.readSensitivity(&a, s.rest)
	default:
		err = c.readAnalysisFields(&a, s)
	}
	if err != nil {
		return a, line.Pos.Wrap(fmt.Errorf("%s: %w", a.Kind, err))
	}
	return a, nil
}

func (c *Circuit) readAnalysisFields(a *Analysis, s scanner) error {
	fields, err := s.fields(nil, never)
	switch {
	case err != nil, a.Kind == "op":
	case a.Kind == "tran":
		a.Transient, err = c.readTransient(fields, a.Pos)
	case a.Kind == "dc":
		a.Sweeps, err = c.readSweeps(fields)
	case a.Kind == "ac":
		a.Frequencies, err = c.readFrequencies(fields, true)
	default:
		err = errors.New("unknown analysis")
	}
	return err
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

// readFrequencies reads a sweep. If stretched, as for ngspice's AC analysis, the ratio of a sweep by decades is such that it ends on STOP.
func (c *Circuit) readFrequencies(fields []field, stretched bool) ([]float64, error) {
	if len(fields) > 0 && (fields[0].word == "list" || fields[0].word == "poi") {
		return c.readFrequencyList(fields)
	}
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
	if spacing != "lin" && c.deck.isLTspice() {
		frequencies, err := stepRange(spacing, start, stop, density)
		return withStop(frequencies, stop), err
	}
	switch spacing {
	case "dec":
		intervals = math.Floor(density*math.Log10(stop/start) + 1e-9)
		if !stretched {
			stop = start * math.Pow(10, intervals/density)
		}
		at = func(k float64) float64 { return start * math.Pow(stop/start, k/max(intervals, 1)) }
	case "oct":
		intervals = math.Floor(density*math.Log2(stop/start) + 1e-9)
		at = func(k float64) float64 { return start * math.Exp2(k/density) }
	}
	if !(intervals < maxSweepPoints) {
		return nil, errTooManyPoints
	}
	frequencies := make([]float64, int(intervals)+1)
	for k := range frequencies {
		frequencies[k] = at(float64(k))
	}
	return frequencies, nil
}

func (c *Circuit) readFrequencyList(fields []field) (frequencies []float64, err error) {
	if fields[0].word == "list" {
		frequencies, err = c.numbers(fields[1:])
	} else if frequencies, fields, err = c.readList(fields); err == nil && len(fields) > 0 {
		err = errors.New("poi has more values than its count")
	}
	if err == nil && (len(frequencies) == 0 || slices.Min(frequencies) < 0) {
		err = errors.New("needs frequencies that are not negative")
	}
	slices.Sort(frequencies)
	return frequencies, err
}
