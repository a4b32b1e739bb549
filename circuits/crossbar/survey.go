package crossbar

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// Peak is the value of the largest size, and the cell that has it.
type Peak struct {
	Value       float64
	Row, Column int
}

func (p *Peak) note(value float64, row, column int) {
	if math.Abs(value) > math.Abs(p.Value) {
		*p = Peak{value, row, column}
	}
}

func peakOf(m *mat.Dense) (p Peak) {
	for i := range m.RawMatrix().Rows {
		for j, value := range m.RawRowView(i) {
			p.note(value, i, j)
		}
	}
	return p
}

// Maps hold a value for each cell.
type Maps struct {
	// Voltage, from row to column, and Current are those of the last input vector or write pulse.
	Voltage, Current *mat.Dense
	// Drop is the voltage that was then lost in the cell's drivers and wires. On a floating line it is 0.
	Drop *mat.Dense
	// State is the memory device's conductance at the end.
	State *mat.Dense
	// Disturbance is the relative change in that conductance during reads, and writes to other cells. It counts
	// from the cell's own last write, and is the largest that any of those has been followed by.
	Disturbance *mat.Dense
	// Sensitivity is the slope of the columns' total current, for the last input vector, by the
	// logarithm of the memory device's conductance. It is nil unless Options.Sensitivity is set.
	Sensitivity *mat.Dense
}

// MapNames lists what HeatMap can draw.
func MapNames() []string {
	return []string{"voltage", "current", "drop", "state", "disturbance", "sensitivity"}
}

// HeatMap returns one of the maps as a picture.
func (m *Maps) HeatMap(name string) (*chart.HeatMap, error) {
	title, values, axis := "Cell voltage", m.Voltage, chart.Axis{Label: name, Unit: "V"}
	switch name {
	case "current":
		title, values, axis.Unit = "Cell current", m.Current, "A"
	case "drop":
		title, values = "IR drop", m.Drop
	case "state":
		title, values, axis = "Device state", m.State, chart.Axis{Label: "conductance", Unit: "S"}
	case "disturbance":
		title, values, axis = "Disturbance", new(mat.Dense), chart.Axis{Label: "change in conductance", Unit: "%"}
		values.Scale(100, m.Disturbance)
	case "sensitivity":
		title, values, axis = "Sensitivity of the total current", m.Sensitivity, chart.Axis{Label: "G · dI/dG", Unit: "A"}
		if values == nil {
			return nil, refuse(errors.New("there is no sensitivity map, unless a read has been asked for it"))
		}
	}
	raw := values.RawMatrix()
	return &chart.HeatMap{Title: title, Rows: raw.Rows, Columns: raw.Cols, Values: raw.Data, Scale: axis}, checkChoice("map", "map", name, MapNames()...)
}

// survey looks at every cell of a session.
type survey struct {
	*session
	Maps
	rowSides, columnSides []*solver.Signal
	// inners are the currents of memristors, or the voltages between resistors and their access devices.
	inners      []*solver.Signal
	resistances []*solver.Signal // if the states move
	ends        []*solver.Signal // of the columns
	// written holds each state as it was last meant to be, and worst the largest disturbance before that.
	written, worst []float64
}

func (s *session) newSurvey() (*survey, error) {
	cells := len(s.nominal)
	blank := func() *mat.Dense { return mat.NewDense(s.rows, s.columns, nil) }
	v := &survey{session: s, Maps: Maps{Voltage: blank(), Current: blank(), Drop: blank(), State: blank(), Disturbance: blank()},
		rowSides: make([]*solver.Signal, cells), columnSides: make([]*solver.Signal, cells)}
	for j := range s.columns {
		v.ends = append(v.ends, s.voltage(lineName("end", j)))
	}
	current, resistance, _ := s.quantities()
	for cell := range cells {
		i, j := cell/s.columns, cell%s.columns
		v.rowSides[cell], v.columnSides[cell] = s.voltage(s.rowNode(i, j)), s.voltage(s.columnNode(i, j))
		v.State.Set(i, j, s.built(cell))
		switch {
		case s.Model != "":
			v.inners = append(v.inners, s.signal("@"+cellName("nm", i, j).String()+"["+current+"]"))
		case s.Cell != Passive && s.nominal[cell] > 0:
			v.inners = append(v.inners, s.voltage(s.innerNode(i, j)))
		case s.Cell != Passive:
			v.inners = append(v.inners, v.rowSides[cell])
		}
		if s.moves() {
			v.resistances = append(v.resistances, s.signal("@"+cellName("nm", i, j).String()+"["+resistance+"]"))
		}
	}
	v.written, v.worst = make([]float64, len(v.resistances)), make([]float64, len(v.resistances))
	if s.err == nil {
		v.readStates(func(int) bool { return true })
	}
	return v, s.err
}

// readCells fills the maps of voltage, current and drop.
func (v *survey) readCells() {
	for i := range v.rows {
		input := v.drivers[i].voltage.Value()
		voltages, currents, drops := v.Voltage.RawRowView(i), v.Current.RawRowView(i), v.Drop.RawRowView(i)
		for j := range v.columns {
			cell := i*v.columns + j
			row := v.rowSides[cell].Value()
			voltages[j] = row - v.columnSides[cell].Value()
			drops[j] = input - v.ends[j].Value() - voltages[j]
			switch {
			case v.Model != "":
				currents[j] = v.inners[cell].Value() * v.noiseOf(cell)
			case v.Cell == Passive:
				currents[j] = voltages[j] / v.resistance(cell)
			default:
				currents[j] = (row - v.inners[cell].Value()) / v.resistance(cell)
			}
		}
	}
}

// readStates updates the map of states. A change that was not meant is a disturbance.
func (v *survey) readStates(meant func(cell int) bool) {
	const rounding = 1e-13
	states, disturbances := v.State.RawMatrix().Data, v.Disturbance.RawMatrix().Data
	_, _, series := v.quantities()
	for cell, resistance := range v.resistances {
		states[cell] = 1 / (resistance.Value() - series)
		if meant(cell) {
			v.written[cell], v.worst[cell] = states[cell], disturbances[cell]
		}
		disturbances[cell] = v.worst[cell]
		change := states[cell]/v.written[cell] - 1
		if math.Abs(change) > max(math.Abs(v.worst[cell]), rounding) {
			disturbances[cell] = change
		}
	}
}
