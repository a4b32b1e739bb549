package split

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/pinch-sim/pinch/solver/internal/lu/order"
)

const (
	// strongPart is the part of its row's diagonal from which an entry ties two unknowns into one piece.
	strongPart = 0.12
	// minIterated is the number of unknowns that must be left for iteration to pay.
	minIterated = MinUnknowns / 4
	// A part has at least so many pieces, to fill the vector lanes, and so many unknowns, to be worth a thread.
	partPieces, partSize = 32, 4096
	// minStageSize is the mean size below which stages are a chain, which suits a direct solver.
	minStageSize = 32
)

// pieces divides the vertices that are left in a graph.
type pieces struct {
	size  int
	of    []int32 // by vertex: its piece, or absent
	sizes []int32
	// level orders the vertices that depend on each other in one direction only, as the layers of a network do. It is by vertex.
	level []int32
	// members has a row of vertices for each part, and stages the end of each stage among the parts.
	members order.Graph
	stages  []int
}

// findPieces returns nil if the graph has none that are worth iterating over.
func (g *graph) findPieces() *pieces {
	p := &pieces{level: g.levels()}
	p.join(g)
	if p.size < minIterated || int(slices.Max(p.sizes)) > p.size/4 || !p.isMeshed(g) {
		return nil
	}
	stageOf := p.colour(g)
	if stageOf == nil {
		return nil
	}
	p.divide(stageOf)
	if len(p.stages)*minStageSize > p.size {
		return nil
	}
	return p
}

// levels gives each strongly connected set of vertices a level above all that it depends on.
func (g *graph) levels() []int32 {
	n := len(g.vertices)
	level := make([]int32, n)
	if !g.oneWay {
		return level
	}
	reads := order.NewGraph(n, len(g.edges))
	for v := range int32(n) {
		for _, e := range g.of(v) {
			if e.entry != absent {
				reads.Adj = append(reads.Adj, e.to)
			}
		}
		reads.EndRow()
	}
	blocks, done := order.Blocks(reads, order.Identity(n)), make([]bool, n)
	for k := range int32(blocks.Len()) {
		own := int32(0)
		for _, v := range blocks.Row(k) {
			for _, to := range reads.Row(v) {
				if done[to] {
					own = max(own, level[to]+1)
				}
			}
		}
		for _, v := range blocks.Row(k) {
			level[v], done[v] = own, true
		}
	}
	return level
}

// forest is a union-find structure, in which a root is the least of its set.
type forest []int32

func (f forest) root(i int32) int32 {
	for f[i] != i {
		f[i] = f[f[i]]
		i = f[i]
	}
	return i
}

// unite reports whether the two were apart.
func (f forest) unite(a, b int32) bool {
	a, b = f.root(a), f.root(b)
	f[max(a, b)] = min(a, b)
	return a != b
}

// join makes pieces of the vertices that share a strong entry. A row without a diagonal, such as a
// source's, has only strong ones, and so has a row with one other entry: a gain that is zero now may be large later.
func (p *pieces) join(g *graph) {
	sets := forest(order.Identity(len(g.vertices)))
	for v := range int32(len(sets)) {
		threshold, entries, last := strongPart*g.vertices[v].diagonal.size(), 0, v
		for _, e := range g.of(v) {
			if e.entry == absent || p.level[e.to] != p.level[v] {
				continue
			}
			entries, last = entries+1, e.to
			if e.size() >= threshold {
				sets.unite(v, e.to)
			}
		}
		if entries == 1 {
			sets.unite(v, last)
		}
	}
	p.of = sets // in place: a vertex comes after the one that it points to
	for v, above := range sets {
		switch {
		case g.rowOf[v] == absent:
			p.of[v] = absent
			continue
		case int(above) == v:
			p.of[v], p.sizes = int32(len(p.sizes)), append(p.sizes, 0)
		default:
			p.of[v] = p.of[above]
		}
		p.sizes[p.of[v]]++
		p.size++
	}
}

// isMeshed reports whether the weak entries close so many cycles among the pieces that a direct solver would fill in.
func (p *pieces) isMeshed(g *graph) bool {
	// An edge list without the immediate repeats stands in for the graph of the pieces.
	among, lastFrom, cycles := forest(order.Identity(len(p.sizes))), order.Filled(len(p.sizes), absent), 0
	for v, own := range p.of {
		for _, e := range g.of(int32(v)) {
			other := p.of[e.to]
			if other <= own || lastFrom[other] == own || p.level[e.to] != p.level[v] {
				continue
			}
			lastFrom[other] = own
			if !among.unite(own, other) {
				cycles++
			}
		}
		if cycles > p.size/8 {
			return true
		}
	}
	return false
}

// colours is the most that the pieces of a level may need.
const colours = 64

// colour returns a stage for each piece, which none of its neighbours has, or nil if they are too many.
// The rows of a crossbar get one stage, and its columns another.
func (p *pieces) colour(g *graph) (stageOf []int) {
	members := order.Group(p.of, len(p.sizes))
	stageOf = make([]int, len(p.sizes))
	for piece := range int32(len(p.sizes)) {
		var taken uint64
		level := p.level[members.Row(piece)[0]]
		for _, v := range members.Row(piece) {
			for _, e := range g.of(v) {
				if p.of[e.to] < piece && p.level[e.to] == level {
					taken |= 1 << (stageOf[p.of[e.to]] % colours)
				}
			}
		}
		if ^taken == 0 {
			return nil
		}
		stageOf[piece] = int(level)*colours + bits.TrailingZeros64(^taken)
	}
	return stageOf
}

// divide shares each stage out among parts.
func (p *pieces) divide(stageOf []int) {
	sorted := order.Identity(len(stageOf))
	slices.SortStableFunc(sorted, func(a, b int32) int { return cmp.Compare(stageOf[a], stageOf[b]) })
	partOf := make([]int32, len(stageOf))
	var parts, count, size int32
	for k, piece := range sorted {
		partOf[piece], count, size = parts, count+1, size+p.sizes[piece]
		endsStage := k+1 == len(sorted) || stageOf[sorted[k+1]] != stageOf[piece]
		if endsStage || count%partPieces == 0 && size >= partSize {
			parts, count, size = parts+1, 0, 0
		}
		if endsStage {
			p.stages = append(p.stages, int(parts))
		}
	}
	owner := slices.Clone(p.of)
	for v, piece := range owner {
		if piece != absent {
			owner[v] = partOf[piece]
		}
	}
	p.members = order.Group(owner, int(parts))
}
