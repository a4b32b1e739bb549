package lu

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/solver/internal/lu/order"
)

// eliminate chooses the pivots of a block by a trial factorisation with
// threshold pivoting. Rows keep their matched order; only columns move.
// If that causes much fill, as in a mesh of inductors, the rows are put in an
// order that is safe for any choice of columns.
func (b *block) eliminate(s *Solver, position []int32, values []float64, threshold float64) error {
	b.place(s, position, b.matchedRows, b.matchedCols)
	t := newTrial(len(b.matchedRows))
	stuck := int32(-1)
	for i, row := range b.matchedRows {
		t.begin(int32(i))
		for e := s.pattern.Start[row]; e < s.pattern.Start[row+1]; e++ {
			col := position[s.pattern.Adj[e]] - b.first
			if col >= 0 && values[e] != 0 {
				t.add(col, values[e])
			}
		}
		t.reduce()
		if !t.choose(threshold) {
			stuck = int32(i)
		}
		if len(t.upper.Adj) > b.fillLimit {
			b.reorder(s, position, order.Eliminate(b.graph(s, position).RowOverlaps(), s.pool))
			b.fillLimit = math.MaxInt
			return b.eliminate(s, position, values, threshold)
		}
	}
	if stuck >= 0 {
		return &SingularError{Index: int(b.matchedCols[t.colOf[stuck]])}
	}
	b.place(s, position, b.matchedRows, order.Pick(b.matchedCols, t.colOf))
	return nil
}

// A trial is the left-looking factorisation of Gilbert and Peierls, applied to
// the transpose: each row is reduced by the finished rows of U that it reaches.
// Only the choice of pivots is wanted, so L is not stored and zeros of the matrix are left out.
type trial struct {
	colOf, rowOf []int32 // the pivots chosen, and those intended for the rows to come
	upper        order.Graph
	upperValues  []float64
	followEnd    []int32 // by row of U: searches need its entries only up to here

	// The row in progress.
	row     int32
	dense   []float64
	seen    []int32 // by column: the last row to have it
	pivoted []int32 // its columns with a pivot, each after those that it updates
	open    []int32 // its other columns
	path    []visit
	done    []bool // by column: it has a pivot
}

// A visit is a column on the search path with the next entry of its row of U.
type visit struct{ col, next int32 }

func newTrial(n int) *trial {
	return &trial{
		colOf: order.Identity(n), rowOf: order.Identity(n), upper: order.NewGraph(n, 2*n),
		dense: make([]float64, n), seen: order.Filled(n, -1), done: make([]bool, n),
	}
}

func (t *trial) begin(row int32) {
	t.row, t.pivoted, t.open = row, t.pivoted[:0], t.open[:0]
}

// add enters a value in the row and, depth first, finds the columns that its elimination fills.
func (t *trial) add(col int32, value float64) {
	t.dense[col] = value
	t.reach(col)
	for len(t.path) > 0 {
		top := &t.path[len(t.path)-1]
		if top.next < t.followEnd[t.rowOf[top.col]] {
			top.next++
			t.reach(t.upper.Adj[top.next-1])
		} else {
			t.pivoted, t.path = append(t.pivoted, top.col), t.path[:len(t.path)-1]
		}
	}
}

func (t *trial) reach(col int32) {
	if t.seen[col] == t.row {
		return
	}
	t.seen[col] = t.row
	if t.done[col] {
		t.path = append(t.path, visit{col, t.upper.Start[t.rowOf[col]]})
	} else {
		t.open = append(t.open, col)
	}
}

func (t *trial) reduce() {
	for _, col := range slices.Backward(t.pivoted) {
		l, k := t.dense[col], t.rowOf[col]
		t.dense[col] = 0
		if l == 0 {
			continue
		}
		values := t.upperValues[t.upper.Start[k]:]
		for i, j := range t.upper.Row(k) {
			t.dense[j] -= float64(l * values[i])
		}
	}
}

// choose picks the pivot of the reduced row and stores the row in U. It
// prefers the intended column, then the large entry that is due soonest, which
// leaves dense columns for last. It reports false if the row is zero.
func (t *trial) choose(threshold float64) bool {
	largest := 0.0
	for _, col := range t.open {
		size := math.Abs(t.dense[col])
		if size > largest {
			largest = size
		}
	}
	intended, found := t.colOf[t.row], finite(1/largest)
	pivot := intended
	if found && !(math.Abs(t.dense[pivot]) >= threshold*largest) {
		pivot = math.MaxInt32
		for _, col := range t.open {
			if math.Abs(t.dense[col]) >= math.Sqrt(threshold)*largest {
				pivot = min(pivot, col)
			}
		}
		other := t.rowOf[pivot]
		t.colOf[t.row], t.colOf[other] = pivot, intended
		t.rowOf[pivot], t.rowOf[intended] = t.row, other
	}
	d := t.dense[pivot]
	for _, col := range t.open {
		if found && col != pivot {
			t.upper.Adj, t.upperValues = append(t.upper.Adj, col), append(t.upperValues, t.dense[col]/d)
		}
		t.dense[col] = 0
	}
	t.upper.EndRow()
	t.followEnd = append(t.followEnd, int32(len(t.upper.Adj)))
	t.done[pivot] = found
	if found {
		t.prune(pivot)
	}
	return found
}

// prune shortens later searches, after Eisenstat and Liu. If a row of U that
// reduced this row has the new pivot's column, a search finds its columns
// without a pivot through this row, so it need follow only the others.
func (t *trial) prune(pivot int32) {
	for _, col := range t.pivoted {
		k := t.rowOf[col]
		cols, values := t.upper.Row(k), t.upperValues[t.upper.Start[k]:]
		if t.followEnd[k] < t.upper.Start[k+1] || !slices.Contains(cols, pivot) {
			continue
		}
		kept := 0
		for i, j := range cols {
			if t.done[j] {
				cols[i], cols[kept] = cols[kept], j
				values[i], values[kept] = values[kept], values[i]
				kept++
			}
		}
		t.followEnd[k] = t.upper.Start[k] + int32(kept)
	}
}
