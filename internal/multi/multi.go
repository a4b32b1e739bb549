// Package multi has the inner loops that apply a sparse matrix to several vectors at once.
// The vectors lie side by side, so each entry of the matrix is read once and fills whole registers.
// Each loop has a kernel for AVX2 with FMA, which trusts its indices, and a twin in Go.
package multi

// Width is the number of vectors. A row of them is two cache lines.
const Width = 16

// Row holds one element of each vector.
type Row [Width]float64

// Source adds one of some inputs, times a weight, to a row of the right-hand sides.
type Source struct {
	Input, Row int32
	Weight     float64
}

// Scale multiplies the row by a factor.
func (r *Row) Scale(factor float64) {
	for k := range r {
		r[k] *= factor
	}
}

// SetDifference sets r to plus − minus.
func (r *Row) SetDifference(plus, minus *Row) {
	if vectorized() {
		differenceAVX2(r, plus, minus)
		return
	}
	for k := range r {
		r[k] = plus[k] - minus[k]
	}
}

// Gather subtracts Σ weights[e]·x[index[e]] from r.
func (r *Row) Gather(x []Row, index []int32, weights []float64) {
	weights = weights[:len(index)]
	if vectorized() && len(index) > 0 {
		gatherAVX2(r, &x[0], &index[0], &weights[0], len(index))
		return
	}
	r.gatherGo(x, index, weights)
}

// Scatter subtracts weights[e]·r from each x[index[e]], of which r is none.
func (r *Row) Scatter(x []Row, index []int32, weights []float64) {
	weights = weights[:len(index)]
	if vectorized() && len(index) > 0 {
		scatterAVX2(r, &x[0], &index[0], &weights[0], len(index))
		return
	}
	r.scatterGo(x, index, weights)
}

func (r *Row) gatherGo(x []Row, index []int32, weights []float64) {
	for e, i := range index {
		r.subtract(weights[e], &x[i])
	}
}

func (r *Row) scatterGo(x []Row, index []int32, weights []float64) {
	for e, i := range index {
		x[i].subtract(weights[e], r)
	}
}

func (r *Row) subtract(weight float64, other *Row) {
	for k := range r {
		r[k] -= weight * other[k]
	}
}
