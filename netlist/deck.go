// Package netlist reads SPICE decks. Load or Parse gives a Deck, the cards of
// all its files, and a Builder makes one from a program. Deck.Elaborate gives a Circuit,
// whose Walk visits every element with subcircuits expanded and parameters evaluated.
//
// Every error that the input causes is an *Error with the card's place.
package netlist

import (
	"cmp"
	"errors"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/textfile"
	"github.com/pinch-sim/pinch/netlist/expr"
	"github.com/pinch-sim/pinch/netlist/internal/search"
)

// Limits that are checked before memory is spent on a deck.
const (
	maxIncludeDepth = 64
	maxIncludes     = 100_000
	maxNesting      = 200        // subcircuits within subcircuits
	maxElements     = 50_000_000 // after expansion
	maxInlinedNodes = 2_000_000  // in one expression, after its .func calls are expanded
)

// Deck is a netlist with its includes read. It is never changed, so any number
// of simulations may share it.
type Deck struct {
	// Title is the first line, or the text of a .title card.
	Title string
	// Files lists the deck's own path and then every file that it includes.
	Files []string
	// Script holds the lines of the .control blocks.
	Script []Line
	// Warnings tell of text that was read in one of several possible ways, or not at all.
	Warnings []*Error

	sharedInputs
	dialect expr.Dialect
	top     *subcircuit
	sources []*source
	hdl     hdl
	search  *search.Path
	stepped bool // set by ForSweep
	// versions are the top levels of a deck with .alter, its own first.
	versions   []*subcircuit
	firstAlter Pos
}

// Line is a line of text and its place.
type Line struct {
	Text string
	Pos  Pos
}

// Reader reads decks in a dialect. The zero Reader reads them as plain ngspice does,
// except that an LTspice schematic, or a netlist that LTspice wrote, has the dialect LTspice.
type Reader struct {
	Dialect expr.Dialect
	// LibraryPath lists more folders in which to seek symbols, libraries and data files, separated as in PATH.
	LibraryPath string
}

// Load reads the deck at path with the zero Reader.
func Load(path string) (*Deck, error) { return Reader{}.Load(path) }

// Parse reads a deck from memory with the zero Reader.
func Parse(name string, text []byte) (*Deck, error) { return Reader{}.Parse(name, text) }

// Load reads the deck at path. The files in more continue it, and have no title.
func (r Reader) Load(path string, more ...string) (*Deck, error) {
	text, err := readText(path)
	if err != nil {
		return nil, &Error{Err: err}
	}
	return r.parse(path, text, more)
}

// Parse reads a deck from memory. Errors cite name, and includes are looked for beside it.
func (r Reader) Parse(name string, text []byte) (*Deck, error) {
	decoded, err := textfile.Decode(slices.Clone(text))
	if err != nil {
		return nil, &Error{Err: cannotRead(name, err)}
	}
	return r.parse(name, decoded, nil)
}

func (r Reader) parse(name, text string, more []string) (*Deck, error) {
	if trim(text) == "" {
		return nil, &Error{Err: cannotRead(name, errors.New("the deck is empty"))}
	}
	r.Dialect = dialectOf(text, r.Dialect)
	if isSchematic(name, text) {
		r.Dialect = LTspice
	}
	file := &source{path: name, text: text}
	deck := r.newDeck(file)
	l := newLoader(deck)
	load := l.load
	if isSchematic(name, text) {
		load = l.loadSchematic
	}
	if err := load(file, more); err != nil {
		return nil, deck.failure(err, more)
	}
	for _, file := range deck.sources {
		deck.warnOfForeignSuffixes(file)
		file.keepOnlyFolded()
	}
	return deck, nil
}

func (r Reader) newDeck(file *source) *Deck {
	deck := &Deck{Files: []string{file.path}, dialect: r.Dialect, top: &subcircuit{pos: Pos{file, 1}}, sources: []*source{file}}
	private.Of(deck).deck = deck
	deck.search = search.New(file.path, filepath.SplitList(r.LibraryPath), deck.isLTspice())
	file.search = deck.search
	return deck
}

