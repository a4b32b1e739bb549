package solver

import (
	"fmt"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/internal/engine"
	"github.com/pinch-sim/pinch/waveform"
)

// knob is what one level of a .dc card turns.
type knob struct {
	netlist.Sweep
	index  int
	axis   waveform.Variable
	source bool           // it can be set in place; all else needs new equations
	change netlist.Change // without its value
	curve  engine.Curve
}

func (r *run) knobOf(sweep netlist.Sweep) (*knob, error) {
	k := &knob{Sweep: sweep, change: netlist.Change{Kind: netlist.ElementChange, Target: sweep.Name}}
	circuit := r.network.Circuit
	id, isElement := circuit.Element(sweep.Name)
	_, notParameter := circuit.Evaluate(sweep.Name)
	switch {
	case sweep.Name == "temp":
		k.axis, k.change = waveform.Variable{Name: "temp-sweep", Unit: "°C"}, netlist.Change{Kind: netlist.OptionChange, Key: "temp"}
	case isElement && r.network.SourceSetter(id) != nil:
		k.axis, k.source = waveform.Variable{Name: "v(v-sweep)", Unit: "V"}, true
		if circuit.ElementName(id)[0] == 'i' {
			k.axis = waveform.Variable{Name: "i(i-sweep)", Unit: "A"}
		}
	case isElement && circuit.ElementName(id)[0] == 'r':
		k.axis = waveform.Variable{Name: "res-sweep", Unit: "Ω"}
	case notParameter == nil:
		k.axis, k.change = waveform.Variable{Name: sweep.Name}, netlist.Change{Kind: netlist.ParameterChange, Key: sweep.Name}
	default:
		return nil, r.analysis.Pos.Wrap(fmt.Errorf("cannot sweep %s: it is no independent source, resistor, parameter or temp", sweep.Name))
	}
	return k, nil
}

// sweep runs a .dc analysis. Each point starts from the last, so a circuit with hysteresis shows it.
func (r *run) sweep() error {
	var knobs []*knob
	points := 1
	for _, sweep := range r.analysis.Sweeps {
		k, err := r.knobOf(sweep)
		if err != nil {
			return err
		}
		knobs, points = append(knobs, k), points*len(sweep.Values)
	}
	for point := range points {
		rebuild, rest := false, point
		for _, k := range knobs {
			index := rest % len(k.Values)
			rebuild = rebuild || !k.source && (index != k.index || point == 0)
			k.index, rest = index, rest/len(k.Values)
		}
		err := r.solvePoint(knobs, rebuild, point == 0)
		if err == nil {
			err = r.settle(point == points-1)
		}
		if err != nil {
			for _, k := range knobs {
				r.where += fmt.Sprintf(" at %s = %g", k.Name, k.Values[k.index])
			}
		} else if point == 0 {
			err = r.begin(waveform.DCSweep, knobs[0].axis)
		}
		if err == nil {
			err = r.emit(knobs[0].Values[knobs[0].index], 0)
		}
		if err != nil || r.reports.isFinished {
			return err
		}
		r.progress(float64(point) / float64(points))
	}
	return nil
}

func (r *run) solvePoint(knobs []*knob, rebuild, first bool) error {
	if err := r.ctx.Err(); err != nil {
		return err
	}
	previous := r.engine.X
	if rebuild {
		var changes []netlist.Change
		for _, k := range knobs {
			change := k.change
			if !k.source {
				change.Values = k.Values[k.index:][:1]
				changes = append(changes, change)
			}
		}
		if err := r.rebuild(changes...); err != nil {
			return err
		}
	}
	for _, k := range knobs {
		if k.source {
			id, _ := r.network.Circuit.Element(k.Name)
			r.network.SourceSetter(id)(k.Values[k.index])
		}
	}
	if knobs[0].index == 0 || rebuild {
		knobs[0].curve.Forget()
	}
	if !rebuild && !first {
		return r.engine.Follow(&knobs[0].curve, knobs[0].Values[knobs[0].index])
	}
	start := r.start(false)
	if !first && len(previous) == len(r.engine.X) {
		start.From = previous
	}
	return r.engine.OperatingPoint(start)
}
