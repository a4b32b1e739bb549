package devices

import (
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/netlist"
)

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
