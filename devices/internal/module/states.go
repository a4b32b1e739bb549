package module

import (
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
	"github.com/pinch-sim/pinch/mna"
)

// noteStart takes the value that an integral starts from as its input before the first point.
func (m *memory) noteStart(of *member, pin int, value float64) {
	k := slices.Index(m.batch.shape.Inputs, mna.Pins{P: pin, N: mna.NoPin})
	if k >= 0 {
		m.inputsOf(m.inputs, of.instance)[k] = value
	}
}

// start gives the kept variables their first values. Saved states replace what the initial step sets.
func (m *memory) start() error {
	b := m.batch
	var starts []compiler.Value
	for _, k := range m.kept {
		starts = append(starts, k.Start)
	}
	values := b.evaluate(starts...)
	for i := range b.members {
		for j, k := range m.kept {
			m.before[k.Column][i] = values(i)[j]
		}
	}
	states, d := b.family.context.Memory, b.device()
	if states != nil && states.Lookup != nil {
		m.prime(func(*elaborate.Kept) bool { return true })
		m.isInitial = false
	}
	for i, member := range b.members {
		d.ID = member.element
		for _, k := range m.kept {
			if !k.IsLasting || states == nil {
				continue
			}
			value, err := d.Recall(strings.ToLower(k.Name), m.before[k.Column][i], math.Inf(-1), math.Inf(1))
			if err != nil {
				return b.family.blame(member, err)
			}
			m.before[k.Column][i] = value
			d.Keep(strings.ToLower(k.Name), func(float64, []float64) float64 { return m.after[k.Column][i] })
		}
	}
	// A variable that follows integrals has had their first values all along.
	m.prime(func(k *elaborate.Kept) bool { return k.FollowsState && !k.IsPredicted })
	for _, k := range m.kept {
		copy(m.after[k.Column], m.before[k.Column])
	}
	return nil
}

// prime runs the first point without voltages, and keeps what it gives some of the variables.
func (m *memory) prime(wanted func(*elaborate.Kept) bool) {
	results := m.results(&mna.Point{}, m.inputs)
	for j, k := range m.kept {
		for i := 0; i < len(m.batch.members) && wanted(&k); i++ {
			m.before[k.Column][i] = results[i*m.width+j]
		}
	}
	m.trial.isValid = false
}

// allowSetting lets a program set the integrals and the lasting variables while the circuit runs.
func (b *Batch) allowSetting(labels []string) {
	live, e := b.family.context.Live, b.equations
	if live == nil {
		return
	}
	var names []string
	for k, u := range e.Unknowns {
		if u.Kind == elaborate.Integral {
			names = append(names, labels[k])
		}
	}
	for _, k := range e.Kept {
		if k.IsLasting {
			names = append(names, strings.ToLower(k.Name))
		}
	}
	for i, m := range b.members {
		control := live.Controls[m.element]
		control.States = names
		control.SetState = func(_ *kit.Device, state string, value float64, set kit.StateSetter) error {
			k := slices.Index(labels, state)
			if k >= 0 && e.Unknowns[k].Kind == elaborate.Integral {
				set(m.pins[len(m.pins)-len(labels)+k], value)
			}
			for _, k := range e.Kept {
				if strings.EqualFold(k.Name, state) {
					b.memory.before[k.Column][i], b.memory.after[k.Column][i], b.memory.trial.isValid = value, value, false
				}
			}
			return nil
		}
	}
}

func (b *Batch) addIntegral(d *kit.Device, m *member, u *elaborate.Unknown, label string, initial float64) (_ mna.Index, err error) {
	if math.IsNaN(initial) || math.IsInf(initial, 0) {
		return mna.Ground, u.Pos.Errorf("the initial condition has no finite value")
	}
	if u.IsLasting {
		initial, err = d.Recall(label, initial, math.Inf(-1), math.Inf(1))
	}
	state := d.InternalState(label, initial, 0)
	if u.IsLasting {
		d.Keep(label, func(_ float64, x []float64) float64 { return x[state] })
	}
	if b.memory != nil {
		b.memory.noteStart(m, len(m.pins), initial)
	}
	return state, err
}
