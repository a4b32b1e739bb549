//go:build !amd64 || purego

package multi

func vectorized() bool { return false }

// With vectorized false, no kernel is called.
var (
	gatherAVX2, scatterAVX2 func(r, x *Row, index *int32, weights *float64, n int)
	differenceAVX2          func(r, plus, minus *Row)
)
