package devices

import (
	"errors"
	"fmt"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/netlist"
)

// States holds what the memristors and synapses of a circuit remember, so that
// one run can program them and others read them. It is never changed, so any
// number of simulations may start from it.
type States struct {
	origin string // for messages
	values []savedState
	places map[stateKey]int
}

type stateKey struct{ device, label string }

type savedState struct {
	stateKey
	kind  string // the type of the device's model
	value float64
}

// Memory says what a circuit's devices take over from an earlier run, and leave to a later one.
type Memory struct {
	// From, if set, replaces the initial states. The circuit must have just its devices.
	From *States
	// Keep makes Network.States work.
	Keep bool
}

func newStates(origin string, values []savedState) *States {
	s := &States{origin, values, make(map[stateKey]int, len(values))}
	for k := range values {
		s.places[values[k].stateKey] = k
	}
	return s
}

// loading is States being given to the devices of one circuit.
type loading struct {
	*States
	used []bool
}

// attach lets the devices of a context recall and keep their states.
func (m Memory) attach(c *kit.Context) *loading {
	if m.Keep || m.From != nil {
		c.Memory = &kit.Memory{}
	}
	if m.From == nil {
		return nil
	}
	l := &loading{m.From, make([]bool, len(m.From.values))}
	c.Memory.Lookup = l.lookup
	return l
}

func (l *loading) lookup(device, kind, label string) (float64, error) {
	k, found := l.places[stateKey{device, label}]
	if found && l.values[k].kind == kind {
		l.used[k] = true
		return l.values[k].value, nil
	}
	for _, saved := range l.values {
		switch {
		case saved.device != device:
		case saved.kind != kind:
			return 0, fmt.Errorf("it is of type %s here, but of type %s in %s", kind, saved.kind, l.origin)
		default:
			return 0, fmt.Errorf("%s does not give its %s; was it saved with another window or variant?", l.origin, label)
		}
	}
	return 0, fmt.Errorf("there is no such device in %s; was that saved from another deck?", l.origin)
}

// check returns an error if a saved state has found no device.
func (l *loading) check() error {
	if l == nil {
		return nil
	}
	for k, used := range l.used {
		saved := &l.values[k]
		if !used {
			return &netlist.Error{Err: fmt.Errorf("the deck has no place for the %s of %s in %s; was that saved from another deck?", saved.label, saved.device, l.origin)}
		}
	}
	return nil
}

// States returns the devices' states in a solution. The Network must have been built with Memory.Keep.
func (n *Network) States(time float64, x []float64) (*States, error) {
	memory := n.context.Memory
	switch {
	case memory == nil:
		return nil, errors.New("the circuit was not built to keep its states")
	case len(memory.Kept) == 0:
		return nil, &netlist.Error{Err: errors.New("there are no states to save: the deck has no built-in memristor or synapse, and no module that keeps a state")}
	}
	values := make([]savedState, len(memory.Kept))
	for k, kept := range memory.Kept {
		values[k] = savedState{stateKey{n.Circuit.ElementName(kept.Element), kept.Label}, kept.Kind, kept.Read(time, x)}
	}
	return newStates("the saved states", values), nil
}
