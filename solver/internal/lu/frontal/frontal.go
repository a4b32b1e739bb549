// Package frontal factors a sparse matrix on its diagonal pivots by the multifrontal method.
//
// Pivots with nearly the same pattern in A + Aᵀ share a front, a dense matrix
// over their rows and columns. A front sums its entries of A and what its
// children left, eliminates its pivots, and leaves the rest to its parent.
// The sums are in a fixed order, so results do not depend on the threads.
package frontal

import (
	"math"

	"github.com/pinch-sim/pinch/solver/internal/lu/order"
	"github.com/pinch-sim/pinch/solver/internal/par"
)

// A Matrix holds the factors L·U of matrices with one pattern.
type Matrix struct {
	fronts    []front     // in postorder
	children  order.Graph // by front
	unknowns  []int32     // the pivots of all fronts, as numbered in the pattern
	inParent  []int32     // for each front's border, the places in its parent
	entries   order.Graph // by front: the entries of A that it sums
	entryCell []int32     // where in the front each of them goes

	Panels
	symmetric bool
	stored    int

	pool                    *par.Pool
	subtrees                []span  // independent ranges of fronts, the most work first
	top                     []int32 // the fronts above them
	shared                  []float64
	sharedCells, stackCells int
	workers                 []worker
	vectors                 []float64 // a part of the right-hand side for each front

	// The arguments of the call in progress and the tasks that read them.
	values, x                 []float64
	transposed                bool
	update                    update
	factorTask, updateTask    func(worker, i int)
	forwardTask, backwardTask func(worker, i int)
}

// Panels are the values of the factors. Each front has a panel of columns of L, and one of rows of U at the same
// offset. A line starts on the diagonal, where U keeps 1/pivot. A symmetric matrix has L = Uᵀ·D, and keeps no lower.
type Panels struct{ lower, upper []float64 }

// Exchange swaps the matrix's factors with others of its own, or with empty Panels, after which Factor is due.
func (m *Matrix) Exchange(other *Panels) { m.Panels, *other = *other, m.Panels }

type front struct {
	pivots, size int32 // the other size - pivots rows and columns are its border
	parent       int32 // -1 at a root
	unknown      int32 // offset in unknowns
	border       int32 // offset in inParent
	vector       int32 // offset in vectors
	panel        int   // offset in lower and upper
	cells        int   // offset of the dense matrix in a worker's stack, or in shared
	isShared     bool
}

// A span is the fronts of a subtree.
type span struct{ first, root int32 }

type worker struct {
	stack   []float64
	lower   []float64 // the panel of L in use, if the matrix keeps none
	weights [panelDepth]float64
	growth  float64
}

// New analyses the pattern g, whose pivots are to be eliminated in order.
// With symmetric set, the matrices must be symmetric and positive definite,
// which halves the work and the memory.
func New(g order.Graph, symmetric bool, pool *par.Pool) *Matrix {
	m := &Matrix{symmetric: symmetric, pool: pool}
	m.analyse(g)
	m.schedule()
	m.factorTask, m.updateTask = m.factorSubtree, m.update.band
	m.forwardTask, m.backwardTask = m.forwardSubtree, m.backwardSubtree
	return m
}

// Entries returns the number of entries of L and U.
func (m *Matrix) Entries() int { return m.stored }

// ZeroPivot returns a pivot that was zero in the last Factor, or -1 if there was none.
func (m *Matrix) ZeroPivot() int32 {
	if m.upper == nil {
		return -1
	}
	for i := range m.fronts {
		f := &m.fronts[i]
		for k := range int(f.pivots) {
			if math.IsInf(m.upper[f.line(k)], 0) {
				return m.unknowns[int(f.unknown)+k]
			}
		}
	}
	return -1
}

// line returns the offset in a panel of the diagonal entry of pivot k.
func (f *front) line(k int) int { return f.panel + k*int(f.size) - k*(k-1)>>1 }

func (m *Matrix) placesInParent(f *front) []int32 {
	return m.inParent[f.border:][:f.size-f.pivots]
}

func (m *Matrix) pivotsOf(f *front) []int32 { return m.unknowns[f.unknown:][:f.pivots] }
