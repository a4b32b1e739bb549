package module

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/delay"
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/laplace"
	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// build adds a batch's unknowns and equations to the circuit.
func (b *Batch) build() error {
	e := b.equations
	open := e.OpenPorts()
	if open != nil {
		return fmt.Errorf("has %d pins, but module %s also needs %s", len(b.members[0].pins), b.family.module.Name, strings.Join(open, ", "))
	}
	if err := b.checkSetUp(); err != nil {
		return err
	}
	b.compile()
	var statics []compiler.Value
	for _, u := range e.Unknowns {
		statics = append(statics, u.Values...)
	}
	for _, s := range e.Stamps {
		statics = append(statics, s.Value)
	}
	for _, s := range e.Stimuli {
		statics = append(statics, s.Real, s.Imaginary)
	}
	values, labels, group := b.evaluate(statics...), b.labels(), b.family.context.Group(b.asBatch())
	d := b.device()
	for i, m := range b.members {
		d.ID = m.element
		if err := b.connect(d, m, labels, values(i)); err != nil {
			return b.family.blame(m, err)
		}
		d.Join(group, m.pins...)
	}
	if b.memory != nil {
		if err := b.memory.start(); err != nil {
			return err
		}
	}
	b.followTime()
	b.offerNoise()
	b.allowSetting(labels)
	return nil
}

// device returns a Device for any of the batch's elements, whose ID is to be set.
func (b *Batch) device() *kit.Device {
	return &kit.Device{Context: b.family.context, Element: &netlist.Element{Model: b.model}}
}

// labels returns a different name for each unknown.
func (b *Batch) labels() (labels []string) {
	uses := map[string]int{"branch": 1} // which is an element's own current
	for _, u := range b.equations.Unknowns {
		label := strings.ToLower(u.Name)
		uses[label]++
		if uses[label] > 1 {
			label = fmt.Sprint(label, "#", uses[label])
		}
		labels = append(labels, label)
	}
	return labels
}

func (m *member) pair(pins mna.Pins) (p mna.Pair) {
	if pins.P != mna.NoPin {
		p.P = m.pins[pins.P]
	}
	if pins.N != mna.NoPin {
		p.N = m.pins[pins.N]
	}
	return p
}

// connect adds an instance's unknowns and constant stamps, whose static values come in that order.
func (b *Batch) connect(d *kit.Device, m *member, labels []string, values []float64) error {
	e := b.equations
	take := func(count int) (taken []float64) {
		taken, values = values[:count], values[count:]
		return taken
	}
	m.pins = slices.Grow(m.pins, len(e.Unknowns))
	for k := range e.Unknowns {
		u := &e.Unknowns[k]
		pin, err := b.addUnknown(d, m, u, labels[k], take(len(u.Values)))
		if err != nil {
			return err
		}
		m.pins = append(m.pins, pin)
	}
	if slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }) {
		return fmt.Errorf("with these parameters, a contribution of module %s has no finite value", b.family.module.Name)
	}
	for _, s := range e.Stamps {
		value := take(1)[0]
		if s.IsCharge {
			d.Capacitance(m.pair(s.Pins), m.pair(s.In), value)
		} else {
			d.Conductance(m.pair(s.Pins), m.pair(s.In), value)
		}
	}
	for _, s := range e.Stimuli {
		parts := take(2)
		d.Excite(m.pair(s.Pins), complex(parts[0], parts[1]))
	}
	return nil
}

func (b *Batch) addUnknown(d *kit.Device, m *member, u *elaborate.Unknown, label string, values []float64) (mna.Index, error) {
	switch u.Kind {
	case elaborate.Node:
		return d.Internal(mna.Voltage, label), nil
	case elaborate.Flow:
		return d.Internal(mna.Current, label), nil
	case elaborate.Source:
		if u.IsShort && b.family.isJoined(m.pair(u.Across)) {
			return mna.Ground, nil
		}
		if b.equations.MayImpose(u) {
			if equation, ok := d.Impose(m.pair(u.Across).P); ok {
				return equation, nil
			}
		}
		flow := d.Internal(mna.Current, label)
		d.Branch(flow, m.pair(u.Across))
		return flow, nil
	case elaborate.Integral:
		return b.addIntegral(d, m, u, label, values[0])
	case elaborate.Delayed:
		return b.family.delays.Output(d, delay.Line{In: m.pair(u.Across), Time: values[0], Varying: m.pair(u.Varying)}), nil
	case elaborate.Filtered:
		output, err := laplace.Rational{Numerator: values[:u.Split], Denominator: values[u.Split:]}.Output(d, m.pair(u.Across))
		if err != nil {
			return output, u.Pos.Errorf("%v", err)
		}
		return output, nil
	}
	return d.Internal(mna.Auxiliary, label), nil
}
