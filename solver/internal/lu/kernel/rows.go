package kernel

import "math"

// Rows is the sparse part of the factors, with rows and columns numbered by
// the position of their pivot. A row holds its entries in earlier blocks, as
// they are in the matrix, then those of L in rising order, then those of U.
// The assembly trusts these indices.
type Rows struct {
	Row    []Row   // and one more, for its offsets
	Target []int32 // by entry of the matrix: its column

	LowerCol, UpperCol []int32
	Lower, Upper       []float64

	Dense []float64 // the row in progress; zero between rows
}

// A Row locates one row in the matrix and in the factors.
type Row struct {
	Source       int32   // the row of the matrix
	Begin, End   int32   // its entries there
	Lower, Upper int32   // where its entries start in the factors
	Scale        float64 // the reciprocal of what its entries of U were divided by
}

// A Block is the rows from First to End. Only those before ThinEnd have
// pivots. For the others, L stops at ThinEnd and the place of U is taken by the
// Schur complement, divided by the size of the row unless Unscaled is set.
type Block struct {
	First, ThinEnd, End int32
	Unscaled            bool
}

// Eliminate computes the rows of a block from the values of the matrix. It
// returns the largest growth of a row: the magnitudes of the terms subtracted
// from it over the size of the row, plus weight times those of its scaled
// entries of U. The result is NaN if a value is not finite or a pivot is zero.
func (r *Rows) Eliminate(values []float64, b *Block, weight float64) float64 {
	if !vectorized() {
		return r.eliminateGo(values, b, weight)
	}
	_, _ = values[len(r.Target)-1], r.Row[b.End]
	return eliminateAssembly(r, &values[0], b, weight)
}

func (r *Rows) eliminateGo(values []float64, b *Block, weight float64) float64 {
	var growth, poison float64 // x·0 is NaN unless x is finite
	for i := b.First; i < b.End; i++ {
		row, after := &r.Row[i], &r.Row[i+1]
		next, size := row.Lower, 0.0
		for e := row.Begin; e < row.End; e++ {
			a, j := values[e], r.Target[e]
			if j >= b.First {
				r.Dense[j] = a
				size += math.Abs(a)
			} else {
				r.Lower[next] = a
				next++
				poison += a * 0
			}
		}
		subtracted := r.reduce(next, after.Lower)
		divisor := size
		if i < b.ThinEnd {
			divisor, r.Dense[i] = r.Dense[i], 0
		} else if b.Unscaled {
			divisor, weight = 1, 0
		}
		row.Scale = 1 / divisor
		g := subtracted/size + float64(weight*r.gather(row.Upper, after.Upper, divisor))
		poison += (g + row.Scale + size) * 0
		if g > growth {
			growth = g
		}
	}
	return growth + poison
}

// reduce takes a range of entries of L from the dense row, subtracting their
// multiples of the rows of U, and returns the sum of the magnitudes subtracted.
func (r *Rows) reduce(begin, end int32) (sum float64) {
	dense, upper, upperCol := r.Dense, r.Upper, r.UpperCol
	for at := begin; at < end; at++ {
		k := r.LowerCol[at]
		l := dense[k]
		dense[k], r.Lower[at] = 0, l
		for e, stop := r.Row[k].Upper, r.Row[k+1].Upper; e < stop; e++ {
			term := float64(l * upper[e]) // never fused, so that equal terms cancel exactly
			dense[upperCol[e]] -= term
			sum += math.Abs(term)
		}
	}
	return sum
}

// gather takes a range of entries of U from the dense row and returns the sum
// of their magnitudes. It divides, since g·(1/g) need not be 1, and a floating
// resistor would then leave a pivot that is not zero.
func (r *Rows) gather(begin, end int32, divisor float64) (sum float64) {
	dense, upper := r.Dense, r.Upper[begin:end]
	for e, j := range r.UpperCol[begin:end] {
		u := dense[j] / divisor
		dense[j], upper[e] = 0, u
		sum += math.Abs(u)
	}
	return sum
}
