package elaborate

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/veriloga"
)

// instantiate inlines an instance of another module into the present scope.
func (l *lowerer) instantiate(instance *veriloga.Instance) {
	parent, module := l.scope, l.scope.module.Library.Module(instance.Module)
	switch {
	case module == nil:
		instance.Pos.Fail("there is no module %s; a deck's subcircuits and SPICE's own devices cannot be used within a module", instance.Module)
	case parent.level >= maxHierarchy:
		instance.Pos.Fail("instances are nested more than %d deep; does module %s contain itself?", maxHierarchy, module.Name)
	case len(l.scopes) > maxInstances:
		instance.Pos.Fail("the module holds more than %d instances", maxInstances)
	}
	l.pos = instance.Pos
	l.spend(len(module.Symbols))
	child := l.newScope(module, parent)
	child.prefix, child.level, child.multiplier = parent.prefix+instance.Name+".", parent.level+1, parent.multiplier
	parameters := slices.DeleteFunc(slices.Clone(module.Symbols), func(s *veriloga.Symbol) bool { return s.Kind != veriloga.Parameter || s.IsLocal })
	for k, b := range instance.Parameters {
		if b.Value != nil && b.Name == "$mfactor" {
			child.multiplier = l.Mul(parent.multiplier, l.static(b.Value, "$mfactor"))
		} else if b.Value != nil {
			child.given[bound(instance, b, k, parameters, "parameter")] = l.list(b.Value)
		}
	}
	connections := map[*veriloga.Symbol][]int{}
	for k, b := range instance.Ports {
		port := bound(instance, b, k, module.Ports, "port")
		if b.Value != nil {
			connections[port] = l.netsOf(b.Value)
		}
	}
	l.connect(child, connections)
	l.run(child)
}

// bound returns the symbol that binding k of an instance is for.
func bound(instance *veriloga.Instance, b veriloga.Binding, k int, symbols []*veriloga.Symbol, what string) *veriloga.Symbol {
	if b.Name != "" {
		k = slices.IndexFunc(symbols, func(s *veriloga.Symbol) bool { return s.Name == b.Name || slices.Contains(s.Aliases, b.Name) })
	}
	if k < 0 {
		instance.Pos.Fail("module %s has no %s %s", instance.Module, what, b.Name)
	}
	if k >= len(symbols) {
		instance.Pos.Fail("module %s has only %d %ss", instance.Module, len(symbols), what)
	}
	return symbols[k]
}

// connect gives a scope's ports their nets: the instance's pins at the top, and else the connections.
func (l *lowerer) connect(s *scope, connections map[*veriloga.Symbol][]int) {
	l.scope = s
	for _, port := range s.module.Ports {
		slot := l.slot(port)
		nets, isConnected := connections[port]
		switch {
		case s.parent == nil:
			isConnected = len(l.ports) < l.request.Connected
			l.ports = append(l.ports, slot.nets...)
		case isConnected && len(nets) != len(slot.nets):
			l.pos.Fail("port %s has %d nets, but is connected to %d", port.Name, len(slot.nets), len(nets))
		case isConnected:
			slot.nets = nets
		}
		if !isConnected {
			s.open = append(s.open, port)
		}
	}
	if s.parent == nil && len(l.ports) < l.request.Connected {
		s.module.Pos.Fail("module %s has %d pins, but is given %d", s.module.Name, len(l.ports), l.request.Connected)
	}
}

func (l *lowerer) fillNets(s *veriloga.Symbol, slot *slot) {
	slot.nets = make([]int, sizeOf(slot.extents))
	if s.IsGround && !slices.Contains(l.scope.module.Ports, s) {
		return
	}
	for k := range slot.nets {
		slot.nets[k] = l.newNet(net{name: elementName(l.scope.prefix+s.Name, slot.extents, k), symbol: s})
	}
}

// netsOf returns the nets of a name, of a part of a bus or of a list of such.
func (l *lowerer) netsOf(e *veriloga.Expr) (nets []int) {
	if e.Kind == veriloga.List {
		for _, element := range e.Args {
			nets = append(nets, l.netsOf(element)...)
		}
		return nets
	}
	if e.Kind != veriloga.Reference || e.Symbol.Kind != veriloga.Net {
		e.Pos.Fail("expected a net here")
	}
	slot := l.slot(e.Symbol)
	if e.Args == nil {
		return slot.nets
	}
	placeOf := func(index *veriloga.Expr) int {
		number := l.constant(index, "the index of a bus")
		place, ok := slot.extents[0].place(number)
		if !ok {
			e.Pos.Fail("the bus %s has no index %g", e.Name, number)
		}
		return place
	}
	ends := []*veriloga.Expr{e.Args[0], e.Args[0]}
	if e.Args[0].Kind == veriloga.Slice {
		ends = e.Args[0].Args
	}
	part := extent{placeOf(ends[0]), placeOf(ends[1])}
	for k := range part.size() {
		nets = append(nets, slot.nets[part.index(k)])
	}
	return nets
}

func (l *lowerer) netOf(e *veriloga.Expr) int {
	nets := l.netsOf(e)
	if len(nets) != 1 {
		e.Pos.Fail("%s is a bus, and needs an index here", e.Name)
	}
	return nets[0]
}

// contains reports whether inner is s or lies within it.
func (s *scope) contains(inner *scope) bool {
	for inner != nil && inner != s {
		inner = inner.parent
	}
	return inner == s
}
