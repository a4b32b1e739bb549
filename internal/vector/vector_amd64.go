//go:build !purego

package vector

import "golang.org/x/sys/cpu"

const lanes = 4

// leastLength is where a kernel starts to pay. Its wide loads wait for the narrow stores that have just filled a short vector.
const leastLength = 8

// inLanes reports whether the kernels take vectors of length n.
func inLanes(n int) bool { return n >= leastLength && cpu.X86.HasAVX2 }

// The kernels of Subtract, AddProduct, FirstDrifted and NextLeaving need a multiple of four elements. The others do the last four again.

//go:noescape
func extrapolateAVX2(n int, x, x0, x1, x2 *float64, w1, w2 float64)

//go:noescape
func combineAVX2(n int, sum, x, y *float64, a, b float64)

//go:noescape
func addProductAVX2(n int, sum, c, x *float64, scale float64)

//go:noescape
func driftAVX2(n int, now, before, floor *float64, relative float64) (largest float64)

//go:noescape
func undriftedAVX2(n int, now, before, floor *float64, relative float64) (count int)

// zerosAVX2 takes eight elements at a time, and stops before the first eight that are not all zero.
//
//go:noescape
func zerosAVX2(n int, x *float64) (count int)

//go:noescape
func stayingAVX2(n int, from, to, third *float64, spans *Span, endWeight, thirdWeight float64) (count int)

//go:noescape
func subtractAVX2(n int, x, step, floor *float64, bounds *[3]Bound) (exceeded uint8)

//go:noescape
func errorsAVX2(n int, t *Tolerances, s *Step) (local, zigzag float64)

//go:noescape
func acceptAVX2(n int, t *Tolerances, slope, q, q0, history *float64, rate, least float64)
