package memristor

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

// What a program may do to a memristor while the circuit runs.

func (b *batch) Save() (restore func()) {
	return mna.Together(mna.Saved(b.bounds), mna.Saved(b.flags), b.saveConstants())
}

func (b *limitedBatch) Save() (restore func()) {
	return mna.Together(b.batch.Save(), mna.Saved(b.steepness), mna.Saved(b.asked))
}

// Save has nothing to do: the flags belong to the batch.
func (b *modeBatch) Save() (restore func()) { return func() {} }

func (b *turnBatch) Save() (restore func()) { return mna.Saved(b.paths) }

var errFrozen = errors.New("a frozen memristor is built as a constant; leave out freeze, or use a resistor")

// control returns what changes the instance that has just been added to a family.
func (b *builder[P, M]) control(f *family) kit.Control {
	instance, unknowns := f.instances-1, slices.Clone(f.pins[1+f.firstState:])
	if f.changes == nil {
		f.changes = b.changesOf(f)
	}
	read := func(d *kit.Device, resumes bool) error {
		if f.frozen {
			return errFrozen
		}
		key, err := b.read(d, resumes)
		key.metered = f.metered
		if err == nil && key != f.form {
			return errors.New("that would change the form of the device's equations")
		}
		return err
	}
	return kit.Control{
		States: f.changes.states, Starts: f.changes.starts,
		SetState: func(d *kit.Device, state string, value float64, set kit.StateSetter) error {
			d.StartFrom(state, value, f.changes.exclusive)
			if err := read(d, false); err != nil {
				return err
			}
			return f.restart(instance, state, func(k int, value float64) {
				if f.multirate {
					f.ownStates(instance)[k] = value
				} else {
					set(unknowns[k], value)
				}
			})
		},
		Retune: func(d *kit.Device) error {
			if err := read(d, true); err != nil {
				return err
			}
			kit.OfferParams(d, b.models.Schema, &b.params)
			f.copies = d.Multiplier
			return f.retune(instance)
		},
	}
}

// changes names the states that can be set, the parameters that give their
// initial values, and those among these that exclude each other.
type changes struct{ states, starts, exclusive []string }

func (b *builder[P, M]) changesOf(f *family) *changes {
	c := &changes{exclusive: append([]string{"r0"}, b.starts...)}
	c.starts = slices.Clone(c.exclusive)
	for _, p := range f.probes {
		// The t0 of a thermal state is the ambient temperature, and no mere start.
		ambient := slices.ContainsFunc(f.states, func(st state) bool { return st.name == p.name && st.unit == "K" })
		if p.isState && p.name != "r" && !ambient && b.models.Has(p.name+"0") {
			c.states, c.starts = append(c.states, p.name), append(c.starts, p.name+"0")
		}
	}
	c.states = append(c.states, "r", "g")
	return c
}

// restart gives one state, or for r and g every state, the initial value of the parameters just read.
func (f *family) restart(instance int, name string, set func(state int, value float64)) error {
	all := name == "r" || name == "g"
	for k := range f.states {
		var err error
		if f.initials[k], _, err = f.extents[k].evaluate(&f.evaluator, f.values); err != nil {
			return err
		}
	}
	for k := range f.states {
		if all || f.states[k].name == name {
			f.bounds[instance*f.stateCount+k].inward = 0
			set(k, f.initials[k])
		}
	}
	for k, m := range f.modes {
		if m.remembers() && (all || m.name == name) {
			f.flags[instance*f.flagCount+k] = f.values.getter(m.initial)()
		}
	}
	return nil
}

// retune gives an instance the constants of the parameters just read. The program
// has a constant that all instances share folded into it, so the first change of
// one lengthens its column by another value, and compiles the equations again.
func (f *family) retune(instance int) error {
	for k := range f.states {
		_, limits, err := f.extents[k].evaluate(&f.evaluator, f.values)
		if err != nil {
			return err
		}
		old := f.bounds[instance*f.stateCount+k]
		if limits.low != old.low || limits.high != old.high {
			return fmt.Errorf("it sets the range of %s, which cannot be changed in place", f.states[k].name)
		}
	}
	count, before, lengthened := f.instances, f.constants, false
	f.constants = slices.Clone(before)
	for k, column := range before {
		value := f.getters[k]()
		if value != column[instance] && len(column) == count {
			f.constants[k], lengthened = append(slices.Clone(column), value, column[instance]), true
		}
	}
	if lengthened && !f.multirate {
		p := f.compile("terms", f.terms...)
		if p.Scratch(f.instances) > f.room || !slices.EqualFunc(p.Reads, f.program.Reads, slices.Equal) {
			f.constants = before
			return errors.New("its value in the deck left a term out of the equations; start from another value there")
		}
	}
	for k, get := range f.getters {
		f.constants[k][instance] = get()
	}
	if lengthened {
		f.recompile()
	}
	f.retuned(instance)
	return nil
}

func (f *family) recompile() {
	for k := range f.probes {
		f.probes[k].reader = nil
	}
	f.compileAll()
}

// saveFamily keeps the columns that retune may write to; it replaces any other.
func (f *family) saveFamily() (restore func()) {
	constants, count := f.constants, f.instances
	var restores []func()
	for _, column := range constants {
		if len(column) > count {
			restores = append(restores, mna.Saved(column))
		}
	}
	return mna.Together(append(restores, func() {
		same := slices.EqualFunc(f.constants, constants, func(a, b []float64) bool { return &a[0] == &b[0] })
		f.constants = constants
		if !same {
			f.recompile()
		}
	})...)
}
