package fit

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/si"
	"github.com/pinch-sim/pinch/netlist"
)

// The significant digits of a value on a card, of one in a report, and of an error.
const cardDigits, reportDigits, errorDigits = 7, 5, 2

// spiceNumber writes a value as a deck would: 4.7k, 10meg, 0.25.
func spiceNumber(value float64, digits int) string {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(value, 'e', digits-1, 64), 64)
	prefix := si.Nearest(rounded)
	if prefix.SPICE == "a" || math.Abs(rounded) >= 0.1 && math.Abs(rounded) < 1 { // SPICE reads an a as amperes
		prefix = si.Prefix{}
	}
	return strconv.FormatFloat(rounded/prefix.Factor(), 'g', max(digits, 3), 64) + prefix.SPICE
}

// cardsAt returns the lines that give a deck the values at x. An element's line cannot be given again, so its values are comments.
func (f *fitter) cardsAt(x []float64) ([]string, error) {
	changes := f.changesAt(x)
	var cards, elements []string
	settings := map[string]string{} // by element
	for _, change := range changes {
		value := spiceNumber(change.Values[0], cardDigits)
		switch {
		case change.Kind == netlist.ParameterChange:
			cards = append(cards, ".param "+change.Key+"="+value)
		case change.Kind == netlist.OptionChange:
			cards = append(cards, ".temp "+value)
		case change.Kind == netlist.ElementChange:
			if settings[change.Target] == "" {
				elements = append(elements, change.Target)
			}
			settings[change.Target] += " " + strings.TrimPrefix(change.Key+"="+value, "=")
		}
	}
	before, err := f.outline.modelCards(nil)
	if err != nil {
		return nil, err
	}
	after, err := f.outline.modelCards(changes)
	for _, card := range after {
		isFitted := slices.ContainsFunc(changes, func(c netlist.Change) bool { return c.Kind == netlist.ModelChange && c.Target == card.name })
		if isFitted || !slices.Contains(before, card) && !card.varies {
			cards = append(cards, card.text)
		}
	}
	for _, name := range elements {
		cards = append(cards, "* on "+name+":"+settings[name])
	}
	return cards, err
}

type modelCard struct {
	name, text string
	// varies is set for a model within a subcircuit that has other values in other instances. The text is the first's.
	varies bool
}

// modelCards spells out the models that the elements use.
func (o *outline) modelCards(changes []netlist.Change) (cards []modelCard, err error) {
	seen := map[*netlist.Model]bool{}
	_, err = o.walk(changes, func(_ *netlist.Circuit, e *netlist.Element) {
		if e.Model == nil || seen[e.Model] {
			return
		}
		seen[e.Model] = true
		card := modelCard{name: e.Model.Name, text: ".model " + e.Model.Name + " " + e.Model.Type + "(" + argumentsText(e.Model.Args) + ")"}
		k := slices.IndexFunc(cards, func(other modelCard) bool { return other.name == card.name })
		if k < 0 {
			cards = append(cards, card)
		} else if cards[k].text != card.text {
			cards[k].varies = true
		}
	})
	return cards, err
}

// argumentsText gives each key its last value, in the place of its first.
func argumentsText(args []netlist.Arg) string {
	var keys, fields []string
	at := -1 // the field that a list goes on in
	for _, arg := range args {
		value := arg.Word
		if arg.IsNumber {
			value = spiceNumber(arg.Value, cardDigits)
		}
		if arg.Key == "" && arg.IsNumber && at >= 0 {
			fields[at] += "," + value
			continue
		}
		at = slices.Index(keys, arg.Key)
		if at < 0 || arg.Key == "" {
			at, keys, fields = len(keys), append(keys, arg.Key), append(fields, "")
		}
		fields[at] = strings.TrimPrefix(arg.Key+"="+value, "=")
	}
	return strings.Join(fields, " ")
}
