package crossbar

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/internal/limit"
)

// Scheme says what the other lines do while a cell's row is at V and its column
// at 0. For a negative V, every line is raised by its size, so none falls below 0 V.
type Scheme string

// The schemes. In each, only the selected row's transistors are on.
const (
	HalfBias  Scheme = "v/2"      // all at V/2
	ThirdBias Scheme = "v/3"      // rows at V/3 and columns at 2V/3
	Floating  Scheme = "floating" // cut off from their drivers
	Gated     Scheme = "gated"    // rows at 0 and columns at V, for 1T1R cells
)

// Pulse is a write to one cell, of Volts from its row to its column.
type Pulse struct {
	Row, Column int
	Volts       float64
}

// PulsesOf reads a table whose lines are a row and a column, counted from 1, and volts.
func PulsesOf(table mat.Matrix) ([]Pulse, error) {
	count, width := table.Dims()
	if width != 3 {
		return nil, refuse(fmt.Errorf("pulses: row 1, column %d: a line has %d values, but needs a row, a column and volts", min(width, 3)+1, width))
	}
	pulses := make([]Pulse, count)
	for k := range pulses {
		for j := range 2 {
			line := table.At(k, j)
			if line != math.Round(line) || line < 1 || line > limit.Cells {
				return nil, refuse(fmt.Errorf("pulses: row %d, column %d: %g is not the number of a line, counted from 1", k+1, j+1, line))
			}
		}
		pulses[k] = Pulse{int(table.At(k, 0)) - 1, int(table.At(k, 1)) - 1, table.At(k, 2)}
	}
	return pulses, nil
}

// Writing is the result of writes.
type Writing struct {
	// Matrix holds the devices at the end: in ohms if the array's unit is, and otherwise in siemens.
	Matrix *mat.Dense
	// Pulses counts the write pulses, and Reads the pulses that verified a row.
	Pulses, Reads int
	// Missed counts the cells that read outside the tolerance at the end. Error
	// is the worst relative difference between a device itself and its target.
	Missed int
	Error  Peak
	// Drop is the worst IR drop at a selected cell, and Stress the worst voltage across another.
	Drop, Stress Peak
	// Disturbance is the worst of Maps.Disturbance.
	Disturbance Peak
	// Sneak is the most current that a selected column took from other cells than the selected one.
	Sneak float64
	// Power is the most that the drivers delivered at the end of a write pulse's top. Energy and Duration are totals.
	Power, Energy, Duration float64
	Maps                    Maps

	array    *Array
	readTime float64
	causes   string // of the misses, a line for each; a slice would make a Writing incomparable
}

// writer applies pulses to a session, and fills a Writing.
type writer struct {
	*circuit
	Writing
	options Options
	scheme  Scheme
	meter   meter
	survey  *survey
}

func (a *Array) newWriter(scheme Scheme, o Options) (*writer, error) {
	g, err := newGrid(a)
	if err != nil {
		return nil, err
	}
	scheme = cmp.Or(scheme, HalfBias)
	switch err := cmp.Or(o.settleTiming(), checkChoice("scheme", "scheme", scheme, HalfBias, ThirdBias, Floating, Gated)); {
	case err != nil:
		return nil, err
	case o.Width == 0:
		return nil, refuseFlag("pulse", errors.New("a write needs a pulse width"))
	case scheme == Gated && g.Cell != Transistor:
		return nil, refuseFlag("cell", errors.New("the gated scheme needs 1t1r cells"))
	case g.hasReadSettings():
		return nil, refuse(errors.New("converters, read noise and drift have no use in a write"))
	}
	return &writer{circuit: &circuit{grid: g, writing: true, floating: scheme == Floating}, options: o, scheme: scheme}, nil
}

