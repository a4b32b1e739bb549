package split

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/solver/internal/lu"
)

// eachStrong calls visit for the entries of M in a row, with their positions within the part.
func (p *part) eachStrong(c *core, row int32, visit func(position, slot int32)) {
	own := c.piece[c.anchor[row]]
	for e := c.RowStart[row]; e < c.RowStart[row+1]; e++ {
		col := c.Col[e]
		if c.piece[col] == own {
			visit(c.position[col]-int32(p.from), e)
		}
	}
}

// alignRows puts each equation at the position of its own unknown. One that has
// none, such as a source's, takes a free unknown that it holds, or else any.
func (p *part) alignRows(c *core) {
	aligned, others := slices.Repeat([]int32{absent}, len(p.rows)), p.rows[:0]
	for _, row := range p.rows {
		if c.anchor[row] == row {
			aligned[int(c.position[row])-p.from] = row
		} else {
			others = append(others, row)
		}
	}
	others = slices.DeleteFunc(others, func(row int32) (placed bool) {
		p.eachStrong(c, row, func(i, _ int32) {
			if !placed && aligned[i] == absent {
				aligned[i], placed = row, true
			}
		})
		return placed
	})
	for i := 0; len(others) > 0; i++ {
		if aligned[i] == absent {
			aligned[i], others = others[0], others[1:]
		}
	}
	p.rows = aligned
}

// vertex is an unknown in the graph of M. Once degree is 1, the exclusive or of its neighbours is the one left.
type vertex struct {
	degree, neighbours int32
	taken              float64 // from its pivot
}

// interleaved is how many trees are eliminated in turn, so that no step waits for the one before.
const interleaved = 8

// order finds the leaves, and renumbers the part's positions in their order of elimination.
func (p *part) order(c *core, values []float64) {
	p.alignRows(c)
	n := int32(len(p.rows))
	graph := make([]vertex, n)
	for i := range n {
		p.eachStrong(c, p.rows[i], func(j, _ int32) {
			if j == i {
				return
			}
			graph[i].degree, graph[i].neighbours = graph[i].degree+1, graph[i].neighbours^j
			if c.piece[p.cols[i]] != c.piece[c.anchor[p.rows[j]]] || c.Slot(p.rows[j], p.cols[i]) == absent {
				graph[j].degree, graph[j].neighbours = graph[j].degree+1, graph[j].neighbours^i
			}
		})
	}
	sequence := p.eliminateLeaves(c, values, graph)
	rows, cols := make([]int32, n), make([]int32, n)
	for k, i := range sequence {
		rows[k], cols[k] = p.rows[i], p.cols[i]
		c.position[cols[k]] = int32(p.from + k)
	}
	for k := range p.leaves {
		p.leaves[k].parent = c.position[p.cols[p.leaves[k].parent]] - int32(p.from)
	}
	p.rows, p.cols, p.diagonal = rows, cols, make([]float64, n)
	p.collectRest(c)
}

// eliminateLeaves fills p.leaves, and returns the leaves in order and then the other vertices.
func (p *part) eliminateLeaves(c *core, values []float64, graph []vertex) (sequence []int32) {
	const eliminated = -1
	n := int32(len(graph))
	sequence, p.leaves, p.leafSlots = make([]int32, 0, n), make([]leaf, 0, n), make([]leafSlots, 0, n)
	strongSlot := func(i, j int32) int32 {
		if c.piece[p.cols[j]] != c.piece[c.anchor[p.rows[i]]] {
			return absent
		}
		return c.Slot(p.rows[i], p.cols[j])
	}
	var queue []int32
	for next := int32(0); next < n; queue = queue[:0] {
		for ; next < n && len(queue) < interleaved; next++ {
			degree := graph[next].degree
			if degree == 0 || degree == 1 {
				queue = append(queue, next)
			}
		}
		for k := 0; k < len(queue); k++ {
			i := queue[k]
			v, parent, slots := &graph[i], i, leafSlots{strongSlot(i, i), absent, absent}
			if v.degree == 1 {
				parent = v.neighbours
				slots.lower, slots.upper = strongSlot(parent, i), strongSlot(i, parent)
			}
			pivot, upper := valueAt(values, slots.diagonal)-v.taken, valueAt(values, slots.upper)
			if v.degree == eliminated || slots.diagonal == absent || !(math.Abs(pivot) > chosenPivot*math.Abs(upper)) {
				continue
			}
			up := &graph[parent]
			if parent != i {
				up.degree, up.neighbours, up.taken = up.degree-1, up.neighbours^i, up.taken+valueAt(values, slots.lower)*upper/pivot
				if up.degree <= 1 {
					queue = append(queue, parent)
				}
			}
			v.degree = eliminated
			sequence, p.leaves, p.leafSlots = append(sequence, i), append(p.leaves, leaf{parent: parent}), append(p.leafSlots, slots)
		}
	}
	for i := range n {
		if graph[i].degree != eliminated {
			sequence = append(sequence, i)
		}
	}
	return sequence
}

// collectRest gathers the entries of M among the unknowns that are no leaves. They keep their order, so rows stay sorted.
func (p *part) collectRest(c *core) {
	first := int32(len(p.leaves))
	pattern := lu.Pattern{RowStart: []int32{0}}
	for k, row := range p.rows[first:] {
		start := len(pattern.Col)
		p.eachStrong(c, row, func(j, slot int32) {
			if j >= first {
				pattern.Col, p.restSlot = append(pattern.Col, j-first), append(p.restSlot, slot)
			}
		})
		at, found := slices.BinarySearch(pattern.Col[start:], int32(k))
		if !found {
			pattern.Col, p.restSlot = slices.Insert(pattern.Col, start+at, int32(k)), slices.Insert(p.restSlot, start+at, absent)
		}
		p.restPivot, pattern.RowStart = append(p.restPivot, int32(start+at)), append(pattern.RowStart, int32(len(pattern.Col)))
	}
	p.rest, p.restValue = lu.New(pattern, nil), make([]float64, len(p.restSlot))
}

// collectWeak gathers N and the fixed entries, once every part has its positions.
func (p *part) collectWeak(c *core) {
	each := func(visit func(i int, col, slot int32)) {
		for i, row := range p.rows {
			own := c.piece[c.anchor[row]]
			for e := c.RowStart[row]; e < c.RowStart[row+1]; e++ {
				col := c.Col[e]
				if c.piece[col] != own {
					visit(i, col, e)
				}
			}
			p.weakEnd[i] = int32(len(p.weakCol))
		}
	}
	count := 0
	p.weakEnd = make([]int32, len(p.rows))
	each(func(int, int32, int32) { count++ })
	p.weakCol, p.weakSlot, p.weak = make([]int32, 0, count), make([]int32, 0, count), make([]float64, count)
	each(func(i int, col, slot int32) {
		if c.colGone[col] {
			p.fixed = append(p.fixed, pivot{int32(i), col, slot})
		} else {
			p.weakCol, p.weakSlot = append(p.weakCol, c.position[col]), append(p.weakSlot, slot)
		}
	})
}
