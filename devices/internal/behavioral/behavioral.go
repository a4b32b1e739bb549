// Package behavioral has the elements that are given by an expression. All
// those whose expressions have one form share a compiled program, whether they
// come from instances of a subcircuit or from separate lines.
package behavioral

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/corner"
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// Sources builds the behavioural elements of one circuit.
type Sources struct {
	batches map[string]*batch
	schema  *param.Schema[extras]
	pins    []mna.Index
	operatorBatches
	warnedOfNoise bool
}

// extras are the fields that may follow an expression.
type extras struct {
	IC     float64 `default:"unset"`
	CardIC float64 `name:".ic" default:"unset"` // an inductor's current on an .ic card
	Scale  float64 `default:"1"`
	Temp   float64 `default:"unset"`
	DTemp  float64
	TC1    float64 `name:"tc1 tc"`
	TC2    float64
	// ReciprocTC divides by the temperature factor.
	ReciprocTC bool
	Noisy      float64 `default:"unset"`
	Noiseless  bool
	// These tune other simulators' step control.
	TripDV, TripDT float64
	NoJacob        bool
	// LTspice's parasitics, across the pins.
	Rpar, Cpar float64 `range:">=0"`
}

// batch is the elements of one form. An instance's pins are the two that its
// value flows through, two for each input, and one for each auxiliary unknown.
type batch struct {
	form
	group *mna.Group
	count int
	// constants are the formula's, and then the factor on its value. One that all instances share is kept once.
	constants [][]float64
	program   *expr.Program
	readsTime bool
	watch     stepping.Watch
}

// Add adds an element that has a Formula.
func (s *Sources) Add(d *kit.Device) error {
	f := d.Formula
	b, err := s.batchFor(d)
	if err != nil {
		return err
	}
	factor, e, err := s.readExtras(d)
	if err != nil {
		return err
	}
	flow := d.Across(0, 1)
	if e.Rpar > 0 {
		d.Conductance(flow, flow, d.Multiplier/e.Rpar)
	}
	d.Capacitance(flow, flow, d.Multiplier*e.Cpar)
	if f.IsVoltage {
		flow = mna.Pair{N: d.VoltageEquation(flow)}
		if d.Kind == 'l' {
			d.StartCurrent(flow.N, e.IC, e.CardIC)
		}
	} else {
		factor *= d.Multiplier
	}
	s.pins = append(s.pins[:0], flow.P, flow.N)
	for _, in := range f.Inputs {
		if in.IsCurrent {
			s.pins = append(s.pins, d.Current(in.Element), mna.Ground)
		} else {
			s.pins = append(s.pins, d.Node(in.Plus), d.Node(in.Minus))
		}
	}
	for _, aux := range b.auxiliaries {
		u, err := aux.add(operation{operatorBatches: &s.operatorBatches, d: d, inputs: b.inputs, pins: s.pins})
		if err != nil {
			return err
		}
		s.pins = append(s.pins, u)
	}
	if d.Kind == 'c' && param.Given(e.IC) {
		if err := s.startCapacitor(d, b, e.IC); err != nil {
			return err
		}
	}
	if d.Noisy && d.Kind == 'r' {
		s.offerNoise(d, b, e)
	}
	d.Join(b.group, s.pins...)
	for k, value := range f.Constants {
		b.addConstant(k, value)
	}
	b.addConstant(len(f.Constants), factor)
	b.count++
	return nil
}

// addConstant gives the next instance its constant k.
func (b *batch) addConstant(k int, value float64) {
	column := b.constants[k]
	if len(column) == 1 && column[0] == value {
		return
	}
	if len(column) == 1 {
		column = slices.Repeat(column, b.count)
	}
	b.constants[k] = append(column, value)
}

// startCapacitor applies a capacitor's ic=. That of a charge expression must be a node's voltage.
func (s *Sources) startCapacitor(d *kit.Device, b *batch, volts float64) error {
	across := d.Across(0, 1)
	switch {
	case !b.terms[len(b.terms)-1].Charge:
		d.InitialCharge(mna.Only(s.pins[len(s.pins)-1]), across, -1, volts)
	case across.N == mna.Ground:
		d.InitialValue(across.P, volts)
	case !d.IsLTspice():
		return errors.New("ic= cannot be used with a charge expression between two nodes; use .ic")
	default:
		d.Circuit.Warn(d.Pos, errors.New("with uic, ic= has no effect on a charge expression between two nodes; use .ic"))
	}
	d.StartVoltage(across, volts)
	return nil
}

func (s *Sources) readExtras(d *kit.Device) (factor float64, e *extras, err error) {
	if s.schema == nil {
		s.schema = param.NewSchema[extras]()
	}
	if len(d.Args) == 0 {
		return 1, &s.schema.Defaults, nil
	}
	e = new(s.schema.Defaults)
	if err := s.schema.Apply(e, d.Args); err != nil {
		return 0, nil, err
	}
	rise := param.Or(e.Temp, d.Options.Temp+e.DTemp) - d.Options.TNom
	factor = 1 + rise*(e.TC1+rise*e.TC2)
	if e.ReciprocTC {
		factor = 1 / factor
	}
	factor *= e.Scale
	if d.Kind == 'r' {
		factor = 1 / factor
	}
	return factor, e, nil
}

func (s *Sources) batchFor(d *kit.Device) (*batch, error) {
	f := d.Formula
	if d.Model != nil {
		return nil, errors.New("an element whose value is an expression cannot have a model")
	}
	known := s.batches[f.Key]
	if known != nil {
		return known, nil
	}
	b := &batch{constants: make([][]float64, len(f.Constants)+1)}
	if err := b.form.read(f); err != nil {
		return nil, err
	}
	if s.batches == nil {
		s.batches = map[string]*batch{}
	}
	s.batches[f.Key], b.group = b, d.Group(b)
	circuit, first, key := d.Circuit, d.ID, f.Key
	var schedule *corner.Schedule
	b.readsTime = readsTime(f.Tree)
	if b.readsTime {
		schedule = &corner.Schedule{}
		d.Join(d.Group(schedule))
	}
	d.Later(func() (err error) {
		if b.program, err = circuit.Compile(key, b.trees, len(b.inputs), b.constants, circuit.Dialect()); err != nil {
			return circuit.ElementPos(first).Wrap(fmt.Errorf("%s: %w", circuit.ElementName(first), err))
		}
		if schedule != nil {
			view := private.Of(b.program)
			data, _ := view.Data()
			schedule.Follow(view.Timeline(), data, b.count)
		}
		return nil
	})
	return b, nil
}

func (b *batch) Shape() mna.Shape {
	for k := range b.terms {
		b.terms[k].Reads = b.program.Reads[k]
	}
	return mna.Shape{Inputs: b.inputs, Terms: b.terms, Scratch: b.program.Scratch(b.count)}
}

func (b *batch) Eval(at *mna.Point, rows mna.Rows) {
	b.program.Run(at.Time, rows.First, rows.In, rows.Out, rows.Scratch)
}

// Watch implements stepping.Conditional.
func (b *batch) Watch() stepping.Watch {
	if b.watch == nil {
		view := private.Of(b.program)
		data, time := view.Data()
		b.watch = corner.NewWatch(view.Conditions(len(b.inputs)), data, time, b.count)
	}
	return b.watch
}
