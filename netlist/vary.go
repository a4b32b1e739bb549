package netlist

import (
	"iter"
	"slices"
	"strings"
)

// What a sensitivity analysis needs of a circuit that has been walked.

// usedParameter is a .param, or a parameter of one instance of a subcircuit.
type usedParameter struct {
	// Instance is a path such as x1.x2, or "" for the top level.
	Instance, Name string
	Value          float64
	// Subcircuit is the name of the instance's.
	Subcircuit string
}

// Parameters yields those that the walk has been given or has evaluated.
func (m *modules) Parameters() iter.Seq[usedParameter] {
	return func(yield func(usedParameter) bool) {
		for _, in := range m.circuit.instances {
			path := ""
			if len(in.bindings) > 0 {
				path = strings.TrimSuffix(in.prefix(), ".")
			}
			for k, b := range in.bindings {
				if b.isEvaluated() && !yield(usedParameter{path, in.body.params[k].name, b.value(), in.body.name}) {
					return
				}
			}
		}
	}
}

// Varied is like Circuit.With, but keeps the circuit's own changes.
func (m *modules) Varied(more []Change) (*Circuit, error) {
	return m.circuit.With(slices.Concat(m.circuit.changes, more)...)
}

// Elements returns the number of IDs, those of the X elements included.
func (m *modules) Elements() ElementID { return m.circuit.elements }

// Alias returns a new ID that has the name and the place of an element, for a copy of it. Such IDs follow the Elements.
func (m *modules) Alias(id ElementID) ElementID {
	c := m.circuit
	c.aliases = append(c.aliases, id)
	return c.elements + ElementID(len(c.aliases)-1)
}

// DropAliases lets their IDs be used again.
func (m *modules) DropAliases() { m.circuit.aliases = m.circuit.aliases[:0] }
