package crossbar

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/pinch-sim/pinch/devices"
)

// card is a model's type and the text of its parameters.
type card struct{ kind, parameters string }

// cards holds an array's models. One that the array lacks has no kind.
type cards struct{ memory, access, readout card }

func memristorKinds() (kinds []string) {
	for _, model := range devices.Models() {
		if slices.ContainsFunc(model.Parameters, func(p devices.Parameter) bool { return p.Names[0] == "freeze" }) {
			kinds = append(kinds, model.Names...)
		}
	}
	return kinds
}

// parseCard takes apart "kind(parameters)", with or without the brackets.
func parseCard(what, text string, kinds ...string) (card, error) {
	if strings.ContainsFunc(text, unicode.IsControl) || strings.ContainsAny(text, ";$") || strings.Contains(text, "//") {
		return card{}, refuse("the %s %q must be one line, without comments", what, text)
	}
	text = strings.TrimSpace(text)
	end := strings.IndexAny(text+" ", " (")
	c := card{strings.ToLower(text[:end]), strings.TrimSpace(text[end:])}
	if strings.HasPrefix(c.parameters, "(") && strings.HasSuffix(c.parameters, ")") {
		c.parameters = c.parameters[1 : len(c.parameters)-1]
	}
	return c, checkChoice(what, c.kind, kinds...)
}

func (a *Array) cards() (c cards, err error) {
	if a.Model != "" {
		if c.memory, err = parseCard("memristor model", a.Model, memristorKinds()...); err != nil {
			return c, err
		}
	}
	switch a.Cell {
	case Transistor:
		c.access, err = parseCard("transistor model", cmp.Or(a.Access, "nmos(vto=0.5 kp=2m)"), "nmos")
	case Diode:
		c.access, err = parseCard("diode model", cmp.Or(a.Access, "d(is=1p)"), "d")
	case Selector:
		c.access, err = parseCard("selector model", cmp.Or(a.Access, "d(is=1n n=2)"), "d")
	case AntiSeries:
		c.access, err = parseCard("memristor model", cmp.Or(a.Access, a.Model), memristorKinds()...)
	}
	if err != nil {
		return c, err
	}
	switch a.Readout {
	case Summer:
		c.readout, err = parseCard("summer model", cmp.Or(a.ReadoutModel, "summer(rf="+strconv.FormatFloat(a.Load, 'g', -1, 64)+")"), "summer")
	case Neuron:
		c.readout, err = parseCard("neuron model", cmp.Or(a.ReadoutModel, "lif"), "lif")
	}
	return c, err
}
