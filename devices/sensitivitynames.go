package devices

import (
	"maps"
	"math"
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
	chosen, instances := s.chosenElements(), false
	for k, isChosen := range chosen {
		id := netlist.ElementID(k)
		if !isChosen {
			continue
		}
		name := s.Circuit.ElementName(id)
		if s.plain[id] != nil {
			s.listResistor(name, s.plain[id])
			continue
		}
		if err := s.readCards(); err != nil {
			return err
		}
		if s.cards[id] == nil {
			instances = true
		} else {
			s.listElement(name, s.cards[id])
		}
	}
	s.listHeld()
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

// chosenElements marks those that may have a parameter which the filter chooses.
func (s *sensing) chosenElements() []bool {
	chosen := make([]bool, len(s.plain))
	for name := range s.filter.Names() {
		for end := len(name); end > 0; end = strings.LastIndexAny(name[:end], ":_") {
			if id, ok := s.Circuit.Element(name[:end]); ok {
				chosen[id] = true
			}
		}
	}
	for k := 0; k < len(chosen) && s.filter.HasPatterns(); k++ {
		chosen[k] = chosen[k] || s.filter.MayMatch(s.Circuit.ElementName(netlist.ElementID(k)))
	}
	return chosen
}

func (s *sensing) listResistor(name string, stamp *kit.Stamp) {
	ohms, copies, resistance := stamp.Value, stamp.Factor, -1
	list := func(name string, value, factor float64) {
		rank := s.filter.Rank(name)
		if rank < 0 {
			return
		}
		if resistance < 0 {
			resistance = s.resistance(stamp)
		}
		s.add(rank, name, value, share{Of: resistance, Value: factor})
	}
	if copies != 1 {
		copies /= s.Circuit.Copies(stamp.Element)
	}
	list(name, ohms, 1)
	list(name+"_m", copies, -ohms/copies)
	list(name+"_scale", 1, ohms)
	if s.bias.Frequencies != nil {
		rank := s.filter.Rank(name + "_ac")
		if rank >= 0 {
			s.add(rank, name+"_ac", ohms, share{Of: s.known(s.resistorTerms(stamp)[1]), Value: 1})
		}
	}
}

func (s *sensing) listElement(name string, card *netlist.Element) {
	list := func(suffix string, n number, value float64) {
		rank := s.filter.Rank(name + suffix)
		if rank >= 0 {
			s.add(rank, name+suffix, value, share{Of: s.measured(n, value), Value: 1})
		}
	}
	byKey := func(key string) number { return number{element: card.ID, field: keyField, key: key} }
	switch main := mainNumber(card); {
	case main.field != noField && strings.IndexByte("efgh", card.Kind) >= 0:
		list("_gain", main, card.Args[main.index].Value)
	case main.field != noField:
		list("", main, card.Args[main.index].Value)
		if card.Kind == 'r' && s.bias.Frequencies != nil && !slices.ContainsFunc(card.Args, func(arg netlist.Arg) bool { return arg.Key == "ac" }) {
			list("_ac", byKey("ac"), card.Args[main.index].Value)
		}
	case s.SourceSetter(card.ID) != nil:
		list("", byKey("dc"), s.sourceValue(card.ID, "dc"))
		for _, key := range [...]string{"acmag", "acphase"} {
			if s.bias.Frequencies != nil {
				list("_"+key, byKey(key), s.sourceValue(card.ID, key))
			}
		}
	}
	for _, setting := range s.settingsOf(card) {
		separator := ":"
		if setting.Cards == kit.ElementCard {
			separator = "_"
		}
		list(separator+setting.Names[0], numberOf(card, setting), setting.Value)
	}
	rank, around := s.filter.Rank(name+"_m"), s.Circuit.Copies(card.ID)
	if rank >= 0 {
		s.add(rank, name+"_m", card.Multiplier/around, share{Of: s.measured(number{element: card.ID, field: copiesField}, card.Multiplier), Value: around})
	}
}

// numberOf returns the number that changes a setting for one element.
func numberOf(card *netlist.Element, setting kit.Setting) number {
	if setting.Cards == kit.ModelCard {
		return modelNumberOf(card, setting)
	}
	return numberAmong(card.Args, setting, number{element: card.ID, field: keyField}, argField)
}

func modelNumberOf(card *netlist.Element, setting kit.Setting) number {
	return numberAmong(card.Model.Args, setting, number{element: card.ID, field: modelKeyField}, modelArgField)
}

// numberAmong returns the last of args that gives a setting its value, as the field written; or else added, with its key.
func numberAmong(args []netlist.Arg, setting kit.Setting, added number, written field) number {
	for k, arg := range slices.Backward(args) {
		if slices.Contains(setting.Names, arg.Key) && arg.Value == setting.Value {
			return number{element: added.element, field: written, index: k}
		}
	}
	added.key = setting.Names[0]
	return added
}

// settingsOf returns those that have a value, apart from the main one.
func (s *sensing) settingsOf(card *netlist.Element) (settings []kit.Setting) {
	offers := s.retuned[card.ID]
	if offers == nil {
		offers = s.offers[card.ID]
	}
	isListed := false
	for _, offer := range offers {
		if settable, ok := offer.Parameters.(kit.Settable); ok {
			settings, isListed = append(settings, settable.Settings(card)...), true
		}
	}
	named := func(cards kit.Cards, name string) int {
		return slices.IndexFunc(settings, func(s kit.Setting) bool { return s.Cards == cards && s.Names[0] == name })
	}
	if !isListed {
		main := append(mainKeys(card.Kind), netlist.MainValue, "dc", "ac", "acmag", "acphase")
		if card.Kind == 'r' {
			main = mainKeys('r') // its ac= is a resistance of its own
		}
		settings = slices.DeleteFunc(kit.WrittenSettings(card), func(s kit.Setting) bool { return s.Cards == kit.ElementCard && slices.Contains(main, s.Names[0]) })
		if (strings.IndexByte("rcl", card.Kind) >= 0 || card.Formula != nil) && named(kit.ElementCard, "scale") < 0 {
			settings = append(settings, kit.Setting{Names: []string{"scale"}, Value: 1, Cards: kit.ElementCard})
		}
	}
	// The temperatures of SPICE's own devices default to the circuit's.
	temp, rise, nominal := named(kit.ElementCard, "temp"), named(kit.ElementCard, "dtemp"), named(kit.ModelCard, "tnom")
	if temp >= 0 && rise >= 0 && math.IsNaN(settings[temp].Value) {
		settings[temp].Value = s.Circuit.Options.Temp + settings[rise].Value
	}
	if nominal >= 0 && math.IsNaN(settings[nominal].Value) {
		settings[nominal].Value = s.Circuit.Options.TNom
	}
	for k, setting := range settings {
		if math.IsNaN(setting.Value) && setting.MayBeZero {
			settings[k].Value = 0 // the bench tells whether that holds
		}
	}
	return slices.DeleteFunc(settings, func(s kit.Setting) bool { return math.IsNaN(s.Value - s.Value) })
}

// listHeld lists the states, and the nodes that are held.
func (s *sensing) listHeld() {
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
			s.add(rank, name, s.bias.Held[i], share{Of: s.heldValue(i), Value: 1})
		}
	}
}

// listModels sums each setting of a model over the elements that do not override it.
func (s *sensing) listModels() {
	places := map[string]int{}
	for id := range netlist.ElementID(len(s.plain)) {
		card := s.cards[id]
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
