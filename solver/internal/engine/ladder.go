package engine

import "math"

// A linear circuit's matrix changes only with the length of the step. Where factoring it costs several
// solves, steps are rounded down to a ladder of lengths, so that the factors of each serve again and again.

const (
	// rungBits is the number of leading bits that a rung has, as a part of the longest step: 1, 3/4, 1/2, 3/8 and so on.
	rungBits = 2
	// lowestRung is the part of the longest step below which steps are few, and are left as they are.
	lowestRung = 0x1p-20
	// A step to a breakpoint counts as having landingBits if only the rounding of times keeps it from that.
	landingBits, landingRounding = 8, 1e-9
)

// rungBelow returns the longest step of the ladder up to h.
func (r *Transient) rungBelow(h float64) float64 {
	if !r.linear.keepsRecent || h < lowestRung*r.maxStep {
		return h
	}
	return r.maxStep * leadingBits(h/r.maxStep*(1+landingRounding), rungBits)
}

// tidied returns the same length for steps that differ only by the rounding of their ends.
func (r *Transient) tidied(h float64) float64 {
	if !r.linear.keepsRecent {
		return h
	}
	tidy := r.maxStep * leadingBits(h/r.maxStep*(1+landingRounding), landingBits)
	if tidy < h*(1-landingRounding) {
		return h
	}
	return tidy
}

func leadingBits(x float64, bits int) float64 {
	const mantissa = 53
	return math.Float64frombits(math.Float64bits(x) >> (mantissa - bits) << (mantissa - bits))
}
