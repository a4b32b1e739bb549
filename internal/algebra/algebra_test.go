package algebra_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/internal/algebra"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// signal has a real voltage of 4 V, a current of 2 A, the phasor 3+4i, and one that turns by 100° a point.
func signal(leaf *expr.Node) (algebra.Term, error) {
	switch leaf.String() {
	case "v(a)":
		return algebra.Constant(4, "V"), nil
	case "i(v1)":
		return algebra.Constant(2, "A"), nil
	case "v(z)":
		return algebra.Term{Unit: "V", IsComplex: true, At: func(int) complex128 { return 3 + 4i }}, nil
	case "v(turns)":
		return algebra.Term{IsComplex: true, At: func(i int) complex128 { return cmplx.Rect(1, float64(i)*100*math.Pi/180) }}, nil
	}
	return algebra.Term{}, fmt.Errorf("no signal %s", leaf)
}

func termOf(t *testing.T, e algebra.Evaluator, text string) (algebra.Term, error) {
	t.Helper()
	tree, err := expr.Parse(text)
	if err != nil {
		t.Fatal(err)
	}
	e.Signal = signal
	return e.Term(tree)
}

func TestValuesAndUnits(t *testing.T) {
	for _, c := range []struct {
		text string
		want complex128
		unit string
	}{
		{"v(a)/i(v1)", 2, "Ω"}, {"-v(a)*i(v1)", -8, "W"}, {"2*v(a)-1", 7, "V"}, {"v(a)+i(v1)", 6, ""},
		{"v(a)^2", 16, ""}, {"max(v(a),5)", 5, "V"}, {"sqrt(v(a))", 2, ""}, {"log(exp(v(a)))", 4, ""},
		{"abs(v(z))", 5, "V"}, {"im(v(z))", 4, "V"}, {"vr(z)", 3, "V"}, {"db(2*v(z))", 20, "dB"},
		{"sqrt(v(z))", 2 + 1i, ""}, {"v(z)**2", -7 + 24i, ""}, {"-v(z)/v(a)", -0.75 - 1i, ""}, {"tan(vp(z))", 4.0 / 3, ""},
	} {
		term, err := termOf(t, algebra.Evaluator{}, c.text)
		if err != nil {
			t.Fatalf("%s: %v", c.text, err)
		}
		got := term.At(0)
		if !(cmplx.Abs(got-c.want) < 1e-12) || term.Unit != c.unit || term.IsComplex != (imag(c.want) != 0) {
			t.Errorf("%s is %v %s, want %v %s", c.text, got, term.Unit, c.want, c.unit)
		}
	}
}

func TestPhaseWrapsUnlessContinuous(t *testing.T) {
	for continuous, want := range map[bool][]float64{false: {0, 100, -160, -60}, true: {0, 100, 200, 300}} {
		term, err := termOf(t, algebra.Evaluator{Degrees: true, Continuous: continuous}, "ph(v(turns))")
		if err != nil {
			t.Fatal(err)
		}
		for i := range want {
			got := real(term.At(i))
			if !(math.Abs(got-want[i]) < 1e-9) {
				t.Errorf("continuous %v: the phase at point %d is %g, want %g", continuous, i, got, want[i])
			}
		}
	}
}

func TestFaultsNameTheirCause(t *testing.T) {
	for text, want := range map[string]string{
		"1+v(b)": "no signal v(b)", "ddt(v(a))": "ddt cannot be applied", "v(a)>1": "> cannot be applied",
		"floor(v(z))": "floor needs a real signal", "min(v(z),1)": "min needs a real signal",
	} {
		if _, err := termOf(t, algebra.Evaluator{}, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s gives %v, want %s", text, err, want)
		}
	}
}
