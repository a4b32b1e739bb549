package frontal

import (
	"slices"

	"github.com/pinch-sim/pinch/solver/internal/lu/kernel"
	"github.com/pinch-sim/pinch/solver/internal/lu/order"
)

// A child joins its parent's front if the zeros that this stores in L are at
// most freeZeros and 1/zeroShare of the entries that it no longer passes up.
const (
	freeZeros = 8
	zeroShare = 16
)

func (m *Matrix) analyse(g order.Graph) {
	graph := g.Undirected()
	frontOf := m.formFronts(order.NewTree(graph, order.Identity(g.Len())))
	position := order.Inverse(m.unknowns)
	m.allocate()

	// An entry belongs to the front of its row or column, whichever is eliminated first.
	owner, rowOf := make([]int32, len(g.Adj)), make([]int32, len(g.Adj))
	for i := range int32(g.Len()) {
		for e := g.Start[i]; e < g.Start[i+1]; e++ {
			owner[e], rowOf[e] = min(frontOf[i], frontOf[g.Adj[e]]), i
			if m.symmetric && position[g.Adj[e]] < position[i] {
				owner[e] = -1
			}
		}
	}
	m.entries = order.Group(owner, len(m.fronts))
	m.entryCell = make([]int32, len(m.entries.Adj))

	// Until its parent is reached, the inParent of a front holds the positions of its border.
	place, seen := make([]int32, g.Len()), order.Filled(g.Len(), -1)
	for i := range int32(len(m.fronts)) {
		f := &m.fronts[i]
		for k := range f.pivots {
			place[f.unknown+k] = k
		}
		for k, p := range m.findBorder(i, graph, position, seen) {
			place[p] = f.pivots + int32(k)
		}
		for _, child := range m.children.Row(i) {
			border := m.placesInParent(&m.fronts[child])
			for k, p := range border {
				border[k] = place[p]
			}
		}
		for k := m.entries.Start[i]; k < m.entries.Start[i+1]; k++ {
			e := m.entries.Adj[k]
			m.entryCell[k] = place[position[rowOf[e]]]*int32(f.stride()) + place[position[g.Adj[e]]]
		}
	}
}

// formFronts merges the nodes of the tree into fronts and returns the front of each unknown.
func (m *Matrix) formFronts(t order.Tree) []int32 {
	n := len(t.Order)
	pivots := order.Filled(n, 1) // by node: in the front that it heads; 0 once merged
	count := int32(n)
	for k, p := range t.Parent {
		if p < 0 {
			continue
		}
		border := int(t.Count[k])
		zeros := int(pivots[k]) * (int(pivots[p]+t.Count[p]) - border)
		if zeros <= freeZeros+border*border/zeroShare {
			pivots[p], pivots[k] = pivots[p]+pivots[k], 0
			count--
		}
	}
	// The heads of the fronts, in the tree's postorder, are a postorder of the fronts.
	m.fronts = make([]front, count)
	parents, frontOf := make([]int32, count), make([]int32, n)
	for k := n - 1; k >= 0; k-- {
		above := int32(-1)
		p := t.Parent[k]
		if p >= 0 {
			above = frontOf[t.Order[p]]
		}
		if pivots[k] == 0 {
			frontOf[t.Order[k]] = above
			continue
		}
		count--
		m.fronts[count] = front{pivots: pivots[k], size: pivots[k] + t.Count[k], parent: above}
		parents[count], frontOf[t.Order[k]] = above, count
	}
	m.children, m.unknowns = order.Group(parents, len(parents)), order.Group(frontOf, len(parents)).Adj
	return frontOf
}

// allocate gives each front its part of the arrays that last.
func (m *Matrix) allocate() {
	var next front
	for i := range m.fronts {
		f := &m.fronts[i]
		f.unknown, f.border, f.vector, f.panel = next.unknown, next.border, next.vector, next.panel
		next.unknown += f.pivots
		next.border += f.size - f.pivots
		next.vector += f.size + kernel.Slack
		next.panel = f.line(int(f.pivots)) + kernel.Slack
		m.stored += int(f.pivots) * int(2*f.size-f.pivots)
	}
	m.inParent, m.vectors = make([]int32, next.border), make([]float64, next.vector)
}

// findBorder stores and returns the sorted positions, beyond the pivots of
// front i, that are next to one of them or in the border of a child.
func (m *Matrix) findBorder(i int32, graph order.Graph, position, seen []int32) []int32 {
	f := &m.fronts[i]
	border := m.placesInParent(f)[:0]
	add := func(p int32) {
		if p >= f.unknown+f.pivots && seen[p] != i {
			seen[p] = i
			border = append(border, p)
		}
	}
	for _, child := range m.children.Row(i) {
		for _, p := range m.placesInParent(&m.fronts[child]) {
			add(p)
		}
	}
	for _, v := range m.pivotsOf(f) {
		for _, u := range graph.Row(v) {
			add(position[u])
		}
	}
	slices.Sort(border)
	return border
}
