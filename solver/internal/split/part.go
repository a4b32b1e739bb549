package split

import "github.com/pinch-sim/pinch/solver/internal/lu"

// part is some whole pieces of one stage, which one thread handles. Pieces are mostly trees, whose
// leaves are eliminated with no fill; the rest, which lies on cycles, goes to a general LU.
type part struct {
	from, to int // its positions; all others below count from the first of them

	runs []run // parents before their children
	// By position, the diagonal, the entry in the parent's row and that for the parent in its own.
	// Factoring leaves the reciprocal of the pivot, and the other two times that.
	diagonal, lower, upper []float64

	restSize  int // the first positions
	rest      *lu.Solver
	restValue []float64
	restPivot []int32 // each row's diagonal among restValue

	// The entries between pieces, strip after strip, and the positions in the whole vector that they multiply.
	strips  []strip
	weak    []float64
	weakCol []int32

	sound      bool
	step, size float64 // the weighted norms of the last sweep's change and result
	products   [depth]float64
}

// run is consecutive positions whose parents are consecutive too. Roots are their own parents.
type run struct{ from, parent, count int32 }

// strip is one entry in each of some consecutive rows.
type strip struct{ from, count int32 }

// factor reports whether the pivots are sound.
func (p *part) factor() bool {
	if !(factorRuns(p.runs, p.diagonal, p.lower, p.upper) < keptGain) {
		return false
	}
	for i, k := range p.restPivot {
		p.restValue[k] = p.diagonal[i]
	}
	return p.restSize == 0 || p.rest.Factor(p.restValue) == nil
}

// solve overwrites the part's own vector v with the solution for its pieces alone.
func (p *part) solve(v []float64) {
	forwardRuns(p.runs[1:], v, p.lower)
	if p.restSize > 0 {
		p.rest.Solve(v)
	}
	backwardRuns(p.runs, v, p.diagonal, p.upper)
}

// subtractWeak takes from the part's own vector v what the other pieces add to it.
func (p *part) subtractWeak(v, x []float64) {
	at := int32(0)
	for _, s := range p.strips {
		subtractGathered(v[s.from:][:s.count], p.weak[at:], x, p.weakCol[at:])
		at += s.count
	}
}
