package kernel

// Update subtracts lᵀ·u from the rows×cols matrix c, where l and u are panels
// of depth lines. It may overwrite up to Slack further rows and columns of c,
// to make each count a multiple of four. The counts and depth are positive.
func Update(c []float64, stride, rows, cols int, l, u []float64, step, depth int) {
	if !vectorized() {
		updateGo(c, stride, rows, cols, l, u, step, depth)
		return
	}
	rows, cols = RoundUp(rows), RoundUp(cols)
	last := lastLine(step, depth)
	_, _, _ = c[(rows-1)*stride+cols-1], l[last+rows-1], u[last+cols-1]
	updateVector(&c[0], stride, rows, cols, &l[0], &u[0], step, depth)
}

// Combine sets dst[:n] to scale·(src - Σ weights[k]·line k of the panel) and
// returns the largest magnitude among them, or NaN if one is NaN. It may
// overwrite Slack further entries. dst and src may be the same; n is positive.
func Combine(dst, src []float64, n int, weights, panel []float64, step int, scale float64) float64 {
	if !vectorized() {
		return combineGo(dst, src, n, weights, panel, step, scale)
	}
	end := RoundUp(n) - 1
	_, _, _ = dst[end], src[end], panel[lastLine(step, max(len(weights), 1))+end]
	return combineVector(&dst[0], &src[0], n, weights, &panel[0], step, scale)
}

// SubtractDots subtracts from each dst[k] the product of x[:n] and line k of
// the panel. dst is not empty and n is positive.
func SubtractDots(dst, x []float64, n int, panel []float64, step int) {
	if !vectorized() {
		subtractDotsGo(dst, x, n, panel, step)
		return
	}
	end := RoundUp(n) - 1
	_, _ = x[end], panel[lastLine(step, len(dst))+end]
	subtractDotsVector(dst, &x[0], n, &panel[0], step)
}

// ExtendAdd adds entry (i, j) of the square matrix src to entry
// (index[i], index[j]) of dst. The indices rise, and there is at least one.
// With upperOnly set, it may leave out any entries below the diagonal.
func ExtendAdd(dst []float64, dstStride int, src []float64, srcStride int, index []int32, upperOnly bool) {
	if !vectorized() {
		extendAddGo(dst, dstStride, src, srcStride, index, upperOnly)
		return
	}
	last := len(index) - 1
	_, _ = dst[int(index[last])*(dstStride+1)], src[last*(srcStride+1)]
	extendAddVector(&dst[0], dstStride, &src[0], srcStride, index, upperOnly)
}

// RoundUp returns the least multiple of four that is at least n.
func RoundUp(n int) int { return (n + Slack) &^ Slack }

// lastLine returns the offset of the last line of a panel.
func lastLine(step, depth int) int { return (depth-1)*step - (depth-1)*(depth-2)>>1 }
