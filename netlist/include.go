package netlist

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist/internal/search"
)

// include reads the file, or the library section, that a card names.
func (l *loader) include(c card, library bool) error {
	name, section := includeArguments(c, library)
	if name == "" {
		return errors.New("a file name is missing")
	}
	if isVerilogA(name) {
		return l.readModules(c, name)
	}
	if section == "" && l.defers(c, name) {
		return nil
	}
	path, cards, err := l.cardsNamed(c, name)
	if err != nil {
		return l.noteMissing(c, name, err)
	}
	if library && section == "" && l.deck.isLTspice() {
		cards = libraryCards(cards)
	}
	if section != "" {
		cards = sectionOf(cards, section)
		if cards == nil {
			return fmt.Errorf("%s has no section %q", path, section)
		}
	}
	key := identity(path, section)
	l.includes++
	l.cards += len(cards)
	switch first := slices.Index(l.reading, key); {
	case first >= 0:
		return fmt.Errorf("circular include: %s -> %s", strings.Join(l.reading[first:], " -> "), key)
	case len(l.reading) > maxIncludeDepth:
		return fmt.Errorf("includes are nested more than %d deep", maxIncludeDepth)
	case l.includes > maxIncludes || l.cards > maxElements:
		return fmt.Errorf("the deck includes more than %d files or %d cards", maxIncludes, maxElements)
	}
	l.reading = append(l.reading, key)
	defer func() { l.reading = l.reading[:len(l.reading)-1] }()
	return l.read(cards)
}

// identity names a file's section in the same way by whichever path it is reached.
func identity(path, section string) string {
	if resolved, err := filepath.EvalSymlinks(path); err == nil {
		path = resolved
	}
	if absolute, err := filepath.Abs(path); err == nil {
		path = absolute
	}
	return strings.TrimSpace(path + " " + section)
}

// includeArguments reads a card's file name, which may hold spaces, in its own letter case.
func includeArguments(c card, library bool) (name, section string) {
	_, rest := c.keyword()
	switch last := strings.LastIndexAny(rest, " \t"); {
	case rest != "" && (rest[0] == '"' || rest[0] == '\''):
		name, section, _ = strings.Cut(rest[1:], rest[:1])
	case library && last >= 0 && !strings.ContainsAny(rest[last:], `./\`):
		name, section = trim(rest[:last]), rest[last:]
	default:
		name = rest
	}
	if !library {
		section = ""
	}
	return c.pos().asWritten(name), strings.Trim(section, "'\" \t")
}

// asWritten restores the letter case of folded text that stands on the line p.
func (p Pos) asWritten(folded string) string {
	line := p.written()
	for start := range line {
		end := start + len(folded)
		if end <= len(line) && strings.EqualFold(line[start:end], folded) && start > 0 && strings.ContainsRune(" \t'\"=", rune(line[start-1])) {
			return line[start:end]
		}
	}
	return folded
}

// locate finds a file that the card at p names.
func (p Pos) locate(name string) (string, error) {
	found, err := p.find(name)
	return found.Path, err
}

func (p Pos) find(name string) (search.Found, error) {
	return p.source.search.Find(p.asWritten(fold(name)), p.File())
}

// cardsNamed returns the path and the cards of the file that a card names.
func (l *loader) cardsNamed(c card, name string) (string, []card, error) {
	found, err := c.pos().locateInclude(name)
	if err != nil {
		return "", nil, err
	}
	if found.Doubt != nil {
		l.deck.warn(c.pos(), found.Doubt)
	}
	cards, err := l.cardsOf(found.Path, c.pos())
	return found.Path, cards, err
}

func (l *loader) cardsOf(path string, at Pos) ([]card, error) {
	if cards, ok := l.files[path]; ok {
		return cards, nil
	}
	file, err := l.deck.readSource(path, at)
	if err != nil {
		return nil, err
	}
	cards, err := splitCards(file, false, l.deck.dialect)
	l.files[path] = cards
	return cards, err
}

// sectionOf returns the cards inside ".lib name", or nil.
func sectionOf(cards []card, name string) []card {
	for k, c := range cards {
		keyword, rest := c.keyword()
		if keyword == ".lib" && strings.Trim(rest, `'"`) == name {
			length := sectionLength(cards[k:])
			if length > 0 {
				return cards[k+1 : k+length-1]
			}
		}
	}
	return nil
}
