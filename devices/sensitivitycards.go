package devices

import (
	"slices"
	"strconv"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/netlist"
)

// number names one value that an element is built from, or is evaluated at.
type number struct {
	element netlist.ElementID
	field   field
	index   int
	key     string
}

type field uint8

const (
	noField       field = iota
	argField            // the element's Args[index]
	modelArgField       // its model's
	constantField       // its formula's Constants[index]
	copiesField         // its Multiplier
	keyField            // a further key= on its card
	modelKeyField       // and on its model's
	unknownField        // the unknown index
)

// keyOn returns the name that a card has for the number, or "".
func (n number) keyOn(card *netlist.Element) string {
	switch n.field {
	case argField:
		return card.Args[n.index].Key
	case modelArgField:
		return card.Model.Args[n.index].Key
	}
	return n.key
}

// valueOn returns that of a number which visitNumbers has given.
func (n number) valueOn(card *netlist.Element) float64 {
	switch n.field {
	case argField:
		return card.Args[n.index].Value
	case modelArgField:
		return card.Model.Args[n.index].Value
	case constantField:
		return card.Formula.Constants[n.index]
	}
	return card.Multiplier
}

// visitNumbers calls visit for all that a card holds.
func visitNumbers(card *netlist.Element, visit func(n number, value float64)) {
	visit(number{element: card.ID, field: copiesField}, card.Multiplier)
	for k, arg := range card.Args {
		visit(number{element: card.ID, field: argField, index: k}, arg.Value)
	}
	for k := 0; card.Model != nil && k < len(card.Model.Args); k++ {
		visit(number{element: card.ID, field: modelArgField, index: k}, card.Model.Args[k].Value)
	}
	for k := 0; card.Formula != nil && k < len(card.Formula.Constants); k++ {
		visit(number{element: card.ID, field: constantField, index: k}, card.Formula.Constants[k])
	}
}

// visitReferences calls a function for each node that a card names, and another for its own ID and each that it names.
func visitReferences(card *netlist.Element, node func(*netlist.NodeID), element func(*netlist.ElementID)) {
	element(&card.ID)
	for k := range card.Nodes {
		node(&card.Nodes[k])
	}
	for k := range card.Controls {
		element(&card.Controls[k])
	}
	for k := 0; card.Formula != nil && k < len(card.Formula.Inputs); k++ {
		in := &card.Formula.Inputs[k]
		if in.IsCurrent {
			element(&in.Element)
		} else {
			node(&in.Plus)
			node(&in.Minus)
		}
	}
}

// mainKeys are the names of the value of an R, C, L, K or linear controlled source.
func mainKeys(kind byte) []string {
	switch kind {
	case 'r':
		return []string{netlist.MainValue, "r", "resistance"}
	case 'c':
		return []string{netlist.MainValue, "c", "cap", "capacitance"}
	case 'l':
		return []string{netlist.MainValue, "l", "inductance"}
	case 'e', 'f', 'g', 'h', 'k':
		return []string{netlist.MainValue, "gain", "k"}
	}
	return nil
}

// mainNumber returns that value, or the zero number if the card has none.
func mainNumber(card *netlist.Element) (main number) {
	keys, isFirst := mainKeys(card.Kind), true
	for k := 0; k < len(card.Args) && keys != nil && card.Formula == nil; k++ {
		arg := card.Args[k]
		if arg.IsNumber && (arg.Key == "" && isFirst || slices.Contains(keys, arg.Key)) {
			main = number{element: card.ID, field: argField, index: k}
		}
		isFirst = isFirst && !arg.IsNumber
	}
	return main
}

// cloneCard shares only the model and the formula's tree.
func cloneCard(e *netlist.Element) *netlist.Element {
	card := *e
	card.Nodes, card.Controls, card.Args = slices.Clone(e.Nodes), slices.Clone(e.Controls), slices.Clone(e.Args)
	if e.Formula != nil {
		formula := *e.Formula
		formula.Inputs, formula.Constants = slices.Clone(formula.Inputs), slices.Clone(formula.Constants)
		card.Formula = &formula
	}
	return &card
}

