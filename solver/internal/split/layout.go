package split

import (
	"cmp"
	"slices"
	"unsafe"

	"github.com/pinch-sim/pinch/solver/internal/lu"
)

// layout gives every entry of a graph its place among the Solver's entries.
type layout struct {
	*Solver
	trees
	place []int32 // by the number of an entry
}

// layOut gives the unknowns their positions, and the entries their places.
func (s *Solver) layOut(g *graph, pieces *pieces, links []plannedLink) {
	l := layout{s, trees{g, pieces.of, make([]node, len(g.vertices))}, make([]int32, g.entries)}
	s.parts = make([]*part, pieces.members.Len())
	sizes := make([]int, len(s.parts))
	s.pool.Run(len(s.parts), func(_, k int) {
		vertices := pieces.members.Row(int32(k))
		p := &part{from: int(pieces.members.Start[k]), to: int(pieces.members.Start[k+1])}
		p.runs, p.restSize = l.order(vertices)
		s.parts[k], sizes[k] = p, l.countEntries(vertices, p.restSize)
	})
	from := 0
	for _, end := range pieces.stages {
		s.stages, from = append(s.stages, s.parts[from:end]), end
	}
	l.number(pieces.members.Adj, links)

	starts, total := make([]int, len(sizes)), 0
	for k, size := range sizes {
		starts[k], total = total, total+size
	}
	s.source, s.entries = make([]int32, total+linkEntries*len(links)), make([]float64, total+linkEntries*len(links))
	s.pool.Run(len(s.parts), func(_, k int) { l.placePart(s.parts[k], starts[k], starts[k]+sizes[k]) })
	l.placeLinks(links, total)
	for k, entry := range s.source {
		if entry == absent || entry >= g.slots {
			s.source[k], s.zeros = 0, append(s.zeros, int32(k))
		}
	}
	s.sortStretches()
	s.collectFixed(pieces.size + len(links))
}

func (s *Solver) sortStretches() {
	var keyed []uint64 // by the last source, and then the start
	for from := 0; from < len(s.source); from += stretchSize {
		keyed = append(keyed, uint64(slices.Max(s.source[from:min(from+stretchSize, len(s.source))]))<<32|uint64(from))
	}
	slices.Sort(keyed)
	s.stretches = make([]int32, len(keyed))
	for k, key := range keyed {
		s.stretches[k] = int32(key)
	}
}

// number gives every unknown its position.
func (l *layout) number(iterated []int32, links []plannedLink) {
	n := len(l.vertices)
	l.rows, l.cols, l.position = make([]int32, 0, n), make([]int32, 0, n), make([]int32, n)
	add := func(row, col int32) {
		l.position[col] = int32(len(l.cols))
		l.rows, l.cols = append(l.rows, row), append(l.cols, col)
	}
	for _, v := range iterated {
		add(l.rowOf[v], v)
	}
	for k := range links {
		add(links[k].row, links[k].vertex)
	}
	for _, p := range slices.Concat(l.before, l.after) {
		add(p.row, p.col)
	}
	if slices.Equal(l.rows, l.cols) {
		l.rows = l.cols
	}
}

// treeEntries are the diagonal, lower and upper entries that each position has.
const treeEntries = 3

// countEntries returns how many a part needs, whose first vertices are on cycles.
func (l *layout) countEntries(vertices []int32, rest int) int {
	count := treeEntries*len(vertices) + rest
	for k, v := range vertices {
		for _, e := range l.of(v) {
			if e.entry != absent && (l.piece[e.to] != l.piece[v] || k < rest && l.nodes[e.to].left != absent) {
				count++
			}
		}
	}
	return count
}

func (l *layout) put(at int, entry int32) {
	l.source[at] = entry
	if entry != absent {
		l.place[entry] = int32(at)
	}
}

