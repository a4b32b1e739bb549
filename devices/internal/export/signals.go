package export

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/wildcard"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// elementSignal matches i(name) and @name[quantity].
var elementSignal = regexp.MustCompile(`(?i)\bi\(([^()\s]+)\)|@([^\[\s]+)\[(\w+)\]`)

// leaves returns the names of the voltages, currents and quantities that a signal is made of.
func (w *writer) leaves(signal netlist.Signal) (names []string, err error) {
	tree := signal.Tree
	switch {
	case tree.Kind == expr.Call:
		for _, arg := range tree.Args {
			more, err := w.leaves(netlist.Signal{Tree: arg, Pos: signal.Pos})
			names = append(names, more...)
			if err != nil {
				return nil, err
			}
		}
	case tree.Kind != expr.Probe:
	case tree.String() == "v(*)" || tree.String() == "@*[branch]":
		names = []string{"all"}
	case wildcard.In(tree.Args[0].Name):
		return w.Expand(signal)
	case tree.Name == "v":
		for _, node := range tree.Args {
			names = append(names, "v("+node.Name+")")
		}
	default:
		names = []string{tree.String()}
	}
	return names, err
}

// outputCards returns the cards that name signals, under pinch's names.
func (w *writer) outputCards() (cards []netlist.Line, err error) {
	c := w.Circuit
	add := func(keyword string, signals []netlist.Signal) {
		for _, signal := range signals {
			names, failure := w.leaves(signal)
			if signal.Part != "" && keyword != ".save" {
				names = []string{signal.Name}
			}
			for _, name := range names {
				cards = append(cards, netlist.Line{Text: keyword + " " + name, Pos: signal.Pos})
			}
			if failure != nil {
				err = failure
			}
		}
	}
	if len(c.Saves) > 0 && !slices.ContainsFunc(c.Saves, func(s netlist.Signal) bool { return !s.Extra }) {
		cards = append(cards, netlist.Line{Text: ".save all"})
	}
	add(".save", c.Saves)
	for _, table := range c.Prints {
		for _, analysis := range c.Analyses {
			hasOwnResults := analysis.Transfer != netlist.Transfer{}
			if table.Analysis == analysis.Kind || table.Analysis == "" && !hasOwnResults {
				add(".print "+analysis.Kind, table.Signals)
			}
		}
	}
	for _, card := range c.Fouriers {
		add(".four "+number(card.Fundamental), card.Signals)
	}
	for _, line := range c.Measures {
		cards = append(cards, netlist.Line{Text: ".meas " + line.Text, Pos: line.Pos})
	}
	if len(w.Deck.Script) > 0 {
		cards = slices.Concat(cards, []netlist.Line{{Text: ".control"}}, w.Deck.Script, []netlist.Line{{Text: ".endc"}})
	}
	return cards, err
}

// signalOf returns the element and the quantity that a match of elementSignal names.
func (w *writer) signalOf(text string) (id netlist.ElementID, quantity string, ok bool) {
	parts := elementSignal.FindStringSubmatch(strings.ToLower(text))
	quantity = parts[3]
	if quantity == "" || quantity == "current" {
		quantity = "i"
	} else if quantity == "p" {
		quantity = "power"
	}
	id, ok = w.Circuit.Element(parts[1] + parts[2])
	return id, quantity, ok
}

func (w *writer) findWanted() error {
	cards, err := w.outputCards()
	for _, card := range cards {
		for _, text := range elementSignal.FindAllString(card.Text, -1) {
			if id, quantity, ok := w.signalOf(text); ok {
				w.wanted[id] = append(w.wanted[id], quantity)
			}
		}
	}
	return err
}

func (w *writer) writeSignals() error {
	cards, err := w.outputCards()
	written := map[string]bool{}
	for _, card := range cards {
		text := elementSignal.ReplaceAllStringFunc(card.Text, func(text string) string {
			id, quantity, ok := w.signalOf(text)
			device, isBuiltIn := w.builtIn[id]
			switch {
			case ok && w.formulas[id] && text[0] != '@':
				return "i(" + w.nameOf(id) + ")"
			case !ok:
				return text
			case !isBuiltIn && text[0] == '@': // ngspice knows x1.r1 only as r.x1.r1
				return "@" + w.nameOf(id) + text[strings.IndexByte(text, '['):]
			case !isBuiltIn:
				return "i(" + w.nameOf(id) + ")"
			case !slices.Contains(device.signals, quantity):
				err = card.Pos.Wrap(fmt.Errorf("%s cannot be exported: only a device's states and its port's quantities become nodes", text))
			}
			return "v(" + device.name + ".out_" + quantity + ")"
		})
		if !written[text] {
			written[text] = strings.HasPrefix(text, ".")
			fmt.Fprintln(&w.commands, text)
		}
	}
	return err
}
