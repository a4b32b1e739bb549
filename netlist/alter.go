package netlist

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
)

// HSPICE's .alter runs a deck again with the changes that follow it, on top of those before.
// Each such version is a top level of its own, and a sweep steps through them by number.

// alterOption is the key of the OptionChange that picks a version, and the name of its Step. Version 0 is the deck without changes.
const alterOption = "alter"

func isAlter(c card) bool {
	if !strings.HasPrefix(c.text, ".alter") || c.script {
		return false
	}
	keyword, _ := c.keyword()
	return keyword == ".alter"
}

// splitAtAlters returns the deck's own cards, and then each .alter block with its .alter card.
func splitAtAlters(cards []card) (blocks [][]card) {
	start := 0
	for k, c := range cards {
		if isAlter(c) {
			blocks, start = append(blocks, cards[start:k:k]), k
		}
	}
	return append(blocks, cards[start:])
}

// loadAlters loads the versions that the blocks after the first give.
func (l *loader) loadAlters(blocks [][]card, more []string) error {
	d := l.deck
	own, title := d.top, d.Title
	defer func() { d.top, l.open, d.Title, d.Script = own, own, title, nil }()
	d.versions = []*subcircuit{own}
	for k := 1; k < len(blocks); k++ {
		for _, c := range blocks[:k+1] {
			l.cards += len(c)
		}
		if l.cards > maxElements {
			return blocks[k][0].pos().Wrap(fmt.Errorf("the versions of the deck have more than %d cards in all", maxElements))
		}
		d.top = &subcircuit{pos: own.pos}
		if err := l.loadVersion(blocks[:k+1], more); err != nil {
			return err
		}
		d.versions = append(d.versions, d.top)
	}
	return nil
}

func (l *loader) loadVersion(blocks [][]card, more []string) error {
	blocks, err := withoutDeleted(blocks)
	if err != nil {
		return err
	}
	top := l.deck.top
	l.open = top
	err = l.read(blocks[0])
	for _, path := range more {
		err = cmp.Or(err, l.continueWith(path))
	}
	for _, block := range blocks[1:] {
		changes := &subcircuit{}
		l.open = changes
		err = cmp.Or(err, l.read(block[1:]))
		top.alter(changes)
	}
	return err
}

// withoutDeleted carries out each ".del lib FILE SECTION" on the .lib cards before it.
func withoutDeleted(blocks [][]card) ([][]card, error) {
	kept := make([][]card, len(blocks))
	for k, block := range blocks {
		for _, c := range block {
			keyword, rest := c.keyword()
			if keyword != ".del" || c.script {
				kept[k] = append(kept[k], c)
				continue
			}
			c.text = "." + rest
			name, section := includeArguments(c, true)
			isNamed := func(other card) bool {
				if !strings.HasPrefix(other.text, ".lib") {
					return false
				}
				otherName, otherSection := includeArguments(other, true)
				return strings.EqualFold(name, otherName) && section == otherSection
			}
			if !slices.ContainsFunc(kept, func(cards []card) bool { return slices.ContainsFunc(cards, isNamed) }) {
				return nil, c.pos().Wrap(errors.New("no .lib card of the deck's own file names this library and section"))
			}
			for earlier := range kept {
				kept[earlier] = slices.DeleteFunc(kept[earlier], isNamed)
			}
		}
	}
	return kept, nil
}

// alter takes in the cards of an .alter block. Each replaces the card that has its name, or else is added.
func (s *subcircuit) alter(changes *subcircuit) {
	places := map[string]int{}
	for k, c := range s.elements.all() {
		name, _ := elementName(c.text)
		places[name] = k
	}
	added := make([]int, 0, changes.elements.count()+1) // how many elements s has before each of the block's
	for _, c := range changes.elements.all() {
		added = append(added, s.elements.count())
		name, _ := elementName(c.text)
		if k, ok := places[name]; ok {
			s.elements.set(k, c)
		} else {
			s.elements.add(c)
		}
	}
	added = append(added, s.elements.count())
	named := map[string]bool{}
	for _, d := range changes.directives {
		named[d.identity()] = true
	}
	replaced := map[Pos]bool{} // an analysis takes its sweep with it
	for _, d := range s.directives {
		replaced[d.pos()] = replaced[d.pos()] || d.identity() != "" && named[d.identity()]
	}
	s.directives = slices.DeleteFunc(s.directives, func(d directive) bool { return replaced[d.pos()] })
	for _, d := range changes.directives {
		s.directives = append(s.directives, directive{d.card, added[d.after]})
	}
	if s.children == nil {
		s.children = map[string]*subcircuit{}
	}
	for child := range maps.Values(changes.children) {
		s.children[child.name], child.parent = child, s
	}
	s.hasIf = s.hasIf || changes.hasIf
}

// identity returns what a card of an .alter block must share with this one to replace it, or "" if cards of its kind add up.
func (d directive) identity() string {
	keyword, rest := d.keyword()
	s := scanner{rest}
	switch keyword {
	case ".op", ".tran", ".dc", ".ac", ".noise", ".tf", ".sens":
		return keyword
	case ".model", ".data":
		return keyword + " " + s.word()
	case ".meas", ".measure":
		_, words := cutAnalysis([]string{s.word(), s.word()})
		return ".meas " + words[0]
	}
	return ""
}

// checkVersions refuses versions that sweep differently, since all are run at every point of one sweep.
func (d *Deck) checkVersions(blocks [][]card) error {
	sweepsOf := func(s *subcircuit) (texts []string) {
		for _, d := range s.directives {
			if strings.HasPrefix(d.text, ".step") || strings.HasPrefix(d.text, ".data") {
				texts = append(texts, d.text)
			}
		}
		slices.Sort(texts)
		return texts
	}
	for k, version := range d.versions {
		if !slices.Equal(sweepsOf(version), sweepsOf(d.top)) {
			return blocks[k][0].pos().Wrap(errors.New("an .alter block cannot change what is swept; give this version a deck of its own"))
		}
	}
	return nil
}

// version returns the deck that some changes choose.
func (d *Deck) version(changes []Change) (*Deck, error) {
	if d.versions == nil {
		return d, nil
	}
	chosen := *d
	chosen.top = d.versions[0]
	for _, change := range changes {
		if change.Kind != OptionChange || change.Key != alterOption || len(change.Values) == 0 {
			continue
		}
		k := int(change.Values[0])
		if float64(k) != change.Values[0] || k < 0 || k >= len(d.versions) {
			return nil, &Error{Err: fmt.Errorf("alter cannot be %g: the deck has the versions 0 to %d", change.Values[0], len(d.versions)-1)}
		}
		chosen.top = d.versions[k]
	}
	return &chosen, nil
}

// alterStep steps through the versions.
func (d *Deck) alterStep() Step {
	step := Step{Name: alterOption, Pos: d.firstAlter}
	for k := range d.versions {
		step.Values = append(step.Values, float64(k))
	}
	return step
}
