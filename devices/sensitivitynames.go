package devices

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/sensitivity"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Parameters have ngspice's names: r1 for an element's main value, m1_w for another of its own, and d1:is
// for its model's as it alone sees it. Beyond these, n1_x is a state, and the prefixes below name the rest.
const (
	modelPrefix     = "model:" // model:dm:is, for all the model's elements
	parameterPrefix = "param:" // a .param; that of a subcircuit's instance is x1_ron
	heldPrefix      = "ic:"    // the voltage that a node without a DC path is held at
)

type share = sensitivity.Slope[int]

func (s *sensing) listParameters() error {
	held := s.chosenHeld() // first, since a state needs no cards
	named, instances := s.namedParameters(), false
	for id := range netlist.ElementID(len(s.plain)) {
		c := choice{sensing: s}
		for len(named) > len(c.named) && named[len(c.named)].element == id {
			c.named = named[:len(c.named)+1]
		}
		named = named[len(c.named):]
		if c.named == nil && !s.filter.HasPatterns() {
			continue
		}
		c.name = s.Circuit.ElementName(id)
		c.byPattern = s.filter.MayMatch(c.name)
		if c.named == nil && !c.byPattern {
			continue
		}
		if s.plain[id] != nil {
			c.listResistor(s.plain[id])
			continue
		}
		if err := s.readCards(); err != nil {
			return err
		}
		if s.cards[id] == nil {
			instances = true
		} else {
			c.listElement(s.cards[id])
		}
	}
	for _, h := range held {
		s.add(h.rank, h.name, s.bias.Held[h.unknown], share{Of: s.heldValue(h.unknown), Value: 1})
	}
	if s.filter.MayChoose(modelPrefix) {
		if err := s.readCards(); err != nil {
			return err
		}
		s.listModels()
	}
	if instances || s.filter.MayChoose(parameterPrefix) {
		return s.listDeckParameters()
	}
	return nil
}

// namedParameter is a text of the filter that is an element's name, followed by a suffix.
type namedParameter struct {
	element netlist.ElementID
	suffix  string
	rank    int
}

// namedParameters returns them in the order of their elements. Names may hold underscores, so a text may be read in several ways.
func (s *sensing) namedParameters() (named []namedParameter) {
	for rank, text := range s.filter.Names() {
		for end := len(text); end > 0 && !s.filter.IsUsed(rank); end = strings.LastIndexAny(text[:end], ":_") {
			id, isElement := s.Circuit.Element(text[:end])
			if isElement {
				named = append(named, namedParameter{id, text[end:], rank})
			}
			if isElement && end == len(text) {
				break
			}
		}
	}
	slices.SortStableFunc(named, func(a, b namedParameter) int { return cmp.Compare(a.element, b.element) })
	s.model.Parameters, s.model.Numbers = slices.Grow(s.model.Parameters, len(named)), slices.Grow(s.model.Numbers, len(named))
	return named
}

// choice is what the filter may ask of one element.
type choice struct {
	*sensing
	name      string
	named     []namedParameter
	byPattern bool
}

// list adds the parameter with a suffix, if it is chosen. It is factor times the number that is then asked for.
func (c *choice) list(suffix string, value, factor float64, number func() int) {
	rank := -1
	if c.byPattern {
		rank = c.filter.Rank(c.name + suffix)
	}
	for _, named := range c.named {
		if named.suffix != suffix {
			continue
		}
		c.filter.Use(named.rank)
		if rank < 0 {
			rank = named.rank
		}
	}
	if rank >= 0 {
		c.add(rank, c.name+suffix, value, share{Of: number(), Value: factor})
	}
}

func (c *choice) listResistor(stamp *kit.Stamp) {
	ohms, copies, place := stamp.Value, stamp.Factor, -1
	resistance := func() int {
		if place < 0 {
			place = c.resistance(stamp)
		}
		return place
	}
	if copies != 1 {
		copies /= c.Circuit.Copies(stamp.Element)
	}
	c.list("", ohms, 1, resistance)
	c.list("_m", copies, -ohms/copies, resistance)
	c.list("_scale", 1, ohms, resistance)
	if c.bias.Frequencies != nil {
		c.list("_ac", ohms, 1, func() int { return c.known(c.resistorTerms(stamp)[1]) })
	}
}

