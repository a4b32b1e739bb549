package split

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/solver/internal/lu"
)

// graph is the matrix while it is analysed. A vertex is an unknown with its
// equation, and two vertices are neighbours if either equation holds the other's unknown.
type graph struct {
	vertices []vertex
	edges    []edge
	rowOf    []int32 // absent once a vertex is gone
	// Entries are numbered by their slots, and those that elimination adds from there on.
	slots, entries int32
	oneWay         bool // some entry has no mirror image
}

type vertex struct {
	first, degree int32 // its edges
	diagonal      edge
}

// edge is an entry of a vertex's equation, which is absent if only its mirror image exists.
// Single precision is enough to choose by.
type edge struct {
	to, entry int32
	value     float32
}

func (e edge) size() float32 { return math.Float32frombits(math.Float32bits(e.value) << 1 >> 1) }

func newGraph(p lu.Pattern, values []float64, rowOf []int32) *graph {
	g := &graph{vertices: make([]vertex, len(rowOf)), rowOf: rowOf, slots: int32(len(p.Col)), entries: int32(len(p.Col))}
	unmirrored := g.countEdges(p)
	total := int32(0)
	for i := range g.vertices {
		v := &g.vertices[i]
		*v, total = vertex{first: total, diagonal: edge{to: int32(i), entry: absent}}, total+v.degree
	}
	g.edges, g.oneWay = make([]edge, total), len(unmirrored) > 0
	for v, row := range rowOf {
		if row == absent {
			continue
		}
		for e := p.RowStart[row]; e < p.RowStart[row+1]; e++ {
			entry := edge{p.Col[e], e, float32(values[e])}
			if int(entry.to) == v {
				g.vertices[v].diagonal = entry
			} else if rowOf[entry.to] != absent {
				g.add(int32(v), entry)
			}
		}
	}
	for _, pair := range unmirrored {
		g.add(pair[0], edge{to: pair[1], entry: absent})
	}
	return g
}

// countEdges sets the degrees, and returns the edges that have no entry.
func (g *graph) countEdges(p lu.Pattern) (unmirrored [][2]int32) {
	for v, row := range g.rowOf {
		if row == absent {
			continue
		}
		for _, col := range p.Col[p.RowStart[row]:p.RowStart[row+1]] {
			if int(col) == v || g.rowOf[col] == absent {
				continue
			}
			g.vertices[v].degree++
			if slotOf(p, g.rowOf[col], int32(v)) == absent {
				g.vertices[col].degree++
				unmirrored = append(unmirrored, [2]int32{col, int32(v)})
			}
		}
	}
	return unmirrored
}

// shortRow is the length up to which a row is searched from its start.
const shortRow = 16

func slotOf(p lu.Pattern, row, col int32) int32 {
	from, to := p.RowStart[row], p.RowStart[row+1]
	if to-from > shortRow {
		skipped, _ := slices.BinarySearch(p.Col[from:to-1], col)
		from, to = from+int32(skipped), from+int32(skipped)+1
	}
	for e := from; e < to; e++ {
		if p.Col[e] == col {
			return e
		}
	}
	return absent
}

func (g *graph) of(v int32) []edge { return g.edges[g.vertices[v].first:][:g.vertices[v].degree] }

// add gives a vertex another edge, for which it must have room.
func (g *graph) add(v int32, e edge) {
	at := &g.vertices[v]
	g.edges[at.first+at.degree] = e
	at.degree++
}

// find returns the entry of equation v for an unknown, or nil if the two are no neighbours.
func (g *graph) find(v, to int32) *edge {
	if v == to {
		return &g.vertices[v].diagonal
	}
	edges := g.of(v)
	for k := range edges {
		if edges[k].to == to {
			return &edges[k]
		}
	}
	return nil
}

// remove takes an edge from a vertex, and returns it.
func (g *graph) remove(v, to int32) edge {
	edges, place := g.of(v), g.find(v, to)
	removed := *place
	*place = edges[len(edges)-1]
	g.vertices[v].degree--
	return removed
}
