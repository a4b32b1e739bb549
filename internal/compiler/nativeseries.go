package compiler

import (
	"math"

	"github.com/pinch-sim/pinch/internal/native"
)

// These follow their namesakes in elementary.go, hyperbolic.go and primitive.go step by step.

// horner sums a series' even and its odd terms, each as a polynomial in x.
func (t *translation) horner(series []float64, x native.Value) (even, odd native.Value) {
	last := len(series) - 2
	even, odd = t.Constant(series[last]), t.Constant(series[last+1])
	for k := last - 2; k >= 0; k -= 2 {
		even, odd = t.FMA(even, x, t.Constant(series[k])), t.FMA(odd, x, t.Constant(series[k+1]))
	}
	return even, odd
}

func (t *translation) reduce(x native.Value) (k, r, square, even, odd native.Value) {
	k = t.Sub(t.FMA(x, t.Constant(math.Log2E), t.Constant(rounder)), t.Constant(rounder))
	r = t.FNMA(k, t.Constant(ln2Low), t.FNMA(k, t.Constant(ln2High), x))
	square = t.Mul(r, r)
	even, odd = t.horner(exponentialSeries[:], square)
	return k, r, square, even, odd
}

func (t *translation) powerOfTwo(holder native.Value) native.Value {
	return t.ShiftLeft(holder, mantissaBits)
}

func (t *translation) exponential(x native.Value, greatest float64) native.Value {
	k, r, square, even, odd := t.reduce(t.Min(t.Constant(greatest), t.Max(t.Constant(leastExponent), x)))
	series := t.Add(t.FMA(t.FMA(odd, r, even), square, r), t.Constant(1))
	first := t.FMA(k, t.Constant(0.5), t.Constant(biased))
	second := t.Add(t.Sub(k, t.Sub(first, t.Constant(biased))), t.Constant(biased))
	return t.Mul(t.Mul(series, t.powerOfTwo(first)), t.powerOfTwo(second))
}

func (t *translation) logarithm(x native.Value) native.Value {
	zero, subnormal := t.Constant(0), less(x, t.Constant(leastNormal))
	normal := t.Choose(subnormal, t.Mul(x, t.Constant(1<<subnormalShift)), x)
	bias := t.Choose(subnormal, t.Constant(biased+subnormalShift), t.Constant(biased))
	bits := t.AddBits(normal, t.Bits(oneBits-rootOfHalfBits))
	k := t.Sub(t.Or(t.ShiftRight(bits, mantissaBits), t.Constant(rounder)), bias)
	f := t.Sub(t.AddBits(t.And(bits, t.Bits(1<<mantissaBits-1)), t.Bits(rootOfHalfBits)), t.Constant(1))
	s := t.Div(f, t.Add(f, t.Constant(2)))
	square := t.Mul(s, s)
	even, odd := t.horner(logarithmSeries[:], t.Mul(square, square))
	shortfall := t.FNMA(t.FMA(odd, square, even), square, f)
	result := t.FMA(k, t.Constant(ln2High), t.FMA(k, t.Constant(ln2Low), t.FNMA(s, shortfall, f)))

	result = t.Choose(less(x, t.Constant(math.Inf(1))), result, x)
	result = t.Choose(less(x, zero), t.Constant(math.NaN()), result)
	return t.Choose(related(x, native.Equal, zero), t.Constant(logOfZero), result)
}

func (t *translation) power(base native.Value, exponent float64) native.Value {
	general := t.exponential(t.Mul(t.Constant(exponent), t.logarithm(base)), greatestExponent)
	return t.Choose(related(base, native.Equal, t.Constant(0)), t.Constant(power(0, exponent)), general)
}

func (t *translation) hyperbolic(x native.Value, ceiling float64) (sinh, cosh native.Value) {
	k, r, square, even, odd := t.reduce(t.Min(t.Constant(ceiling), t.Abs(x)))
	sinhR, excess := t.FMA(t.Mul(odd, square), r, r), t.Mul(even, square)
	up := t.powerOfTwo(t.Add(k, t.Constant(biased-2)))
	down := t.powerOfTwo(t.Sub(t.Constant(biased-2), t.Min(k, t.Constant(saturatedPower))))
	sinhK, coshK := t.Sub(up, down), t.Add(up, down)
	sinh = t.Add(sinhK, t.FMA(sinhK, excess, t.Mul(coshK, sinhR)))
	cosh = t.Add(coshK, t.FMA(coshK, excess, t.Mul(sinhK, sinhR)))
	return t.Or(t.Add(sinh, sinh), t.Sign(x)), t.Add(cosh, cosh)
}

func (t *translation) hyperbolicTangent(x native.Value) native.Value {
	one, two := t.Constant(1), t.Constant(2)
	size := t.Min(t.Constant(saturatedTangent), t.Abs(x))
	k, r, square, even, odd := t.reduce(t.Add(size, size))
	scale := t.powerOfTwo(t.Add(k, t.Constant(biased)))
	u := t.FMA(scale, t.FMA(t.FMA(odd, r, even), square, r), t.Sub(scale, one))
	quotient := t.Div(t.Choose(less(u, two), u, two), t.Add(u, two))
	return t.Or(t.Choose(less(u, two), quotient, t.Sub(one, quotient)), t.Sign(x))
}
