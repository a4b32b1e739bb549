package schematic

import (
	"errors"
	"fmt"
	"path"
	"slices"
	"strings"
	"unicode"
)

// gateTerminals is the number of nodes of every A element. The last is their common return.
const gateTerminals = 8

func (p *part) wrap(err error) error { return p.place.errorf("%s: %w", p.name(), err) }

func (p *part) prefix() string { return strings.ToUpper(p.attribute("prefix")) }

// letter returns the kind of element that the part is.
func (p *part) letter() byte { return (p.prefix() + "X")[0] }

// isJumper tells the part that gives one net two names.
func (p *part) isJumper() bool { return p.letter() == 'J' && len(p.symbol.pins) == 2 }

// isBlock tells a part that stands for another schematic: nothing says what else it would be.
func (p *part) isBlock() bool {
	value := p.attribute("value")
	namesModel := p.attribute("spicemodel") != "" || value != "" && !strings.Contains(value, "=")
	return p.prefix() == "" || p.letter() == 'X' && !namesModel
}

// elementName puts the letter of its kind before a part's name, as LTspice does.
func elementName(letter byte, name string) string {
	name = plainName(name)
	switch {
	case letter == 'X':
		return "X" + name
	case unicode.ToUpper(rune(name[0])) == rune(letter):
		return name
	}
	return string(letter) + "§" + name
}

// nodeNames returns the nodes of one of the copies of a part, with those that its symbol does not show.
func (p *part) nodeNames(n *nets, index, copies int) ([]string, error) {
	if p.letter() == 'A' {
		return p.gateNodes(n, index, copies)
	}
	var nodes []string
	for _, pin := range p.symbol.pins {
		more, err := n.nodesAt(p, pin, index, copies)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, more...)
	}
	switch {
	case p.letter() == 'M' && len(nodes) == 3: // the body is at the source
		nodes = append(nodes, nodes[2])
	case p.letter() == 'Q' && len(nodes) == 3: // the substrate is at ground
		nodes = append(nodes, ground)
	}
	return nodes, nil
}

// gateNodes ties the terminals that are not used to the common one, and that to ground if it is open.
func (p *part) gateNodes(n *nets, index, copies int) ([]string, error) {
	nodes := make([]string, gateTerminals)
	nodes[gateTerminals-1] = ground
	for _, pin := range p.symbol.pins {
		if pin.order < 1 || pin.order > gateTerminals {
			return nil, fmt.Errorf("its symbol has a pin numbered %d, but an A element has %d", pin.order, gateTerminals)
		}
		if n.open[n.piece(p.position(pin.at))] {
			continue
		}
		at, err := n.nodesAt(p, pin, index, copies)
		if err != nil {
			return nil, err
		}
		nodes[pin.order-1] = at[0]
	}
	for k := range nodes {
		if nodes[k] == "" {
			nodes[k] = nodes[gateTerminals-1]
		}
	}
	return nodes, nil
}

var libraryExtensions = []string{".lib", ".sub", ".mod", ".cir", ".ckt", ".inc", ".net", ".txt", ".sp", ".spi", ".spice"}

// values returns what follows a part's nodes, and the library that its symbol names, if any.
func (p *part) values() (values []string, library string) {
	model, value, value2 := p.attribute("spicemodel"), p.attribute("value"), p.attribute("value2")
	library = p.attribute("modelfile")
	if p.letter() == 'X' && model != "" {
		first, _ := cutWord(value2)
		namesSubcircuit := first != "" && !strings.Contains(value2, "=") || first != "" && first == value
		switch {
		case slices.Contains(libraryExtensions, strings.ToLower(path.Ext(model))), library == "" && namesSubcircuit:
			// A vendor's part: SpiceModel is the library, Value is only shown, and Value2 is netlisted.
			library, model = model, ""
			if first != "" && !strings.Contains(first, "=") {
				value = ""
			}
		case !strings.Contains(value, "="): // a caption
			value = ""
		}
	}
	values = []string{model, value, value2, p.attribute("spiceline"), p.attribute("spiceline2")}
	return slices.DeleteFunc(values, func(text string) bool { return text == "" }), library
}

// blockValues returns the call of a block's subcircuit.
func (p *part) blockValues(subcircuit string) []string {
	values := []string{subcircuit}
	for _, name := range []string{"value", "value2", "spiceline", "spiceline2"} {
		text := p.attribute(name)
		if !strings.Contains(text, "=") {
			continue
		}
		if len(values) == 1 && !strings.HasPrefix(strings.ToLower(text), "params:") {
			values = append(values, "params:")
		}
		values = append(values, text)
	}
	return values
}

// elements returns the cards of a part: one, or one for each of an array such as R[0:7].
func (p *part) elements(n *nets, values []string, budget *budget) (cards []string, err error) {
	if p.name() == "" {
		return nil, errors.New("the part has no name (InstName)")
	}
	if p.letter() < 'A' || p.letter() > 'Z' {
		return nil, fmt.Errorf("parts with the prefix %s are not supported", p.prefix())
	}
	names, err := expandBus(p.name())
	if err != nil {
		return nil, err
	}
	for index, name := range names {
		nodes, err := p.nodeNames(n, index, len(names))
		if err != nil {
			return nil, err
		}
		if err := budget.spend(len(nodes) + 1); err != nil {
			return nil, err
		}
		cards = append(cards, strings.Join(slices.Concat([]string{elementName(p.letter(), name)}, nodes, values), " "))
	}
	return cards, nil
}

// semiconductors gives, for the letter of an element, the models that need no card and LTspice's library of others.
var semiconductors = map[byte]struct {
	models  []string
	library string
}{
	'D': {[]string{"D"}, "standard.dio"},
	'Q': {[]string{"NPN", "PNP"}, "standard.bjt"},
	'M': {[]string{"NMOS", "PMOS"}, "standard.mos"},
	'J': {[]string{"NJF", "PJF"}, "standard.jft"},
}
