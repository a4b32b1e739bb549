package netlist

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/netlist/expr"
)

const maxSweepPoints = 100_000_000

var errTooManyPoints = fmt.Errorf("a sweep has at most %d points", maxSweepPoints)

// readSweeps reads the sweeps of a .dc card.
func (c *Circuit) readSweeps(fields []field) (sweeps []Sweep, err error) {
	total := 1.0
	for len(fields) > 0 || len(sweeps) == 0 {
		var sweep Sweep
		if sweep, fields, err = c.readSweep(fields, summedRange); err != nil {
			return nil, err
		}
		total *= float64(len(sweep.Values))
		if total > maxSweepPoints {
			return nil, errTooManyPoints
		}
		sweeps = append(sweeps, sweep)
	}
	return sweeps, nil
}

// linearRange lists the values from start to stop.
type linearRange func(start, stop, step float64) ([]float64, error)

// readSweep reads one sweep, and returns the fields after it. Its forms are
//
//	[lin|dec|oct] [param] NAME START STOP STEP    NAME list VALUES
//	NAME lin|dec|oct POINTS START STOP            NAME poi POINTS VALUES    NAME start= stop= step=
func (c *Circuit) readSweep(fields []field, linear linearRange) (sweep Sweep, rest []field, err error) {
	spacing := "lin"
	for len(fields) > 4 && (isSpacing(fields[0].word) || fields[0].word == "param") && !fields[1].literal {
		if fields[0].word != "param" {
			spacing = fields[0].word
		}
		fields = fields[1:]
	}
	if len(fields) < 3 || fields[0].literal || fields[0].word == "" {
		return sweep, nil, errSweepForm
	}
	sweep.Name, fields = fields[0].word, fields[1:]
	if fields[0].word == "list" || fields[0].word == "poi" {
		sweep.Values, rest, err = c.readList(fields)
		return sweep, rest, err
	}
	isCounted := isSpacing(fields[0].word) && len(fields) > 3
	if isCounted {
		spacing, fields = fields[0].word, fields[1:]
	}
	if len(fields) < 3 {
		return sweep, nil, errSweepForm
	}
	bounds, err := c.numbers(inOrder(fields[:3], "start", "stop", "step"))
	switch {
	case err != nil:
	case isCounted && spacing == "lin":
		sweep.Values, err = evenRange(bounds[1], bounds[2], bounds[0])
	case isCounted:
		sweep.Values, err = stepRange(spacing, bounds[1], bounds[2], bounds[0])
	case spacing == "lin" && (c.deck.isLTspice() || c.deck.isHSPICE()): // a step leads towards the stop, whatever its sign
		sweep.Values, err = linear(bounds[0], bounds[1], math.Copysign(bounds[2], bounds[1]-bounds[0]))
	case spacing == "lin":
		sweep.Values, err = linear(bounds[0], bounds[1], bounds[2])
	default:
		sweep.Values, err = stepRange(spacing, bounds[0], bounds[1], bounds[2])
	}
	if err == nil && !isCounted && c.deck.isLTspice() {
		sweep.Values = withStop(sweep.Values, bounds[1])
	}
	return sweep, fields[3:], err
}

var errSweepForm = errors.New("expected NAME START STOP STEP for each sweep")

// inOrder turns fields that have all of some keys into values by position. It returns any others as they are.
func inOrder(fields []field, keys ...string) []field {
	var ordered []field
	for _, key := range keys {
		k := slices.IndexFunc(fields, func(f field) bool { return f.key == key })
		if k < 0 {
			return fields
		}
		ordered = append(ordered, fields[k])
		ordered[len(ordered)-1].key = ""
	}
	return ordered
}

// readList reads "list VALUES", up to the name of the next sweep, or "poi COUNT VALUES".
func (c *Circuit) readList(fields []field) (values []float64, rest []field, err error) {
	isCounted, fields := fields[0].word == "poi", fields[1:]
	count := slices.IndexFunc(fields, func(f field) bool { return f.word != "" && f.tree != nil && f.tree.Kind == expr.Name })
	if count < 0 {
		count = len(fields)
	}
	if isCounted && len(fields) > 0 {
		given, err := c.top.number(fields[0])
		fields = fields[1:]
		if err != nil || given != math.Trunc(given) || given < 1 || given > float64(len(fields)) {
			return nil, nil, errors.New("poi needs a count, and then as many values")
		}
		count = int(given)
	}
	if count == 0 {
		return nil, nil, errors.New("the list has no values")
	}
	values, err = c.numbers(fields[:count])
	return values, fields[count:], err
}

// summedRange sums its steps as ngspice does, so that a point that falls on a threshold rounds to the same side of it.
func summedRange(start, stop, step float64) ([]float64, error) {
	points := 1.0
	if start != stop {
		points = math.Floor((stop-start)/step+1e-9) + 1
		if step == 0 || points < 1 {
			return nil, fmt.Errorf("steps of %g do not lead from %g to %g", step, start, stop)
		}
	}
	if points > maxSweepPoints {
		return nil, errTooManyPoints
	}
	values := make([]float64, int(points))
	for k := range values {
		values[k], start = start, start+step
	}
	return values, nil
}

// evenRange returns so many points from start to stop.
func evenRange(start, stop, points float64) ([]float64, error) {
	if points < 1 || points > maxStepValues {
		return nil, fmt.Errorf("lin needs from 1 to %d points", maxStepValues)
	}
	values := make([]float64, int(points))
	for k := range values {
		values[k] = tidy(start + (stop-start)*float64(k)/float64(max(len(values)-1, 1)))
	}
	return values, nil
}
