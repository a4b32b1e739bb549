package split

import (
	"cmp"
	"slices"
)

// chosenPivot is the part of the other entry in its row that a leaf's pivot must have.
const chosenPivot = 1e-2

// trees is the order in which the pieces' leaves are eliminated. Each part works on its own vertices.
type trees struct {
	*graph
	piece []int32
	nodes []node // by vertex
}

type node struct {
	left   int32 // neighbours in its piece that have not been eliminated; absent once it has been
	parent int32 // the last of those, or itself if it had none
	// The children are a list, the tallest first.
	child, sibling int32
	ratio          float32 // of its entry for the parent to its pivot
}

// order puts a part's vertices in the order of their positions, and returns the runs of its trees and the number of
// vertices that are left on cycles. Those come first, then the roots, and then one generation after another.
// Children are in the order of their parents, so pieces of one shape make long runs.
func (t *trees) order(vertices []int32) (runs []run, rest int) {
	t.eliminateLeaves(vertices)
	tops := slices.DeleteFunc(vertices, func(v int32) bool { return t.nodes[v].parent != v })
	isRoot := func(v int32) int32 { return -min(t.nodes[v].left, 0) }
	slices.SortFunc(tops, func(a, b int32) int { // equal degrees make long strips too
		return int(cmp.Or(isRoot(a)-isRoot(b), t.vertices[b].degree-t.vertices[a].degree, a-b))
	})
	for rest < len(tops) && t.nodes[tops[rest]].left != absent {
		rest++
	}
	runs = []run{{from: int32(rest), parent: int32(rest), count: int32(len(tops) - rest)}}
	placed := tops
	var parents []int32 // by position: those of the last generation that have children left
	for from := 0; from < len(placed); {
		for ; from < len(placed); from++ {
			parents = append(parents, int32(from))
		}
		generation := int32(from)
		for len(parents) > 0 {
			waiting := parents[:0]
			for _, at := range parents {
				parent := &t.nodes[placed[at]]
				if parent.child == absent {
					continue
				}
				last := &runs[len(runs)-1]
				if last.from < generation || last.parent+last.count != at {
					runs = append(runs, run{from: int32(len(placed)), parent: at})
				}
				runs[len(runs)-1].count++
				placed, waiting = append(placed, parent.child), append(waiting, at)
				parent.child = t.nodes[parent.child].sibling
			}
			parents = waiting
		}
	}
	return runs, rest
}

// eliminateLeaves goes in from all leaves at once, so a wire is eliminated from both its ends.
func (t *trees) eliminateLeaves(vertices []int32) {
	queue := make([]int32, 0, len(vertices))
	for _, v := range vertices {
		n := node{parent: v, child: absent}
		for _, e := range t.of(v) {
			if t.piece[e.to] == t.piece[v] {
				n.left++
			}
		}
		t.nodes[v] = n
		if n.left <= 1 {
			queue = append(queue, v)
		}
	}
	for k := 0; k < len(queue); k++ {
		v := queue[k]
		n := &t.nodes[v]
		if n.left == absent {
			continue
		}
		pivot, upper := t.pivotOf(v)
		if n.left == 1 && !(pivot.size() > chosenPivot*upper.size()) {
			continue
		}
		n.left, n.parent, n.ratio = absent, upper.to, upper.value/pivot.value
		if n.parent == v {
			continue
		}
		parent := &t.nodes[n.parent]
		n.sibling, parent.child = parent.child, v
		parent.left--
		if parent.left <= 1 {
			queue = append(queue, n.parent)
		}
	}
}

// pivotOf returns what its children leave of a leaf's diagonal, and its entry for the neighbour that is left.
func (t *trees) pivotOf(v int32) (pivot, upper edge) {
	pivot, upper = t.vertices[v].diagonal, edge{to: v}
	for _, e := range t.of(v) {
		switch {
		case t.piece[e.to] != t.piece[v]:
		case t.nodes[e.to].left == absent:
			pivot.value -= e.value * t.nodes[e.to].ratio
		default:
			upper = e
		}
	}
	return pivot, upper
}
