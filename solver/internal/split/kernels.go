package split

import "math"

// The inner loops. Each has an AVX2 kernel, which trusts its indices, and a twin in Go that
// gives the same bits, since no product is fused with a sum. The twin also takes what does not fill the lanes.

// lanes is the number of elements in a register.
const lanes = 4

// inLanes returns how many of n elements the kernels take.
func inLanes(n int) int {
	if !vectorized() {
		return 0
	}
	return n &^ (lanes - 1)
}

// rough is the largest of some sizes to six digits, as the upper half of its bits. A NaN is larger than any number.
type rough uint32

func (r *rough) note(x float64) { *r = max(*r, rough(math.Float64bits(x)<<1>>33)) }
func (r rough) value() float64  { return math.Float64frombits(uint64(r) << 32) }

func total(sums [lanes]float64) float64 { return (sums[0] + sums[1]) + (sums[2] + sums[3]) }

// gather sets each to[k] to from[index[k]].
func gather(to, from []float64, index []int32) {
	index = index[:len(to)]
	done := inLanes(len(to))
	if done > 0 {
		gatherAVX2(done, &to[0], &from[0], &index[0])
	}
	for k := done; k < len(to); k++ {
		to[k] = from[index[k]]
	}
}

// subtractGathered takes factors[k]·x[index[k]] from each v[k].
func subtractGathered(v, factors, x []float64, index []int32) {
	factors, index = factors[:len(v)], index[:len(v)]
	done := inLanes(len(v))
	if done > 0 {
		subtractGatheredAVX2(done, &v[0], &x[0], &index[0], &factors[0])
	}
	for k := done; k < len(v); k++ {
		v[k] -= float64(factors[k] * x[index[k]])
	}
}

// weigh sets each weight to the reciprocal of an unknown's tolerance.
func weigh(weight, scale, floor []float64, index []int32, relative float64) {
	index = index[:len(weight)]
	done := inLanes(len(weight))
	if done > 0 {
		weighAVX2(done, &weight[0], &scale[0], &index[0], &floor[0], relative)
	}
	for k := done; k < len(weight); k++ {
		weight[k] = 1 / (float64(relative*math.Abs(scale[index[k]])) + floor[index[k]])
	}
}

// advance moves x to v, and leaves the step in v. It returns the weighted norms of the step and of x.
func advance(v, x, weight []float64) (step, size float64) {
	x, weight = x[:len(v)], weight[:len(v)]
	var steps, sizes rough
	done := inLanes(len(v))
	if done > 0 {
		steps, sizes = advanceAVX2(done, &v[0], &x[0], &weight[0])
	}
	for k := done; k < len(v); k++ {
		x[k], v[k] = v[k], v[k]-x[k]
		steps.note(v[k] * weight[k])
		sizes.note(x[k] * weight[k])
	}
	return steps.value(), sizes.value()
}

// project sets weighted to step·weight, and returns its products with some vectors, of which it may be one.
func project(weighted, step, weight []float64, others *[depth][]float64) (products [depth]float64) {
	step, weight = step[:len(weighted)], weight[:len(weighted)]
	var sums [depth][lanes]float64
	done := inLanes(len(weighted))
	if done > 0 {
		projectAVX2(done, &weighted[0], &step[0], &weight[0], others, &sums)
	}
	for k := done; k < len(weighted); k++ {
		weighted[k] = step[k] * weight[k]
		for j := range others {
			sums[j][k%lanes] += float64(weighted[k] * others[j][k])
		}
	}
	for j := range sums {
		products[j] = total(sums[j])
	}
	return products
}

// blend sets x to the sum of some vectors times their shares.
func blend(x []float64, vectors *[depth][]float64, shares *[depth]float64) {
	done := inLanes(len(x))
	if done > 0 {
		blendAVX2(done, &x[0], vectors, shares)
	}
	for k := done; k < len(x); k++ {
		x[k] = float64(shares[0]*vectors[0][k]) + float64(shares[1]*vectors[1][k]) + float64(shares[2]*vectors[2][k]) + float64(shares[3]*vectors[3][k])
	}
}

// factorRuns eliminates from the leaves to the roots, and returns the largest of the upper entries over their pivots.
func factorRuns(runs []run, diagonal, lower, upper []float64) float64 {
	if vectorized() {
		return factorRunsAVX2(runs, &diagonal[0], &lower[0], &upper[0]).value()
	}
	var largest rough
	for i := len(runs) - 1; i >= 0; i-- {
		r := runs[i]
		for k := r.from; k < r.from+r.count; k++ {
			inverse := 1 / diagonal[k]
			upper[k] *= inverse
			diagonal[k-r.from+r.parent] -= float64(lower[k] * upper[k])
			diagonal[k], lower[k] = inverse, lower[k]*inverse
			largest.note(upper[k])
		}
	}
	return largest.value()
}

// forwardRuns substitutes from the leaves to the roots.
func forwardRuns(runs []run, v, lower []float64) {
	if vectorized() {
		forwardRunsAVX2(runs, &v[0], &lower[0])
		return
	}
	for i := len(runs) - 1; i >= 0; i-- {
		r := runs[i]
		own := v[r.from:][:r.count]
		parents, lower := v[r.parent:][:len(own)], lower[r.from:][:len(own)]
		for k := range own {
			parents[k] -= float64(lower[k] * own[k])
		}
	}
}

// backwardRuns substitutes from the roots to the leaves.
func backwardRuns(runs []run, v, inverse, upper []float64) {
	if vectorized() {
		backwardRunsAVX2(runs, &v[0], &inverse[0], &upper[0])
		return
	}
	for _, r := range runs {
		own := v[r.from:][:r.count]
		parents, inverse, upper := v[r.parent:][:len(own)], inverse[r.from:][:len(own)], upper[r.from:][:len(own)]
		for k := range own {
			own[k] = float64(own[k]*inverse[k]) - float64(upper[k]*parents[k])
		}
	}
}
