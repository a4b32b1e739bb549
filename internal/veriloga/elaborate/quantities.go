package elaborate

import (
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/mna"
)

// Quantity is a parameter, a variable or the potential of a node, as a signal.
type Quantity struct {
	// Name is in lower case. It starts with the path of its instance and its block, and an element's ends in such as _3.
	Name, Unit  string
	IsParameter bool
	// IsState marks a variable that integrates or is an integral.
	IsState bool

	value Value // in the lowerer's graph
}

// Quantities lists all that can be read, the variables first. Those that the parameters leave unused are among them.
func (e *Equations) Quantities() (list []Quantity) {
	a := e.assembler
	list = a.quantities()
	for k := range list {
		q := &list[k]
		q.IsState = slices.ContainsFunc(a.stateNames, func(name string) bool { return strings.EqualFold(name, q.Name) }) || slices.ContainsFunc(a.Kept, func(kept Kept) bool {
			return (kept.Integrates && kept.IsLasting || kept.FollowsState) && strings.EqualFold(kept.Name, q.Name)
		}) || slices.ContainsFunc(a.Unknowns, func(u Unknown) bool { return u.Kind == Integral && strings.EqualFold(u.Name, q.Name) })
	}
	return list
}

func (a *assembler) quantities() (list []Quantity) {
	l := a.l
	for _, kind := range [...]veriloga.SymbolKind{veriloga.Variable, veriloga.Parameter, veriloga.Net} {
		for _, l.scope = range l.scopes {
			for _, s := range l.scope.module.Symbols {
				slot := &l.scope.slots[s.Index]
				if s.Kind == kind && s.Owner == nil && slot.kind != veriloga.String && (slot.isFilled || s.Dimensions == nil && s.Value == nil) {
					list = a.appendQuantities(list, s, slot)
				}
			}
		}
	}
	return list
}

func (a *assembler) appendQuantities(list []Quantity, s *veriloga.Symbol, slot *slot) []Quantity {
	l := a.l
	for k := range sizeOf(slot.extents) {
		q := Quantity{Unit: s.Attributes["units"], IsParameter: s.Kind == veriloga.Parameter}
		switch {
		case !slot.isFilled:
		case s.Kind != veriloga.Net:
			q.value = l.cells[slot.first+k].value
		default:
			q.value = l.potential([2]int{slot.nets[k]})
			if s.Discipline != nil && s.Discipline.Potential != nil {
				q.Unit = s.Discipline.Potential.Units
			}
		}
		for _, name := range append([]string{s.Name}, s.Aliases...) {
			q.Name = strings.ToLower(elementName(l.scope.prefix+s.Block+name, slot.extents, k))
			list = append(list, q)
		}
	}
	return list
}

// watch makes whatever unknowns and kept variables the watched quantities need.
func (a *assembler) watch() {
	isWatched := a.l.request.IsWatched
	if isWatched == nil {
		return
	}
	for _, q := range a.quantities() {
		if isWatched(q.Name) && a.needsMore(q.value) {
			a.copy(q.value)
		}
	}
}

// needsMore reports whether a value reads more than the potentials of nodes, which can be read at any time.
func (a *assembler) needsMore(v Value) (found bool) {
	var visit func(v Value) bool
	visit = func(v Value) bool {
		switch p := a.l.placeholderOf(v); {
		case p == nil || found:
		case p.kind == partialOf:
			walk(&a.l.Graph, p.value, visit)
		case p.kind == potentialOf:
			_, hasPin := a.pins[p.nets[0]]
			found = !hasPin && a.l.nets[p.nets[0]].kind != Node
		default:
			found = p.kind != smallSignal
		}
		return !found && !a.l.isStatic(v)
	}
	walk(&a.l.Graph, v, visit)
	return found
}

// Value returns a quantity's value, unless that needs an unknown which the equations lack.
// It may read more Inputs than the terms do, and appends those.
func (e *Equations) Value(q *Quantity) (v Value, ok bool) {
	a := e.assembler
	v = a.copier.CopyAll([]Value{q.value})[0]
	return v, !a.isLacking || !a.needsMore(q.value)
}

// Input returns the number of the input that is the potential between two of the module's
// own nodes, with −1 as its sign if it is the negative, or 0 if there is no such input. The name "" is ground's.
func (e *Equations) Input(p, n string) (input int, sign float64) {
	a := e.assembler
	pinOf := func(name string) int {
		k := slices.IndexFunc(a.l.nets, func(n net) bool { return n.kind == Node && n.name == name })
		return a.pin(max(k, ground))
	}
	pins := mna.Pins{P: pinOf(p), N: pinOf(n)}
	if k, found := a.inputs[pins]; found {
		return k, 1
	}
	if k, found := a.inputs[mna.Pins{P: pins.N, N: pins.P}]; found {
		return k, -1
	}
	return 0, 0
}

// OpenPorts returns the names of the ports that have no pin, unless they are outputs or the module looks for that.
func (e *Equations) OpenPorts() (names []string) {
	l := e.assembler.l
	for _, net := range l.ports[l.request.Connected:] {
		n := &l.nets[net]
		if n.symbol.Direction != veriloga.Output && !l.request.Module.Calls["$port_connected"] {
			names = append(names, n.name)
		}
	}
	return names
}
