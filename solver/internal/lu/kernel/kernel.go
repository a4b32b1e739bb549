// Package kernel holds the inner loops of the LU factorisation, in
// Go and, for amd64 processors with AVX2 and FMA, in assembly.
//
// A panel is a trapezoid stored line after line, each line one entry shorter
// at its beginning than the one before. Given a slice that starts at some
// column of the first line, and the step from there to the same column of the
// second, the step falls by one with each further line.
//
// The assembly works on four entries at a time, so every slice that holds a
// panel or a vector must go on for Slack entries after the last one used.
package kernel

import "math"

// Slack is how far beyond its operands a kernel may read or, where stated, write.
const Slack = 3

func updateGo(c []float64, stride, rows, cols int, l, u []float64, step, depth int) {
	for i := range rows {
		out := c[i*stride:][:cols]
		k, at := 0, 0
		for ; k+1 < depth; k += 2 {
			next := at + step - k
			l0, l1, u0, u1 := l[at+i], l[next+i], u[at:][:cols], u[next:][:cols]
			for j := range out {
				out[j] = out[j] - l0*u0[j] - l1*u1[j]
			}
			at = next + step - k - 1
		}
		if k < depth {
			subtractMultiple(out, l[at+i], u[at:])
		}
	}
}

func subtractMultiple(out []float64, factor float64, line []float64) {
	for j, v := range line[:len(out)] {
		out[j] -= factor * v
	}
}

func combineGo(dst, src []float64, n int, weights, panel []float64, step int, scale float64) float64 {
	dst = dst[:n]
	copy(dst, src)
	at := 0
	for k, w := range weights {
		subtractMultiple(dst, w, panel[at:])
		at += step - k
	}
	largest := 0.0
	for j := range dst {
		dst[j] *= scale
		largest = max(largest, math.Abs(dst[j]))
	}
	return largest
}

func subtractDotsGo(dst, x []float64, n int, panel []float64, step int) {
	at := 0
	for k := range dst {
		sum := 0.0
		for j, v := range x[:n] {
			sum += panel[at+j] * v
		}
		dst[k] -= sum
		at += step - k
	}
}

func extendAddGo(dst []float64, dstStride int, src []float64, srcStride int, index []int32, upperOnly bool) {
	for i, to := range index {
		out, in := dst[int(to)*dstStride:], src[i*srcStride:][:len(index)]
		j := 0
		if upperOnly {
			j = i
		}
		for ; j < len(index); j++ {
			out[index[j]] += in[j]
		}
	}
}
