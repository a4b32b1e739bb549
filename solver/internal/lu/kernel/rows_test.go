package kernel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// fullRows lays out a full matrix of b.End rows, whose columns before b.First are in earlier blocks.
func fullRows(b Block) *Rows {
	r := &Rows{Dense: make([]float64, b.End)}
	for i := range b.End + 1 {
		r.Row = append(r.Row, Row{Begin: i * b.End, End: (i + 1) * b.End, Lower: int32(len(r.LowerCol)), Upper: int32(len(r.UpperCol))})
		for j := int32(0); j < b.End && i < b.End; j++ {
			r.Target = append(r.Target, j)
			if j < min(i, b.ThinEnd) {
				r.LowerCol = append(r.LowerCol, j)
			} else if j != i || i >= b.ThinEnd {
				r.UpperCol = append(r.UpperCol, j)
			}
		}
	}
	r.Lower, r.Upper = make([]float64, len(r.LowerCol)), make([]float64, len(r.UpperCol))
	return r
}

func TestEliminateAgainstItsTwin(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 500 {
		b := Block{First: rng.Int32N(3), Unscaled: rng.IntN(2) == 0}
		b.ThinEnd = b.First + rng.Int32N(6)
		b.End = b.ThinEnd + rng.Int32N(4) + max(b.First+1-b.ThinEnd, 0)
		values := make([]float64, b.End*b.End)
		for e := range values {
			values[e] = rng.NormFloat64()
		}
		got, twin := fullRows(b), fullRows(b)
		growth, want := got.Eliminate(values, &b, 1e-3), twin.eliminateGo(values, &b, 1e-3)
		if growth != want || !slices.Equal(got.Lower, twin.Lower) || !slices.Equal(got.Upper, twin.Upper) || !slices.Equal(got.Row, twin.Row) {
			t.Fatalf("%+v: growth %v and %+v; the twin has %v and %+v", b, growth, got, want, twin)
		}
		values[b.First*b.End+rng.Int32N((b.End-b.First)*b.End)] = math.Inf(1)
		for _, growth := range []float64{got.Eliminate(values, &b, 1e-3), twin.eliminateGo(values, &b, 1e-3)} {
			if !math.IsNaN(growth) {
				t.Fatalf("%+v: growth %v with an infinite value", b, growth)
			}
		}
		if !slices.Equal(got.Dense, make([]float64, b.End)) {
			t.Fatalf("%+v: the dense row is left as %v", b, got.Dense)
		}
	}
}
