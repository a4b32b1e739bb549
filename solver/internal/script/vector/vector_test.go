package vector

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"strings"
	"testing"
)

// samples has t = 0 1 2 4, and y = t² along it.
type samples struct{ degrees bool }

func (samples) Scale() *Vector { return &Vector{Name: "t", Re: []float64{0, 1, 2, 4}} }

func (s samples) Vector(name string) (*Vector, error) {
	switch name {
	case "t":
		return s.Scale(), nil
	case "y", "v(y)", "tran1.v(y)", "@m.x1.m1[gm]":
		return &Vector{Re: []float64{0, 1, 4, 16}, Scale: s.Scale()}, nil
	}
	return nil, errors.New("no vector " + name)
}

func (samples) Parameter(string) (float64, error) { return 7, nil }
func (s samples) InDegrees() bool                 { return s.degrees }
func (samples) Caution(error)                     {}

func evaluate(scope samples, text string) (*Vector, error) {
	e, err := Parse(text)
	if err != nil {
		return nil, err
	}
	return NewEvaluator(scope).Evaluate(context.Background(), e)
}

func expectValues(t *testing.T, scope samples, cases map[string][]complex128) {
	t.Helper()
	for text, want := range cases {
		got, err := evaluate(scope, text)
		if err != nil || got.Len() != len(want) {
			t.Errorf("%s: got %v and %v, want %v", text, got, err, want)
			continue
		}
		for k := range want {
			if !(cmplx.Abs(got.At(k)-want[k]) < 1e-12) {
				t.Errorf("%s: element %d is %v, want %v", text, k, got.At(k), want[k])
			}
		}
	}
}

func TestValues(t *testing.T) {
	expectValues(t, samples{}, map[string][]complex128{
		"1+2*3-4/2": {5}, "-2^2": {-4}, "2^3^2": {512}, "2*-3": {-6}, "7.5%2": {1}, "1e-3+2k-1meg*0": {2000.001}, "{p}*2": {14},
		"1 lt 2 and not 0": {1}, "1 or 0 and 0": {1}, "2<>2": {0}, "0 ? none : 3": {3}, "t >= 2": {0, 0, 1, 1},
		"(1,2)*j(1)": {-2 + 1i}, "sqrt(-4)": {2i}, "conj((1,2))": {1 - 2i}, "mag((3,4))": {5}, "ph((0,1))": {math.Pi / 2}, "db(100)": {40},
		"ln(exp(2))": {2}, "log10(1k)": {3}, "nint(2.5)+floor(-0.5)+ceil(0.5)": {2}, "max(t,1.5)": {1.5, 1.5, 2, 4},
		"y[2]": {4}, "y[1,2]": {1, 4}, "y[3:2]": {16, 4}, "y[[1,3]]": {1, 4}, "tran1.v(y)[3]": {16}, "@m.x1.m1[gm][1]": {1}, "v(y,0)[2]": {4},
		"t+vector(2)": {0, 2, 3, 5}, "unitvec(2)": {1, 1}, "length(y)": {4}, "mean(t)": {1.75}, "avg(t)": {0, 0.5, 1, 1.75},
		"stddev(vector(3))": {1}, "norm(-t)": {0, -0.25, -0.5, -1}, "vecmax(y)-vecmin(-y)": {32}, "sortorder(-t)": {3, 2, 1, 0},
		"deriv(y)[1,2]": {2, 4}, "integ(t)": {0, 0.5, 2, 8}, "interpolate(y[1,2])": {1, 1, 4, 4},
		"cph(exp(j(t)))": {0, 1, 2, 4}, "group_delay(exp(j(-t)))[1]": {0.5 / math.Pi},
	})
	expectValues(t, samples{degrees: true}, map[string][]complex128{"sin(90)": {1}, "atan(1)": {45}, "vp(y)+ph(j(1))": {90, 90, 90, 90}})
}

func TestRandomNumbersHaveTheirMoments(t *testing.T) {
	for text, want := range map[string]float64{
		"mean(sgauss(N))": 0, "stddev(sgauss(N))": 1, "stddev(sunif(N))": 1 / math.Sqrt(3),
		"mean(rnd(3*N))": 1, "mean(poisson(2*N))": 2, "mean(exponential(2*N))": 2,
	} {
		if got, err := evaluate(samples{}, strings.Replace(text, "N", "unitvec(40000)", 1)); err != nil || math.Abs(got.Re[0]-want) > 0.05 {
			t.Errorf("%s: got %v and %v, want %g", text, got, err, want)
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"1 +": "expected a value", "(1": "expected )", "1 2": "expected an operator", "f(1)": "no function f", "sin(1,2)": "takes 1",
		"1/t": "division by zero", "ln(-1)": "out of range", "y[t]": "one real number", "t ? 1 : 2": "one number", "vector(1e9)": "from 1 to",
		strings.Repeat("(", 5000): "too deeply", strings.Repeat("1+", 5000) + "1": "too deeply",
	} {
		if _, err := evaluate(samples{}, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s: got %v, want %q", text, err, want)
		}
	}
}

// FuzzExpression checks that any text gives an error or a well-formed vector.
func FuzzExpression(f *testing.F) {
	for _, seed := range []string{
		"-2^y[1:2]%3", "t>1 & not y[[0,2]]", "(1,2)*j(v(y,0))^(0,1)", "1 ? deriv(y) : {p}", `"y"+'t' @m.x1.m1[gm]`,
		"interpolate(cph(tan((1e308,t))))", "poisson(stddev(1))+min(sortorder(y),integ(t))",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if strings.Contains(text, "vec") { // long vectors are only slow
			t.Skip()
		}
		list, err := ParseList(text)
		for k := 0; err == nil && k < len(list); k++ {
			if v, err := NewEvaluator(samples{}).Evaluate(t.Context(), list[k]); err == nil && (v.Len() == 0 || v.Im != nil && len(v.Im) != v.Len()) {
				t.Errorf("%s gave %+v", list[k].Text, v)
			}
		}
	})
}
