package compiler

import "math"

// The hyperbolic functions are the laws of selectors and of many memristors. These are the twins of
// their vector kernels. They share the exponential's series, and keep their relative accuracy near zero.

const (
	// greatestHyperbolic lies just past the operand at which sinh and cosh overflow.
	greatestHyperbolic = 710.6
	// Past 2^saturatedPower, a number's reciprocal is lost in rounding when added to it.
	saturatedPower = 64
	// Past saturatedTangent, tanh rounds to 1.
	saturatedTangent = 20
)

// companion returns the primitive that comes at no cost with a sinh or a cosh. For any other it returns load.
func (op Op) companion() Op {
	switch op {
	case Sinh:
		return Cosh
	case Cosh:
		return Sinh
	case BoundedSinh:
		return BoundedCosh
	case BoundedCosh:
		return BoundedSinh
	}
	return load
}

// ceiling returns the size of operand at which a sinh or cosh stops rising.
func (op Op) ceiling() float64 {
	if op == BoundedSinh || op == BoundedCosh {
		return maxExponent
	}
	return greatestHyperbolic
}

// hyperbolic applies the addition theorems to |x| = k·ln 2 + r. It works with halves, which do not overflow before the results do.
func hyperbolic(x, ceiling float64) (sinh, cosh float64) {
	k, r, even, odd := reduce(min(math.Abs(x), ceiling))
	square := r * r
	sinhR, excess := math.FMA(odd*square, r, r), even*square // cosh r = 1 + excess
	up, down := powerOfTwo(k+(biased-2)), powerOfTwo(biased-2-min(k, saturatedPower))
	sinhK, coshK := up-down, up+down
	sinh = sinhK + math.FMA(sinhK, excess, coshK*sinhR)
	cosh = coshK + math.FMA(coshK, excess, sinhK*sinhR)
	return math.Copysign(sinh+sinh, x), cosh + cosh
}

// hyperbolicTangent returns u/(u + 2) with u = e^2|x| − 1. Its upper half is taken from 1, so that it rises steadily to that.
func hyperbolicTangent(x float64) float64 {
	k, r, even, odd := reduce(2 * min(math.Abs(x), saturatedTangent))
	scale := powerOfTwo(k + biased)
	u := math.FMA(scale, math.FMA(math.FMA(odd, r, even), r*r, r), scale-1)
	if u < 2 {
		return math.Copysign(u/(u+2), x)
	}
	return math.Copysign(1-2/(u+2), x)
}

func hyperbolicInGo(sinh, cosh, in []float64, ceiling float64) {
	for i, x := range in {
		sinh[i], cosh[i] = hyperbolic(x, ceiling)
	}
}
