package junction

import "math"

// The exponential and logarithm here round every product, so that a vector kernel gives the same
// bits as plain Go on any processor. They are within two units in the last place of the true values.

const (
	// ln 2 in two parts, of which the first has an exact product with any exponent.
	ln2High = 0x1.62e42feep-1
	ln2Low  = math.Ln2 - ln2High

	mantissaBits, exponentBias = 52, 1023
	// Adding biased to a number leaves its nearest integer, as a biased exponent, in the low bits of the sum.
	rounder = 0x1.8p52
	biased  = rounder + exponentBias
	// widest is the size of exponent within which an exponential is a normal number.
	widest = 708

	rootOfHalfBits = 0x3fe6a09e667f3bcd
	toOneBits      = exponentBias<<mantissaBits - rootOfHalfBits
	mantissaMask   = 1<<mantissaBits - 1
)

// series is the coefficients of a polynomial, from the constant on.
type series [12]float64

var (
	// (eʳ − 1 − r)/r² in powers of r.
	exponentialSeries = series{1. / 2, 1. / 6, 1. / 24, 1. / 120, 1. / 720, 1. / 5040, 1. / 40320, 1. / 362880, 1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800}
	// 2·(atanh s − s)/s³ in powers of s².
	logarithmSeries = series{2. / 3, 2. / 5, 2. / 7, 2. / 9, 2. / 11, 2. / 13, 2. / 15, 2. / 17, 2. / 19, 2. / 21, 2. / 23, 2. / 25}
)

// mulAdd returns a·b + c, rounded twice.
func mulAdd(a, b, c float64) float64 { return float64(a*b) + c }

// at uses Estrin's scheme, in which few operations wait for one another.
func (c *series) at(x float64) float64 {
	square := x * x
	fourth := square * square
	low := mulAdd(mulAdd(c[3], x, c[2]), square, mulAdd(c[1], x, c[0]))
	middle := mulAdd(mulAdd(c[7], x, c[6]), square, mulAdd(c[5], x, c[4]))
	high := mulAdd(mulAdd(c[11], x, c[10]), square, mulAdd(c[9], x, c[8]))
	return mulAdd(mulAdd(high, fourth, middle), fourth, low)
}

// exponential returns eˣ as 2ᵏ·eʳ with |r| ≤ ln(2)/2. It is constant beyond ±widest.
func exponential(x float64) float64 {
	if math.Abs(x) > widest {
		x = math.Copysign(widest, x)
	}
	holder := mulAdd(x, math.Log2E, biased)
	k := holder - biased
	r := x - float64(k*ln2High) - float64(k*ln2Low)
	return (mulAdd(exponentialSeries.at(r), r*r, r) + 1) * math.Float64frombits(math.Float64bits(holder)<<mantissaBits)
}

// logarithm returns ln x as k·ln 2 + ln(1 + f) with √½ ≤ 1 + f < √2, and the last as 2·atanh(f/(2 + f)).
// It takes a normal number, and gives NaN for one that is not positive.
func logarithm(x float64) float64 {
	if !(x > 0) {
		return math.NaN()
	}
	bits := math.Float64bits(x) + toOneBits
	k := float64(int64(bits>>mantissaBits) - exponentBias)
	f := math.Float64frombits(bits&mantissaMask+rootOfHalfBits) - 1
	s := f / (2 + f)
	square := s * s
	shortfall := f - float64(square*logarithmSeries.at(square))
	return mulAdd(k, math.Ln2, f-float64(s*shortfall))
}
