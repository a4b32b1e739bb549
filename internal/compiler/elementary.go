package compiler

import "math"

// The square root, exponential and logarithm take most of a compact model's time, so they
// have vector kernels. The functions here are their twins, with the same results to the bit.
// The last two are within a unit in the last place of the true value.

// ln 2 in two parts, of which the first has so few bits that its product with an exponent is exact.
const (
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High
)

const (
	// Adding rounder leaves a number's nearest integer in the low bits of the sum.
	rounder      = 0x1.8p52
	exponentBias = 1023
	biased       = rounder + exponentBias
	mantissaBits = 52
	// Beyond these an exponential is zero or infinite.
	leastExponent, greatestExponent = -746, 710
	// A subnormal number is scaled by 2^subnormalShift before it is taken apart.
	leastNormal, subnormalShift = 0x1p-1022, 54
	rootOfHalfBits              = 0x3fe6a09e667f3bcd
	oneBits                     = exponentBias << mantissaBits
)

// The coefficients of the series in reduce and in logarithm, for the kernels.
var (
	exponentialSeries = [...]float64{1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880, 1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800}
	logarithmSeries   = [...]float64{2. / 3, 2. / 5, 2. / 7, 2. / 9, 2. / 11, 2. / 13, 2. / 15, 2. / 17, 2. / 19, 2. / 21}
)

func squareRoot(x float64) float64 {
	if roundoffBelowZero < x && x < 0 {
		return 0
	}
	return math.Sqrt(x)
}

// reduce returns k and r with x = k·ln 2 + r and |r| ≤ ln(2)/2. The others are Taylor
// series, with which cosh r = 1 + r²·even and sinh r = r + r³·odd.
func reduce(x float64) (k, r, even, odd float64) {
	k = math.FMA(x, math.Log2E, rounder) - rounder
	r = math.FMA(k, -ln2Low, math.FMA(k, -ln2High, x))
	square := float64(r * r)
	even, odd = 1./479001600, 1./6227020800
	even, odd = math.FMA(even, square, 1./3628800), math.FMA(odd, square, 1./39916800)
	even, odd = math.FMA(even, square, 1./40320), math.FMA(odd, square, 1./362880)
	even, odd = math.FMA(even, square, 1./720), math.FMA(odd, square, 1./5040)
	even, odd = math.FMA(even, square, 1./24), math.FMA(odd, square, 1./120)
	return k, r, math.FMA(even, square, 1./2), math.FMA(odd, square, 1./6)
}

// exponential returns e^x as 2^k·e^r.
func exponential(x float64) float64 {
	k, r, even, odd := reduce(min(max(x, leastExponent), greatestExponent))
	series := math.FMA(math.FMA(odd, r, even), r*r, r) + 1

	// 2^k is applied in two halves, since it may not be a normal number.
	first := math.FMA(k, 0.5, biased)
	second := k - (first - biased) + biased
	return float64(series*powerOfTwo(first)) * powerOfTwo(second)
}

// powerOfTwo takes a biased exponent from the low bits of a number.
func powerOfTwo(holder float64) float64 {
	return math.Float64frombits(math.Float64bits(holder) << mantissaBits)
}

// logarithm returns ln x as k·ln 2 + ln(1+f) with √½ ≤ 1+f < √2, and the last as the series of 2·atanh(s), where s = f/(2+f).
func logarithm(x float64) float64 {
	k := float64(-exponentBias)
	switch {
	case x == 0:
		return logOfZero
	case !(x > 0 && x <= math.MaxFloat64):
		return math.Sqrt(x) // NaN or +Inf
	case x < leastNormal:
		x, k = x*(1<<subnormalShift), k-subnormalShift
	}
	bits := math.Float64bits(x) + (oneBits - rootOfHalfBits)
	k += float64(int64(bits >> mantissaBits))
	f := math.Float64frombits(bits&(1<<mantissaBits-1)+rootOfHalfBits) - 1
	s := f / (2 + f)
	square := float64(s * s)
	fourth := float64(square * square)
	even, odd := 2./19, 2./21
	even, odd = math.FMA(even, fourth, 2./15), math.FMA(odd, fourth, 2./17)
	even, odd = math.FMA(even, fourth, 2./11), math.FMA(odd, fourth, 2./13)
	even, odd = math.FMA(even, fourth, 2./7), math.FMA(odd, fourth, 2./9)
	even, odd = math.FMA(even, fourth, 2./3), math.FMA(odd, fourth, 2./5)
	shortfall := math.FMA(math.FMA(odd, square, even), -square, f) // ln(1+f) = f − s·shortfall
	return math.FMA(k, ln2High, math.FMA(k, ln2Low, math.FMA(-s, shortfall, f)))
}

// elementaryInGo applies Sqrt, Exp, BoundedExp, Log or Tanh to a block.
func elementaryInGo(op Op, out, in []float64) {
	for i, x := range in {
		out[i] = op.apply(x, 0, 0)
	}
}
