package lu

import (
	"slices"

	"github.com/pinch-sim/pinch/solver/internal/lu/frontal"
	"github.com/pinch-sim/pinch/solver/internal/lu/order"
)

// A program is the layout of the factors for one sequence of pivots, with their values.
//
// Rows and columns are numbered by position. A row holds its entries in
// earlier blocks, as they are in the matrix, then those of L, then those of U.
// For a row of a block's core, L stops at the thin pivots, and the place of U
// is taken by the Schur complement that the core goes on to factor.
type program struct {
	rows   []row // and one more, for its offsets
	stages []stage
	colAt  []int32
	target []int32 // by entry of the matrix: the position of its column

	lowerCol, upperCol []int32
	lower, upper       []float64

	dense []float64 // the row in progress; zero between rows
	x     []float64
}

type row struct {
	source       int32   // the row of the matrix
	begin, end   int32   // its entries there
	lower, upper int32   // where its entries start in the factors
	scale        float64 // 1/pivot, or the factor by which a row is scaled for its core
}

// A stage is a run of 1×1 blocks followed by a larger block, which only the last stage may lack.
type stage struct {
	from, first, thinEnd, end int32
	block                     *block
}

// compile lays out the factors for the solver's present pivots.
func compile(s *Solver) program {
	n, entries := s.pattern.Len(), len(s.pattern.Adj)
	c := compiler{pattern: s.pattern, rowAt: s.rowAt, seen: order.Filled(n, -1)}
	c.program = program{
		rows: make([]row, 1, n+1), colAt: s.colAt, target: order.Pick(order.Inverse(s.colAt), s.pattern.Adj),
		lowerCol: make([]int32, 0, entries/2), upperCol: make([]int32, 0, entries),
		dense: make([]float64, n), x: make([]float64, n),
	}
	from := int32(0)
	for _, b := range s.blocks {
		c.addStage(stage{from, b.first, b.thinEnd, b.end, b})
		if b.thinEnd < b.end && b.core == nil {
			b.core = frontal.New(c.schurPattern(b), b.mirrors != nil, s.pool)
		}
		from = b.end
	}
	if end := int32(n); from < end {
		c.addStage(stage{from, end, end, end, nil})
	}
	c.lower, c.upper = make([]float64, len(c.lowerCol)), make([]float64, len(c.upperCol))
	return c.program
}

type compiler struct {
	program
	pattern order.Graph
	rowAt   []int32
	seen    []int32 // by column: the last row to have it
}

func (c *compiler) addStage(st stage) {
	c.stages = append(c.stages, st)
	for i := st.from; i < st.first; i++ {
		c.addRow(i, i, i+1)
	}
	for i := st.first; i < st.end; i++ {
		c.addRow(i, st.first, st.thinEnd)
	}
}

// addRow finds the pattern of row i, whose block has thin pivots from first to thinEnd.
func (c *compiler) addRow(i, first, thinEnd int32) {
	r := &c.rows[i]
	r.source = c.rowAt[i]
	r.begin, r.end = c.pattern.Start[r.source], c.pattern.Start[r.source+1]
	own := c.target[r.begin:r.end]
	for _, j := range own {
		if j < first {
			c.lowerCol = append(c.lowerCol, j)
		}
	}
	if i < thinEnd {
		c.seen[i] = i // the pivot is kept apart
	}
	begin, eliminated := len(c.lowerCol), min(i, thinEnd)
	for cols, next := own, begin; ; next++ {
		for _, j := range cols {
			if j < first || c.seen[j] == i {
				continue
			}
			c.seen[j] = i
			if j < eliminated {
				c.lowerCol = append(c.lowerCol, j)
			} else {
				c.upperCol = append(c.upperCol, j)
			}
		}
		if next == len(c.lowerCol) {
			break
		}
		k := c.lowerCol[next]
		cols = c.upperCol[c.rows[k].upper:c.rows[k+1].upper]
	}
	slices.Sort(c.lowerCol[begin:])
	c.rows = append(c.rows, row{lower: int32(len(c.lowerCol)), upper: int32(len(c.upperCol))})
}

// schurPattern returns the pattern of a block's core, numbered from zero.
func (p *program) schurPattern(b *block) order.Graph {
	begin, end := p.rows[b.thinEnd].upper, p.rows[b.end].upper
	g := order.NewGraph(int(b.end-b.thinEnd), int(end-begin))
	for _, j := range p.upperCol[begin:end] {
		g.Adj = append(g.Adj, j-b.thinEnd)
	}
	for _, r := range p.rows[b.thinEnd+1 : b.end+1] {
		g.Start = append(g.Start, r.upper-begin)
	}
	return g
}

func (p *program) entries() int {
	count := len(p.lower)
	for _, st := range p.stages {
		count += int(st.thinEnd - st.from + p.rows[st.thinEnd].upper - p.rows[st.from].upper)
		if st.thinEnd < st.end {
			count += st.block.core.Entries()
		}
	}
	return count
}
