package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/chart"
)

const (
	// leastSteps is the fewest that a transient takes. The rows and the control of errors set the rest, whatever step the card has.
	leastSteps = 100
	// timeSlack is the part of a run by which the data may outlast it, as rounded times do.
	timeSlack = 1e-4
	// straightness is the part of a drive's peak within which a row lies on the line between its neighbours.
	straightness = 1e-9
)

// drive is a source and the values that it takes from a column.
type drive struct {
	source
	values []float64
}

// readAnalysis takes the columns that say what is simulated: the axis and the drives.
func (r *reading) readAnalysis() error {
	frequencies := cmp.Or(r.columnOf("frequency"), r.file.named("freq", "freq.", "f"))
	if frequencies != nil && r.outline.analysis("ac").Kind != "" {
		return r.readFrequencies(frequencies)
	}
	times, err := r.readTimes()
	if err != nil {
		return err
	}
	drives, err := r.readDrives()
	if err != nil {
		return err
	}
	transient := r.outline.analysis("tran")
	switch isDriven := drives != nil; {
	case times != nil && r.spec.Dwell > 0:
		return errors.New("the table has times, so --dwell cannot set them")
	case times != nil:
	case r.spec.Dwell > 0:
		times = r.evenTimes(r.spec.Dwell)
	case isDriven && transient.Kind != "":
		times = r.evenTimes(transient.Transient.Stop / float64(max(len(r.drive)-1, 1)))
	case isDriven && r.outline.analysis("dc", "op").Kind != "":
		return r.sweepDrive(drives)
	case isDriven:
		return errors.New("the table has no times; give the time from row to row with --dwell, or an .op card if the device has no memory")
	default:
		return r.readSweep()
	}
	return r.planTransient(transient, times, drives)
}

func (r *reading) evenTimes(dwell float64) []float64 {
	times := make([]float64, len(r.file.columns[0].values))
	for k := range times {
		times[k] = float64(k) * dwell
	}
	r.remark("the rows are taken to be %s apart", waveform.FormatQuantity(dwell, "s", 3))
	return times
}

// readTimes returns nil if there are none.
func (r *reading) readTimes() ([]float64, error) {
	c, candidates := r.columnOf("time"), r.file.holding(timeQuantity)
	if c == nil && len(candidates) > 0 {
		c = candidates[0]
	} else if c == nil && !r.file.isNamed && len(r.file.columns) == 3 && r.spec.Dwell == 0 && !r.file.columns[0].isUsed {
		c = r.file.columns[0]
		r.remark("column 1 is the time")
	}
	if c == nil {
		return nil, nil
	}
	times, err := c.takeAs(timeQuantity)
	if err != nil {
		return nil, err
	}
	for row := 1; row < len(times); row++ {
		if times[row] < times[row-1] {
			return nil, fmt.Errorf("%s: the time falls from %g to %g; give each measurement a file of its own", placeOf(r.lines, row), times[row-1], times[row])
		}
	}
	if times[0] == times[len(times)-1] {
		return nil, errors.New("the table has only one time")
	}
	for _, other := range r.file.unused() { // wrdata repeats the axis
		other.isUsed = slices.Equal(other.values, times) && strings.EqualFold(other.name, c.name)
	}
	return times, nil
}

// isInstrumentTable reports whether the file has a voltage and a current under names that mean nothing in the deck.
func (r *reading) isInstrumentTable() bool {
	voltages, currents := r.file.holding(voltageQuantity), r.file.holding(currentQuantity)
	if !r.file.isNamed || len(voltages) == 0 || len(currents) == 0 {
		return false
	}
	_, notInDeck := r.outline.probe(signalOf(voltages[0]))
	return notInDeck != nil
}

func (r *reading) readDrives() (drives []drive, err error) {
	bindings, sources := r.spec.Drives, r.outline.sources
	if bindings == nil && r.isInstrumentTable() && r.traces == nil {
		if len(sources) != 1 {
			return nil, fmt.Errorf("the table has a voltage and a current, and the deck has %d sources; name the instrument's with --drive SOURCE", len(sources))
		}
		bindings = []Binding{{Name: sources[0].name}}
	}
	for _, b := range bindings {
		k := slices.IndexFunc(sources, func(s source) bool { return s.name == b.Name })
		if k < 0 {
			return nil, fmt.Errorf("--drive: the deck's top level has no independent source %.60s", b.Name)
		}
		c, err := r.driveColumn(sources[k], b.Column)
		if err != nil {
			return nil, err
		}
		values, err := c.takeAs(sources[k].forced())
		if err != nil {
			return nil, err
		}
		r.remark("%s drives %s", c.name, b.Name)
		drives = append(drives, drive{sources[k], values})
	}
	if drives != nil {
		first := drives[0]
		r.instrument, r.drive, r.driveLabel = &first.source, first.values, chart.Axis{Label: first.forced().name, Unit: first.forced().unit}
	}
	return drives, r.limitCurrent()
}

func (r *reading) driveColumn(s source, chosen string) (*column, error) {
	if chosen != "" {
		return r.file.chosen(chosen)
	}
	names := []string{s.name, "i(" + s.name + ")"}
	if s.isVoltage() {
		names = []string{s.name, s.voltage(), s.plus, "v(v-sweep)", "v-sweep"}
	}
	found := r.file.holding(s.forced())
	switch c := r.file.named(names...); {
	case c != nil:
		return c, nil
	case len(found) == 1:
		return found[0], nil
	case !r.file.isNamed && len(r.file.unused()) == 2-min(len(r.traces), 1):
		return r.file.unused()[0], nil
	}
	return nil, fmt.Errorf("cannot tell which column is the %s of %s: the columns are %s; give --drive %[2]s=COLUMN", s.forced().name, s.name, namesOf(r.file.columns))
}