func (l *layout) placePart(p *part, at, end int) {
	n, entries := p.to-p.from, l.Solver.entries
	p.diagonal, p.lower, p.upper = entries[at:][:n], entries[at+n:][:n], entries[at+2*n:][:n]
	for k := at + n; k < at+treeEntries*n; k++ {
		l.source[k] = absent
	}
	for k, v := range l.cols[p.from:p.to] {
		l.put(at+k, l.vertices[v].diagonal.entry)
		for _, e := range l.of(v) {
			switch {
			case l.piece[e.to] != l.piece[v]:
			case l.nodes[v].parent == e.to:
				l.put(at+2*n+k, e.entry)
			case l.nodes[e.to].parent == v:
				l.put(at+n+int(l.position[e.to])-p.from, e.entry)
			}
		}
	}
	at = l.placeRest(p, at+treeEntries*n)
	p.weak = entries[at:end]
	l.placeWeak(p, at)
}

// placeRest collects the entries among the unknowns on cycles, and returns the place after them.
func (l *layout) placeRest(p *part, at int) int {
	pattern := lu.Pattern{RowStart: []int32{0}}
	var row []edge
	for k, v := range l.cols[p.from:][:p.restSize] {
		row = append(row[:0], edge{to: int32(k), entry: absent})
		for _, e := range l.of(v) {
			if e.entry != absent && l.piece[e.to] == l.piece[v] && l.nodes[e.to].left != absent {
				row = append(row, edge{to: l.position[e.to] - int32(p.from), entry: e.entry})
			}
		}
		slices.SortFunc(row, func(a, b edge) int { return cmp.Compare(a.to, b.to) })
		for _, e := range row {
			if e.entry == absent {
				p.restPivot = append(p.restPivot, int32(len(pattern.Col)))
			}
			l.put(at+len(pattern.Col), e.entry)
			pattern.Col = append(pattern.Col, e.to)
		}
		pattern.RowStart = append(pattern.RowStart, int32(len(pattern.Col)))
	}
	p.rest, p.restValue = lu.New(pattern, nil), l.Solver.entries[at:][:len(pattern.Col)]
	return at + len(pattern.Col)
}

// placeWeak collects the entries between pieces: the first of every row, then the second, and so on.
func (l *layout) placeWeak(p *part, at int) {
	type cursor struct{ row, next int32 }
	cursors := make([]cursor, p.to-p.from)
	for k := range cursors {
		cursors[k].row = int32(k)
	}
	p.weakCol = make([]int32, 0, len(p.weak))
	for len(cursors) > 0 {
		waiting := cursors[:0]
		for _, c := range cursors {
			v := l.cols[p.from+int(c.row)]
			edges := l.of(v)
			for int(c.next) < len(edges) && (edges[c.next].entry == absent || l.piece[edges[c.next].to] == l.piece[v]) {
				c.next++
			}
			if int(c.next) == len(edges) {
				continue
			}
			last := len(p.strips) - 1
			if last < 0 || p.strips[last].from+p.strips[last].count != c.row {
				p.strips = append(p.strips, strip{from: c.row})
			}
			p.strips[len(p.strips)-1].count++
			l.put(at+len(p.weakCol), edges[c.next].entry)
			p.weakCol, waiting = append(p.weakCol, l.position[edges[c.next].to]), append(waiting, cursor{c.row, c.next + 1})
		}
		cursors = waiting
	}
}

// placeLinks goes backwards, since a link's targets belong to later ones or to the parts.
func (l *layout) placeLinks(links []plannedLink, at int) {
	c := &l.condensed
	c.links, c.from = make([]link, len(links)), l.parts[len(l.parts)-1].to
	c.entries = unsafe.Slice((*[linkEntries]float64)(unsafe.Pointer(unsafe.SliceData(l.Solver.entries[at:]))), len(links))
	for k := len(links) - 1; k >= 0; k-- {
		planned, own := &links[k], at+linkEntries*k
		for i, entry := range planned.entries {
			l.put(own+i, entry)
		}
		for i, side := range planned.sides {
			c.links[k].sides[i] = l.position[side]
			for j, entry := range planned.targets[i] {
				c.links[k].targets[i][j] = int32(own) // from which zero is subtracted
				if entry != absent {
					c.links[k].targets[i][j] = l.place[entry]
				}
			}
		}
	}
}