func numberArg(key string, value float64) netlist.Arg {
	return netlist.Arg{Key: key, Word: strconv.FormatFloat(value, 'g', -1, 64), Value: value, IsNumber: true}
}

// readCards walks the circuit again, unless that has been done.
func (s *sensing) readCards() (err error) {
	if s.walked != nil {
		return nil
	}
	if s.walked, err = s.Circuit.Again(); err != nil {
		return err
	}
	s.cards = make([]*netlist.Element, len(s.plain))
	return s.walked.Walk(func(e *netlist.Element) error {
		card := cloneCard(e)
		s.applySettings(card)
		s.cards[e.ID] = card
		if e.Kind == 'k' {
			s.couplings = append(s.couplings, card)
		}
		return nil
	})
}

// applySettings adds what a program has set to the end of a card, where it overrides the deck's values.
func (n *Network) applySettings(card *netlist.Element) {
	switch id := card.ID; {
	case n.isAdjusted(id) && card.Kind == 'r': // whatever its model and temperature
		card.Model, card.Args = nil, []netlist.Arg{numberArg("", n.stamps[id].Value)}
	case n.isAdjusted(id):
		card.Args = append(card.Args, numberArg(netlist.MainValue, n.stamps[id].Value))
	case n.sources.IsSet(id):
		card.Args = append(card.Args, numberArg("dc", n.sourceValue(id, "dc")))
	case n.retuned[id] != nil:
		for _, arg := range n.context.Live.Controls[id].Card.Args {
			if arg.Key != "" && !slices.Contains(card.Args, arg) {
				card.Args = append(card.Args, arg)
			}
		}
	}
}

// sourceValue returns dc, acmag or acphase of an independent source.
func (n *Network) sourceValue(id netlist.ElementID, name string) float64 {
	return lastOffer(n.offers[id], name).Read(0, nil)
}

// editor changes the numbers of cards. Elements that shared a model share the changed one, so it is read once.
type editor struct {
	controls map[netlist.ElementID]*kit.Control
	models   map[modelEdit]*netlist.Model
}

type modelEdit struct {
	model *netlist.Model
	number
	value float64
}

func (s *sensing) newEditor() *editor {
	return &editor{s.context.Live.Controls, map[modelEdit]*netlist.Model{}}
}

// with returns a clone of a card, in which a number has a value.
func (e *editor) with(card *netlist.Element, n number, value float64) *netlist.Element {
	card = cloneCard(card)
	switch n.field {
	case argField:
		card.Args[n.index] = numberArg(card.Args[n.index].Key, value)
	case constantField:
		card.Formula.Constants[n.index] = value
	case copiesField:
		card.Multiplier = value
	case keyField:
		card.Args = e.withKey(card.Args, n, value)
	case modelArgField, modelKeyField:
		card.Model = e.modelWith(card.Model, n, value)
	}
	return card
}

// isStart reports whether a key gives an element's initial state, as r0 does too.
func (e *editor) isStart(id netlist.ElementID, key string) bool {
	return e.controls[id] != nil && slices.Contains(e.controls[id].Starts, key)
}

// withKey may change args. A start takes the place of r0, with which it cannot stand.
func (e *editor) withKey(args []netlist.Arg, n number, value float64) []netlist.Arg {
	if e.isStart(n.element, n.key) {
		args = slices.DeleteFunc(args, func(arg netlist.Arg) bool { return arg.Key == "r0" })
	}
	return append(args, numberArg(n.key, value))
}

func (e *editor) modelWith(model *netlist.Model, n number, value float64) *netlist.Model {
	edit := modelEdit{model, n, value}
	edit.element = 0
	if e.models[edit] == nil {
		changed := *model
		changed.Args = slices.Clone(model.Args)
		if n.field == modelArgField {
			changed.Args[n.index] = numberArg(changed.Args[n.index].Key, value)
		} else {
			changed.Args = e.withKey(changed.Args, n, value)
		}
		e.models[edit] = &changed
	}
	return e.models[edit]
}
