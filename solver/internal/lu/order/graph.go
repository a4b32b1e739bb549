// Package order finds the permutations that make a sparse LU factorisation
// possible and cheap: matchings, block triangular form and elimination orders.
package order

import "math"

// A Graph lists the successors of each vertex. It is also the pattern of a
// square matrix by rows, with an edge from i to j for the entry (i, j).
type Graph struct {
	Start []int32 // the successors of v are Adj[Start[v]:Start[v+1]]
	Adj   []int32
}

// none marks a missing vertex.
const none = -1

// Len returns the number of vertices.
func (g Graph) Len() int { return max(len(g.Start)-1, 0) }

// Row returns the successors of v.
func (g Graph) Row(v int32) []int32 { return g.Adj[g.Start[v]:g.Start[v+1]] }

// NewGraph returns a graph without vertices that has room for the given size.
func NewGraph(vertices, edges int) Graph {
	return Graph{Start: make([]int32, 1, vertices+1), Adj: make([]int32, 0, edges)}
}

// EndRow adds a vertex whose successors are those appended to Adj since the last call.
func (g *Graph) EndRow() { g.Start = append(g.Start, int32(len(g.Adj))) }

// Undirected returns the graph of A + Aᵀ, without loops or repeated edges.
func (g Graph) Undirected() Graph {
	n := int32(g.Len())
	back := g.transpose()
	both := NewGraph(int(n), len(g.Adj))
	seen := Filled(int(n), none)
	for v := range n {
		seen[v] = v
		for _, row := range [2][]int32{g.Row(v), back.Row(v)} {
			for _, u := range row {
				if seen[u] != v {
					seen[u] = v
					both.Adj = append(both.Adj, u)
				}
			}
		}
		both.EndRow()
	}
	return both
}

func (g Graph) transpose() Graph {
	t := Graph{Start: bucketEnds(g.Adj, g.Len()), Adj: make([]int32, len(g.Adj))}
	for v := int32(g.Len()) - 1; v >= 0; v-- {
		for _, u := range g.Row(v) {
			t.Start[u]--
			t.Adj[t.Start[u]] = v
		}
	}
	return t
}

// Group returns, as row k, the indices i with key[i] = k in rising order.
// Keys are below the number of groups; negative keys belong to no group.
func Group(key []int32, groups int) Graph {
	start := bucketEnds(key, groups)
	g := Graph{Start: start, Adj: make([]int32, start[groups])}
	for i := len(key) - 1; i >= 0; i-- {
		k := key[i]
		if k >= 0 {
			start[k]--
			g.Adj[start[k]] = int32(i)
		}
	}
	return g
}

// bucketEnds counts, for each k in [0, buckets], the keys in [0, k].
func bucketEnds(keys []int32, buckets int) []int32 {
	ends := make([]int32, buckets+1)
	for _, k := range keys {
		if k >= 0 {
			ends[k]++
		}
	}
	for k := range buckets {
		ends[k+1] += ends[k]
	}
	return ends
}

// Inverse returns the position of each number in the permutation perm.
func Inverse(perm []int32) []int32 {
	position := make([]int32, len(perm))
	for k, v := range perm {
		position[v] = int32(k)
	}
	return position
}

// Identity returns 0, 1, …, n-1.
func Identity(n int) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = int32(i)
	}
	return s
}

// Filled returns n copies of value.
func Filled(n int, value int32) []int32 { return refill(nil, n, value) }

// refill is Filled in the storage of s, if that is large enough.
func refill(s []int32, n int, value int32) []int32 {
	if cap(s) < n {
		s = make([]int32, n)
	}
	s = s[:n]
	for i := range s {
		s[i] = value
	}
	return s
}

// Pick returns from[i] for each i in indices.
func Pick(from, indices []int32) []int32 {
	picked := make([]int32, len(indices))
	for k, i := range indices {
		picked[k] = from[i]
	}
	return picked
}

// RowOverlaps returns the graph of A·Aᵀ, which joins rows that share a column.
// Its fill bounds that of A, whichever column each row pivots on. Dense
// columns, which would make it complete, are left out.
func (g Graph) RowOverlaps() Graph {
	n := int32(g.Len())
	columns, dense := g.transpose(), max(16, int(math.Cbrt(float64(n))))
	overlaps, seen := NewGraph(int(n), 2*len(g.Adj)), Filled(int(n), none)
	for v := range n {
		for _, col := range g.Row(v) {
			rows := columns.Row(col)
			if len(rows) > dense {
				rows = []int32{col}
			}
			for _, u := range rows {
				if seen[u] != v {
					seen[u] = v
					overlaps.Adj = append(overlaps.Adj, u)
				}
			}
		}
		overlaps.EndRow()
	}
	return overlaps
}