// load takes in the deck's own file, those that continue it, and all that they include.
func (l *loader) load(file *source, more []string) error {
	d := l.deck
	cards, err := splitCards(file, true, d.dialect)
	if err != nil {
		return err
	}
	if err := refuseSpectre(file, cards); err != nil {
		return err
	}
	title, _, _ := strings.Cut(file.text, "\n")
	d.setTitle(card{text: trim(title), source: file, line: 1})
	return l.loadCards(d.untilEnd(cards), more)
}

func (l *loader) loadCards(cards []card, more []string) error {
	d := l.deck
	blocks := splitAtAlters(cards)
	if len(blocks) > 1 {
		cards, d.firstAlter = blocks[0], blocks[1][0].pos()
		if err := l.loadAlters(blocks, more); err != nil {
			return err
		}
	}
	d.top.elements.places = make([]cardPlace, 0, len(cards))
	if err := l.read(cards); err != nil {
		return err
	}
	for _, path := range more {
		if err := l.continueWith(path); err != nil {
			return err
		}
	}
	if err := l.finishModules(); err != nil {
		return err
	}
	if d.isLTspice() {
		l.addDefaultModels()
	}
	return cmp.Or(l.finish(), d.checkVersions(blocks))
}

func mayInclude(c card) bool {
	return strings.HasPrefix(c.text, ".inc") || strings.HasPrefix(c.text, ".lib")
}

func (d *Deck) warn(pos Pos, err error) { d.Warnings = append(d.Warnings, &Error{pos, err}) }

// setTitle takes the first line, which is the title whatever it looks like.
func (d *Deck) setTitle(first card) {
	first.text = strings.Clone(first.text) // or it would hold on to all the text as written
	d.Title = first.text
	first.text = fold(first.text)
	keyword, rest := first.keyword()
	switch words := strings.Fields(rest); {
	case keyword == ".title":
		d.Title = trim(d.Title[min(len(keyword), len(d.Title)):])
	case strings.HasPrefix(keyword, "."),
		len(words) >= 3 && strings.ContainsAny(keyword, "0123456789") && slices.Contains(words[:2], "0") && looksLikeCard(first):
		d.warn(first.pos(), errors.New("the first line is the title and is not part of the circuit; add a title line above it"))
	}
}

// untilEnd applies the deck's .end. ngspice reads on past it and other
// simulators stop, so what follows is read unless it is prose.
func (d *Deck) untilEnd(cards []card) []card {
	isEnd := func(c card) bool {
		if c.text[0] != '.' {
			return false
		}
		keyword, _ := c.keyword()
		return keyword == ".end"
	}
	end := slices.IndexFunc(cards, isEnd)
	if end < 0 {
		return cards
	}
	tail := slices.DeleteFunc(slices.Clone(cards[end:]), isEnd)
	stops := len(tail) > 0 && (d.isLTspice() || d.isHSPICE())
	if stops || slices.ContainsFunc(tail, func(c card) bool { return !looksLikeCard(c) }) {
		d.warn(tail[0].pos(), errors.New("the text after .end is not read"))
		return cards[:end]
	}
	k := slices.IndexFunc(tail, func(c card) bool { return !c.script })
	if k >= 0 {
		d.warn(tail[k].pos(), errors.New("the cards after .end are part of the circuit, as they are in ngspice"))
	}
	return append(cards[:end], tail...)
}

func looksLikeCard(c card) bool {
	if c.script || c.text[0] == '.' {
		return true
	}
	words := strings.Fields(c.text)
	if len(words) < 4 || !strings.Contains(elementLetters, c.text[:1]) {
		return false
	}
	if strings.Contains("rclvi", c.text[:1]) {
		return strings.ContainsAny(strings.Join(words[3:min(5, len(words))], ""), "0123456789{'=")
	}
	return strings.ContainsAny(words[0], "0123456789")
}
