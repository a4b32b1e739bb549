//go:build !purego

package compiler

import (
	"math"

	"golang.org/x/sys/cpu"
)

// executeElementary applies Sqrt, Exp, BoundedExp, Log or Tanh to a block. It may go on up to three values past the ends of both.
func executeElementary(op Op, out, in []float64) {
	switch {
	case !cpu.X86.HasAVX2 || !cpu.X86.HasFMA:
		elementaryInGo(op, out, in)
	case op == Sqrt:
		squareRootAVX2(out, in, roundoffBelowZero)
	case op == Log:
		logarithmAVX2(out, in, &logarithmNumbers)
	case op == Tanh:
		hyperbolicTangentAVX2(out, in, &exponentialNumbers)
	case op == BoundedExp:
		exponentialAVX2(out, in, &exponentialNumbers, maxExponent)
	default:
		exponentialAVX2(out, in, &exponentialNumbers, greatestExponent)
	}
}

// executeHyperbolic fills a block each with sinh and cosh. It too may go on past the ends.
func executeHyperbolic(sinh, cosh, in []float64, ceiling float64) {
	if cpu.X86.HasAVX2 && cpu.X86.HasFMA {
		hyperbolicAVX2(sinh, in, cosh, &exponentialNumbers, ceiling)
	} else {
		hyperbolicInGo(sinh, cosh, in, ceiling)
	}
}

// quad is a number in each lane of a vector.
type quad [vectorSize]float64

func quadOf(x float64) quad { return quad{x, x, x, x} }

func quadOfBits(bits uint64) quad { return quadOf(math.Float64frombits(bits)) }

func quadsOf(numbers []float64) (list [12]quad) {
	for k, x := range numbers {
		list[k] = quadOf(x)
	}
	return list
}

// The kernels' constants, which are those of their twins and never change. A series starts with its first coefficient.
type (
	exponentialTable struct {
		least, log2E, rounder, biased, ln2High, ln2Low, one quad
		two, signBit, saturatedPower, saturatedTangent      quad
		series                                              [12]quad
	}
	logarithmTable struct {
		leastNormal, subnormalScale, subnormalShift, toOne, rootOfHalf, mantissa, rounder, biased quad
		one, two, ln2High, ln2Low, infinity, ofZero                                               quad
		series                                                                                    [12]quad
	}
)

var (
	exponentialNumbers = exponentialTable{
		least: quadOf(leastExponent), log2E: quadOf(math.Log2E), rounder: quadOf(rounder), biased: quadOf(biased),
		ln2High: quadOf(ln2High), ln2Low: quadOf(ln2Low), one: quadOf(1),
		two: quadOf(2), signBit: quadOfBits(1 << 63), saturatedPower: quadOf(saturatedPower), saturatedTangent: quadOf(saturatedTangent),
		series: quadsOf(exponentialSeries[:]),
	}
	logarithmNumbers = logarithmTable{
		leastNormal: quadOf(leastNormal), subnormalScale: quadOf(1 << subnormalShift), subnormalShift: quadOf(subnormalShift),
		toOne: quadOfBits(oneBits - rootOfHalfBits), rootOfHalf: quadOfBits(rootOfHalfBits), mantissa: quadOfBits(1<<mantissaBits - 1),
		rounder: quadOf(rounder), biased: quadOf(biased),
		one: quadOf(1), two: quadOf(2), ln2High: quadOf(ln2High), ln2Low: quadOf(ln2Low), infinity: quadOf(math.Inf(1)), ofZero: quadOf(logOfZero),
		series: quadsOf(logarithmSeries[:]),
	}
)

//go:noescape
func squareRootAVX2(out, in []float64, roundoff float64)

//go:noescape
func exponentialAVX2(out, in []float64, numbers *exponentialTable, greatest float64)

//go:noescape
func logarithmAVX2(out, in []float64, numbers *logarithmTable)

//go:noescape
func hyperbolicAVX2(out, in, cosh []float64, numbers *exponentialTable, ceiling float64)

//go:noescape
func hyperbolicTangentAVX2(out, in []float64, numbers *exponentialTable)
