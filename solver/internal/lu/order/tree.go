package order

// A Tree is the elimination tree of an undirected graph, in postorder.
// Parent and Count are indexed by position in Order.
type Tree struct {
	Order  []int32 // the vertices; an order with the same fill as the one given
	Parent []int32 // -1 at a root
	Count  []int32 // entries below the diagonal in each column of L
}

// NewTree analyses the elimination of the vertices of g in the given order,
// in time nearly linear in the size of g.
func NewTree(g Graph, order []int32) Tree {
	position := Inverse(order)
	parent := parents(g, order, position)
	rank, first := Postorder(parent)
	n := len(order)
	t := Tree{Order: make([]int32, n), Parent: make([]int32, n)}
	firstByRank := make([]int32, n)
	for k, r := range rank {
		t.Order[r], t.Parent[r], firstByRank[r], position[order[k]] = order[k], none, first[k], r
		if parent[k] != none {
			t.Parent[r] = rank[parent[k]]
		}
	}
	t.count(g, position, firstByRank)
	return t
}

// parents builds the tree by Liu's method, with path compression.
func parents(g Graph, order, position []int32) []int32 {
	parent, shortcut := Filled(len(order), none), Filled(len(order), none)
	for i, v := range order {
		k := int32(i)
		for _, u := range g.Row(v) {
			for j := position[u]; j < k; {
				next := shortcut[j]
				shortcut[j] = k
				if next == none {
					parent[j] = k
					break
				}
				j = next
			}
		}
	}
	return parent
}

// Postorder ranks the nodes of a forest in which parents follow their children,
// so that the subtree of node k has the ranks from first[k] to rank[k].
func Postorder(parent []int32) (rank, first []int32) {
	n := len(parent)
	size := Filled(n, 1)
	for k, p := range parent {
		if p != none {
			size[p] += size[k]
		}
	}
	// Subtrees are placed from the right; first[k] falls as the children of k take their ranges.
	rank, first = make([]int32, n), make([]int32, n)
	roots := int32(n)
	for k := n - 1; k >= 0; k-- {
		edge := &roots
		if parent[k] != none {
			edge = &first[parent[k]]
		}
		rank[k], first[k] = *edge-1, *edge-1
		*edge -= size[k]
	}
	return rank, first
}

// count follows Gilbert, Ng and Peyton. Row i of L is a subtree with root i.
// With +1 at each of its leaves, and -1 at i and wherever successive leaves
// join, a sum over the descendants of k is 1 just if L(i, k) is an entry.
func (t *Tree) count(g Graph, position, first []int32) {
	n := len(t.Order)
	t.Count = make([]int32, n)
	lastLeaf, set := Filled(n, none), Identity(n)
	for k := range int32(n) {
		for _, u := range g.Row(t.Order[k]) {
			i := position[u]
			if i <= k {
				continue
			}
			switch previous := lastLeaf[i]; {
			case previous == none:
				t.Count[k]++
				t.Count[i]--
			case previous < first[k]:
				t.Count[k]++
				for set[previous] != previous {
					set[previous] = set[set[previous]]
					previous = set[previous]
				}
				t.Count[previous]--
			}
			lastLeaf[i] = k
		}
		p := t.Parent[k]
		if p != none {
			set[k] = p
		}
	}
	for k, p := range t.Parent {
		if p != none {
			t.Count[p] += t.Count[k]
		}
	}
}

// work returns the multiply-adds of the factorisation.
func (t Tree) work() float64 {
	sum := 0.0
	for _, c := range t.Count {
		sum += float64(c) * float64(c)
	}
	return sum
}
