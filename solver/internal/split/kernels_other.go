//go:build !amd64 || purego

package split

func vectorized() bool { return false }

// With vectorized false, none of the kernels is called.
var (
	gatherAVX2           func(n int, to, from *float64, index *int32)
	subtractGatheredAVX2 func(n int, v, x *float64, index *int32, factors *float64)
	weighAVX2            func(n int, weight, scale *float64, index *int32, floor *float64, relative float64)
	advanceAVX2          func(n int, v, x, weight *float64) (step, size rough)
	projectAVX2          func(n int, weighted, step, weight *float64, others *[depth][]float64, sums *[depth][lanes]float64)
	blendAVX2            func(n int, x *float64, vectors *[depth][]float64, shares *[depth]float64)
	factorRunsAVX2       func(runs []run, diagonal, lower, upper *float64) (largest rough)
	forwardRunsAVX2      func(runs []run, v, lower *float64)
	backwardRunsAVX2     func(runs []run, v, inverse, upper *float64)
)
