package frontal

import (
	"slices"

	"github.com/pinch-sim/pinch/solver/internal/lu/kernel"
)

// solveDepth pivots are substituted at a time: their triangle in scalar code, the rest by a kernel.
const solveDepth = 8

// Solve overwrites x with the solution of A·y = x for the last matrix factored.
func (m *Matrix) Solve(x []float64) { m.solve(x, false) }

// SolveTransposed is like Solve for Aᵀ = Uᵀ·Lᵀ, in which the two panels change places.
func (m *Matrix) SolveTransposed(x []float64) { m.solve(x, !m.symmetric) }

func (m *Matrix) solve(x []float64, transposed bool) {
	m.x, m.transposed = x, transposed
	m.pool.Run(len(m.subtrees), m.forwardTask)
	for _, i := range m.top {
		m.forward(i)
	}
	for _, i := range slices.Backward(m.top) {
		m.backward(i)
	}
	m.pool.Run(len(m.subtrees), m.backwardTask)
}

func (m *Matrix) forwardSubtree(_, i int) {
	for f := m.subtrees[i].first; f <= m.subtrees[i].root; f++ {
		m.forward(f)
	}
}

func (m *Matrix) backwardSubtree(_, i int) {
	for f := m.subtrees[i].root; f >= m.subtrees[i].first; f-- {
		m.backward(f)
	}
}

// forward sums the right-hand side of front i and solves with its columns of L, or of Uᵀ and then D.
func (m *Matrix) forward(i int32) {
	f := &m.fronts[i]
	v := m.vectors[f.vector:]
	for k, unknown := range m.pivotsOf(f) {
		v[k] = m.x[unknown]
	}
	clear(v[f.pivots:f.size])
	for _, c := range m.children.Row(i) {
		child := &m.fronts[c]
		places := m.placesInParent(child)
		border := m.vectors[child.vector+child.pivots:][:len(places)]
		for k, to := range places {
			v[to] += border[k]
		}
	}
	panels, unitDiagonal := m.lower, m.symmetric || m.transposed
	if unitDiagonal {
		panels = m.upper
	}
	for first := 0; first < int(f.pivots); first += solveDepth {
		depth, size := min(solveDepth, int(f.pivots)-first), int(f.size)-first
		l, y := panels[f.line(first):], v[first:][:depth]
		for k, at := 0, 0; k < len(y); k, at = k+1, at+size-k-1 {
			column := l[at:][:len(y)]
			if !unitDiagonal {
				y[k] /= column[k]
			}
			solved := y[k]
			for j := k + 1; j < len(y); j++ {
				y[j] -= column[j] * solved
			}
		}
		rest := v[first+depth:]
		if size > depth {
			kernel.Combine(rest, rest, size-depth, y, l[depth:], size-1, 1)
		}
	}
	if m.symmetric {
		for k := range int(f.pivots) {
			v[k] *= m.upper[f.line(k)]
		}
	}
}

// backward takes the solution on the border of front i from its parent and solves with its rows of U, or of Lᵀ.
func (m *Matrix) backward(i int32) {
	f := &m.fronts[i]
	v := m.vectors[f.vector:]
	if f.parent >= 0 {
		places, above := m.placesInParent(f), m.vectors[m.fronts[f.parent].vector:]
		border := v[f.pivots:][:len(places)]
		for k, from := range places {
			border[k] = above[from]
		}
	}
	panels := m.upper
	if m.transposed {
		panels = m.lower
	}
	for first := int(f.pivots-1) / solveDepth * solveDepth; first >= 0; first -= solveDepth {
		depth, size := min(solveDepth, int(f.pivots)-first), int(f.size)-first
		y := v[first:][:depth]
		if size > depth {
			kernel.SubtractDots(y, v[first+depth:], size-depth, panels[f.line(first)+depth:], size-1)
		}
		for k := len(y) - 1; k >= 0; k-- {
			row, sum := panels[f.line(first+k)-k:][:len(y)], y[k]
			for j := len(y) - 1; j > k; j-- {
				sum -= row[j] * y[j]
			}
			if m.transposed {
				sum /= row[k]
			}
			y[k] = sum
		}
	}
	for k, unknown := range m.pivotsOf(f) {
		m.x[unknown] = v[k]
	}
}
