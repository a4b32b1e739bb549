package lu

import (
	"slices"

	"github.com/pinch-sim/pinch/solver/internal/lu/frontal"
	"github.com/pinch-sim/pinch/solver/internal/lu/kernel"
	"github.com/pinch-sim/pinch/solver/internal/lu/order"
)

// A program is the layout of the factors for one sequence of pivots, with their values.
type program struct {
	kernel.Rows
	stages []stage
	colAt  []int32
	x      []float64 // the solution in progress, by position

	unrolled *unrolled // or nil, if it is too large for that

	// With KeepRecent, the matrix that has been factored, and earlier factors from the latest on.
	values []float64
	recent []*factors
}

// A stage is a run of 1×1 blocks followed by a larger block, which only the last stage may lack.
type stage struct {
	from int32
	kernel.Block
	block *block
}

// compile lays out the factors for the solver's present pivots.
func compile(s *Solver) program {
	n, entries := s.pattern.Len(), len(s.pattern.Adj)
	c := compiler{pattern: s.pattern, rowAt: s.rowAt, seen: order.Filled(n, -1)}
	c.colAt, c.x = s.colAt, make([]float64, n)
	c.Rows = kernel.Rows{
		Row: make([]kernel.Row, 1, n+1), Target: order.Pick(order.Inverse(s.colAt), s.pattern.Adj), Dense: make([]float64, n),
		// Room for the fill of the thin pivots of a mesh, which saves copying.
		LowerCol: make([]int32, 0, entries*3/4), UpperCol: make([]int32, 0, entries*3/2),
	}
	from := int32(0)
	for _, b := range s.blocks {
		c.addStage(stage{from, kernel.Block{First: b.first, ThinEnd: b.thinEnd, End: b.end, Unscaled: b.mirrors != nil}, b})
		if b.thinEnd < b.end && b.core == nil {
			b.core = frontal.New(c.schurPattern(b), b.mirrors != nil, s.pool)
		}
		from = b.end
	}
	end := int32(n)
	if from < end {
		c.addStage(stage{from, kernel.Block{First: end, ThinEnd: end, End: end}, nil})
	}
	c.Lower, c.Upper = make([]float64, len(c.LowerCol)), make([]float64, len(c.UpperCol))
	c.unrolled = newUnrolled(&c.program)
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
	for i := st.from; i < st.First; i++ {
		c.addRow(i, i, i+1)
	}
	for i := st.First; i < st.End; i++ {
		c.addRow(i, st.First, st.ThinEnd)
	}
}

// addRow finds the pattern of row i, whose block has thin pivots from first to thinEnd.
func (c *compiler) addRow(i, first, thinEnd int32) {
	r := &c.Row[i]
	r.Source = c.rowAt[i]
	r.Begin, r.End = c.pattern.Start[r.Source], c.pattern.Start[r.Source+1]
	own := c.Target[r.Begin:r.End]
	for _, j := range own {
		if j < first {
			c.LowerCol = append(c.LowerCol, j)
		}
	}
	if i < thinEnd {
		c.seen[i] = i // the pivot is kept apart
	}
	begin, eliminated := len(c.LowerCol), min(i, thinEnd)
	for cols, next := own, begin; ; next++ {
		for _, j := range cols {
			if j < first || c.seen[j] == i {
				continue
			}
			c.seen[j] = i
			if j < eliminated {
				c.LowerCol = append(c.LowerCol, j)
			} else {
				c.UpperCol = append(c.UpperCol, j)
			}
		}
		if next == len(c.LowerCol) {
			break
		}
		k := c.LowerCol[next]
		cols = c.UpperCol[c.Row[k].Upper:c.Row[k+1].Upper]
	}
	slices.Sort(c.LowerCol[begin:])
	c.Row = append(c.Row, kernel.Row{Lower: int32(len(c.LowerCol)), Upper: int32(len(c.UpperCol))})
}

// schurPattern returns the pattern of a block's core, numbered from zero.
func (p *program) schurPattern(b *block) order.Graph {
	begin, end := p.Row[b.thinEnd].Upper, p.Row[b.end].Upper
	g := order.NewGraph(int(b.end-b.thinEnd), int(end-begin))
	for _, j := range p.UpperCol[begin:end] {
		g.Adj = append(g.Adj, j-b.thinEnd)
	}
	for _, r := range p.Row[b.thinEnd+1 : b.end+1] {
		g.Start = append(g.Start, r.Upper-begin)
	}
	return g
}

func (p *program) entries() int {
	count := len(p.Lower)
	for _, st := range p.stages {
		count += int(st.ThinEnd - st.from + p.Row[st.ThinEnd].Upper - p.Row[st.from].Upper)
		if st.ThinEnd < st.End {
			count += st.block.core.Entries()
		}
	}
	return count
}
