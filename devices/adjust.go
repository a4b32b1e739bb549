package devices

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Steered is a signal for Build that asks for a live Network: one that can be changed as it
// runs, and whose devices can all be read. It has no probe.
const Steered = "@*[" + liveQuantity + "]"

const liveQuantity = "steered"

// adjustments is what has been changed in a Network.
type adjustments struct {
	stamps map[netlist.ElementID]*adjustable // made at first use
	// retuned holds the parameters of the devices that have had one set.
	retuned map[netlist.ElementID][]kit.Offer
}

// adjustable is a resistor or a controlled source.
type adjustable struct {
	*kit.Stamp
	built  float64
	adjust func(g float64) // nil until first set
}

func (n *Network) adjustable(id netlist.ElementID) *adjustable {
	if n.stamps == nil && n.context.Live != nil {
		stamps := n.context.Live.Stamps
		n.stamps = make(map[netlist.ElementID]*adjustable, len(stamps))
		for k := range stamps {
			n.stamps[stamps[k].Element] = &adjustable{Stamp: &stamps[k], built: stamps[k].Value}
		}
	}
	return n.stamps[id]
}

// Set changes a state or a parameter of an element of a live Network, and
// calls set for each unknown that is to jump. After an error nothing has changed.
func (n *Network) Set(element netlist.ElementID, quantity string, value float64, set func(i mna.Index, value float64)) error {
	if n.context.Live == nil {
		return errors.New("the circuit was not built to be changed")
	}
	control := n.context.Live.Controls[element]
	if control != nil {
		return n.control(control, quantity, value, set)
	}
	setter := n.SourceSetter(element)
	if setter != nil {
		if quantity != "dc" {
			return errors.New("of an independent source only dc can be set")
		}
		setter(value)
		return nil
	}
	a := n.adjustable(element)
	if a != nil {
		return a.set(n.System, quantity, value)
	}
	return errors.New("this element cannot be changed in place; only sources, resistors, linear controlled sources, memristors, neurons and synapses can")
}

func (a *adjustable) set(system *mna.System, quantity string, value float64) error {
	switch {
	case !a.IsResistor && quantity != "gain":
		return errors.New("of a controlled source only gain can be set")
	case !a.IsResistor:
	case quantity == "g":
		value = 1 / value
	case quantity != "r" && quantity != "resistance":
		return errors.New("of a resistor only r and g can be set")
	case value == 0:
		return errors.New("a resistance cannot be set to 0")
	}
	if a.adjust == nil {
		a.adjust = system.Adjuster(a.Out, a.In, a.Conductance(a.built))
		if a.adjust == nil {
			return errors.New("it carries nothing in the deck, so it has no place in the matrix; give it a tiny value there")
		}
	}
	a.Value = value
	a.adjust(a.Conductance(value))
	return nil
}

func (n *Network) control(c *kit.Control, quantity string, value float64, set kit.StateSetter) error {
	d := &kit.Device{Context: n.context, Element: &c.Card}
	for _, node := range c.Card.Nodes {
		d.Pins = append(d.Pins, d.Node(node))
	}
	d.Metered = lastOffer(n.offers[d.ID], "energy") != nil
	switch offer := lastOffer(n.offers[d.ID], quantity); {
	case slices.Contains(c.States, quantity):
		return c.SetState(d, quantity, value, set)
	case slices.Contains(c.Starts, quantity) && len(c.States) > 0:
		return fmt.Errorf("it acts only at time zero; set %s instead", strings.Join(c.States, " or "))
	case slices.Contains(c.Starts, quantity):
		return errors.New("it acts only at time zero")
	case offer != nil && !offer.IsParameter:
		return errors.New("it is computed, and cannot be set")
	}
	d.Probed = true
	d.Override(quantity, value)
	if err := c.Retune(d); err != nil {
		return err
	}
	if n.retuned == nil {
		n.retuned = map[netlist.ElementID][]kit.Offer{}
	}
	c.Card, n.retuned[d.ID] = *d.Element, d.Offers
	return nil
}

// liveOffer returns a quantity that follows what Set does, or else the offer as built, which may be nil.
func (n *Network) liveOffer(id netlist.ElementID, quantity string, built *kit.Offer) *kit.Offer {
	if n.context.Live == nil || built != nil && !built.IsParameter {
		return built
	}
	if n.context.Live.Controls[id] == nil {
		a := n.adjustable(id)
		if a != nil {
			return a.offer(quantity, built)
		}
		return built
	}
	if built == nil {
		built = lastOffer(n.retuned[id], quantity)
		if built == nil {
			return nil
		}
	}
	return &kit.Offer{Unit: built.Unit, Read: func(time float64, x []float64) float64 {
		now := lastOffer(n.retuned[id], quantity)
		if now != nil {
			return now.Read(time, x)
		}
		return built.Read(time, x)
	}}
}

func (a *adjustable) offer(quantity string, built *kit.Offer) *kit.Offer {
	value := func(float64, []float64) float64 { return a.Value }
	switch {
	case !a.IsResistor && quantity == "gain":
		return &kit.Offer{Read: value}
	case !a.IsResistor:
	case quantity == "r" || quantity == "resistance":
		return &kit.Offer{Unit: "Ω", Read: value}
	case quantity == "g":
		return &kit.Offer{Unit: "S", Read: func(float64, []float64) float64 { return 1 / a.Value }}
	case quantity == "i":
		return &kit.Offer{Unit: "A", Read: func(_ float64, x []float64) float64 { return a.Conductance(a.Value) * (x[a.In.P] - x[a.In.N]) }}
	}
	return built
}

// Fired calls visit for each spike that a neuron of a live Network has fired since the last call.
func (n *Network) Fired(visit func(neuron netlist.ElementID, time float64)) {
	s := n.context.Live
	if s != nil {
		for _, f := range s.Fired {
			visit(f.Neuron, f.Time)
		}
		s.Fired = s.Fired[:0]
	}
}

// Save returns a function that puts back every device's modes and parameters as they are now, any number of times.
func (n *Network) Save() (restore func(), err error) {
	s := n.context.Live
	if s == nil {
		return nil, errors.New("the circuit was not built to be changed")
	}
	system, owner := n.System.Save()
	if system == nil {
		return nil, fmt.Errorf("%s cannot be saved", n.Circuit.ElementName(netlist.ElementID(owner)))
	}
	retuned, cards := maps.Clone(n.retuned), make(map[*kit.Control][]netlist.Arg, len(s.Controls))
	for _, c := range s.Controls {
		cards[c] = c.Card.Args
	}
	return mna.Together(system, mna.Saved(s.Stamps), func() {
		for id := range n.retuned {
			s.Controls[id].Card.Args = cards[s.Controls[id]]
		}
		for id := range retuned {
			s.Controls[id].Card.Args = cards[s.Controls[id]]
		}
		n.retuned = maps.Clone(retuned)
	}), nil
}
