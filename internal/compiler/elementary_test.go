package compiler

import (
	"math"
	"math/rand/v2"
	"testing"
)

// elementaryOperands has the edges of the functions' ranges, and numbers of every size. Their count is a multiple of vectorSize.
func elementaryOperands() []float64 {
	list := []float64{
		0, math.Copysign(0, -1), 1, -1, math.Inf(1), math.Inf(-1), math.NaN(), math.MaxFloat64,
		math.SmallestNonzeroFloat64, leastNormal, -1e-13, -1e-11, 709.7, 709.9, -745, -746, math.Sqrt2, math.Sqrt2 / 2, 1e-310, 661,
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		list = append(list, math.Float64frombits(r.Uint64()), 1500*r.Float64()-760, 4*r.Float64()-1, 1+r.NormFloat64()*math.Pow(10, -12*r.Float64()))
	}
	return list
}

func TestElementaryKernelsMatchTheirTwins(t *testing.T) {
	in := elementaryOperands()
	got, want := make([]float64, len(in)), make([]float64, len(in))
	for _, op := range []Op{Sqrt, Exp, BoundedExp, Log, Tanh} {
		executeElementary(op, got, in)
		elementaryInGo(op, want, in)
		for i, x := range in {
			if !sameBits(got[i], want[i]) {
				t.Fatalf("primitive %d of %g is %g, but its twin gives %g", op, x, got[i], want[i])
			}
		}
	}
}

func TestExponentialAndLogarithmMatchTheLibrary(t *testing.T) {
	check := func(name string, x, got, want float64) {
		const ulps = 2 // one for each of the two
		unit := math.Nextafter(math.Abs(want), math.Inf(1)) - math.Abs(want)
		if got != want && !(math.IsNaN(got) && math.IsNaN(want)) && !(math.Abs(got-want) <= ulps*unit) {
			t.Fatalf("%s(%g) is %g, want %g", name, x, got, want)
		}
	}
	for _, x := range elementaryOperands() {
		if x < 709 || x >= 710 { // between these, the library overflows early on some processors
			check("exponential", x, exponential(x), math.Exp(x))
		}
		if math.Abs(x) >= leastNormal { // below that, the library is wrong on some processors
			check("logarithm", x, logarithm(x), math.Log(x))
		}
	}
	check("logarithm", 0x1p-1074, logarithm(0x1p-1074), -1074*math.Ln2)
	check("exponential", 709.7, exponential(709.7), 1.6549840276802644e308)
}
