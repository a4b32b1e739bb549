package netlist

import (
	"maps"
	"slices"
)

// Cards returns the circuit as it was written, one card a line and in lower case, with its
// includes put in and without title, comments or script. Definitions come before their uses.
func (d *Deck) Cards() []Line { return d.top.appendCards(nil) }

func (s *subcircuit) appendCards(lines []Line) []Line {
	for _, name := range slices.Sorted(maps.Keys(s.children)) {
		child := s.children[name]
		lines = append(lines, Line{".subckt " + name + " " + trim(child.header), child.pos})
		lines = append(child.appendCards(lines), Line{".ends", child.pos})
	}
	directives := s.directives
	for k := 0; k <= s.elements.count(); k++ {
		for ; len(directives) > 0 && directives[0].after == k; directives = directives[1:] {
			lines = append(lines, Line{directives[0].text, directives[0].pos()})
		}
		if k < s.elements.count() {
			c := s.elements.at(k)
			lines = append(lines, Line{c.spelled(), c.pos()})
		}
	}
	return lines
}
