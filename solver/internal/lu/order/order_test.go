package order

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func graphOf(n int, edge func(i, j int) bool) Graph {
	g := NewGraph(n, 0)
	for i := range n {
		for j := range n {
			if edge(i, j) {
				g.Adj = append(g.Adj, int32(j))
			}
		}
		g.EndRow()
	}
	return g
}

func randomGraph(rng *rand.Rand, n, degree int) Graph {
	return graphOf(n, func(_, _ int) bool { return rng.IntN(n) < degree })
}

// grids returns separate five-point grids of the given side, numbered at random.
func grids(rng *rand.Rand, copies, side int) Graph {
	n := copies * side * side
	name := rng.Perm(n)
	g := NewGraph(n, 0)
	vertex := make([]int32, n)
	for v, at := range name {
		vertex[at] = int32(v)
	}
	for _, at := range name {
		if at%side > 0 {
			g.Adj = append(g.Adj, vertex[at-1])
		}
		if at/side%side > 0 {
			g.Adj = append(g.Adj, vertex[at-side])
		}
		g.EndRow()
	}
	return g.Undirected()
}

func checkPermutation(t *testing.T, order []int32, n int) {
	t.Helper()
	if !slices.Equal(slices.Sorted(slices.Values(order)), Identity(n)) {
		t.Fatalf("not a permutation of %d", n)
	}
}

// cheapestMatching tries every way to match the rows from row on with the columns not in used.
func cheapestMatching(g Graph, cost []int16, row int32, used uint) float64 {
	if int(row) == g.Len() {
		return 0
	}
	best := math.Inf(1)
	for e := g.Start[row]; e < g.Start[row+1]; e++ {
		bit := uint(1) << g.Adj[e]
		if used&bit == 0 {
			best = min(best, float64(cost[e])+cheapestMatching(g, cost, row+1, used|bit))
		}
	}
	return best
}

func TestMatchIsCheapest(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 2000 {
		g := randomGraph(rng, 1+rng.IntN(8), 4)
		cost := make([]int16, len(g.Adj))
		for e := range cost {
			cost[e] = int16(rng.IntN(9))
		}
		got := 0.0
		for col, row := range Match(g, cost) {
			if row == none {
				got = math.Inf(1)
			} else {
				got += float64(cost[int(g.Start[row])+slices.Index(g.Row(row), int32(col))])
			}
		}
		want := cheapestMatching(g, cost, 0, 0)
		if got != want {
			t.Fatalf("%v with costs %v: got %v, want %v", g, cost, got, want)
		}
	}
}

// closure returns the edges of g with those that eliminating each vertex in
// turn adds among the later vertices, or among all of them.
func closure(g Graph, order []int32, laterOnly bool) [][]bool {
	position := Inverse(order)
	edge := make([][]bool, g.Len())
	for i, v := range order {
		edge[i] = make([]bool, g.Len())
		for _, u := range g.Row(v) {
			edge[i][position[u]] = true
		}
	}
	for k := range edge {
		for i := range edge {
			for j := range edge {
				edge[i][j] = edge[i][j] || edge[i][k] && edge[k][j] && (!laterOnly || min(i, j) > k)
			}
		}
	}
	return edge
}

func TestBlocksAreComponentsInOrder(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for n := range 60 {
		g := randomGraph(rng, n, 1+n%2)
		blocks, blockOf := Blocks(g, Identity(n)), make([]int32, n)
		checkPermutation(t, blocks.Adj, n)
		for b := range int32(blocks.Len()) {
			for _, v := range blocks.Row(b) {
				blockOf[v] = b
			}
		}
		reaches := closure(g, Identity(n), false)
		for at := range n * n {
			i, j := at/n, at%n
			if i != j && ((blockOf[i] == blockOf[j]) != (reaches[i][j] && reaches[j][i]) || reaches[i][j] && blockOf[j] > blockOf[i]) {
				t.Fatalf("%v: vertices %d and %d are in blocks %d and %d", g, i, j, blockOf[i], blockOf[j])
			}
		}
	}
}

func TestTreeCountsTheFill(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for n := range 60 {
		g := randomGraph(rng, n, 1+n%3).Undirected()
		tree := NewTree(g, new(minDegree).run(g, n))
		checkPermutation(t, tree.Order, n)
		for k, row := range closure(g, tree.Order, true) {
			parent, count := int32(none), int32(0)
			for j := n - 1; j > k; j-- {
				if row[j] {
					parent, count = int32(j), count+1
				}
			}
			if tree.Parent[k] != parent || tree.Count[k] != count {
				t.Fatalf("column %d of %d: parent %d and count %d, want %d and %d", k, n, tree.Parent[k], tree.Count[k], parent, count)
			}
		}
	}
}

func TestMinimumDegreeDoesNotFillATree(t *testing.T) {
	const n = 500
	rng := rand.New(rand.NewPCG(7, 8))
	g := NewGraph(n, n)
	for v := range int32(n) {
		g.Adj = append(g.Adj, rng.Int32N(max(v, 1)))
		g.EndRow()
	}
	g = g.Undirected()
	work := NewTree(g, new(minDegree).run(g, n)).work()
	if work != n-1 {
		t.Errorf("work = %v, want %d", work, n-1)
	}
}

// George's dissection of a grid along its axes takes 829/42·side³ multiply-adds for LU.
func TestDissectionOfGridsBeatsCutsAlongTheAxes(t *testing.T) {
	const side = 100
	for copies := 1; copies <= 3; copies++ {
		g := grids(rand.New(rand.NewPCG(9, 10)), copies, side)
		order := dissect(g, nil)
		checkPermutation(t, order, g.Len())
		work := NewTree(g, order).work() / float64(copies*side*side*side)
		if work > 829.0/42*2/3 {
			t.Errorf("%d grids: work = %.1f·side³ each", copies, work)
		}
	}
}

func TestEliminateOrdersEveryVertex(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	withHubs := graphOf(1500, func(i, j int) bool { return i < 2 || j == 5 || rng.IntN(400) == 0 })
	complete := graphOf(150, func(_, _ int) bool { return true })
	for _, g := range []Graph{randomGraph(rng, 2000, 1), randomGraph(rng, 2000, 4), withHubs, complete, grids(rng, 300, 3)} {
		checkPermutation(t, Eliminate(g, nil).Order, g.Len())
		checkPermutation(t, Eliminate(g.RowOverlaps(), nil).Order, g.Len())
	}
}
