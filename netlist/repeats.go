package netlist

import (
	"slices"
	"strings"
	"unicode/utf8"
)

// A generated deck may repeat one formula on every line, with only the nodes changed. It is parsed once.

// maxShapes bounds the formulas that a body remembers, since each line may also have its own.
const maxShapes = 256

// shape is what follows a card's name, with a number in the place of each node.
type shape struct {
	text  []byte
	nodes []string // by those numbers; the first is ground
}

// read reports false if the text might name a node in a way that it does not know.
func (s *shape) read(text scanner) bool {
	s.text, s.nodes = s.text[:0], append(s.nodes[:0], "0")
	plus, minus := text.positional(), text.positional()
	if !s.addNode(plus) || !s.addNode(minus) {
		return false
	}
	for rest := text.rest; rest != ""; {
		length := 1
		for isNameByte(rest[0]) && length < len(rest) && isNameByte(rest[length]) {
			length++
		}
		isProbe := rest[:length] == "v" && strings.HasPrefix(trim(rest[1:]), "(")
		s.text, rest = append(s.text, rest[:length]...), rest[length:]
		if isProbe {
			nodes, after, closed := strings.Cut(rest[1:], ")")
			for node := range strings.SplitSeq(nodes, ",") {
				if !closed || !s.addNode(node) {
					return false
				}
			}
			s.text, rest = append(s.text, ')'), after
		}
	}
	return true
}

func isNameByte(c byte) bool { return isLetter(c) || isDigit(c) || c == '_' || c >= utf8.RuneSelf }

func (s *shape) addNode(name string) bool {
	const mostNodes = 64
	number := slices.Index(s.nodes, name)
	if number < 0 {
		number, s.nodes = len(s.nodes), append(s.nodes, name)
	}
	s.text = append(s.text, 0, byte(number)) // no card has a zero byte
	ahead := scanner{name}
	return name != "" && ahead.word() == name && number < mostNodes
}

// renumbered returns a copy of a template, with other numbers for its nodes.
func (t *template) renumbered(number func(int32) int32) *template {
	other := *t
	other.probes = make([]probe, len(t.probes))
	for k, p := range t.probes {
		other.probes[k] = probe{plus: number(p.plus), minus: number(p.minus)}
	}
	return &other
}

// repeatedSource reads a B card, from an earlier one of its shape if there is one.
func (p *parser) repeatedSource() error {
	c, b := p.in.circuit, p.in.body
	s := &c.shape
	if !s.read(p.scanner) {
		return p.behaviouralSource()
	}
	known := b.shapes[string(s.text)]
	if known != nil {
		p.formula = known.renumbered(func(number int32) int32 {
			local, _ := b.nodes.add(s.nodes[number])
			return local
		})
		return p.readNodes(2)
	}
	particulars := c.particulars
	remarks, err := c.noting(p.behaviouralSource)
	if err != nil || remarks != nil || c.particulars != particulars || len(p.statement.fields) > 0 || len(b.shapes) == maxShapes {
		return err
	}
	if b.shapes == nil {
		b.shapes = map[string]*template{}
	}
	b.shapes[string(s.text)] = p.formula.renumbered(func(local int32) int32 { return int32(slices.Index(s.nodes, b.nodes.names[local])) })
	return nil
}
