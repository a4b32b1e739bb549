package split

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/solver/internal/lu"
	"github.com/pinch-sim/pinch/solver/internal/par"
)

const (
	// strongPart is the part of its row's diagonal from which an entry ties two unknowns into one piece.
	strongPart = 0.12
	// MinUnknowns is the size below which a direct solver is always quick enough.
	MinUnknowns = 1500
	// minParallel is the size below which moving vectors between the cores' caches costs more than a second core saves.
	minParallel = 40_000
)

// New finds the pieces of a matrix, or returns nil if splitting it would spare
// a direct solver little fill. common marks the unknowns that are node voltages.
// The pattern and the pool, which may be nil, are kept.
func New(pattern lu.Pattern, values []float64, common []bool, pool *par.Pool) *Solver {
	n := len(pattern.RowStart) - 1
	if n < MinUnknowns {
		return nil
	}
	s := &Solver{pattern: pattern, pool: pool, common: common, values: values, gap: 1}
	c := s.peel()
	if !c.findPieces(values) || !c.isMeshed() {
		return nil
	}
	size := s.divide(&c)
	if size == 0 {
		return nil
	}
	pool.Run(len(s.parts), func(_, k int) { s.parts[k].order(&c, values) })
	pool.Run(len(s.parts), func(_, k int) { s.parts[k].collectWeak(&c) })
	if size < minParallel {
		s.pool = nil
	}
	s.known = make([]float64, n)
	for _, vector := range []*[]float64{&s.weight, &s.start, &s.x, &s.step, &s.next} {
		*vector = make([]float64, size)
	}
	s.task = func(_, k int) { s.job.run(s, s.parts[k]) }
	return s
}

// core is the equations and unknowns that are left for the iteration.
type core struct {
	mna.Pattern
	rowGone, colGone []bool
	// piece is a union-find forest over the unknowns, and then each one's piece.
	// An equation belongs to the piece of its anchor, an unknown.
	piece, anchor []int32
	position      []int32 // of each unknown
}

// peel takes out the equations that have one unknown left, and then the
// unknowns that are left in one equation. A few passes find all that matter:
// what remains of a long chain is factored with its piece.
func (s *Solver) peel() core {
	n, start, cols := len(s.pattern.RowStart)-1, s.pattern.RowStart, s.pattern.Col
	c := core{Pattern: mna.Pattern(s.pattern), rowGone: make([]bool, n), colGone: make([]bool, n)}
	const passes = 3
	for pass, found := 0, -1; pass < passes && found < len(s.before); pass++ {
		found = len(s.before)
		for row := range int32(n) {
			left, slot := 0, int32(0)
			for e := start[row]; e < start[row+1] && left < 2; e++ {
				if !c.colGone[cols[e]] {
					left, slot = left+1, e
				}
			}
			if left == 1 && !c.rowGone[row] {
				c.rowGone[row], c.colGone[cols[slot]] = true, true
				s.before = append(s.before, pivot{row, cols[slot], slot})
			}
		}
	}
	uses := make([]int32, n)
	for row := range n {
		if !c.rowGone[row] {
			for _, col := range cols[start[row]:start[row+1]] {
				uses[col]++
			}
		}
	}
	for pass, found := 0, -1; pass < passes && found < len(s.after); pass++ {
		found = len(s.after)
		for row := range int32(n) {
			entries := cols[start[row]:start[row+1]]
			k := slices.IndexFunc(entries, func(col int32) bool { return uses[col] == 1 && !c.colGone[col] })
			if k < 0 || c.rowGone[row] {
				continue
			}
			c.rowGone[row], c.colGone[entries[k]] = true, true
			s.after = append(s.after, pivot{row, entries[k], start[row] + int32(k)})
			for _, col := range entries {
				uses[col]--
			}
		}
	}
	slices.Reverse(s.after)
	return c
}

func (c *core) root(i int32) int32 {
	for c.piece[i] != i {
		c.piece[i] = c.piece[c.piece[i]]
		i = c.piece[i]
	}
	return i
}

