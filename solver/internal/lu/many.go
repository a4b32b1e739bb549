package lu

import (
	"github.com/pinch-sim/pinch/internal/multi"
	"github.com/pinch-sim/pinch/solver/internal/lu/order"
)

// Many returns a function that solves for several right-hand sides at once, and the positions in its argument of
// each row and each column. The last Factor must have succeeded. Until the next, threads may call solve at the same time.
func (s *Solver) Many() (solve func(x []multi.Row), rows, cols []int32) {
	p := &s.program
	cores := make([]func([]multi.Row), len(p.stages))
	for k, st := range p.stages {
		if st.ThinEnd < st.End {
			cores[k] = st.block.core.Many()
		}
	}
	solve = func(x []multi.Row) {
		for k, st := range p.stages {
			for i := st.from; i < st.End; i++ {
				from, to := p.Row[i].Lower, p.Row[i+1].Lower
				x[i].Gather(x, p.LowerCol[from:to], p.Lower[from:to])
				x[i].Scale(p.Row[i].Scale)
			}
			if cores[k] != nil {
				cores[k](x[st.ThinEnd:st.End])
			}
			for i := st.ThinEnd - 1; i >= st.First; i-- {
				from, to := p.Row[i].Upper, p.Row[i+1].Upper
				x[i].Gather(x, p.UpperCol[from:to], p.Upper[from:to])
			}
		}
	}
	return solve, order.Inverse(s.rowAt), order.Inverse(s.colAt)
}
