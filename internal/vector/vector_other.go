//go:build !amd64 || purego

package vector

const lanes = 1

func inLanes(int) bool { return false }

// With inLanes false, none of the kernels is called.
var (
	extrapolateAVX2 func(n int, x, x0, x1, x2 *float64, w1, w2 float64)
	combineAVX2     func(n int, sum, x, y *float64, a, b float64)
	addProductAVX2  func(n int, sum, c, x *float64, scale float64)
	driftAVX2       func(n int, now, before, floor *float64, relative float64) (largest float64)
	undriftedAVX2   func(n int, now, before, floor *float64, relative float64) (count int)
	zerosAVX2       func(n int, x *float64) (count int)
	stayingAVX2     func(n int, from, to, third *float64, spans *Span, endWeight, thirdWeight float64) (count int)
	subtractAVX2    func(n int, x, step, floor *float64, bounds *[3]Bound) (exceeded uint8)
	errorsAVX2      func(n int, t *Tolerances, s *Step) (local, zigzag float64)
	acceptAVX2      func(n int, t *Tolerances, slope, q, q0, history *float64, rate, least float64)
)
