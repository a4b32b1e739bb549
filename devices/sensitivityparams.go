package devices

import (
	"cmp"
	"math"
	"reflect"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/sensitivity"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// A .param or a subcircuit's parameter acts through the numbers of elements. How these follow it is found by walking
// the deck with other values. One walk serves a parameter in all the instances of its subcircuit.

// deckParameter is such a parameter, and the search for the slopes of the numbers.
type deckParameter struct {
	name, instance, key string
	value               float64
	rank                int
	sensitivity.Search[number]
	samples []sensitivity.Sample[number]
}

func (s *sensing) listDeckParameters() error {
	type definition struct {
		subcircuit, key string
		depth           int
	}
	var groups [][]*deckParameter
	places := map[definition]int{}
	for used := range private.Of(s.Circuit).Parameters() {
		name := used.Instance + "_" + used.Name
		if used.Instance == "" {
			name = parameterPrefix + used.Name
		}
		rank := s.filter.Rank(name)
		if rank < 0 || math.IsNaN(used.Value-used.Value) {
			continue
		}
		d := definition{used.Subcircuit, used.Name, strings.Count(used.Instance, ".")}
		if _, seen := places[d]; !seen {
			places[d], groups = len(groups), append(groups, nil)
		}
		p := &deckParameter{name: name, instance: used.Instance, key: used.Name, value: used.Value, rank: rank, Search: sensitivity.NewSearch[number](used.Value)}
		groups[places[d]] = append(groups[places[d]], p)
	}
	if groups == nil {
		return nil
	}
	nominal, err := s.numbersWith(nil, 0)
	if err == nil {
		err = s.readCards()
	}
	for k := 0; k < len(groups) && err == nil; k++ {
		err = s.searchDeckParameters(groups[k], nominal)
		for _, p := range groups[k] {
			s.listDeckParameter(p)
		}
	}
	return err
}

// deckNumbers is what one walk has given.
type deckNumbers struct {
	circuit *netlist.Circuit
	names   []number
	values  []float64
	// shapes has, for each number, its element's model card and formula, which must not change.
	shapes []cardShape
}

type cardShape struct {
	model   netlist.Pos
	formula string
}

// numbersWith walks the deck with some parameters moved by so many of their steps.
func (s *sensing) numbersWith(parameters []*deckParameter, steps float64) (_ *deckNumbers, err error) {
	var changes []netlist.Change
	for _, p := range parameters {
		change := netlist.Change{Kind: netlist.ElementChange, Target: p.instance, Key: p.key, Values: []float64{p.value + steps*p.Step}}
		if p.instance == "" {
			change.Kind = netlist.ParameterChange
		}
		changes = append(changes, change)
	}
	d := &deckNumbers{}
	if d.circuit, err = private.Of(s.Circuit).Varied(changes); err != nil {
		return nil, err
	}
	var shape cardShape
	note := func(n number, value float64) {
		d.names, d.values, d.shapes = append(d.names, n), append(d.values, value), append(d.shapes, shape)
	}
	err = d.circuit.Walk(func(e *netlist.Element) error {
		shape = cardShape{}
		if e.Model != nil {
			shape.model = e.Model.Pos
		}
		if e.Formula != nil {
			shape.formula = e.Formula.Key
		}
		visitNumbers(e, note)
		return s.ctx.Err()
	})
	shape = cardShape{}
	for _, given := range d.circuit.Initial {
		i, _ := s.Unknown(given.Node)
		if _, isHeld := s.bias.Held[i]; isHeld {
			note(number{field: unknownField, index: int(i)}, given.Value)
		}
	}
	return d, err
}

// fits reports whether another walk has given the same circuit, but for its numbers.
func (d *deckNumbers) fits(other *deckNumbers) bool {
	return slices.Equal(d.names, other.names) && slices.Equal(d.shapes, other.shapes) && reflect.DeepEqual(d.circuit.Options, other.circuit.Options)
}

// searchDeckParameters takes the searches of one parameter's instances to their ends.
func (s *sensing) searchDeckParameters(group []*deckParameter, nominal *deckNumbers) error {
	for {
		open := slices.DeleteFunc(slices.Clone(group), func(p *deckParameter) bool { return p.Done })
		if len(open) == 0 || s.ctx.Err() != nil {
			return s.ctx.Err()
		}
		s.stepDeckParameters(open, nominal)
	}
}

// stepDeckParameters takes one step of each. If the deck refuses that, it finds out whose fault it is.
func (s *sensing) stepDeckParameters(group []*deckParameter, nominal *deckNumbers) {
	var walks [2]*deckNumbers
	for k := range walks {
		var err error
		walks[k], err = s.numbersWith(group, float64(k+1))
		if err == nil && nominal.fits(walks[k]) {
			continue
		}
		byValue := func(p, q *deckParameter) int {
			return cmp.Or(cmp.Compare(p.value, q.value), cmp.Compare(p.Step, q.Step))
		}
		for _, part := range splitSuspects(group, byValue, (*deckParameter).Refuse) {
			s.stepDeckParameters(part, nominal)
		}
		return
	}
	byInstance := make(map[string]*deckParameter, len(group))
	for _, p := range group {
		byInstance[p.instance], p.samples = p, p.samples[:0]
	}
	for k, n := range nominal.names {
		at, size := [3]float64{nominal.values[k], walks[0].values[k], walks[1].values[k]}, math.Abs(nominal.values[k])
		if at[0] == at[1] && at[0] == at[2] {
			continue
		}
		p := group[0]
		if len(group) > 1 {
			p = innermost(byInstance, s.pathOf(n))
		}
		if p == nil { // an instance gives an .ic to one of its pins
			s.stepDeckParameters(group[:len(group)/2], nominal)
			s.stepDeckParameters(group[len(group)/2:], nominal)
			return
		}
		p.samples = append(p.samples, sensitivity.Sample[number]{Of: n, At: at, Size: size, Largest: size})
	}
	for _, p := range group {
		p.Take(p.samples)
	}
}

// pathOf returns the name of what a number belongs to, as x1.x2.r1.
func (s *sensing) pathOf(n number) string {
	if n.field == unknownField {
		return s.Circuit.NodeName(netlist.NodeID(s.context.Origins[n.index].ID))
	}
	return withoutLetter(s.Circuit.ElementName(n.element))
}

// innermost returns the parameter of the instance around a path, or nil.
func innermost(byInstance map[string]*deckParameter, path string) *deckParameter {
	for path != "" {
		path = path[:max(strings.LastIndexByte(path, '.'), 0)]
		if byInstance[path] != nil {
			return byInstance[path]
		}
	}
	return nil
}

// listDeckParameter applies the chain rule.
func (s *sensing) listDeckParameter(p *deckParameter) {
	if !p.Found {
		s.model.Numbers = append(s.model.Numbers, sensitivity.Number{})
		s.add(p.rank, p.name, p.value, share{Of: len(s.model.Numbers) - 1, Value: 1})
		return
	}
	var shares []share
	for _, slope := range p.Slopes {
		n, stamp := slope.Of, s.plain[slope.Of.element]
		switch {
		case n.field == unknownField:
			shares = append(shares, share{Of: s.heldValue(mna.Index(n.index)), Value: slope.Value})
		case n.field != copiesField && s.isAdjusted(n.element) && s.cards[n.element].Kind == 'r': // it no longer follows its card
		case n.field == argField && stamp != nil:
			shares = append(shares, share{Of: s.resistance(stamp), Value: slope.Value})
		default:
			shares = append(shares, share{Of: s.measured(n, n.valueOn(s.cards[n.element])), Value: slope.Value})
		}
	}
	s.add(p.rank, p.name, p.value, shares...)
}
