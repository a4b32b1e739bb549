package kit

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Live collects what a program may change while a circuit runs.
type Live struct {
	Controls map[netlist.ElementID]*Control
	Stamps   []Stamp
	// Fired lists the neurons' spikes since it was last emptied.
	Fired []Firing
}

// Firing is a neuron's spike.
type Firing struct {
	Neuron netlist.ElementID
	Time   float64
}

// Note records a spike, unless s is nil.
func (s *Live) Note(neuron netlist.ElementID, time float64) {
	if s != nil {
		s.Fired = append(s.Fired, Firing{neuron, time})
	}
}

// Stamp is an element that is one constant term: Factor times its gain, or over its resistance.
type Stamp struct {
	Element       netlist.ElementID
	IsResistor    bool
	IsPlain       bool // its card gives only the Value
	Out, In       mna.Pair
	Factor, Value float64
}

// Conductance returns the term at a value.
func (s *Stamp) Conductance(value float64) float64 {
	if s.IsResistor {
		return s.Factor / value
	}
	return s.Factor * value
}

// AddStamp adds an element's one term, which a program may then change.
func (d *Device) AddStamp(s Stamp) {
	d.Conductance(s.Out, s.In, s.Conductance(s.Value))
	if d.Live != nil {
		s.Element, s.IsPlain = d.ID, d.Model == nil && len(d.Args) == 1
		d.Live.Stamps = append(d.Live.Stamps, s)
	}
}

// Control changes a built-in device in place. Its functions read the Device that
// they are given as a Builder would, and change nothing if they return an error.
type Control struct {
	// Retune takes the parameters anew, and leaves the states and modes.
	Retune func(d *Device) error
	// States names what SetState takes. Starts names the parameters that act only at time zero.
	States, Starts []string
	SetState       func(d *Device, state string, value float64, set StateSetter) error

	// Card is the element as it now stands.
	Card netlist.Element
}

// StateSetter gives a value to an unknown of kind State.
type StateSetter func(i mna.Index, value float64)

// Allow lets a program change the element. It may be called only if Live is set.
func (d *Device) Allow(c Control) {
	c.Card = *d.Element
	c.Card.Nodes, c.Card.Args = slices.Clone(d.Nodes), slices.Clone(d.Args)
	d.Live.Controls[d.ID] = &c
}

// Override gives the element key=value, in place of any of the other keys.
func (d *Device) Override(key string, value float64, others ...string) {
	card := *d.Element
	card.Args = nil
	dropped := false
	for _, arg := range d.Args {
		// The further values of a list go with its key.
		if arg.Key != "" || !arg.IsNumber {
			dropped = arg.Key == key || slices.Contains(others, arg.Key)
		}
		if !dropped {
			card.Args = append(card.Args, arg)
		}
	}
	card.Args = append(card.Args, netlist.Arg{Key: key, Word: fmt.Sprint(value), Value: value, IsNumber: true})
	d.Element = &card
}

// StartFrom overrides the element's initial state, so that it has a value of the state, or of r or g.
func (d *Device) StartFrom(state string, value float64, starts []string) {
	if state == "g" {
		state, value = "r", 1/value
	}
	d.Override(strings.ToLower(state)+"0", value, starts...)
}
