// Package vector has the loops over whole vectors that each time step runs several times.
// Each has an AVX2 kernel and a twin in Go, which give the same bits. No product is fused with a sum.
package vector

import (
	"math"
	"unsafe"
)

// Extrapolate sets x to x0 + w1·(x1 − x0) + w2·(x2 − x0).
func Extrapolate(x, x0, x1, x2 []float64, w1, w2 float64) {
	n := len(x)
	x0, x1, x2 = x0[:n], x1[:n], x2[:n]
	if inLanes(n) {
		extrapolateAVX2(n, &x[0], &x0[0], &x1[0], &x2[0], w1, w2)
		return
	}
	for i := range x {
		x[i] = x0[i] + float64(w1*(x1[i]-x0[i])) + float64(w2*(x2[i]-x0[i]))
	}
}

// Combine sets sum to a·x + b·y. It must be neither of them.
func Combine(sum []float64, a float64, x []float64, b float64, y []float64) {
	n := len(sum)
	x, y = x[:n], y[:n]
	if inLanes(n) {
		combineAVX2(n, &sum[0], &x[0], &y[0], a, b)
		return
	}
	for i := range sum {
		sum[i] = float64(a*x[i]) + float64(b*y[i])
	}
}

// AddProduct adds scale·(c·x) to sum, element by element.
func AddProduct(sum []float64, scale float64, c, x []float64) {
	n, done := len(sum), 0
	c, x = c[:n], x[:n]
	if inLanes(n) {
		done = n - n%lanes
		addProductAVX2(done, &sum[0], &c[0], &x[0], scale)
	}
	for i := done; i < n; i++ {
		sum[i] += float64(scale * (c[i] * x[i]))
	}
}

// Drift returns the largest |now − before| over relative·|now| + floor.
func Drift(now, before, floor []float64, relative float64) (largest float64) {
	n := len(now)
	before, floor = before[:n], floor[:n]
	if inLanes(n) {
		return driftAVX2(n, &now[0], &before[0], &floor[0], relative)
	}
	for i, value := range now {
		largest = larger(math.Abs(value-before[i])/(float64(relative*math.Abs(value))+floor[i]), largest)
	}
	return largest
}

// FirstDrifted returns the first element whose own Drift is not below 1, or else the length.
func FirstDrifted(now, before, floor []float64, relative float64) (i int) {
	n := len(now)
	before, floor = before[:n], floor[:n]
	if inLanes(n) {
		i = undriftedAVX2(n-n%lanes, &now[0], &before[0], &floor[0], relative)
	}
	for i < n && math.Abs(now[i]-before[i]) < float64(relative*math.Abs(now[i]))+floor[i] {
		i++
	}
	return i
}

// FirstNonzero returns the first element that is not zero, or else the length.
func FirstNonzero(x []float64) (i int) {
	if inLanes(len(x)) {
		i = zerosAVX2(len(x)-len(x)%(2*lanes), &x[0])
	}
	for i < len(x) && x[i] == 0 {
		i++
	}
	return i
}

// Same reports whether two vectors have the same bits.
func Same(a, b []float64) bool { return bytesOf(a) == bytesOf(b) }

func bytesOf(x []float64) string {
	return unsafe.String((*byte)(unsafe.Pointer(unsafe.SliceData(x))), len(x)*int(unsafe.Sizeof(x[0])))
}

// larger passes over a NaN in a, as the processor's instruction does.
func larger(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}

// Bound is a size that a step may have: Part of the value, plus so many Floors.
type Bound struct{ Part, Floors float64 }

// Subtract takes step from x. Bit k of the result is set if some step is not below bounds[k] of the new value, as a NaN is not.
// Each bound must be within the next.
func Subtract(x, step, floor []float64, bounds *[3]Bound) (exceeded uint8) {
	n, done := len(x), 0
	step, floor = step[:n], floor[:n]
	if inLanes(n) {
		done = n - n%lanes
		exceeded = subtractAVX2(done, &x[0], &step[0], &floor[0], bounds)
	}
	for i := done; i < n; i++ {
		x[i] -= step[i]
		size, value := math.Abs(step[i]), math.Abs(x[i])
		for k := 0; k < len(bounds) && !(size < float64(bounds[k].Part*value)+float64(bounds[k].Floors*floor[i])); k++ {
			exceeded |= 1 << k
		}
	}
	return exceeded
}
