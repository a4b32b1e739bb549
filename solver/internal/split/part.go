package split

import (
	"math"

	"github.com/pinch-sim/pinch/solver/internal/lu"
)

// part is some whole pieces, which one thread handles. Its positions are in the
// order of elimination. Pieces are mostly trees, whose leaves are eliminated one
// by one with no fill; the rest, which lies on cycles, goes to a general LU.
type part struct {
	from, to   int     // its positions
	rows, cols []int32 // the equation and the unknown at each of them

	leaves    []leaf
	leafSlots []leafSlots
	diagonal  []float64 // what eliminated leaves have taken from each pivot

	rest      *lu.Solver
	restSlot  []int32
	restPivot []int32 // each row's diagonal among restValue
	restValue []float64

	// The entries of N in compressed rows, with columns as positions.
	weakEnd, weakCol, weakSlot []int32
	weak                       []float64
	// The entries whose unknowns are found before the iteration: row is a position within the part.
	fixed []pivot

	failed bool
	sums   [2]float64 // of the last task
}

// leaf is an unknown whose one remaining neighbour is parent, or itself if it has none.
type leaf struct {
	parent int32
	// inverse is 1/pivot; lower and upper are the entries in the parent's row and in its own, times inverse.
	inverse, lower, upper float64
}

// leafSlots are where a leaf's entries lie among the matrix's values, or absent.
type leafSlots struct{ diagonal, lower, upper int32 }

// absent is what mna.Pattern.Slot gives for an entry that the matrix lacks.
const absent = -1

func valueAt(values []float64, slot int32) float64 {
	if slot == absent {
		return 0
	}
	return values[slot]
}

// A leaf is chosen if its pivot is at least chosenPivot of the other entry in its row, and kept down to keptPivot.
const chosenPivot, keptPivot = 1e-2, 1e-5

// factor reports whether M's part has sound pivots.
func (p *part) factor(values []float64) (sound bool) {
	weak := p.weak[:len(p.weakSlot)]
	for k, slot := range p.weakSlot {
		weak[k] = values[slot]
	}
	clear(p.diagonal)
	sound = true
	for i, slots := range p.leafSlots[:len(p.leaves)] {
		l := &p.leaves[i]
		inverse, lower := 1/(values[slots.diagonal]-p.diagonal[i]), valueAt(values, slots.lower)
		l.inverse, l.lower, l.upper = inverse, lower*inverse, valueAt(values, slots.upper)*inverse
		p.diagonal[l.parent] += lower * l.upper
		if !(math.Abs(l.upper) < 1/keptPivot) {
			sound = false
		}
	}
	for k, slot := range p.restSlot {
		p.restValue[k] = valueAt(values, slot)
	}
	for i, k := range p.restPivot {
		p.restValue[k] -= p.diagonal[len(p.leaves)+i]
	}
	return sound && (len(p.restPivot) == 0 || p.rest.Factor(p.restValue) == nil)
}

// solve overwrites the part's own vector v with M⁻¹v.
func (p *part) solve(v []float64) {
	leaves, own := p.leaves, v[:len(p.leaves)]
	for i := range leaves {
		v[leaves[i].parent] -= leaves[i].lower * own[i]
	}
	if len(p.restPivot) > 0 {
		p.rest.Solve(v[len(leaves):])
	}
	for i := len(leaves) - 1; i >= 0; i-- {
		l := &leaves[i]
		own[i] = own[i]*l.inverse - l.upper*v[l.parent]
	}
}

// sweep sets the part of out to −M⁻¹N·in, and returns it.
func (p *part) sweep(in, out []float64) []float64 {
	out = out[p.from:p.to]
	cols, weak, e := p.weakCol, p.weak[:len(p.weakCol)], 0
	for i, end := range p.weakEnd[:len(out)] {
		sum := 0.0
		for ; e < int(end); e++ {
			sum -= weak[e] * in[cols[e]]
		}
		out[i] = sum
	}
	p.solve(out)
	return out
}
