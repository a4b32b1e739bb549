package order

const (
	firstPeelShare = 20  // peeling starts only if a round takes one vertex in this many,
	laterPeelShare = 500 // and goes on while rounds take one in this many
	peelPasses     = 10  // bound on the work, in passes over the original graph
)

// peel eliminates vertices of the directed graph g whose fill is no more than
// the edges that go with them. It respects direction: the output of a
// controlled source, which has one input and many readers, vanishes without
// joining its readers as it would in A + Aᵀ. Each round takes an independent
// set, so that successive pivots do not wait for one another.
//
// It returns the eliminated vertices in order, and the remaining ones with their graph.
func peel(g Graph) (peeled, kept []int32, rest Graph) {
	kept = Identity(g.Len())
	budget := peelPasses * len(g.Adj)
	for share := firstPeelShare; g.Len() > 0 && budget > 0; share = laterPeelShare {
		renumbered, left := cheapIndependentSet(g)
		if (g.Len()-left)*share < g.Len() {
			break
		}
		for v, to := range renumbered {
			if to == none {
				peeled = append(peeled, kept[v])
			} else {
				kept[to] = kept[v]
			}
		}
		budget -= len(g.Adj)
		kept, g = kept[:left], bypass(g, renumbered, left)
	}
	return peeled, kept, g
}

// cheapIndependentSet marks the vertices to eliminate with none and numbers the others.
func cheapIndependentSet(g Graph) (renumbered []int32, left int) {
	n := int32(g.Len())
	inDegree := make([]int32, n)
	for v := range n {
		for _, u := range g.Row(v) {
			if u != v {
				inDegree[u]++
			}
		}
	}
	renumbered = make([]int32, n)
	barred := make([]bool, n)
	for v := range n {
		in, out, free := int64(inDegree[v]), int64(0), !barred[v]
		for _, u := range g.Row(v) {
			if u != v {
				out++
				free = free && renumbered[u] != none
			}
		}
		if !free || in*out > in+out {
			renumbered[v] = int32(left)
			left++
			continue
		}
		renumbered[v] = none
		for _, u := range g.Row(v) {
			barred[u] = true
		}
	}
	return renumbered, left
}

// bypass returns the graph left by eliminating an independent set.
func bypass(g Graph, renumbered []int32, left int) Graph {
	rest := NewGraph(left, len(g.Adj))
	seen := Filled(left, none)
	for v, from := range renumbered {
		if from == none {
			continue
		}
		seen[from] = from
		row := g.Row(int32(v))
		for i, u := range row {
			targets := row[i : i+1]
			if renumbered[u] == none {
				targets = g.Row(u)
			}
			for _, t := range targets {
				to := renumbered[t]
				if to != none && seen[to] != from {
					seen[to] = from
					rest.Adj = append(rest.Adj, to)
				}
			}
		}
		rest.EndRow()
	}
	return rest
}
