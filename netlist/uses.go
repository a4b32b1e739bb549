package netlist

import (
	"slices"
	"strings"
)

// UsesParameter reports whether any card but a .step, or the script, could refer to a parameter.
func (d *Deck) UsesParameter(name string) bool {
	mentions := func(text string) (count int) {
		for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return strings.ContainsRune(" \t+-*/\\^%(){}[]'\",?:<>=!&|$", r) }) {
			if word == name {
				count++
			}
		}
		return count
	}
	var within func(s *subcircuit) bool
	within = func(s *subcircuit) bool {
		for _, child := range s.children {
			if within(child) {
				return true
			}
		}
		return mentions(s.header) > 0 || s.elements.contains(func(c card) bool {
			_, rest := elementName(c.spelled())
			return mentions(rest.rest) > 0
		}) || slices.ContainsFunc(s.directives, func(d directive) bool {
			keyword, rest := d.keyword()
			defined := strings.Count(" "+strings.ReplaceAll(rest, " =", "="), " "+name+"=")
			return keyword != ".step" && keyword != ".data" && mentions(rest) > defined
		})
	}
	return within(d.top) || slices.ContainsFunc(d.versions, within) || slices.ContainsFunc(d.Script, func(line Line) bool { return mentions(fold(line.Text)) > 0 })
}
