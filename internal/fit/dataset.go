package fit

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// dataset is a data file, or the goals, with the simulation that is to match it.
type dataset struct {
	path string
	// remarks tell how the columns were understood.
	remarks []string
	// analysis has no Kind if the traces are .meas results. Each row is then a run of the whole deck.
	analysis netlist.Analysis
	changes  []netlist.Change
	traces   []*trace

	// Each of these has a value for each row, or is nil.
	axis     []float64 // the times, frequencies or swept values
	drive    []float64
	settings [][]netlist.Change
	lines    []int

	axisLabel, driveLabel chart.Axis
}

// trace is a column, and the signal or the measurement that it is compared with.
type trace struct {
	column, signal string
	probe          probe
	data           []float64
	// sign multiplies the signal. With isMagnitude, both lose theirs.
	sign        float64
	isMagnitude bool
	// floor is the size below which a value is taken for noise.
	floor float64
	// tolerance is set for a goal.
	tolerance float64
}

func (d *dataset) rows() int { return len(d.traces[0].data) }

func tracesOf(sets []*dataset) (traces []*trace) {
	for _, d := range sets {
		traces = append(traces, d.traces...)
	}
	return traces
}

// compared returns what is held against the data for a value of the signal.
func (t *trace) compared(value float64) float64 {
	if t.isMagnitude {
		return math.Abs(value)
	}
	return t.sign * value
}

// signalName tells what compared does to the signal.
func (t *trace) signalName() string {
	if t.isMagnitude {
		return "|" + t.signal + "|"
	} else if t.sign < 0 {
		return "-" + t.signal
	}
	return t.signal
}

// The most rows of a file that are compared in the search, and after it. Each costs a time step,
// and more would bring the errors far below what any model or instrument is good for.
const searchRows, mostRows = 1000, 20_000

// thinned keeps one row from each of some stretches. Its place there varies, so as not to beat with a train of pulses.
func (d *dataset) thinned(stretches int) *dataset {
	rows := d.rows()
	if rows <= stretches {
		return d
	}
	kept := make([]int, stretches)
	for k := range kept {
		first, end := k*rows/stretches, (k+1)*rows/stretches
		kept[k] = first + int(math.Mod(float64(k)*math.Phi, 1)*float64(end-first))
	}
	thin := *d
	thin.axis, thin.drive, thin.settings, thin.lines = pick(d.axis, kept), pick(d.drive, kept), pick(d.settings, kept), pick(d.lines, kept)
	thin.traces = slices.Clone(d.traces)
	for k, t := range d.traces {
		thin.traces[k] = new(*t)
		thin.traces[k].data = pick(t.data, kept)
	}
	return &thin
}

func pick[T any](list []T, indices []int) (picked []T) {
	if list == nil {
		return nil
	}
	for _, k := range indices {
		picked = append(picked, list[k])
	}
	return picked
}

func thinned(sets []*dataset) (thin []*dataset) {
	for _, d := range sets {
		thin = append(thin, d.thinned(searchRows))
	}
	return thin
}
