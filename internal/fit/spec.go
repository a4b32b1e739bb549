// Package fit adjusts a deck's parameters until its signals match measurements, or its .meas results meet goals.
//
// Each data file becomes a dataset: a simulation, and the traces that are compared with it. A survey of the ranges
// finds what can never match. The search then minimises the residuals, these are weighted by the noise
// that they show, and the minimum is polished and its uncertainty found. Package leastsq has the mathematics.
package fit

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
	"github.com/pinch-sim/pinch/solver"
)

// Spec says what to fit, and to what. It has either Files or Goals.
type Spec struct {
	Parameters []Parameter
	Files      []string
	Goals      []Goal

	// Columns say which column holds a signal, or the time, where its name does not.
	Columns []Binding
	// Drives are the sources that follow a column. The first stands for the instrument.
	Drives []Binding
	// Dwell, unless it is 0, is the time from row to row in a table without times.
	Dwell float64
	// Compliance, unless it is nil, has the most current that the first drive delivers, and the most that it takes.
	Compliance []float64
	// Abs compares magnitudes, and Log their logarithms.
	Abs, Log bool

	// Starts is the number of starts, or 0 for as many as it takes.
	Starts int
	Seed   uint64
	// Options give the Changes, Variables, Threads, Warn and Progress.
	Options solver.Options
}

// Parameter is something to adjust within a range. It is named as in a sweep.
type Parameter struct {
	Name      string
	Low, High float64
}

// Goal is the value that a measurement is to have. A Tolerance of 0 stands for the default.
type Goal struct {
	Name             string
	Value, Tolerance float64
}

// Binding ties a source or a signal to a column, which is given by its name or number, or left to be found.
type Binding struct{ Name, Column string }

// ParseParameter reads NAME=LOW:HIGH.
func ParseParameter(text string) (Parameter, error) {
	name, rest, _ := strings.Cut(text, "=")
	ends, err := parseNumbers(rest)
	p := Parameter{Name: netlist.NormalizeStepName(name)}
	if p.Name == "" || !strings.Contains(rest, ":") || err == nil && len(ends) != 2 {
		return p, errors.New("expected NAME=LOW:HIGH, such as mem[ron]=10:10k")
	} else if err != nil {
		return p, err
	}
	p.Low, p.High = ends[0], ends[1]
	if !(p.Low < p.High) || math.IsInf(p.High-p.Low, 0) {
		return p, fmt.Errorf("the low end, %g, must be below the high end, %g", p.Low, p.High)
	}
	return p, nil
}

// ParseGoal reads NAME=VALUE or NAME=VALUE:TOLERANCE.
func ParseGoal(text string) (Goal, error) {
	name, rest, _ := strings.Cut(text, "=")
	numbers, err := parseNumbers(rest)
	g := Goal{Name: strings.ToLower(strings.TrimSpace(name))}
	switch {
	case g.Name == "" || rest == "" || len(numbers) > 2:
		return g, errors.New("expected MEAS=VALUE or MEAS=VALUE:TOLERANCE, such as delay=1m")
	case err != nil:
		return g, err
	case len(numbers) == 2 && numbers[1] <= 0:
		return g, errors.New("the tolerance must be positive")
	case len(numbers) == 2:
		g.Tolerance = numbers[1]
	}
	g.Value = numbers[0]
	return g, nil
}

// ParseCompliance reads AMPS, or AMPS:AMPS for positive and negative voltages.
func ParseCompliance(text string) ([]float64, error) {
	limits, err := parseNumbers(text)
	if err != nil {
		return nil, fmt.Errorf("the compliance %w", err)
	}
	positive, negative := math.Abs(limits[0]), math.Abs(limits[len(limits)-1])
	if len(limits) > 2 || positive == 0 || negative == 0 || len(limits) == 2 && limits[0] < 0 {
		return nil, errors.New("the compliance must be a current, or one for positive and one for negative voltages, such as 100u:10m")
	}
	return []float64{positive, negative}, nil
}

// ParseDrive reads SOURCE or SOURCE=COLUMN.
func ParseDrive(text string) (Binding, error) {
	name, column, hasColumn := strings.Cut(text, "=")
	b := Binding{strings.ToLower(strings.TrimSpace(name)), strings.TrimSpace(column)}
	if b.Name == "" || hasColumn && b.Column == "" {
		return b, errors.New("expected SOURCE or SOURCE=COLUMN, such as v1=Bias")
	}
	return b, nil
}

// ParseColumn reads SIGNAL=COLUMN.
func ParseColumn(text string) (Binding, error) {
	b, err := ParseDrive(text)
	if err != nil || b.Column == "" {
		return b, errors.New("expected SIGNAL=COLUMN, such as 'i(n1)=Current' or time=1")
	}
	return b, nil
}

func parseNumbers(text string) (numbers []float64, err error) {
	for word := range strings.SplitSeq(text, ":") {
		value, ok := expr.ParseNumber(strings.ToLower(strings.TrimSpace(word)))
		if !ok || math.IsInf(value, 0) || math.IsNaN(value) {
			return nil, fmt.Errorf("%.40q is not a number", word)
		}
		numbers = append(numbers, value)
	}
	return numbers, nil
}

// isLogarithmic tells that the range is searched by ratios, as every range is that does not hold 0.
func (p Parameter) isLogarithmic() bool { return p.Low > 0 || p.High < 0 }

// valueAt maps 0 to 1 on the range.
func (p Parameter) valueAt(x float64) float64 {
	switch {
	case x <= 0:
		return p.Low
	case x >= 1:
		return p.High
	case p.isLogarithmic():
		return math.Copysign(math.Exp(math.Log(math.Abs(p.Low))+x*p.logRatio()), p.Low)
	}
	return p.Low + x*(p.High-p.Low)
}

func (p Parameter) logRatio() float64 { return math.Log(math.Abs(p.High)) - math.Log(math.Abs(p.Low)) }

// placeOf is the inverse of valueAt. A value that is not known is taken to be in the middle.
func (p Parameter) placeOf(value float64) float64 {
	value = min(max(value, p.Low), p.High)
	switch {
	case math.IsNaN(value):
		return 0.5
	case p.isLogarithmic():
		return (math.Log(math.Abs(value)) - math.Log(math.Abs(p.Low))) / p.logRatio()
	}
	return (value - p.Low) / (p.High - p.Low)
}

// slopeAt is the derivative of valueAt.
func (p Parameter) slopeAt(x float64) float64 {
	if p.isLogarithmic() {
		return p.valueAt(x) * p.logRatio()
	}
	return p.High - p.Low
}

// check refuses the parts of a Spec that contradict each other.
func (s *Spec) check() error {
	concernsData := s.Columns != nil || s.Drives != nil || s.Dwell != 0 || s.Compliance != nil || s.Abs || s.Log
	switch {
	case len(s.Parameters) == 0:
		return errors.New("there is nothing to fit; give --param NAME=LOW:HIGH")
	case len(s.Files) == 0 && len(s.Goals) == 0:
		return errors.New("there is nothing to fit to; give --data FILE or --goal MEAS=VALUE")
	case len(s.Goals) > 0 && len(s.Files) > 0:
		return errors.New("--goal cannot go with --data")
	case len(s.Goals) > 0 && concernsData:
		return errors.New("--column, --drive, --dwell, --compliance, --abs and --log need --data")
	}
	return nil
}
