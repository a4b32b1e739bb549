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

// settingsOf returns an element's that have a value, apart from its main one.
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
	if !isListed {
		return writtenSettings(card)
	}
	for k := range settings {
		if math.IsNaN(settings[k].Value) {
			settings[k].Value = s.likelyValue(card, settings[k], settings)
		}
	}
	return slices.DeleteFunc(settings, func(s kit.Setting) bool { return math.IsNaN(s.Value - s.Value) })
}

// valueOf returns that of one of some settings, or NaN.
func valueOf(settings []kit.Setting, cards kit.Cards, name string) float64 {
	k := slices.IndexFunc(settings, func(s kit.Setting) bool { return s.Cards == cards && s.Names[0] == name })
	if k < 0 {
		return math.NaN()
	}
	return settings[k].Value
}

// likelyValue returns what a setting that no card gives comes to, or NaN. If that is wrong, the bench finds a jump and no slope.
func (s *sensing) likelyValue(card *netlist.Element, setting kit.Setting, all []kit.Setting) float64 {
	options, name, isOwn := &s.Circuit.Options, setting.Names[0], setting.Cards == kit.ElementCard
	ofModel := valueOf(all, kit.ModelCard, name)
	switch {
	case isOwn && name == "temp":
		return options.Temp + valueOf(all, kit.ElementCard, "dtemp")
	case setting.Cards == kit.ModelCard && name == "tnom":
		return options.TNom
	case isOwn && !math.IsNaN(ofModel):
		return ofModel
	case isOwn && card.Kind == 'm' && name == "l":
		return options.DefL
	case isOwn && card.Kind == 'm' && name == "w":
		return options.DefW
	case setting.MayBeZero:
		return 0
	}
	return math.NaN()
}

// writtenSettings returns those of an element that does not list them: what its cards give, and its scale if it has one.
func writtenSettings(card *netlist.Element) []kit.Setting {
	main := mainKeys(card.Kind)
	if card.Kind == 'v' || card.Kind == 'i' {
		main = []string{netlist.MainValue, "dc", "ac", "acmag", "acphase"}
	}
	settings := slices.DeleteFunc(kit.WrittenSettings(card), func(s kit.Setting) bool { return s.Cards == kit.ElementCard && slices.Contains(main, s.Names[0]) })
	hasScale := strings.IndexByte("rcl", card.Kind) >= 0 || card.Formula != nil
	if hasScale && math.IsNaN(valueOf(settings, kit.ElementCard, "scale")) {
		settings = append(settings, kit.Setting{Names: []string{"scale"}, Value: 1, Cards: kit.ElementCard})
	}
	return settings
}
