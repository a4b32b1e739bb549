package frontal

import (
	"cmp"
	"slices"

	"github.com/pinch-sim/pinch/solver/internal/lu/kernel"
)

const (
	// Work is in multiply-adds; clearing and summing a cell of a front costs about cellWork of them.
	cellWork = 8
	// Matrices with less work than parallelWork stay on one thread.
	parallelWork = 1e6
	// No subtree has more than 1/tasksPerThread of a thread's share of the work.
	tasksPerThread = 2
)

// stride returns the distance between the rows of the front's dense matrix.
// It leaves the kernels their slack, and is an odd multiple of four so that a
// column spreads over all sets of the cache.
func (f *front) stride() int { return kernel.RoundUp(int(f.size)+kernel.Slack) | 4 }

func (f *front) cellCount() int { return (int(f.size) + kernel.Slack) * f.stride() }

// schedule divides the fronts into subtrees and a top, and finds room for their dense matrices.
func (m *Matrix) schedule() {
	work, first := make([]float64, len(m.fronts)), make([]int32, len(m.fronts))
	total := 0.0
	for i := range int32(len(m.fronts)) {
		f := &m.fronts[i]
		size, border := float64(f.size), float64(f.size-f.pivots)
		work[i], first[i] = (size*size*size-border*border*border)/3+cellWork*size*size, i
		total += work[i]
		for _, child := range m.children.Row(i) {
			work[i], first[i] = work[i]+work[child], min(first[i], first[child])
		}
	}
	if total < parallelWork {
		m.pool = nil
	}
	limit := 2 * total
	threads := m.pool.Threads()
	if threads > 1 {
		limit = total / float64(tasksPerThread*threads)
	}
	for i := range int32(len(m.fronts)) {
		switch f := &m.fronts[i]; {
		case work[i] > limit:
			m.top, f.isShared = append(m.top, i), true
		case f.parent < 0 || work[f.parent] > limit:
			m.subtrees, f.isShared = append(m.subtrees, span{first[i], i}), f.parent >= 0
		}
	}
	slices.SortStableFunc(m.subtrees, func(a, b span) int { return cmp.Compare(work[b.root], work[a.root]) })
	m.placeCells()
}

// placeCells lays out the dense matrices, each of which lives until its parent has summed it.
func (m *Matrix) placeCells() {
	var shared, private arena
	for _, s := range m.subtrees {
		for i := s.first; i <= s.root; i++ {
			if m.fronts[i].isShared {
				m.place(i, &shared, &private)
			} else {
				m.place(i, &private, &private)
			}
		}
	}
	for _, i := range m.top {
		m.place(i, &shared, &shared)
	}
	m.sharedCells, m.stackCells = shared.size, private.size
}

func (m *Matrix) place(i int32, own, ofChildren *arena) {
	f := &m.fronts[i]
	f.cells = own.take(f.cellCount())
	for _, child := range m.children.Row(i) {
		ofChildren.release(m.fronts[child].cells)
	}
	if f.parent < 0 {
		own.release(f.cells)
	}
}

// An arena plans the use of an array, first fit.
type arena struct {
	used []extent // in rising order
	size int
}

type extent struct{ begin, end int }

func (a *arena) take(n int) int {
	begin, i := 0, 0
	for ; i < len(a.used) && a.used[i].begin-begin < n; i++ {
		begin = a.used[i].end
	}
	a.used = slices.Insert(a.used, i, extent{begin, begin + n})
	a.size = max(a.size, begin+n)
	return begin
}

func (a *arena) release(begin int) {
	i, _ := slices.BinarySearchFunc(a.used, begin, func(e extent, begin int) int { return e.begin - begin })
	a.used = slices.Delete(a.used, i, i+1)
}

// reserve allocates the workspace. It waits for the first
// factorisation so that it can reuse the memory of the analysis.
func (m *Matrix) reserve() {
	panel := 0
	if m.symmetric {
		widest := slices.MaxFunc(m.fronts, func(a, b front) int { return cmp.Compare(a.size, b.size) })
		panel = panelDepth*int(widest.size) + kernel.Slack
	}
	m.shared, m.workers = newLargeArray(m.sharedCells), make([]worker, m.pool.Threads())
	for i := range m.workers {
		m.workers[i].stack, m.workers[i].lower = newLargeArray(m.stackCells), make([]float64, panel)
	}
}

func (m *Matrix) reservePanels() {
	last := &m.fronts[len(m.fronts)-1]
	size := last.line(int(last.pivots)) + kernel.Slack
	m.upper = newLargeArray(size)
	if !m.symmetric {
		m.lower = newLargeArray(size)
	}
}
