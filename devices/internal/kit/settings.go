package kit

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/netlist"
)

// Cards says on which cards a parameter may stand.
type Cards uint8

// The cards.
const (
	ElementCard Cards = 1 << iota
	ModelCard
	EitherCard = ElementCard | ModelCard
)

// Setting is a parameter that is one real number, so that an output can have a slope by it.
type Setting struct {
	// Names has the name and then its aliases.
	Names []string
	// Value is the one in force, or NaN if there is none.
	Value float64
	Cards Cards
	// MayBeZero is set if a card could give 0, which may be what having no value comes to.
	MayBeZero bool
}

// Settable is Parameters that can list their settings. Those of any other element are the numbers on its cards.
type Settable interface {
	Settings(card *netlist.Element) []Setting
}

// Settings implements Settable.
func (p *parameters[T]) Settings(*netlist.Element) (list []Setting) {
	for _, spec := range p.schema.Specs {
		if spec.IsReal {
			list = append(list, Setting{spec.Names, p.schema.Getter(spec.Names[0])(&p.values), p.cards, spec.Admits(0)})
		}
	}
	return list
}

// OfferParamsOf is like OfferParams, for parameters that only some cards take.
func OfferParamsOf[T any](cards Cards, d *Device, schema *param.Schema[T], values *T) {
	if d.Probed {
		d.Offers = append(d.Offers, Offer{Parameters: &parameters[T]{schema, *values, cards}})
	}
}

// WrittenSettings returns the last value of each key on an element's card and on its model's. Lists are left out.
func WrittenSettings(card *netlist.Element) (list []Setting) {
	add := func(args []netlist.Arg, cards Cards) {
		for k, arg := range args {
			isList := k+1 < len(args) && args[k+1].Key == "" && args[k+1].IsNumber
			if arg.Key != "" && arg.Key[0] != '.' && arg.IsNumber && !isList && !math.IsInf(arg.Value, 0) &&
				!slices.ContainsFunc(args[k+1:], func(later netlist.Arg) bool { return later.Key == arg.Key }) {
				list = append(list, Setting{Names: []string{arg.Key}, Value: arg.Value, Cards: cards})
			}
		}
	}
	add(card.Args, ElementCard)
	if card.Model != nil {
		add(card.Model.Args, ModelCard)
	}
	return list
}
