package netlist

import (
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// readInnerSaves reads the .save cards within subcircuits, for each of their instances. They add to what is saved.
func (in *instance) readInnerSaves() {
	c := in.circuit
	for _, command := range in.body.commands {
		keyword, rest := command.keyword()
		if in == c.top || keyword != ".save" {
			continue
		}
		signals, err := c.ParseSignals(Line{rest, command.pos()})
		if err != nil {
			c.Warn(command.pos(), err.(*Error).Err)
		}
		for _, signal := range signals {
			if signal.Tree.Kind == expr.Probe {
				signal.Tree = in.fromOutside(signal.Tree)
				signal.Name, signal.Extra = signal.Tree.String(), true
				c.Saves = append(c.Saves, signal)
			}
		}
	}
	for _, k := range in.body.calls {
		if child, err := in.child(k); err == nil { // Walk reports a fault
			child.readInnerSaves()
		}
	}
}

// fromOutside returns a probe of the instance's own nodes or elements under the names that the top level has for them.
func (in *instance) fromOutside(probe *expr.Node) *expr.Node {
	c := in.circuit
	var names []string
	for k, arg := range probe.Args {
		name := arg.Name
		local, isKnown := in.body.nodes.find(name)
		id, isElement := in.findElement(name)
		switch {
		case probe.Name != "v" && isElement && k == 0:
			name = c.ElementName(id)
		case probe.Name != "v" || c.isGround(name) || c.isGlobal(name):
		case isKnown && int(local) < in.body.ports:
			name = c.NodeName(in.nodes[local])
		default:
			name = in.prefix() + name
		}
		names = append(names, name)
	}
	return expr.ProbeOf(probe.Name, names...)
}

// hasInnerSaves reports whether a subcircuit defined within s has a .save card.
func (s *subcircuit) hasInnerSaves() bool {
	for _, child := range s.children {
		isSave := func(d directive) bool { return strings.HasPrefix(d.text, ".save") }
		if slices.ContainsFunc(child.directives, isSave) || child.hasInnerSaves() {
			return true
		}
	}
	return false
}
