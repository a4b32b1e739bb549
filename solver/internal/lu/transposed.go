package lu

import "slices"

// solveTransposed takes the steps of solve in reverse, each transposed: where
// solve gathers along a row of a factor, this scatters along it.
func (p *program) solveTransposed(b []float64) {
	for k, col := range p.colAt {
		p.x[k] = b[col]
	}
	for _, st := range slices.Backward(p.stages) {
		for i := st.First; i < st.ThinEnd; i++ {
			from, to := p.Row[i].Upper, p.Row[i+1].Upper
			scatter(p.x, p.UpperCol[from:to], p.Upper[from:to], p.x[i])
		}
		if st.ThinEnd < st.End {
			st.block.core.SolveTransposed(p.x[st.ThinEnd:st.End])
		}
		for i := st.End - 1; i >= st.from; i-- {
			r := &p.Row[i]
			from, to := r.Lower, p.Row[i+1].Lower
			b[r.Source] = p.x[i] * r.Scale
			scatter(p.x, p.LowerCol[from:to], p.Lower[from:to], b[r.Source])
		}
	}
}

// scatter subtracts a multiple of a sparse row from x.
func scatter(x []float64, cols []int32, values []float64, multiple float64) {
	for e, col := range cols {
		x[col] -= values[e] * multiple
	}
}