// findPieces joins the unknowns that share a strong entry. A row without a
// diagonal, such as a source's, has only strong ones, and so has a row of two
// entries: a gain that is zero now may be large later.
func (c *core) findPieces(values []float64) bool {
	n := len(c.rowGone)
	c.piece, c.anchor = make([]int32, n), make([]int32, n)
	for i := range c.piece {
		c.piece[i] = int32(i)
	}
	for row := range int32(n) {
		if c.rowGone[row] {
			continue
		}
		from, to := c.RowStart[row], c.RowStart[row+1]
		anchor, threshold := int32(-1), 0.0
		k := slices.Index(c.Col[from:to], row)
		if k >= 0 && !c.colGone[row] {
			anchor = row
			if to-from > 2 {
				threshold = strongPart * math.Abs(values[int(from)+k])
			}
		}
		for e := from; e < to; e++ {
			col := c.Col[e]
			switch {
			case c.colGone[col] || math.Abs(values[e]) < threshold:
			case anchor < 0:
				anchor = col
			default:
				a, b := c.root(anchor), c.root(col)
				c.piece[max(a, b)] = min(a, b)
			}
		}
		c.anchor[row] = anchor
		if anchor < 0 {
			return false
		}
	}
	for i := range c.piece {
		c.piece[i] = c.piece[c.piece[i]] // roots are smaller, so theirs are final
	}
	return true
}

// isMeshed reports whether the weak entries close so many cycles among the
// pieces that a direct solver would fill in, and no piece is most of the matrix.
func (c *core) isMeshed() bool {
	n := len(c.piece)
	sizes, total := make([]int32, n), 0
	for i, piece := range c.piece {
		if !c.colGone[i] {
			sizes[piece]++
			total++
		}
	}
	if int(slices.Max(sizes)) > total/4 {
		return false
	}
	// An edge list without the immediate repeats stands in for the graph of the pieces.
	among, cycles := core{piece: slices.Clone(c.piece)}, 0
	lastTo := sizes
	clear(lastTo)
	for row := range n {
		if c.rowGone[row] {
			continue
		}
		own := c.piece[c.anchor[row]]
		for _, col := range c.Col[c.RowStart[row]:c.RowStart[row+1]] {
			other := c.piece[col]
			if c.colGone[col] || other <= own || lastTo[other] == own+1 {
				continue
			}
			lastTo[other] = own + 1
			a, b := among.root(own), among.root(other)
			if a != b {
				among.piece[max(a, b)] = min(a, b)
				continue
			}
			cycles++
			if cycles > total/8 {
				return true
			}
		}
	}
	return false
}

// divide shares the pieces out among parts whose number depends on the size
// alone. It returns the size of the core, or 0 if a part is not square.
func (s *Solver) divide(c *core) (size int) {
	n := len(c.piece)
	partOf := make([]int32, n) // by piece: its size, and then its part
	for i, piece := range c.piece {
		if !c.colGone[i] {
			partOf[piece]++
			size++
		}
	}
	count := 2 * min(1+size/50_000, 8)
	s.parts = make([]*part, count)
	sizes, placed := make([]int, count), 0
	for piece, members := range partOf {
		k := min(placed*count/size, count-1)
		partOf[piece], sizes[k], placed = int32(k), sizes[k]+int(members), placed+int(members)
	}
	from := 0
	for k, members := range sizes {
		s.parts[k] = &part{from: from, to: from + members, rows: make([]int32, 0, members), cols: make([]int32, 0, members)}
		from += members
	}
	c.position = make([]int32, n)
	for i := range int32(n) {
		if !c.colGone[i] {
			p := s.parts[partOf[c.piece[i]]]
			c.position[i], p.cols = int32(p.from+len(p.cols)), append(p.cols, i)
		}
		if !c.rowGone[i] {
			p := s.parts[partOf[c.piece[c.anchor[i]]]]
			p.rows = append(p.rows, i)
		}
	}
	for _, p := range s.parts {
		if len(p.rows) != len(p.cols) || len(p.rows) == 0 {
			return 0
		}
	}
	return size
}