// Write applies pulses one after another, from the state that the matrix gives. Drivers take the read-out's place.
func (a *Array) Write(ctx context.Context, pulses []Pulse, scheme Scheme, o Options) (*Writing, error) {
	w, err := a.newWriter(scheme, o)
	if err != nil {
		return nil, err
	}
	width := len(w.sources())
	if len(pulses) == 0 || len(pulses) > limit.Values/width {
		return nil, refuse(fmt.Errorf("this array takes from 1 to %d pulses, not %d", limit.Values/width, len(pulses)))
	}
	levels := make([]float64, 0, len(pulses)*width)
	for k, p := range pulses {
		if p.Row < 0 || p.Row >= w.rows || p.Column < 0 || p.Column >= w.columns {
			return nil, refuse(fmt.Errorf("pulse %d is for row %d, column %d, but the array has %d x %d cells", k+1, p.Row+1, p.Column+1, w.rows, w.columns))
		} else if !(math.Abs(p.Volts) <= 1e100) {
			return nil, refuse(fmt.Errorf("pulse %d cannot have %g V", k+1, p.Volts))
		}
		levels = w.appendLevels(levels, p)
	}
	slots := w.options.slots(len(pulses))
	return w.run(ctx, w.pulsedPlan(&w.options, slots, mat.NewDense(len(pulses), width, levels)), func() error {
		for k, p := range pulses {
			if err := w.write(ctx, slots[k], p); err != nil {
				return err
			}
			o.progress(k+1, len(pulses))
		}
		return nil
	})
}

// appendLine appends a level for each of count lines.
func appendLine(levels []float64, count, selected int, level, others float64) []float64 {
	for k := range count {
		levels = append(levels, others)
		if k == selected {
			levels[len(levels)-1] = level
		}
	}
	return levels
}

// appendLevels appends one for each source.
func (w *writer) appendLevels(levels []float64, p Pulse) []float64 {
	rowPart, columnPart := 0.5, 0.5
	switch w.scheme {
	case ThirdBias:
		rowPart, columnPart = 1.0/3, 2.0/3
	case Gated:
		rowPart, columnPart = 0, 1
	}
	base := max(-p.Volts, 0)
	levels = appendLine(levels, w.rows, p.Row, base+p.Volts, base+rowPart*p.Volts)
	levels = appendLine(levels, w.columns, p.Column, base, base+columnPart*p.Volts)
	return w.appendControls(levels, p, 0)
}

// appendControls turns on the selected gates and switches, and gives the other switches a level.
func (w *writer) appendControls(levels []float64, p Pulse, otherSwitches float64) []float64 {
	if w.Cell == Transistor {
		levels = appendLine(levels, w.rows, p.Row, w.Gate, 0)
	}
	if w.floating {
		levels = appendLine(appendLine(levels, w.rows, p.Row, 1, otherSwitches), w.columns, p.Column, 1, otherSwitches)
	}
	return levels
}

// run does work while the deck is live, and completes the Writing.
func (w *writer) run(ctx context.Context, p *plan, work func() error) (*Writing, error) {
	s, err := p.start(ctx, &w.options, &w.meter)
	if err != nil {
		return nil, err
	}
	if w.survey, err = s.newSurvey(); err == nil {
		w.meter.attach(s)
		err = work()
	}
	if err := errors.Join(err, s.live.Close()); err != nil {
		return nil, err
	}
	result := w.Writing
	result.array, result.Maps, result.Energy, result.Duration = w.Array, w.survey.Maps, w.meter.energy, s.live.Time()
	result.Disturbance, result.Matrix = peakOf(result.Maps.Disturbance), mat.DenseCopyOf(result.Maps.State)
	if w.Unit == Ohms {
		result.Matrix.Apply(func(_, _ int, g float64) float64 { return 1 / g }, result.Matrix)
	}
	return &result, nil
}

// write follows the circuit through a write pulse.
func (w *writer) write(ctx context.Context, s slot, p Pulse) error {
	v, selected := w.survey, p.Row*w.columns+p.Column
	err := w.meter.play(ctx, s, func() {
		v.readCells()
		for cell, volts := range v.Voltage.RawMatrix().Data {
			i, j := cell/w.columns, cell%w.columns
			if cell != selected {
				w.Stress.note(math.Abs(volts), i, j)
				if w.floating {
					v.Drop.Set(i, j, 0)
				}
			}
		}
		w.Drop.note(math.Abs(v.Drop.At(p.Row, p.Column)), p.Row, p.Column)
		w.Sneak = max(w.Sneak, math.Abs(v.currents[p.Column].Value()-v.Current.At(p.Row, p.Column)))
		w.Power = max(w.Power, v.power())
	})
	w.Pulses++
	v.readStates(func(cell int) bool { return cell == selected })
	return err
}
