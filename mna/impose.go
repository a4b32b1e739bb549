package mna

import "slices"

// A grounded source whose current nobody reads needs no unknown for it: its
// equation takes the place of its node's sum of currents.

// Impose gives a node's equation over to a source. Like Branch, it starts the
// equation with the node's voltage. It returns the Index through which terms
// reach that equation, which is not an unknown; or false if the node is taken.
func (b *Builder) Impose(node Index) (equation Index, ok bool) {
	if node == Ground || b.imposed.has(node) {
		return Ground, false
	}
	b.imposed = append(b.imposed, make([]bool, max(int(node)+1-len(b.imposed), 0))...)
	b.imposed[node] = true
	b.Conductance(Only(^node), Only(node), 1)
	return ^node, true
}

// IsImposed reports whether a source has taken over a node's equation.
func (s *System) IsImposed(node Index) bool { return s.parts.imposed.has(node) }

// Route returns the equations that a flow reaches, which may name those that Impose returns.
func (v *view) Route(flow Pair) Pair { return v.system.parts.imposed.route(flow) }

// imposedNodes marks the nodes whose equations sources have taken over.
type imposedNodes []bool

func (n imposedNodes) has(i Index) bool { return int(i) < len(n) && n[i] }

// route returns the rows that a flow reaches. An imposed node swallows currents, as ground does.
func (n imposedNodes) route(flow Pair) Pair { return Pair{n.row(flow.P), n.row(flow.N)} }

func (n imposedNodes) row(i Index) Index {
	switch {
	case i < 0:
		return ^i
	case n.has(i):
		return Ground
	}
	return i
}

// routeFlows applies the imposed nodes to everything that has been added.
func (b *Builder) routeFlows() {
	if b.imposed == nil {
		return
	}
	for _, stamps := range []*[]stamp{&b.conductances, &b.capacitances, &b.acConductances} {
		for k := range *stamps {
			(*stamps)[k].out = b.imposed.route((*stamps)[k].out)
		}
		*stamps = slices.DeleteFunc(*stamps, func(st stamp) bool { return st.out.P == st.out.N })
	}
	for k := range b.initialCharges {
		b.initialCharges[k].out = b.imposed.route(b.initialCharges[k].out)
	}
	for k := range b.excitations {
		b.excitations[k].out = b.imposed.route(b.excitations[k].out)
	}
	for _, g := range b.groups {
		g.imposed = b.imposed
	}
}
