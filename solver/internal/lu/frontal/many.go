package frontal

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/multi"
)

// Many returns a function that is like Solve for several right-hand sides, and that threads may call at the same time.
// They are zero except where reached is set. Many extends that by the fill, and x may hold anything elsewhere.
func (m *Matrix) Many(reached []bool) func(x []multi.Row) {
	members := m.members()
	var forward []*front
	for i := range m.fronts {
		f := &m.fronts[i]
		if slices.ContainsFunc(m.pivotsOf(f), func(v int32) bool { return reached[v] }) {
			forward = append(forward, f)
			for _, v := range members[f.vector:][:f.size] {
				reached[v] = true
			}
		}
	}
	return func(x []multi.Row) {
		for _, f := range forward {
			m.forwardMany(f, members, x)
		}
		for _, f := range slices.Backward(m.fronts) {
			own := members[f.vector:][:f.size]
			for k := int(f.pivots) - 1; k >= 0; k-- {
				if !reached[own[k]] {
					x[own[k]] = multi.Row{}
				}
				x[own[k]].Gather(x, own[k+1:], m.upper[f.line(k)+1:])
			}
		}
	}
}

// members returns the unknowns of every front, laid out as the vectors are.
func (m *Matrix) members() []int32 {
	members := make([]int32, len(m.vectors))
	for _, f := range slices.Backward(m.fronts) {
		copy(members[f.vector:], m.pivotsOf(&f))
		for k, place := range m.placesInParent(&f) {
			members[int(f.vector+f.pivots)+k] = members[m.fronts[f.parent].vector+place]
		}
	}
	return members
}

func (m *Matrix) forwardMany(f *front, members []int32, x []multi.Row) {
	own := members[f.vector:][:f.size]
	for k := range int(f.pivots) {
		solved, line := &x[own[k]], f.line(k)
		switch {
		case *solved == multi.Row{}: // as it is where only some of the inputs are driven
		case m.symmetric:
			solved.Scatter(x, own[k+1:], m.upper[line+1:])
			solved.Scale(m.upper[line])
		default:
			solved.Scale(m.upper[line])
			solved.Scatter(x, own[k+1:], m.lower[line+1:])
		}
	}
}
