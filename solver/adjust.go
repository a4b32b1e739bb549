package solver

import (
	"errors"
	"fmt"
	"math"
	"strings"

	"github.com/pinch-sim/pinch/mna"
)

// Set changes one value at the present time. The name is one of
//
//	@n1[x]     a state of a memristor, synapse or neuron
//	@n1[r]     a memristor's or synapse's resistance, or with g its conductance: the states become what r0= would give
//	@n1[vth]   a parameter of one such device, or of a spike source
//	@r1[r]     a resistor's resistance, or with g its conductance
//	@g1[gain]  the gain of a linear E, F, G or H
//	@v1[dc]    an independent source, which then stays constant
//	v(a)       the voltage of a capacitor's node, in a transient
//
// The value itself reads back at once; what depends on it follows at the next
// Advance or Solve. After an error nothing has changed.
func (l *Live) Set(name string, value float64) error {
	if err := l.set(strings.ToLower(name), value); err != nil {
		return fmt.Errorf("cannot set %s to %g: %w", name, value, err)
	}
	l.unsolved = true
	return nil
}

func (l *Live) set(name string, value float64) error {
	if math.IsNaN(value) || math.IsInf(value, 0) {
		return errors.New("the value must be finite")
	}
	if node, ok := enclosed(name, "v(", ")"); ok {
		return l.setVoltage(node, value)
	}
	inner, ok := enclosed(name, "@", "]")
	bracket := strings.LastIndexByte(inner, '[')
	if !ok || bracket < 0 {
		return errors.New("expected a name such as @n1[x] or v(a)")
	}
	network := l.run.network
	element, ok := network.Circuit.Element(inner[:bracket])
	if !ok {
		return fmt.Errorf("there is no element %s", inner[:bracket])
	}
	setsState := false
	err := network.Set(element, inner[bracket+1:], value, func(i mna.Index, value float64) {
		setsState = true
		if l.stepper != nil {
			l.stepper.SetState(i, value)
		} else {
			l.run.engine.HoldState(i, value)
		}
	})
	if err == nil && l.stepper != nil {
		l.stepper.Disturb()
		l.retuned = l.retuned || !setsState
	}
	return err
}

func enclosed(text, prefix, suffix string) (string, bool) {
	text, starts := strings.CutPrefix(text, prefix)
	text, ends := strings.CutSuffix(text, suffix)
	return text, starts && ends
}

func (l *Live) setVoltage(name string, voltage float64) error {
	var unknown mna.Index
	node, ok := l.run.network.Circuit.Node(name)
	if ok {
		unknown, ok = l.run.network.Unknown(node)
	}
	switch {
	case !ok:
		return fmt.Errorf("there is no node %s", name)
	case l.stepper == nil:
		return errors.New("at an operating point the circuit alone sets its voltages")
	case !l.stepper.SetVoltage(unknown, voltage):
		return errors.New("only a node with a capacitor, and no voltage source or inductor, can be set")
	}
	return nil
}

// Fire makes a spike source fire at a time from Time on, beside its own train.
func (l *Live) Fire(source string, time float64) error {
	network := l.run.network
	id, ok := network.Circuit.Element(strings.ToLower(source))
	switch {
	case !ok || network.SpikeFirer(id) == nil:
		return fmt.Errorf("there is no spike source %s", source)
	case l.stepper == nil:
		return fmt.Errorf("cannot fire %s: nothing fires at an operating point", source)
	}
	if err := l.checkTime(time); err != nil {
		return fmt.Errorf("cannot fire %s at %g s: %w", source, time, err)
	}
	time = max(time, l.Time())
	network.SpikeFirer(id)(time)
	l.stepper.Expect(time)
	return nil
}

// Snapshot is a Live at one moment: its time, solution, states, modes, random
// streams, spikes to come and all that has been set.
type Snapshot struct {
	live    *Live
	restore func()
}

// Snapshot returns the present moment, for Restore.
func (l *Live) Snapshot() (*Snapshot, error) {
	devices, err := l.run.network.Save()
	if err != nil {
		return nil, err
	}
	saveEngine, retuned, unsolved := l.run.engine.Save, l.retuned, l.unsolved
	if l.stepper != nil {
		saveEngine = l.stepper.Save
	}
	return &Snapshot{l, mna.Together(devices, saveEngine(), func() { l.retuned, l.unsolved = retuned, unsolved })}, nil
}

// Restore goes back, or forward, to one of this Live's snapshots, which stays
// valid. The same calls then give the same bits as they did after Snapshot. Signals
// and Sources stay valid. In a transient the sink's plot ends, and another begins.
func (l *Live) Restore(s *Snapshot) error {
	if s == nil || s.live != l {
		return errors.New("cannot restore a snapshot that this Live did not take")
	}
	s.restore()
	if l.stepper == nil {
		return nil
	}
	if err := l.run.end(); err != nil {
		return err
	}
	return l.beginTransient()
}

func (l *Live) beginTransient() error {
	if err := l.run.beginTransient(); err != nil {
		return err
	}
	return l.run.emit(l.Time(), l.Time())
}
