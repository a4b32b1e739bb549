package netlist

import (
	"errors"
	"fmt"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// body is a subcircuit compiled once for all its instances. One with .if has a
// body for each combination of branches that its instances take.
type body struct {
	*subcircuit
	ports    int
	nodes    nameTable // the ports first
	elements *cardList
	names    nameIndex // of the elements
	calls    []int32   // the elements that start with X
	// statements caches the parsed elements. The top level has one instance, and keeps them only for repeated runs.
	statements []*statement
	remarks    *remarks
	shapes     map[string]*template // of the B cards that others may repeat; their nodes are numbered as in the shape

	params     []parameter
	paramIndex map[string]int
	funcs      map[string]*function
	models     map[string]*modelCard
	commands   []card // the other directives

	hasStatistics bool // readStatistics has been called
}

type function struct {
	args []string
	tree *expr.Node
}

// compile makes the body of def from the cards that are in force.
func (c *Circuit) compile(def *subcircuit, elements *cardList, directives []directive) (*body, error) {
	b := &body{
		subcircuit: def, elements: elements,
		nodes: newNameTable(elements.count() * 3 / 4), names: newNameIndex(elements.count()),
		paramIndex: map[string]int{}, funcs: map[string]*function{}, models: map[string]*modelCard{},
	}
	if err := b.readHeader(c); err != nil {
		return nil, def.pos.Wrap(err)
	}
	for _, d := range directives {
		var err error
		switch keyword, rest := d.keyword(); keyword {
		case ".param", ".params", ".parameter", ".parameters", ".global_param":
			err = b.readParams(scanner{rest}, d.pos(), false)
		case ".func":
			open := strings.Count(rest, "(") - strings.Count(rest, ")")
			if open > 0 && !strings.ContainsAny(rest, "{'") {
				c.Warn(d.pos(), errors.New("a parenthesis is not closed; it is taken to close at the end of the card"))
				rest += strings.Repeat(")", open)
			}
			err = b.readFunc(&scanner{rest})
		case ".model":
			err = c.readModel(b, rest, d.pos())
		default:
			b.commands = append(b.commands, d.card)
		}
		if err != nil {
			return nil, d.pos().Wrap(err)
		}
	}
	first, second := b.names.insertAll(elements.count(), b.elementName)
	if second >= 0 {
		return nil, b.elementPos(second).Wrap(fmt.Errorf("the name %s is already used at %s", b.elementName(first), b.elementPos(first)))
	}
	for k := range elements.count() {
		if elements.text(k)[0] == 'x' {
			b.calls = append(b.calls, int32(k))
		}
	}
	if def.parent == nil {
		b.declareStepped()
	}
	return b, nil
}

func (b *body) elementName(k int32) string {
	name, _ := elementName(b.elements.text(int(k)))
	return name
}

func (b *body) elementPos(k int32) Pos { return b.elements.at(int(k)).pos() }

func (b *body) findElement(name string) (k int32, ok bool) { return b.names.find(name, b.elementName) }

func (b *body) readHeader(c *Circuit) error {
	s := scanner{b.header}
	for port := s.positional(); port != ""; port = s.positional() {
		if _, added := b.nodes.add(port); !added {
			c.Warn(b.pos, fmt.Errorf("subcircuit %s names the pin %s twice; only the first is connected", b.name, port))
			b.nodes.add(fmt.Sprint(port, " ", b.ports)) // no card can spell this
		}
		b.ports++
	}
	s.skipParamsKeyword()
	return b.readParams(s, b.pos, true)
}

// readFunc reads "name(args) = body", with or without the equals sign.
func (b *body) readFunc(s *scanner) error {
	name := s.word()
	if name == "" || !s.accept('(') {
		return errors.New("expected a function such as f(x) {2*x}")
	}
	list, rest, closed := strings.Cut(s.rest, ")")
	if !closed {
		return fmt.Errorf("the arguments of %s have no closing parenthesis", name)
	}
	s.rest = rest
	s.accept('=')
	f := &function{args: strings.Fields(strings.ReplaceAll(list, ",", " "))}
	var err error
	if f.tree, s.rest, err = expr.ParsePrefix(s.rest); err == nil && s.rest != "" && !strings.Contains(s.rest, "=") {
		err = fmt.Errorf("expected an operator, found %.20q", s.rest)
	}
	if err != nil {
		return fmt.Errorf("function %s: %w", name, err)
	}
	b.funcs[name] = f
	return nil
}
