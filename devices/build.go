// Package devices turns the elements of a circuit into equations. Each family
// of devices is a package under internal, and each model a file.
package devices

import (
	"errors"
	"slices"
	"sync"

	"github.com/pinch-sim/pinch/devices/internal/behavioral"
	"github.com/pinch-sim/pinch/devices/internal/delay"
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/linear"
	"github.com/pinch-sim/pinch/devices/internal/source"
	"github.com/pinch-sim/pinch/devices/internal/special"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Build walks a circuit and builds its equations, with all that is needed to
// read the given signals. The Network's own Circuit replaces the one given.
func Build(circuit *netlist.Circuit, signals []netlist.Signal) (*Network, error) {
	return Memory{}.Build(circuit, signals)
}

// Build is like the function Build, for devices that take over or leave their states.
func (m Memory) Build(circuit *netlist.Circuit, signals []netlist.Signal) (*Network, error) {
	return recipe{memory: m, signals: signals}.build(circuit)
}

// recipe is all that decides the equations of a circuit.
type recipe struct {
	memory    Memory
	signals   []netlist.Signal
	sensed    map[netlist.ElementID]bool // elements whose current a later one reads
	floating  []mna.Index                // a node of each part that nothing ties to ground, as LTspice then does
	separated map[netlist.ElementID]bool
}

func (r recipe) build(circuit *netlist.Circuit) (*Network, error) {
	b := newBuilder(circuit, r)
	loaded := r.memory.attach(b.context)
	if err := circuit.Walk(b.add); err != nil {
		return nil, err
	}
	// An element whose current turned out to be read after it was built needs
	// an ammeter in series, so the circuit is built once more.
	late := b.undefinedBranches()
	if len(late) > 0 && r.sensed == nil {
		r.sensed = late
		return r.buildAgain(circuit)
	}
	network, err := b.finish()
	if err != nil {
		return nil, err
	}
	if b.context.IsLTspice() && r.floating == nil {
		r.floating = network.System.Floating(true, nil, nil)
		if r.floating != nil {
			return r.buildAgain(circuit)
		}
	}
	return network, loaded.check()
}

func (r recipe) buildAgain(walked *netlist.Circuit) (*Network, error) {
	circuit, err := walked.Again()
	if err != nil {
		return nil, err
	}
	return r.build(circuit)
}

type builder struct {
	*Network
	device     kit.Device
	requests   requests
	passives   linear.Passives
	behaviour  behavioral.Sources
	lines      delay.TransmissionLines
	specials   special.Functions
	quantities map[string]bool // that signals name; see isAskedByName
	builders   map[*kit.Type]kit.Builder
	types      map[*netlist.Model]*kit.Type
}

func newBuilder(circuit *netlist.Circuit, r recipe) *builder {
	context, asked := kit.NewContext(circuit), requestsOf(circuit, r.signals)
	context.Noise = asked.noise
	context.Separated = r.separated
	if asked.live {
		context.Live = &kit.Live{Controls: map[netlist.ElementID]*kit.Control{}, Stamps: make([]kit.Stamp, 0, circuit.ExpectedElements())}
	}
	return &builder{
		Network: &Network{Circuit: circuit, recipe: r, context: context, sources: &source.Sources{}, offers: map[netlist.ElementID][]kit.Offer{}},
		device:  kit.Device{Context: context}, requests: asked,
		builders: map[*kit.Type]kit.Builder{}, types: map[*netlist.Model]*kit.Type{},
	}
}

func (b *builder) add(e *netlist.Element) error {
	d := &b.device
	d.Element, d.Pins, d.Offers = e, d.Pins[:0], nil
	for _, node := range e.Nodes {
		d.Pins = append(d.Pins, d.Node(node))
	}
	t, err := b.typeOf(e)
	if err != nil {
		return err
	}
	asked := b.requests.of(b.Circuit, e, t)
	d.Probed, d.Metered = asked != 0, asked&requestEnergy != 0
	d.NeedsCurrent = d.Probed || b.requests.states || e.Kind == 'l' || b.isRead(e.ID)
	var across mna.Pair
	if len(d.Pins) >= 2 {
		across = d.Across(0, 1)
		offersCurrent := t != nil && slices.Contains(t.Quantities, "i")
		if !hasBranch(e) && (asked&requestCurrent != 0 && !offersCurrent || b.isRead(e.ID)) {
			meter := mna.Pair{P: d.Pins[0], N: d.Internal(mna.Voltage, "meter")}
			d.OwnBranch(meter)
			d.Pins[0] = meter.N
		}
	}
	if err := b.stamp(d, t); err != nil {
		return err
	}
	if d.Probed {
		b.keepOffers(across)
	}
	return nil
}

// isRead reports whether another element is known to depend on an element's current.
func (b *builder) isRead(id netlist.ElementID) bool {
	return b.context.HasBranch(id) || b.recipe.sensed != nil && b.recipe.sensed[id]
}

// hasBranch reports whether an element's current is an unknown in any case.
func hasBranch(e *netlist.Element) bool {
	if e.Formula != nil {
		return e.Formula.IsVoltage
	}
	return e.Kind == 'v' || e.Kind == 'l' || e.Kind == 'e' || e.Kind == 'h'
}

func (b *builder) typeOf(e *netlist.Element) (t *kit.Type, err error) {
	if e.Model == nil {
		return nil, nil
	}
	t = b.types[e.Model]
	if t == nil {
		if t, err = b.findType(e.Model); err != nil {
			return nil, err
		}
		b.types[e.Model] = t
	}
	return t, t.CheckPins(e)
}

// stamp hands an element to its family.
func (b *builder) stamp(d *kit.Device, t *kit.Type) error {
	if d.Formula != nil {
		return b.behaviour.Add(d)
	}
	switch d.Kind {
	case 'r', 'c', 'l':
		return b.passives.Add(d)
	case 'k':
		return b.passives.Couple(d)
	case 'a':
		if t == nil {
			return b.specials.Add(d)
		}
	case 't':
		return b.lines.Add(d)
	case 'v', 'i':
		return b.sources.Add(d)
	case 'e', 'f', 'g', 'h':
		return linear.AddControlled(d)
	}
	if b.builders[t] == nil {
		b.builders[t] = t.New(b.context)
	}
	return b.builders[t](d)
}

// keepOffers stores the element's quantities, with a current and a power if it has a branch.
func (b *builder) keepOffers(across mna.Pair) {
	d := &b.device
	branch := d.Branches[d.ID]
	if branch != nil && branch.Defined {
		d.Offers = slices.Insert(d.Offers, 0, kit.Offer{Name: "i", Unit: "A", Read: func(_ float64, x []float64) float64 { return x[branch.Index] }})
	}
	current := lastOffer(d.Offers, "i")
	if current != nil && lastOffer(d.Offers, "power") == nil {
		read := current.Read
		power := kit.Offer{Name: "power", Unit: "W", Read: func(t float64, x []float64) float64 { return read(t, x) * (x[across.P] - x[across.N]) }}
		d.Offers = append(d.Offers, power)
		if lastOffer(d.Offers, "p") == nil {
			power.Name = "p"
			d.Offers = append(d.Offers, power)
		}
	}
	b.offers[d.ID], b.probed = d.Offers, append(b.probed, d.ID)
}

// lastOffer finds a quantity. What a device computes is offered after its parameters, and hides one of the same name.
func lastOffer(offers []kit.Offer, name string) *kit.Offer {
	for k := len(offers) - 1; k >= 0; k-- {
		if offers[k].Name == name {
			return &offers[k]
		}
		all := offers[k].Parameters
		if all != nil {
			offer := all.Find(name)
			if offer != nil {
				return offer
			}
		}
	}
	return nil
}

func (b *builder) undefinedBranches() map[netlist.ElementID]bool {
	late := map[netlist.ElementID]bool{}
	for id, branch := range b.context.Branches {
		if !branch.Defined {
			late[id] = true
		}
	}
	return late
}

// floatingConductance is LTspice's gfloat, in S.
const floatingConductance = 1e-12

const manyNodes = 10_000

func (b *builder) finish() (*Network, error) {
	c := b.context
	if err := c.Finish(); err != nil {
		return nil, err
	}
	for i, origin := range c.Origins {
		id, node := netlist.ElementID(origin.ID), mna.Only(mna.Index(i))
		switch {
		case !origin.IsNode() && c.Branches[id] != nil && !c.Branches[id].Defined:
			return nil, b.Circuit.ElementPos(id).Wrap(errors.New(b.Circuit.ElementName(id) + " has no current for another element to depend on"))
		case origin.IsNode() && c.Options.RShunt > 0:
			c.Conductance(node, node, 1/c.Options.RShunt)
			fallthrough
		case origin.IsNode():
			c.Capacitance(node, node, c.Options.CShunt)
		}
	}
	for _, node := range b.recipe.floating {
		c.Conductance(mna.Only(node), mna.Only(node), floatingConductance)
	}
	if len(c.Origins) == 1 {
		return nil, &netlist.Error{Pos: b.Circuit.Pos(), Err: errors.New("the deck has no circuit: its first line is the title, and no element follows")}
	}
	// Naming every node of a large circuit takes as long as finding its pattern, and shares nothing with that.
	var naming sync.WaitGroup
	if b.requests.voltages && len(c.Origins) > manyNodes {
		naming.Go(func() { b.allVoltages = b.voltages(nil, "*") })
	}
	b.System = c.Build()
	private.Of(b.Network).network = b.Network
	naming.Wait()
	return b.Network, nil
}
