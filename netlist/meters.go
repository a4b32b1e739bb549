package netlist

import (
	"fmt"
	"slices"
	"strings"
)

// ngspice reads the current of an element such as a resistor through a source
// that it puts in series, and its results hold the node between the two, named
// NODE_vmeas_N. Programs written against its files may ask for that node.

// sense is one mention of i(element) in an expression.
type sense struct {
	pos     Pos
	body    *body
	element string
}

// Alias is another name of a node.
type Alias struct {
	Name string
	Node NodeID
}

// AmmeterNodes returns ngspice's names for the first node of each element whose
// current an expression reads. It is for use after Walk.
func (c *Circuit) AmmeterNodes() (aliases []Alias) {
	// N counts the mentions in the order of the deck's text, and the first names the node.
	senses := slices.DeleteFunc(slices.Clone(c.senses), func(s sense) bool {
		k, found := s.body.findElement(s.element)
		isLinearE := found && s.element[0] == 'e' && !strings.Contains(s.body.elements.at(int(k)).spelled(), "=")
		return s.element[0] == 'v' || s.element[0] == 'h' || isLinearE
	})
	slices.SortStableFunc(senses, func(a, b sense) int { return slices.Compare(a.pos.lines(), b.pos.lines()) })
	type meter struct {
		node   string
		number int
	}
	meters, named := map[*body][]meter{}, map[sense]bool{}
	for number, s := range senses {
		k, found := s.body.findElement(s.element)
		s.pos = (Pos{})
		if !found || named[s] {
			continue
		}
		named[s] = true
		_, rest := elementName(s.body.elements.text(int(k)))
		meters[s.body] = append(meters[s.body], meter{rest.word(), number})
	}
	for _, in := range c.instances {
		for _, m := range meters[in.body] {
			if node, ok := in.findNode(m.node); ok {
				aliases = append(aliases, Alias{fmt.Sprintf("%s%s_vmeas_%d", in.prefix(), m.node, m.number), node})
			}
		}
	}
	return aliases
}

// lines returns the line of each .include that leads to p, and then p's own.
func (p Pos) lines() []int32 {
	if p.source == nil {
		return nil
	}
	return append(p.source.includedAt.lines(), p.line)
}