func (c *choice) listElement(card *netlist.Element) {
	list := func(suffix string, n number, value float64) {
		c.list(suffix, value, 1, func() int { return c.measured(n, value) })
	}
	byKey := func(key string) number { return number{element: card.ID, field: keyField, key: key} }
	isAC := c.bias.Frequencies != nil
	switch main := mainNumber(card); {
	case main.field != noField && strings.IndexByte("efgh", card.Kind) >= 0:
		list("_gain", main, main.valueOn(card))
	case main.field != noField:
		list("", main, main.valueOn(card))
		if card.Kind == 'r' && isAC && !slices.ContainsFunc(card.Args, func(arg netlist.Arg) bool { return arg.Key == "ac" }) {
			list("_ac", byKey("ac"), main.valueOn(card))
		}
	case card.Model == nil && c.SourceSetter(card.ID) != nil:
		list("", byKey("dc"), c.sourceValue(card.ID, "dc"))
		if isAC {
			list("_acmag", byKey("acmag"), c.sourceValue(card.ID, "acmag"))
			list("_acphase", byKey("acphase"), c.sourceValue(card.ID, "acphase"))
		}
	}
	around := c.Circuit.Copies(card.ID)
	c.list("_m", card.Multiplier/around, around, func() int { return c.measured(number{element: card.ID, field: copiesField}, card.Multiplier) })
	if !c.byPattern && !slices.ContainsFunc(c.named, func(named namedParameter) bool { return named.suffix != "" && named.suffix != "_m" }) {
		return
	}
	for _, setting := range c.settingsOf(card) {
		separator := ":"
		if setting.Cards == kit.ElementCard {
			separator = "_"
		}
		list(separator+setting.Names[0], numberOf(card, setting), setting.Value)
	}
}

// heldParameter is a state, or a node that is held.
type heldParameter struct {
	unknown mna.Index
	name    string
	rank    int
}

func (s *sensing) chosenHeld() (chosen []heldParameter) {
	for _, i := range slices.Sorted(maps.Keys(s.bias.Held)) {
		origin, name := s.context.Origins[i], ""
		switch {
		case origin.IsNode():
			name = heldPrefix + s.Circuit.NodeName(netlist.NodeID(origin.ID))
		case s.System.Kinds()[i] == mna.State && s.context.Label(i) != "energy":
			name = s.Circuit.ElementName(netlist.ElementID(origin.ID)) + "_" + s.context.Label(i)
		default:
			continue
		}
		rank := s.filter.Rank(name)
		if rank >= 0 {
			chosen = append(chosen, heldParameter{i, name, rank})
		}
	}
	return chosen
}

// listModels sums each setting of a model over the elements that do not override it.
func (s *sensing) listModels() {
	places := map[string]int{}
	for _, card := range s.cards {
		if card == nil || card.Model == nil {
			continue
		}
		for _, setting := range s.settingsOf(card) {
			name := modelPrefix + card.Model.Name + ":" + setting.Names[0]
			if setting.Cards == kit.ElementCard || s.overrides(card, setting) {
				continue
			}
			rank := s.filter.Rank(name)
			if rank < 0 {
				continue
			}
			if _, listed := places[name]; !listed {
				places[name] = len(s.model.Parameters)
				s.add(rank, name, setting.Value)
			}
			// A preset on the element's card may override the model's value too. A module has none, and every new model costs it a program.
			n := modelNumberOf(card, setting)
			if len(card.Args) == 0 || s.isModule(card) {
				n = numberOf(card, setting)
			}
			p := &s.model.Parameters[places[name]]
			p.Shares = append(p.Shares, share{Of: s.measured(n, setting.Value), Value: 1})
		}
	}
}

func (s *sensing) overrides(card *netlist.Element, setting kit.Setting) bool {
	return setting.Cards == kit.EitherCard && slices.ContainsFunc(card.Args, func(arg netlist.Arg) bool { return slices.Contains(setting.Names, arg.Key) })
}

func (s *sensing) isModule(card *netlist.Element) bool {
	return card.Model != nil && private.Of(s.Circuit).Library().Module(card.Model.Type) != nil
}
