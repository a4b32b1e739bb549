package solver_test

import (
	"math"
	"math/cmplx"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

func TestTransferFunctionsInAC(t *testing.T) {
	lowPass := func(s complex128) complex128 { return 2 / (1 + s/10) }
	for cards, exact := range map[string]func(s complex128) complex128{
		"e1 a 0 in 0 laplace=2/(1+s/10) window=1 nfft=512":                lowPass,
		".param w=10 | .func h(x) {2/(1+x/w)} | e1 a 0 in 0 laplace=h(s)": lowPass,
		"b1 a 0 v=2*v(in) laplace = 1 / (1 + s/10)":                       lowPass,
		"g1 0 a laplace {v(in)} = {2/(1+s/10)} | r1 a 0 1":                lowPass,
		"e1 a 0 laplace {v(in)} {20/(10+s)}":                              lowPass,
		"e1 a 0 laplace in 0 1 / 1, '1/10' scale=2":                       lowPass,
		"e1 a 0 pole in 0 20 / 1 10,0":                                    lowPass,
		"e1 a 0 pole in 0 1 0,0 / 2 3,1":                                  func(s complex128) complex128 { return s / 2 / ((s+3)*(s+3) + 4*math.Pi*math.Pi) },
		"e1 a 0 in 0 laplace=(s^2+1)/(s+2)**3":                            func(s complex128) complex128 { return (s*s + 1) / cmplx.Pow(s+2, 3) },
		"e1 a 0 in 0 laplace=3+2/s+s/5":                                   func(s complex128) complex128 { return 3 + 2/s + s/5 },
		"e1 a 0 in 0 laplace=1/(1+s/1g)**8":                               func(s complex128) complex128 { return cmplx.Pow(1+s/1e9, -8) },
		"e1 a 0 in 0 laplace=1+exp(-s*10m)/(1+s)":                         func(s complex128) complex128 { return 1 + cmplx.Exp(-s/100)/(1+s) },
		"e1 a 0 in 0 laplace=(1-exp(-s/7))/s":                             func(s complex128) complex128 { return (1 - cmplx.Exp(-s/7)) / s },
		"e1 a 0 in 0 laplace=1/sqrt(s)":                                   func(s complex128) complex128 { return 1 / cmplx.Sqrt(s) },
		"e1 a 0 in 0 laplace=s**-0.3 | .tran 1 2":                         func(s complex128) complex128 { return cmplx.Pow(s, -0.3) },
		"b1 a 0 v=delay(v(in), 10m)":                                      func(s complex128) complex128 { return cmplx.Exp(-s / 100) },
		"e1 a 0 freq {v(in)} = (0.01,40,-90) (1k,-60,-90)":                func(s complex128) complex128 { return 2 * math.Pi / s },
	} {
		o := attemptIn(t, netlist.LTspice, "v1 in 0 ac 1 | "+cards+" | .ac list 0.1 1 10 100", solver.Options{}).succeeded()
		for k, frequency := range o.signal("frequency") {
			want := exact(complex(0, 2*math.Pi*frequency))
			expectNear(t, cards, cmplx.Abs(o.phasor("a", k)/want-1), 0, 1e-8)
		}
	}
}

func TestTransferFunctionsInTime(t *testing.T) {
	const step = "v1 in 0 pwl(1 1 1 2) | "
	checkMeanings(t, 0, []meaning{
		{"the gain at DC", "v1 in 0 2 | e1 a 0 in 0 laplace=(3+s)/(2+s)", aIs(3)},
		{"a root at DC", "v1 in 0 2 | e1 a 0 in 0 laplace=1/sqrt(4+s)", aIs(1)},
		{"a lag", step + "e1 a 0 in 0 laplace=1/(1+s) | .tran 0.1 2", aAt(0, 1, 1, 1, 2, 2-1/math.E)},
		{"a lead", step + "e1 a 0 in 0 laplace=s/(1+s) | .tran 0.05 2", aAt(0.5, 0, 2, 1/math.E)},
		{"a resonance", step + "e1 a 0 in 0 laplace=1/(1+s*s) | .tran 0.05 8", aAt(1+math.Pi/2, 2, 1+math.Pi, 3)},
		{"an integral", step + "e1 a 0 in 0 laplace=1/s | .tran 0.1 2", aAt(0, 0, 1, 1, 2, 3)},
		{"a delayed lag", step + "e1 a 0 in 0 laplace=exp(-2*s)/(1+s) | .tran 0.1 4", aAt(3, 1, 4, 2-1/math.E)},
		{"half an integral", "v1 in 0 1 | e1 a 0 in 0 laplace=1/sqrt(s) | .tran 10m 4", aAt(0.25, math.Sqrt(1/math.Pi), 4, 4/math.SqrtPi)},
		{"half a lag", step + "e1 a 0 in 0 laplace=1/sqrt(1+s) | .tran 10m 3", aAt(0.5, 1, 1.25, 1+math.Erf(0.5), 3, 1+math.Erf(math.Sqrt2))},
		{"diffusion", step + "e1 a 0 in 0 laplace=exp(-sqrt(s)) | .tran 10m 5", aAt(0.5, 1, 2, 1+math.Erfc(0.5), 5, 1+math.Erfc(0.25))},
		{"half a derivative", "v1 in 0 pwl(0 0 9 9) | e1 a 0 in 0 laplace=s**0.5 | .tran 10m 4", aAt(1, 2/math.SqrtPi, 4, 4/math.SqrtPi)},
		{"nanoseconds", "v1 in 0 pwl(0 0 1f 1) | e1 a 0 in 0 laplace=1/(1+s*1n)**2 | .tran 0.05n 3n", aAt(2e-9, 1-3*math.Exp(-2))},
	})
	o := attempt(t, "", step+"e1 a 0 in 0 laplace=1/(1+abs(s)) | .tran 1 2", solver.Options{})
	if o.err == nil {
		t.Fatal("a function that is not causal ran in a transient")
	}
	expectWords(t, o.err.Error(), "deck.cir:3", "ratio of polynomials")
}
