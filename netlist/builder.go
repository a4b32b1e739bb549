package netlist

import (
	"fmt"
	"slices"
	"strings"
)

// Builder makes a deck from a program. Deck gives it to the solver as it is, and Text prints it.
//
// Each call but Cards adds one card, whatever its arguments hold. The first argument that cannot
// stand on a card is the error of Deck and Text. Faults in the circuit, such as a missing model,
// show when it is run, at the line that the card has in Text.
type Builder struct {
	name, title string
	records     recordWriter
	card        []byte // the one being made
	err         error
}

// NewBuilder starts a deck. Errors cite name as its file, and includes are looked for beside it.
func NewBuilder(name, title string) *Builder { return &Builder{name: name, title: asOneLine(title)} }

// Element adds a device, or an instance of a subcircuit. The first letter of its name is its kind.
//
//	b.Element("r1", []string{"in", "out"}, netlist.Value(1e3))
//	b.Element("n1", []string{"out", "0"}, netlist.Word("cell"), netlist.Param("x0", 0.1))
func (b *Builder) Element(name string, nodes []string, fields ...Field) {
	b.card = b.card[:0]
	b.addName(name)
	if b.err == nil && !isLetter(b.card[0]) {
		b.refuse("the element name %q must start with the letter of its kind", name)
	}
	for _, node := range nodes {
		b.addName(node)
	}
	switch {
	case b.err != nil:
	case isPackable(b.card[0], len(nodes), fields):
		b.addPacked(fields)
	default:
		b.addFields(fields)
		b.records.addText(b.card)
	}
}

// Model adds a .model card of a type such as "hp" or "nmos".
func (b *Builder) Model(name, kind string, parameters ...Field) {
	b.card = append(b.card[:0], ".model"...)
	b.addName(name)
	b.addName(kind)
	b.card = append(b.card, '(')
	b.addFields(parameters)
	b.records.addText(append(b.card, ')'))
}

// Subcircuit defines one with default parameters. It holds the cards that body adds.
func (b *Builder) Subcircuit(name string, ports []string, parameters []Field, body func()) {
	b.card = append(b.card[:0], ".subckt"...)
	b.addName(name)
	for _, port := range ports {
		b.addName(port)
	}
	b.addFields(parameters)
	b.records.addText(b.card)
	body()
	b.records.addText([]byte(".ends"))
}

// builderCommands are the dot cards that stand alone: none opens a block or reads a file.
var builderCommands = []string{
	"op", "dc", "ac", "tran", "noise", "tf", "sens", "four", "step", "temp",
	"save", "print", "meas", "ic", "nodeset", "options", "param", "func", "global",
}

// Command adds a dot card: an analysis, or one such as .save, .ic, .options or .param.
//
//	b.Command("tran", netlist.Value(1e-6), netlist.Value(1e-3), netlist.Word("uic"))
func (b *Builder) Command(keyword string, fields ...Field) {
	bare := strings.ToLower(strings.TrimPrefix(keyword, "."))
	if !slices.Contains(builderCommands, bare) {
		b.refuse("there is no command %q; the choices are "+strings.Join(builderCommands, ", "), keyword)
	}
	b.card = append(append(b.card[:0], '.'), bare...)
	b.addFields(fields)
	b.records.addText(b.card)
}

// Comment adds one line of comment, or an empty line if there is no text.
func (b *Builder) Comment(text string) {
	if text != "" {
		text = "* " + asOneLine(text)
	}
	b.records.addText([]byte(text))
}

// Cards adds lines of a deck unchanged, such as a vendor's subcircuit or an .include.
// They can do all that a deck can, so put no name that others chose into them.
func (b *Builder) Cards(text string) {
	text = strings.TrimSpace(text)
	if text != "" {
		b.records.addText([]byte(text))
	}
}

// Line returns the line at which the next card will start. With it a program can tell which of its cards an Error is about.
func (b *Builder) Line() int { return firstCardLine + int(b.records.lines) }

// Text prints the deck as it stands. Read again, it gives the same circuit, to the last digit.
func (b *Builder) Text() ([]byte, error) {
	if b.err != nil {
		return nil, b.err
	}
	return append(b.records.written(b.title).print(), ".end\n"...), nil
}

// Deck returns the deck as it stands. Cards that are added later do not change it.
func (b *Builder) Deck() (*Deck, error) {
	if b.err != nil {
		return nil, b.err
	}
	file := &source{path: b.name, built: b.records.written(b.title)}
	file.cardTexts = file.built.chunks
	deck := Reader{}.newDeck(file)
	deck.Title = b.title
	cards := make([]card, 0, b.records.cards)
	for r := range file.built.all {
		if r.packed {
			cards = append(cards, card{text: r.text, source: file, line: r.line, packed: true})
			continue
		}
		more, err := r.cards(file)
		if err != nil {
			return nil, err
		}
		cards = append(cards, deck.untilEnd(more)...)
	}
	if err := newLoader(deck).loadCards(cards, nil); err != nil {
		return nil, err
	}
	for _, included := range deck.sources[1:] {
		deck.warnOfForeignSuffixes(included)
	}
	return deck, nil
}

// refuse keeps the first fault. Copying the text lets callers keep their strings off the heap.
func (b *Builder) refuse(format, text string) {
	if b.err == nil {
		b.err = &Error{Err: fmt.Errorf("%s:%d: "+format, b.name, b.Line(), strings.Clone(text))}
	}
}