// limitCurrent gives the instrument its compliance.
func (r *reading) limitCurrent() error {
	limits := r.spec.Compliance
	if limits == nil {
		return nil
	} else if r.instrument == nil || !r.instrument.isVoltage() {
		return errors.New("--compliance needs a voltage source that the table drives; give --drive SOURCE")
	}
	r.changes = append(r.changes, netlist.Change{Kind: netlist.ElementChange, Target: r.instrument.name, Key: private.Compliance, Values: limits})
	return nil
}

// planTransient keeps the deck's clock, unless the table drives the circuit. The run then starts at its first row.
func (r *reading) planTransient(a netlist.Analysis, times []float64, drives []drive) error {
	spec, first, last := &a.Transient, times[0], times[len(times)-1]
	switch {
	case drives != nil:
		floats.AddConst(-first, times)
	case a.Kind == "":
		return errors.New("the table has times, but the deck has no .tran card; add one, or take the drive from the table with --drive SOURCE")
	case first < 0:
		return fmt.Errorf("%s: the time is %g s, but a transient starts at 0; to start it at the first row, give --drive SOURCE", placeOf(r.lines, 0), first)
	case last > spec.Stop*(1+timeSlack):
		return fmt.Errorf("the times run to %g s, but the deck's transient stops at %g s; lengthen it, or give the column's unit, as in \"time (ms)\"", last, spec.Stop)
	}
	span := times[len(times)-1]
	a.Kind, spec.Start, spec.Stop = "tran", 0, max(spec.Stop, span)
	spec.Step, spec.MaxStep = cmp.Or(spec.Step, span/leastSteps), cmp.Or(spec.MaxStep, span/leastSteps)
	for _, d := range drives {
		r.changes = append(r.changes, netlist.Change{Kind: netlist.ElementChange, Target: d.name, Key: "pwl", Values: corners(times, d.values)})
	}
	r.analysis, r.axis, r.axisLabel = a, times, chart.Axis{Label: "time", Unit: "s"}
	return nil
}

// corners returns the points of a PWL source, without those in the middle of a straight line: each corner restarts the integrator.
func corners(times, values []float64) []float64 {
	tolerance := straightness * floats.Norm(values, math.Inf(1))
	points, last := []float64{times[0], values[0]}, 0
	for k := 1; k < len(times); k++ {
		if k+1 < len(times) && times[last] < times[k] && times[k] < times[k+1] {
			part := (times[k] - times[last]) / (times[k+1] - times[last])
			if math.Abs(values[last]+part*(values[k+1]-values[last])-values[k]) <= tolerance {
				continue
			}
		}
		points, last = append(points, times[k], values[k]), k
	}
	return points
}

// sweepDrive takes the rows as a DC sweep.
func (r *reading) sweepDrive(drives []drive) error {
	for _, d := range drives[1:] {
		if slices.Min(d.values) != slices.Max(d.values) {
			return fmt.Errorf("a DC sweep has one drive, but %s varies too; give --dwell to run a transient", d.name)
		}
		r.changes = append(r.changes, netlist.Change{Kind: netlist.ElementChange, Target: d.name, Values: d.values[:1]})
	}
	r.remark("the rows are a DC sweep")
	r.analysis = netlist.Analysis{Kind: "dc", Sweeps: []netlist.Sweep{{Name: drives[0].name}}}
	r.axis, r.axisLabel = r.drive, r.driveLabel
	return nil
}

// readSweep takes the values for the deck's .dc card.
func (r *reading) readSweep() (err error) {
	a := r.outline.analysis("dc")
	if a.Kind == "" {
		return fmt.Errorf("there is no time among the columns %s; name it time, or give --column time=COLUMN, --drive SOURCE or --dwell TIME", namesOf(r.file.columns))
	}
	swept := a.Sweeps[0].Name
	c := r.file.named(swept, "v(v-sweep)", "v-sweep", "i(i-sweep)", "i-sweep", "temp-sweep", "res-sweep")
	k := slices.IndexFunc(r.outline.sources, func(s source) bool { return s.name == swept })
	if c == nil && k >= 0 {
		c, _ = r.driveColumn(r.outline.sources[k], "")
	}
	if c == nil {
		return fmt.Errorf("the deck sweeps %s, which is not among the columns %s", swept, namesOf(r.file.columns))
	} else if len(a.Sweeps) > 1 {
		return fmt.Errorf("the deck's .dc card has %d levels; keep the first, and give each curve a file with a column %s", len(a.Sweeps), a.Sweeps[1].Name)
	}
	r.analysis, r.axisLabel = a, chart.Axis{Label: swept}
	r.axis, err = c.take()
	return err
}

func (r *reading) readFrequencies(c *column) (err error) {
	r.analysis, r.axisLabel = r.outline.analysis("ac"), chart.Axis{Label: "frequency", Unit: "Hz", Log: true}
	r.axis, err = c.take()
	if err == nil && slices.Min(r.axis) < 0 {
		err = fmt.Errorf("%s: the frequency is negative", placeOf(r.lines, floats.MinIdx(r.axis)))
	}
	return err
}
