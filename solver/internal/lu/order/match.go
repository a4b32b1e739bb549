package order

import "math"

// Match pairs rows with columns through entries of g so that as many as
// possible are paired and, when all are, the sum of their costs is least.
// cost runs parallel to g.Adj. The result is the row of each column, or -1.
//
// Rows first take a free column among their cheapest; the others follow
// shortest augmenting paths, found by Dijkstra's method on reduced costs.
func Match(g Graph, cost []int16) []int32 {
	n := g.Len()
	m := matcher{g: g, cost: cost, rowOf: Filled(n, none), entryOf: Filled(n, none)}
	var waiting []int32
	for row := range int32(n) {
		if !m.takeCheapest(row) {
			waiting = append(waiting, row)
		}
	}
	if len(waiting) > 0 {
		m.columns = make([]column, n)
		for c := range m.columns {
			m.columns[c].distance = unreached
		}
	}
	for _, row := range waiting {
		m.augment(row)
	}
	return m.rowOf
}

const (
	unreached = math.MaxInt32
	deadEnd   = math.MinInt32 // the distance of a column from which no free one can be reached
)

type matcher struct {
	g       Graph
	cost    []int16
	rowOf   []int32 // by column
	entryOf []int32 // by row: its matched entry
	columns []column
	reached []int32
	queue   heap
}

type column struct {
	price      int32 // dual variable: a matched entry has the least cost + price of its row
	distance   int32
	row, entry int32 // the last step of the shortest path here
}

func (m *matcher) takeCheapest(row int32) bool {
	least, best := int16(math.MaxInt16), int32(none)
	for e := m.g.Start[row]; e < m.g.Start[row+1]; e++ {
		if m.cost[e] < least {
			least, best = m.cost[e], none
		}
		if m.cost[e] == least && best == none && m.rowOf[m.g.Adj[e]] == none {
			best = e
		}
	}
	if best != none {
		m.rowOf[m.g.Adj[best]], m.entryOf[row] = row, best
	}
	return best != none
}

func (m *matcher) augment(root int32) {
	free, length := m.search(root)
	for _, c := range m.reached {
		col := &m.columns[c]
		if free == none {
			col.distance = deadEnd
			continue
		}
		col.price += max(length-col.distance, 0)
		col.distance = unreached
	}
	for c := free; c != none; {
		step := m.columns[c]
		released := m.entryOf[step.row]
		m.rowOf[c], m.entryOf[step.row] = step.row, step.entry
		if released == none {
			return
		}
		c = m.g.Adj[released]
	}
}

// search returns the free column nearest to an unmatched row, and its distance.
func (m *matcher) search(row int32) (free, length int32) {
	m.reached, m.queue = m.reached[:0], m.queue[:0]
	free, length = none, unreached
	for base := int32(0); ; {
		for e := m.g.Start[row]; e < m.g.Start[row+1]; e++ {
			c := m.g.Adj[e]
			col := &m.columns[c]
			d := base + int32(m.cost[e]) + col.price
			if d >= col.distance || d >= length {
				continue
			}
			if col.distance == unreached {
				m.reached = append(m.reached, c)
			}
			col.distance, col.row, col.entry = d, row, e
			if m.rowOf[c] == none {
				free, length = c, d
			} else {
				m.queue.push(d, c)
			}
		}
		c, d := m.nearest()
		if d >= length {
			return free, length
		}
		row = m.rowOf[c]
		base = d - int32(m.cost[m.entryOf[row]]) - m.columns[c].price
	}
}

// nearest takes the closest column from the queue, passing over outdated items.
func (m *matcher) nearest() (c, distance int32) {
	for len(m.queue) > 0 {
		d, c := m.queue.pop()
		if d == m.columns[c].distance {
			return c, d
		}
	}
	return none, unreached
}

// heap is a binary min-heap of keys, each packed above a non-negative value.
type heap []int64

func (h *heap) push(key, value int32) {
	s := append(*h, int64(key)<<32|int64(value))
	for i := len(s) - 1; i > 0 && s[i] < s[(i-1)/2]; i = (i - 1) / 2 {
		s[i], s[(i-1)/2] = s[(i-1)/2], s[i]
	}
	*h = s
}

func (h *heap) pop() (key, value int32) {
	s := *h
	top := s[0]
	s[0] = s[len(s)-1]
	s = s[:len(s)-1]
	for i, child := 0, 1; child < len(s); i, child = child, 2*child+1 {
		if child+1 < len(s) && s[child+1] < s[child] {
			child++
		}
		if s[i] <= s[child] {
			break
		}
		s[i], s[child] = s[child], s[i]
	}
	*h = s
	return int32(top >> 32), int32(top)
}
