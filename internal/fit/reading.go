package fit

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// reading gives the columns of a file their meanings in a deck.
type reading struct {
	*fitter
	*dataset
	file *dataFile
	// instrument is the source whose voltage and current an instrument's table holds, if that is known.
	instrument *source
}

func (f *fitter) readDataset(path string) (*dataset, error) {
	file, err := readDataFile(path)
	if err != nil {
		return nil, err
	}
	r := &reading{fitter: f, dataset: &dataset{path: path, lines: file.lines}, file: file}
	read := r.readWaveforms
	if slices.ContainsFunc(f.outline.measurements, func(name string) bool { return r.columnOf(name) != nil }) && !r.hasAxis() {
		read = r.readRuns
	}
	err = r.checkBindings()
	if err == nil {
		err = read()
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	if len(file.unused()) > 0 {
		r.remark("not used: %s", namesOf(file.unused()))
	}
	if r.rows() > mostRows {
		r.remark("these are spread over its %d", r.rows())
	}
	return r.thinned(mostRows), nil
}

func (r *reading) remark(format string, values ...any) {
	r.remarks = append(r.remarks, fmt.Sprintf(format, values...))
}

// hasAxis tells a table of waveforms from one of runs, where a name could stand in either.
func (r *reading) hasAxis() bool {
	return r.spec.Drives != nil || r.columnOf("time") != nil && !slices.Contains(r.outline.measurements, "time")
}

// columnOf returns the unused column that has a name, or that the user has bound to it.
func (r *reading) columnOf(name string) *column {
	k := slices.IndexFunc(r.spec.Columns, func(b Binding) bool { return b.Name == name })
	if k < 0 {
		return r.file.named(name)
	}
	c, _ := r.file.chosen(r.spec.Columns[k].Column) // checkBindings tells of one that is missing
	return c
}

// checkBindings refuses a column that the user has named and the file lacks.
func (r *reading) checkBindings() error {
	for _, b := range slices.Concat(r.spec.Columns, r.spec.Drives) {
		if b.Column == "" {
			continue
		}
		if _, err := r.file.chosen(b.Column); err != nil {
			return err
		}
	}
	return nil
}

// readRuns reads a table such as a sweep writes, with parameters and .meas results.
func (r *reading) readRuns() error {
	for _, name := range r.outline.measurements {
		c := r.columnOf(name)
		if c == nil {
			continue
		}
		data, err := c.take()
		if err != nil {
			return err
		}
		r.traces = append(r.traces, &trace{column: c.name, signal: name, data: data, sign: 1})
	}
	r.settings = make([][]netlist.Change, r.rows())
	for _, c := range r.file.unused() {
		change, ok := r.settingOf(c)
		if !ok {
			continue
		}
		values, err := c.take()
		if err != nil {
			return err
		}
		for row := range values {
			change.Values = values[row : row+1]
			r.settings[row] = append(r.settings[row], change)
		}
		r.remark("%s is set in each run", c.name)
		if r.axis == nil && !c.isConstant() {
			r.axis, r.axisLabel = values, chart.Axis{Label: c.name}
		}
	}
	return r.checkUnused()
}

// settingOf returns what a column's name stands for in a sweep, unless that is being fitted.
func (r *reading) settingOf(c *column) (netlist.Change, bool) {
	change, err := r.outline.target(netlist.NormalizeStepName(c.name))
	return change, err == nil && !slices.ContainsFunc(r.targets, func(fitted netlist.Change) bool { return isSameTarget(fitted, change) })
}

// checkUnused refuses a table whose rows would all be the same run because a column was not understood.
func (r *reading) checkUnused() error {
	isUnknown := func(c *column) bool { return c.fault == nil && !c.isConstant() && !strings.EqualFold(c.name, "run") }
	unknown := slices.DeleteFunc(r.file.unused(), func(c *column) bool { return !isUnknown(c) })
	if r.axis == nil && len(unknown) > 0 {
		return fmt.Errorf("nothing tells the rows' runs apart, since the deck has no parameter to set by the name %s", namesOf(unknown))
	}
	return nil
}

// readWaveforms reads a table of signals along the time, a frequency or a swept value.
func (r *reading) readWaveforms() error {
	for _, b := range r.spec.Columns {
		if b.Name == "time" || b.Name == "frequency" {
			continue
		}
		c, err := r.file.chosen(b.Column)
		if err == nil {
			err = r.compare(c, b.Name, 1)
		}
		if err != nil {
			return err
		}
	}
	if err := r.readAnalysis(); err != nil {
		return err
	} else if err := r.compareByName(); err != nil {
		return err
	} else if err := r.compareResponse(); err != nil {
		return err
	}
	for _, c := range r.file.unused() {
		change, ok := r.settingOf(c)
		if ok && c.isConstant() {
			change.Values, c.isUsed = c.values[:1], true
			r.changes = append(r.changes, change)
			r.remark("%s is set to %g", c.name, c.values[0])
		}
	}
	return nil
}

// compare adds a trace.
func (r *reading) compare(c *column, signal string, sign float64) error {
	probe, err := r.outline.probe(signal)
	if err != nil {
		return fmt.Errorf("the column %s is no signal of the deck: %w", c.name, cause(err))
	}
	take := c.take
	if !strings.EqualFold(c.name, signal) && (probe.Unit == "V" || probe.Unit == "A") {
		take = func() ([]float64, error) {
			return c.takeAs(map[string]quantity{"V": voltageQuantity, "A": currentQuantity}[probe.Unit])
		}
	}
	data, err := take()
	r.traces = append(r.traces, &trace{column: c.name, signal: signal, probe: probe, data: data, sign: sign})
	return err
}

// cause takes off an error's place in the deck.
func cause(err error) error {
	if placed, ok := errors.AsType[*netlist.Error](err); ok {
		return placed.Err
	}
	return err
}

// signalOf returns a column's name as a deck would spell it: pinch writes a phasor as re(v(a)) and im(v(a)).
func signalOf(c *column) string {
	part := regexp.MustCompile(`^(?:(r)e|(i)m|(db)|(m)ag|(p)h)\(([vi])(\(.*\))\)$`)
	return part.ReplaceAllString(strings.ToLower(c.name), "$6$1$2$3$4$5$7")
}

// compareByName compares each column that is named as a signal. One that only looks so is an error.
func (r *reading) compareByName() error {
	if !r.file.isNamed {
		return nil
	}
	isSpelledAsSignal := regexp.MustCompile(`^(@|[vi](m|p|r|i|db)?\()`).MatchString
	for _, c := range r.file.unused() {
		signal := signalOf(c)
		isUnit := signal == "v(v)" || signal == "i(a)"
		if !isSpelledAsSignal(signal) || isUnit {
			if _, err := r.outline.probe(signal); err != nil {
				continue
			}
		}
		if err := r.compare(c, signal, 1); err != nil {
			return err
		}
	}
	return nil
}

// compareResponse compares an instrument's reading with what its source sees, if nothing is compared but the source's own value.
func (r *reading) compareResponse() error {
	s := r.instrument
	if s == nil && len(r.outline.sources) == 1 {
		s = &r.outline.sources[0]
	}
	if slices.ContainsFunc(r.traces, func(t *trace) bool { return s == nil || t.probe.Name != s.voltage() || !s.isVoltage() }) {
		return nil
	}
	var found []*column
	if s != nil {
		found = r.file.holding(s.response())
	}
	if !r.file.isNamed && r.instrument != nil {
		found = r.file.unused()
	}
	switch {
	case len(found) != 1 && r.traces != nil:
		return nil
	case len(found) != 1:
		return fmt.Errorf("no column can be told to hold a signal of the deck: the columns are %s; name one as a signal, or give --column SIGNAL=COLUMN or --drive SOURCE",
			namesOf(r.file.columns))
	case s.isVoltage():
		return r.compare(found[0], "i("+s.name+")", -1) // SPICE counts a source's current into its plus pin
	}
	return r.compare(found[0], s.voltage(), 1)
}

// forced and response are the quantities that a source sets and that it sees.
func (s source) forced() quantity {
	if s.isVoltage() {
		return voltageQuantity
	}
	return currentQuantity
}

func (s source) response() quantity {
	if s.isVoltage() {
		return currentQuantity
	}
	return voltageQuantity
}
