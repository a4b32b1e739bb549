package netlist

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// subcircuit is a .subckt definition, or the top level of a deck.
type subcircuit struct {
	name     string
	header   string // the ports and parameters
	pos      Pos
	parent   *subcircuit
	children map[string]*subcircuit

	elements   cardList
	directives []directive
	hasIf      bool
}

// directive is a dot card, and the number of elements that come before it.
type directive struct {
	card
	after int
}

// find returns the definition of a subcircuit as seen from within s.
func (s *subcircuit) find(name string) *subcircuit {
	for ; s != nil; s = s.parent {
		found := s.children[name]
		if found != nil {
			return found
		}
	}
	return nil
}

// loader sorts the cards of a deck's files into their subcircuits.
type loader struct {
	deck     *Deck
	open     *subcircuit
	files    map[string][]card
	reading  []string // the files and sections being included, outermost first
	includes int
	cards    int
	hasIf    bool

	missing  absences
	deferred []card   // the includes of LTspice's standard libraries
	unread   absences // LTspice's own libraries that were not found, and may not be needed
}

func newLoader(d *Deck) *loader {
	return &loader{deck: d, open: d.top, files: map[string][]card{}, reading: []string{identity(d.Files[0], "")}}
}

// read takes in one file or library section, which must close what it opens.
func (l *loader) read(cards []card) error {
	outer := l.open
	for k := 0; k < len(cards); k++ {
		c := cards[k]
		switch {
		case c.script:
			if err := l.script(c); err != nil {
				return err
			}
		case l.passesOverSpectre(c):
		case strings.HasPrefix(c.text, "simulator lang"):
			return c.pos().Wrap(errSpectre)
		case strings.HasPrefix(c.text, ".data "):
			table, length, err := joinData(cards[k:])
			if err != nil {
				return err
			}
			l.add(table)
			k += length - 1
		case c.text[0] != '.':
			l.open.elements.add(c)
		default:
			length := sectionLength(cards[k:])
			if length > 0 {
				k += length - 1
			} else if err := l.directive(c, outer); err != nil {
				return c.pos().Wrap(err)
			}
		}
	}
	if l.open != outer {
		return l.open.pos.Wrap(fmt.Errorf("subcircuit %s has no .ends", l.open.name))
	}
	return nil
}

func (l *loader) directive(c card, outer *subcircuit) error {
	switch keyword, rest := c.keyword(); keyword {
	case ".subckt", ".macro":
		return l.define(c, rest)
	case ".ends", ".eom", ".end":
		if l.open != outer {
			l.open = l.open.parent
		} else if keyword != ".end" {
			return fmt.Errorf("%s closes no .subckt", keyword)
		}
	case ".include", ".inc", ".incl", ".lib":
		return l.include(c, keyword == ".lib")
	case ".hdl", ".verilog", ".osdi":
		return l.hdlCard(c, keyword, rest)
	case ".title":
		line := trim(c.pos().written())
		l.deck.Title = trim(line[min(len(keyword), len(line)):])
	case ".tran", ".dc", ".ac":
		l.addAnalysis(c)
	case ".alter", ".del":
		return fmt.Errorf("%s belongs to the changes at the end of the deck's own file, which start with .alter", keyword)
	case ".connect": // HSPICE
		c.text = fmt.Sprintf("v.connect.%d.%d %s 0", c.line, l.open.elements.count(), rest)
		l.open.elements.add(c)
	case ".dcvolt": // HSPICE and Xyce
		c.text = ".ic " + rest
		l.add(c)
	case ".temp":
		values, _ := (&scanner{rest}).fields(nil, never)
		if len(values) > 1 { // PSpice and HSPICE run at each
			c.text = ".step temp list " + rest
		}
		fallthrough
	default:
		l.open.hasIf = l.open.hasIf || slices.Contains([]string{".if", ".elseif", ".else", ".endif"}, keyword)
		l.hasIf = l.hasIf || l.open.hasIf
		l.add(c)
	}
	return nil
}

func (l *loader) add(c card) {
	l.open.directives = append(l.open.directives, directive{c, l.open.elements.count()})
}

func (l *loader) define(c card, rest string) error {
	s := scanner{rest: rest}
	child := &subcircuit{name: s.word(), header: s.rest, pos: c.pos(), parent: l.open}
	if child.name == "" {
		return errors.New(".subckt needs a name")
	}
	child.header = l.withoutStrayWords(child.header, c.pos())
	if l.open.children == nil {
		l.open.children = map[string]*subcircuit{}
	}
	first := l.open.children[child.name]
	if first == nil {
		l.open.children[child.name] = child
	} else if first.pos != child.pos {
		l.deck.warn(c.pos(), fmt.Errorf("subcircuit %s is already defined at %s; that definition is used", child.name, first.pos))
	}
	l.open = child
	return nil
}

// sectionLength returns the number of cards from ".lib name" to its .endl, or 0
// if cards does not start with a library section.
func sectionLength(cards []card) int {
	opens := func(c card) bool {
		keyword, rest := c.keyword()
		return keyword == ".lib" && !strings.ContainsAny(rest, " \t./\\")
	}
	if !opens(cards[0]) {
		return 0
	}
	for k, c := range cards[1:] {
		if strings.HasPrefix(c.text, ".endl") {
			return k + 2
		}
		if opens(c) {
			break
		}
	}
	return 0
}
