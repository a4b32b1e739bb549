package order

import (
	"math"

	"github.com/pinch-sim/pinch/solver/internal/par"
)

const (
	// Dissection is tried on graphs of dissectFrom vertices or more. From
	// trustFrom on, minimum degree is not run for comparison if dissection
	// needs at most meshWork·n^1.5 multiply-adds, as it does on a plane mesh.
	dissectFrom = 1000
	trustFrom   = 40000
	meshWork    = 25
	// A vertex with more than hubDegree·√n neighbours goes last without being ordered.
	hubDegree = 10
	// Dense fronts pay from frontWork multiply-adds per pivot, for the
	// pivots with more than thinColumn entries in their column.
	frontWork  = 40
	thinColumn = 4
)

// A Plan is an order of diagonal pivots.
type Plan struct {
	Order []int32
	Thin  int // so many are best eliminated entry by entry; the others fill in enough for dense kernels
	Upper int // about the most entries that U can have
}

// Eliminate orders the pivots of a matrix with pattern g to keep fill low.
func Eliminate(g Graph, pool *par.Pool) Plan {
	peeled, kept, rest := peel(g)
	plan := Plan{Order: append(make([]int32, 0, g.Len()), peeled...), Thin: g.Len(), Upper: len(g.Adj)}
	if len(kept) <= 2 {
		plan.Order = append(plan.Order, kept...)
		return plan
	}
	tree := leastWork(rest.Undirected(), pool)
	dense := tree.work() >= frontWork*float64(len(kept))
	wide := make([]bool, len(kept))
	for k, v := range tree.Order {
		plan.Upper += int(tree.Count[k])
		wide[k] = wide[k] || dense && tree.Count[k] > thinColumn
		if !wide[k] {
			plan.Order = append(plan.Order, kept[v])
		} else if tree.Parent[k] != none {
			wide[tree.Parent[k]] = true
		}
	}
	plan.Thin = len(plan.Order)
	for k, v := range tree.Order {
		if wide[k] {
			plan.Order = append(plan.Order, kept[v])
		}
	}
	return plan
}

// leastWork chooses between nested dissection and minimum degree.
func leastWork(g Graph, pool *par.Pool) Tree {
	body, names, hubs := withoutHubs(g)
	analyse := func(order []int32) Tree { return NewTree(g, append(Pick(names, order), hubs...)) }
	byDegree := func() Tree { return analyse(new(minDegree).run(body, body.Len())) }
	n := float64(body.Len())
	if n < dissectFrom {
		return byDegree()
	}
	dissected := analyse(dissect(body, pool))
	if n >= trustFrom && dissected.work() <= meshWork*n*math.Sqrt(n) {
		return dissected
	}
	t := byDegree()
	if t.work() < dissected.work() {
		return t
	}
	return dissected
}

// withoutHubs removes vertices such as supply nodes, which would make minimum
// degree quadratic and all distances short. names are the vertices that stay.
func withoutHubs(g Graph) (body Graph, names, hubs []int32) {
	limit := int(hubDegree * math.Sqrt(float64(g.Len())))
	names = make([]int32, 0, g.Len())
	for v := range int32(g.Len()) {
		if len(g.Row(v)) > limit {
			hubs = append(hubs, v)
		} else {
			names = append(names, v)
		}
	}
	if len(hubs) == 0 {
		return g, names, nil
	}
	position := Inverse(append(names, hubs...))
	body = NewGraph(len(names), len(g.Adj))
	for _, v := range names {
		for _, u := range g.Row(v) {
			if int(position[u]) < len(names) {
				body.Adj = append(body.Adj, position[u])
			}
		}
		body.EndRow()
	}
	return body, names, hubs
}
