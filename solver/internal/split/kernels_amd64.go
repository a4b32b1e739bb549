//go:build !purego

package split

import "golang.org/x/sys/cpu"

func vectorized() bool { return cpu.X86.HasAVX2 }

//go:noescape
func gatherAVX2(n int, to, from *float64, index *int32)

//go:noescape
func subtractGatheredAVX2(n int, v, x *float64, index *int32, factors *float64)

//go:noescape
func weighAVX2(n int, weight, scale *float64, index *int32, floor *float64, relative float64)

//go:noescape
func advanceAVX2(n int, v, x, weight *float64) (step, size rough)

//go:noescape
func projectAVX2(n int, weighted, step, weight *float64, others *[depth][]float64, sums *[depth][lanes]float64)

//go:noescape
func blendAVX2(n int, x *float64, vectors *[depth][]float64, shares *[depth]float64)

//go:noescape
func factorRunsAVX2(runs []run, diagonal, lower, upper *float64) (largest rough)

//go:noescape
func forwardRunsAVX2(runs []run, v, lower *float64)

//go:noescape
func backwardRunsAVX2(runs []run, v, inverse, upper *float64)
