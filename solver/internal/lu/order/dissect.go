package order

import (
	"math"

	"github.com/pinch-sim/pinch/solver/internal/par"
)

const (
	leafSize  = 48 // pieces up to this size are ordered by minimum degree
	taskCount = 16 // about how many pieces are handed to the pool
	// A separator leaves at least 1/smallestSide of its piece on either side.
	smallestSide = 5
)

// dissect orders the undirected graph g by nested dissection: a separator goes
// after the two sides that it parts. Separators are level sets of coordinates
// computed once, so a cut costs a few passes over its piece and none over edges.
func dissect(g Graph, pool *par.Pool) []int32 {
	points := embed(g)
	cutters := make([]cutter, pool.Threads())
	for i := range cutters {
		cutters[i].g = g
	}
	pieces := [][]point{points}
	for len(pieces) < taskCount {
		halves := make([][]point, 2*len(pieces))
		pool.Run(len(pieces), func(worker, i int) {
			halves[2*i], halves[2*i+1] = cutters[worker].split(pieces[i])
		})
		pieces = halves
	}
	pool.Run(len(pieces), func(worker, i int) { cutters[worker].finish(pieces[i]) })
	order := make([]int32, len(points))
	for k := range points {
		order[k] = points[k].vertex
	}
	return order
}

// A cutter is the workspace of one thread.
type cutter struct {
	g         Graph
	levels    [axes][]level
	minDegree minDegree
	local     []int32 // by vertex: 1 + its number in the leaf, or 0
	names     []int32 // the vertices of the leaf, then its outside neighbours
	leaf      Graph
}

// A level counts the points at one value of a coordinate, and those whose
// highest or lowest neighbour is there.
type level struct{ at, top, bottom int32 }

// A cut passes just above a level. Its separator is the points on one side with a neighbour on the other.
type cut struct {
	axis      int
	level     int32
	fromAbove bool
	cost      float64
}

// extent returns the range of levels that p must keep on one side to stay out of the separator.
func (c cut) extent(p *point) (bottom, top int32) {
	at := p.at[c.axis]
	if c.fromAbove {
		return at - int32(p.behind[c.axis]), at
	}
	return at, at + int32(p.ahead[c.axis])
}

func (c *cutter) finish(piece []point) {
	if len(piece) > 0 {
		low, high := c.split(piece)
		c.finish(low)
		c.finish(high)
	}
}

// split moves a separator to the end of the piece and returns the two sides.
// If the piece is small or has no balanced cut, split orders all of it instead.
func (c *cutter) split(piece []point) (low, high []point) {
	best := cut{cost: math.Inf(1)}
	if len(piece) > leafSize {
		lowest := c.countLevels(piece)
		for axis, levels := range c.levels {
			best = improve(best, levels, axis, lowest[axis], int32(len(piece)))
		}
	}
	if math.IsInf(best.cost, 1) {
		c.orderLeaf(piece)
		return nil, nil
	}
	lowEnd, highEnd := 0, len(piece)
	for i := 0; i < highEnd; {
		p := &piece[i]
		switch bottom, top := best.extent(p); {
		case top <= best.level:
			*p, piece[lowEnd] = piece[lowEnd], *p
			lowEnd++
			i++
		case bottom > best.level:
			i++
		default:
			highEnd--
			*p, piece[highEnd] = piece[highEnd], *p
		}
	}
	return piece[:lowEnd], piece[lowEnd:highEnd]
}

// countLevels fills the levels of every axis, and returns where each starts. Taking
// the axes in turn for each point keeps a count from waiting for its own last addition.
func (c *cutter) countLevels(piece []point) (lowest [axes]int32) {
	for axis := range axes {
		least, most := int32(math.MaxInt32), int32(math.MinInt32)
		for i := range piece {
			least, most = min(least, piece[i].at[axis]), max(most, piece[i].at[axis])
		}
		lowest[axis] = least - longestEdge
		c.levels[axis] = append(c.levels[axis][:0], make([]level, most+longestEdge-lowest[axis]+1)...)
	}
	for i := range piece {
		p := &piece[i]
		for axis := range axes {
			levels, at := c.levels[axis], p.at[axis]-lowest[axis]
			levels[at].at++
			levels[at+int32(p.ahead[axis])].top++
			levels[at-int32(p.behind[axis])].bottom++
		}
	}
	return lowest
}

// improve returns the cheapest cut of n points along an axis, or best if that is cheaper.
func improve(best cut, levels []level, axis int, least, n int32) cut {
	var sum level
	for i, l := range levels {
		sum = level{sum.at + l.at, sum.top + l.top, sum.bottom + l.bottom}
		cost := cutCost(n, sum.top, n-sum.at)
		if cost < best.cost {
			best = cut{axis, least + int32(i), false, cost}
		}
		cost = cutCost(n, sum.at, n-sum.bottom)
		if cost < best.cost {
			best = cut{axis, least + int32(i), true, cost}
		}
	}
	return best
}

// cutCost is the size of the separator over the product of those of the sides.
func cutCost(n, low, high int32) float64 {
	if min(low, high) < n/smallestSide {
		return math.Inf(1)
	}
	return float64(n-low-high) / (float64(low) * float64(high))
}

// orderLeaf permutes the vertices of a piece by minimum degree, counting the separators around it.
func (c *cutter) orderLeaf(piece []point) {
	if c.local == nil {
		c.local = make([]int32, c.g.Len())
	}
	c.names = c.names[:0]
	c.leaf = Graph{Start: append(c.leaf.Start[:0], 0), Adj: c.leaf.Adj[:0]}
	for i := range piece {
		c.number(piece[i].vertex)
	}
	for i := range piece {
		for _, u := range c.g.Row(piece[i].vertex) {
			c.leaf.Adj = append(c.leaf.Adj, c.number(u))
		}
		c.leaf.EndRow()
	}
	for _, v := range c.names[len(piece):] {
		for _, u := range c.g.Row(v) {
			l := c.local[u]
			if l > 0 && int(l) <= len(piece) {
				c.leaf.Adj = append(c.leaf.Adj, l-1)
			}
		}
		c.leaf.EndRow()
	}
	for k, l := range c.minDegree.run(c.leaf, len(piece)) {
		piece[k].vertex = c.names[l]
	}
	for _, v := range c.names {
		c.local[v] = 0
	}
}

// number returns the number of v in the leaf, giving it the next if it has none.
func (c *cutter) number(v int32) int32 {
	if c.local[v] == 0 {
		c.names = append(c.names, v)
		c.local[v] = int32(len(c.names))
	}
	return c.local[v] - 1
}
