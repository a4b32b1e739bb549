package frontal

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/multi"
)

// Many returns a function that is like Solve for several right-hand sides, and that threads may call at the same time.
func (m *Matrix) Many() func(x []multi.Row) {
	members := m.members()
	return func(x []multi.Row) {
		for i := range m.fronts {
			m.forwardMany(&m.fronts[i], members, x)
		}
		for _, f := range slices.Backward(m.fronts) {
			own := members[f.vector:][:f.size]
			for k := int(f.pivots) - 1; k >= 0; k-- {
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
		case *solved == multi.Row{}: // as it is in most fronts, since sources are few
		case m.symmetric:
			solved.Scatter(x, own[k+1:], m.upper[line+1:])
			solved.Scale(m.upper[line])
		default:
			solved.Scale(m.upper[line])
			solved.Scatter(x, own[k+1:], m.lower[line+1:])
		}
	}
}
