package netlist

import (
	"fmt"
	"slices"
	"strings"
)

// expansion measures subcircuits without instantiating them. It counts both
// branches of an .if.
type expansion struct {
	sizes map[*subcircuit]size
	path  []*subcircuit
}

type size struct{ elements, depth int }

// countElements refuses recursion, and a deck that expands past the limits.
func countElements(top *subcircuit) (int, error) {
	if len(top.children) == 0 {
		return top.elements.count(), nil
	}
	total, err := (&expansion{sizes: map[*subcircuit]size{}}).measure(top)
	return total.elements, err
}

func (x *expansion) measure(def *subcircuit) (size, error) {
	if known, ok := x.sizes[def]; ok {
		return known, nil
	}
	x.path = append(x.path, def)
	defer func() { x.path = x.path[:len(x.path)-1] }()
	total := size{elements: def.elements.count()}
	for _, c := range def.elements.all() {
		if c.text[0] != 'x' {
			continue
		}
		callee := def.find(calledName(c))
		if callee == nil {
			continue // reported if the card is in force
		}
		first := slices.Index(x.path, callee)
		if first >= 0 {
			var names []string
			for _, s := range x.path[first:] {
				names = append(names, s.name)
			}
			return total, c.pos().Wrap(fmt.Errorf("recursive subcircuit: %s -> %s", strings.Join(names, " -> "), callee.name))
		}
		var inner size
		if len(x.path) <= maxNesting {
			var err error
			if inner, err = x.measure(callee); err != nil {
				return total, err
			}
		}
		total = size{total.elements + inner.elements, max(total.depth, inner.depth+1)}
		if len(x.path)+inner.depth > maxNesting {
			return total, c.pos().Wrap(fmt.Errorf("subcircuits are nested more than %d deep at %s", maxNesting, callee.name))
		}
		if total.elements > maxElements {
			return total, c.pos().Wrap(fmt.Errorf("with this instance of %s the circuit has more than %d elements", callee.name, maxElements))
		}
	}
	x.sizes[def] = total
	return total, nil
}

func calledName(c card) (name string) {
	_, s := elementName(c.text)
	for word := s.positional(); word != ""; word = s.positional() {
		name = word
	}
	return name
}
