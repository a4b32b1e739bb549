package frontal

import (
	"math"

	"github.com/pinch-sim/pinch/solver/internal/lu/kernel"
)

const (
	// panelDepth pivots are eliminated from the rest of a front at a time.
	panelDepth = 32
	// An update goes by bands of rows, and within them by strips of columns
	// whose part of U stays in the first-level cache.
	bandRows  = 48
	stripCols = 96
	stairRows = 12 // the steps in which a band follows the diagonal
	// Up to smallFront rows, an update is one call, and of both triangles in any case.
	smallFront = 32
)

// Factor factors the matrix with the given entries. Its rows should be of size
// about one, and the result is then a bound on U and on the terms L(i,k)·U(k,j).
// A symmetric matrix may have any scale, and the bound is on U alone.
// It is NaN or infinite if a pivot is zero, or negative in a symmetric matrix.
func (m *Matrix) Factor(values []float64) (growth float64) {
	if m.workers == nil {
		m.reserve()
	}
	if m.upper == nil {
		m.reservePanels()
	}
	m.values = values
	m.pool.Run(len(m.subtrees), m.factorTask)
	for _, i := range m.top {
		m.factorFront(&m.workers[0], i, true)
	}
	for i := range m.workers {
		growth, m.workers[i].growth = max(growth, m.workers[i].growth), 0
	}
	return growth
}

func (m *Matrix) factorSubtree(worker, i int) {
	for f := m.subtrees[i].first; f <= m.subtrees[i].root; f++ {
		m.factorFront(&m.workers[worker], f, false)
	}
}

func (m *Matrix) cellsOf(w *worker, f *front) []float64 {
	if f.isShared {
		return m.shared[f.cells:]
	}
	return w.stack[f.cells:]
}

// factorFront assembles front i and eliminates its pivots. A front of the top may use the pool.
func (m *Matrix) factorFront(w *worker, i int32, inTop bool) {
	f := &m.fronts[i]
	cells, stride := m.assemble(w, i), f.stride()
	for first := 0; first < int(f.pivots); first += panelDepth {
		depth := min(panelDepth, int(f.pivots)-first)
		size, at := int(f.size)-first, f.line(first)
		l, u, corner := w.lower, m.upper[at:], cells[first*(stride+1):]
		if m.symmetric {
			w.factorSymmetricPanel(corner, stride, size, depth, l, u)
		} else {
			l = m.lower[at:]
			w.factorPanel(corner, stride, size, depth, l, u)
		}
		rest := size - depth
		if rest == 0 {
			break
		}
		c := cells[(first+depth)*(stride+1):]
		if rest <= smallFront {
			kernel.Update(c, stride, rest, rest, l[depth:], u[depth:], size-1, depth)
			continue
		}
		up, bands := update{c, l[depth:], u[depth:], stride, rest, depth, m.symmetric}, (rest+bandRows-1)/bandRows
		if inTop {
			m.update = up
			m.pool.Run(bands, m.updateTask)
			continue
		}
		for band := range bands {
			up.band(0, band)
		}
	}
}

func (m *Matrix) assemble(w *worker, i int32) []float64 {
	f := &m.fronts[i]
	cells := m.cellsOf(w, f)[:f.cellCount()]
	clear(cells)
	to := m.entryCell[m.entries.Start[i]:]
	for k, e := range m.entries.Row(i) {
		cells[to[k]] = m.values[e]
	}
	for _, c := range m.children.Row(i) {
		child := &m.fronts[c]
		border := m.cellsOf(w, child)[int(child.pivots)*(child.stride()+1):]
		kernel.ExtendAdd(cells, f.stride(), border, child.stride(), m.placesInParent(child), m.symmetric)
	}
	return cells
}

// factorPanel computes the first depth columns of L and rows of U of a dense
// matrix by Crout's method: each from its cells and the lines before it.
func (w *worker) factorPanel(cells []float64, stride, size, depth int, l, u []float64) {
	var largestL, largestU, poison float64
	for k, at := 0, 0; k < depth; k, at = k+1, at+size-k {
		n, corner := size-k, cells[k*(stride+1):]
		column := l[at:]
		for i := range column[:n] {
			column[i] = corner[i*stride]
		}
		largestL = max(largestL, kernel.Combine(column, column, n, w.across(u[k:], size, k), l[k:], size-1, 1))
		inverse := 1 / column[0]
		u[at] = inverse
		poison += inverse - inverse
		if n > 1 {
			largest := kernel.Combine(u[at+1:], corner[1:], n-1, w.across(l[k:], size, k), u[k+1:], size-1, inverse)
			largestU = max(largestU, largest)
		}
	}
	w.growth = max(w.growth, max(largestL, 1)*largestU+poison)
}

// factorSymmetricPanel is factorPanel from the upper triangle alone: a column
// of L is the row of U before its division by the pivot.
func (w *worker) factorSymmetricPanel(cells []float64, stride, size, depth int, l, u []float64) {
	for k, at := 0, 0; k < depth; k, at = k+1, at+size-k {
		n, column := size-k, l[at:]
		kernel.Combine(column, cells[k*(stride+1):], n, w.across(l[k:], size, k), u[k:], size-1, 1)
		inverse := 1 / column[0]
		w.growth = max(w.growth, kernel.Combine(u[at:], column, n, nil, u, 0, inverse))
		u[at] = inverse
		if inverse < 0 {
			w.growth = math.Inf(1)
		}
	}
}

// across gathers one entry from each of the first lines of a panel.
func (w *worker) across(panel []float64, size, lines int) []float64 {
	weights, at := w.weights[:lines], 0
	for k := range weights {
		weights[k] = panel[at]
		at += size - 1 - k
	}
	return weights
}

// An update subtracts the product of two panels from the size×size rest of a front.
type update struct {
	c, l, u             []float64
	stride, size, depth int
	upperOnly           bool
}

func (up *update) band(_, i int) {
	row, col := i*bandRows, 0
	end := min(row+bandRows, up.size)
	if up.upperOnly {
		for r := row; r < end; r += stairRows {
			up.tile(r, min(r+stairRows, end), r, end)
		}
		col = end
	}
	for ; col < up.size; col += stripCols {
		up.tile(row, end, col, min(col+stripCols, up.size))
	}
}

func (up *update) tile(row, rowEnd, col, colEnd int) {
	kernel.Update(up.c[row*up.stride+col:], up.stride, rowEnd-row, colEnd-col, up.l[row:], up.u[col:], up.size+up.depth-1, up.depth)
}
