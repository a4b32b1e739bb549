package devices

import (
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/sensitivity"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// listCollapses gathers the collapsed numbers by what they are, since two of one device may exclude each other.
func (s *sensing) listCollapses() {
	type meaning struct {
		kind  byte
		field field
		key   string
		index int // of a number without a key
	}
	var groups [][]*trial
	places := map[meaning]int{}
	for _, t := range s.trials {
		if !t.isCollapsed {
			continue
		}
		card := s.cards[t.element]
		m := meaning{kind: card.Kind, field: t.field, key: t.keyOn(card)}
		if m.key == "" {
			m.index = t.index
		}
		if _, seen := places[m]; !seen {
			places[m], groups = len(groups), append(groups, nil)
		}
		groups[places[m]] = append(groups[places[m]], t)
	}
	for _, group := range groups {
		collapse := sensitivity.Collapse{Open: func(value float64) (*sensitivity.Opened, error) { return s.open(group, value) }}
		for _, t := range group {
			collapse.Numbers = append(collapse.Numbers, t.place)
		}
		s.model.Collapses = append(s.model.Collapses, collapse)
	}
}

// open builds the circuit as it now stands, with a value for the numbers of some trials.
func (s *sensing) open(trials []*trial, value float64) (*sensitivity.Opened, error) {
	circuit, err := s.Circuit.Again()
	if err != nil {
		return nil, err
	}
	cards, editor := slices.Clone(s.cards), s.newEditor()
	for _, t := range trials {
		cards[t.element] = editor.with(s.cards[t.element], t.number, value)
	}
	b := newBuilder(circuit, s.recipe)
	s.recipe.memory.attach(b.context)
	err = circuit.Walk(func(e *netlist.Element) error { return b.add(cards[e.ID]) })
	if err != nil {
		return nil, err
	}
	b.recipe.floating = nil
	for _, i := range s.recipe.floating {
		if origin := s.context.Origins[i]; origin.IsNode() {
			b.recipe.floating = append(b.recipe.floating, b.context.Node(netlist.NodeID(origin.ID)))
		}
	}
	network, err := b.finish()
	if err != nil {
		return nil, err
	}
	opened := &sensitivity.Opened{System: network.System, Unknowns: counterparts(s.context, network.context)}
	opened.Model = func(bias sensitivity.Bias) (*sensitivity.Model, error) {
		next := &sensing{Network: network, ctx: s.ctx, bias: bias, walked: s.walked, cards: cards, couplings: s.couplings, numbers: map[number]int{}, isOpened: true}
		for _, t := range trials {
			next.measured(t.number, value)
		}
		return &next.model, next.measure()
	}
	return opened, nil
}

// ownedUnknowns returns those of each element that has any.
func ownedUnknowns(c *kit.Context) map[netlist.ElementID][]mna.Index {
	owned := map[netlist.ElementID][]mna.Index{}
	for i, origin := range c.Origins {
		if !origin.IsNode() {
			id := netlist.ElementID(origin.ID)
			owned[id] = append(owned[id], mna.Index(i))
		}
	}
	return owned
}

// labelled returns the first of some unknowns that has a label and is not taken, or Ground.
func labelled(c *kit.Context, unknowns []mna.Index, label string, taken []mna.Index) mna.Index {
	for _, i := range unknowns {
		if c.Label(i) == label && !slices.Contains(taken, i) {
			return i
		}
	}
	return mna.Ground
}

// counterparts returns, for each unknown of one build of a circuit, that of another, or Ground.
func counterparts(from, to *kit.Context) []mna.Index {
	found, owned := make([]mna.Index, len(from.Origins)), ownedUnknowns(to)
	for i, origin := range from.Origins {
		if origin.IsNode() {
			found[i], _ = to.UsedNode(netlist.NodeID(origin.ID))
		}
	}
	for id, unknowns := range ownedUnknowns(from) {
		var taken []mna.Index
		for _, i := range unknowns {
			found[i] = labelled(to, owned[id], from.Label(i), taken)
			taken = append(taken, found[i])
		}
	}
	return found
}
