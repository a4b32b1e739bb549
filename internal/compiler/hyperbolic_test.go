package compiler

import (
	"math"
	"testing"
)

func sameBits(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

func TestHyperbolicKernelMatchesItsTwin(t *testing.T) {
	in := elementaryOperands()
	sinh, cosh := make([]float64, len(in)), make([]float64, len(in))
	for _, op := range []Op{Sinh, BoundedSinh} {
		executeHyperbolic(sinh, cosh, in, op.ceiling())
		for i, x := range in {
			wantSinh, wantCosh := hyperbolic(x, op.ceiling())
			if !sameBits(sinh[i], wantSinh) || !sameBits(cosh[i], wantCosh) {
				t.Fatalf("at %g the kernel gives %g and %g, but its twin %g and %g", x, sinh[i], cosh[i], wantSinh, wantCosh)
			}
		}
	}
}

func TestHyperbolicFunctionsMatchTheLibrary(t *testing.T) {
	check := func(op Op, x, want float64) {
		const tolerance = 0x1p-50 // a few units in the last place, for the two together
		got := op.apply(x, 0, 0)
		if !sameBits(got, want) && !(math.Abs(got-want) <= tolerance*math.Abs(want)+math.SmallestNonzeroFloat64) {
			t.Fatalf("primitive %d of %g is %g, want %g", op, x, got, want)
		}
	}
	for _, x := range elementaryOperands() {
		check(Tanh, x, math.Tanh(x))
		check(BoundedSinh, x, math.Sinh(max(min(x, maxExponent), -maxExponent)))
		if math.Abs(x) < 709 || math.Abs(x) > 711 { // between these, the library overflows early
			check(Sinh, x, math.Sinh(x))
			check(Cosh, x, math.Cosh(x))
		}
	}
	check(Sinh, -710.25, -math.Exp(355.125)/2*math.Exp(355.125))
}

func TestSinhAndCoshShareAnInstruction(t *testing.T) {
	for _, first := range []Op{Sinh, Cosh} {
		var g Graph
		x := g.Load(Input, 0, 0)
		y := g.Unary(first, x)
		p := g.Compile([]Value{g.Mul(y, x), g.Derivative(y, x)}, 1, 0)
		if len(p.code) != 2 {
			t.Errorf("the code is %+v, want one hyperbolic and one product", p.code)
		}
		for _, in := range [][]float64{{0.5}, {-2, 0, 1e-9, 3, 40}} {
			out := make([]float64, 2*len(in))
			p.Run(&Data{}, 0, in, out, make([]float64, p.Scratch(len(in))))
			for i, x := range in {
				if out[2*i] != x*first.apply(x, 0, 0) || out[2*i+1] != first.companion().apply(x, 0, 0) {
					t.Errorf("primitive %d at %g gives the row %g", first, x, out[2*i:][:2])
				}
			}
		}
	}
}

func TestCoshDoesNotComeFromASkippedSinh(t *testing.T) {
	var g Graph
	x := g.Load(Input, 0, 0)
	condition := g.Negative(x)
	costly := g.Unary(Sinh, x)
	for range 50 {
		costly = g.Unary(Sin, costly)
	}
	p := g.Compile([]Value{g.Choose(condition, costly, x), g.Unary(Cosh, x)}, 1, 0)
	out := make([]float64, 2)
	p.Run(&Data{}, 0, []float64{math.Ln2}, out, make([]float64, p.Scratch(1)))
	if math.Abs(out[1]-1.25) > 1e-15 {
		t.Errorf("cosh(ln 2) is %g, want 1.25", out[1])
	}
}
