package expr

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/internal/compiler"
	"pgregory.net/rapid"
)

func init() { _ = flag.Set("rapid.seed", "1") }

type values map[string]float64

func (v values) Value(name string) (float64, error) {
	if value, ok := v[name]; ok {
		return value, nil
	}
	return 0, fmt.Errorf("no %s", name)
}

func parsed(t testing.TB, text string) *Node {
	t.Helper()
	tree, err := Parse(text)
	if err != nil {
		t.Fatal(text, err)
	}
	return tree
}

func TestNumbers(t *testing.T) {
	for text, want := range map[string]float64{
		"1": 1, "-.5": -0.5, "+2.": 2, "1e3": 1e3, "1d-2": 0.01, "10u": 1e-5, "4.7kohm": 4700, "1meg": 1e6, "1m": 1e-3,
		"1e3k": 1e6, "3f": 3e-15, "2t": 2e12, "1a": 1, "5af": 5e-18, "10v": 10, "1e": 1, "0.1234567890123456789n": 0.1234567890123456789e-9,
	} {
		if got, ok := ParseNumber(text); !ok || got != want {
			t.Errorf("%s is %g, want %g", text, got, want)
		}
	}
	for _, text := range []string{"", "-", ".", "k", "1k5", "1.2.3", "1e999", "1-"} {
		if got, ok := ParseNumber(text); ok {
			t.Errorf("%q reads as %g", text, got)
		}
	}
}

func TestNumbersReadBackExactly(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		want := rapid.Float64Range(-1e300, 1e300).Draw(t, "value")
		if got, ok := ParseNumber(fmt.Sprint(want)); !ok || got != want {
			t.Fatalf("got %g", got)
		}
	})
}

func TestEvaluation(t *testing.T) {
	for text, want := range map[string]float64{
		"1+2*3": 7, "-2**2": -4, "2**3**2": 64, "2^-1": 0.5, "1--1": 2, "5+2/-4": 4.5, "!0+1": 2, "1<2==1": 1, "3<>2": 1,
		"1+a>0?2*a:7": 4, "0?1:0?2:3": 3, "{a}*'a+1'": 6, "7%4": 3, `7\2`: 3, "0.1&&-1": 1, "0||0": 0, "if(a,1,1/0)": 1,
		"u(0)": 0.5, "stp(1)": 1, "u2(3)": 1, "uramp(-1)": 0, "sgn(-3)": -1, "sign(2,-1)": -2, "limit(5,3,1)": 3,
		"int(-2.5)": -2, "nint(2.5)": 2, "round(2.5)": 3, "ceil(-1.5)": -1, "floor(-1.5)": -2, "min(3,1,2)": 1,
		"log10(1k)": 3, "ln(exp(a))": 2, "hypot(3,4)": 5, "sqr(3)": 9, "pwrs(-2,2)": -4,
		"pwl(3,0,0,1,2)": 6, "table(3,0,0,1,2)": 2, "table(0.25,0,0,1,2)": 0.5,
	} {
		if got, err := new(Evaluator).Parameter(parsed(t, text), values{"a": 2}); err != nil || math.Abs(got-want) > 1e-14 {
			t.Errorf("%s is %g (%v), want %g", text, got, err, want)
		}
	}
}

// The values were recorded from ngspice 39's B source under each ngbehavior.
func TestDialects(t *testing.T) {
	behaviors := []string{"", "lta", "psa", "hsa", "ltpsa"}
	for text, wants := range map[string][]float64{
		"(-2)**3":   {8, -8, 8, -8, -8},
		"(-2)**2.5": {5.657, 0, 5.657, math.NaN(), 0},
		"pow(-2,3)": {8, -8, 8, 8, -8},
		"pwr(-2,2)": {-4, -4, 4, -4, 4},
		"exp(20)":   {4.852e8, 4.852e8, 8.418e6, 4.852e8, 8.418e6},
		"1/0":       {1e32, 1e32, 1e32, 1e32, 1e32},
	} {
		for k, want := range wants {
			got, err := (&Evaluator{Dialect: DialectOf(behaviors[k])}).Behavioural(parsed(t, text), nil)
			if err != nil || math.Abs(got-want) > 1e-3*math.Abs(want) {
				t.Errorf("%s with %q is %g (%v), want %g", text, behaviors[k], got, err, want)
			}
		}
	}
}

func TestErrors(t *testing.T) {
	for text, want := range map[string]string{
		"1+": "expected a value", "(1": `expected ")"`, "1 2": "expected an operator", "1?2": `expected ":"`, "v()": "expected a name",
		"nosuch(1)": "unknown function", "sin(1,2)": "takes 1 arguments, not 2", "1/0": "no finite value", "sqrt(-1)": "no finite value",
		"pwl(1,2,0,1,0)": "must rise", "table(1,2,3,4)": "has no y", "v(a)": "changes during a run",
		strings.Repeat("(", 1e5): "deep", strings.Repeat("1+", 1e5) + "1": "deep",
	} {
		tree, err := Parse(text)
		if err == nil {
			_, err = new(Evaluator).Parameter(tree, values{})
		}
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20s gives %v, want %q", text, err, want)
		}
	}
}

// bind makes x and y inputs, and c a constant.
func bind(n *Node) (*Node, error) {
	if slot, ok := map[string]*Node{"x": {Kind: Input}, "y": {Kind: Input, Index: 1}, "c": {Kind: Constant}}[n.Name]; ok && n.Kind == Name {
		return slot, nil
	}
	return n.MapArgs(bind)
}

// Every function is checked for its value against the tree walker, for its
// derivatives against finite differences, and in blocks against one at a time.
func TestPrograms(t *testing.T) {
	texts := []string{
		"x*y/(c+x)", "x**3-y**-2+x**c+c**y", "(x-1)**3", "pwr(x-y,c)", "acosh(1+x*y)", "x>y?x*x:y/x", "time*x", "c", "x",
		"table(x,0,0,0.5,2,0.7,1)", "pwl(x,0,y,c,2,3,1)", "limit(x,y,c)", "exp(300*x)/exp(300*y)", "u(x-y)*x*x+(x*x)*y",
	}
	for name, f := range functions {
		if isNameStart(name[0]) && f.least <= 2 && name != "acosh" {
			texts = append(texts, name+map[int]string{1: "(x*y)", 2: "(x,y)"}[f.least])
		}
	}
	slices.Sort(texts)
	random := rand.New(rand.NewPCG(1, 2))
	const count = 2*compiler.BlockSize + 9
	for _, dialect := range []Dialect{0, LTspice, HSPICE} {
		for _, text := range texts {
			in, constants := make([]float64, 2*count), make([]float64, count)
			for i := range count {
				in[2*i], in[2*i+1], constants[i] = 0.1+0.8*random.Float64(), 0.1+0.8*random.Float64(), 0.5+random.Float64()
			}
			tree := parsed(t, text)
			bound, _ := bind(tree)
			p, err := Compile([]*Node{bound}, 2, [][]float64{constants}, dialect)
			if err != nil {
				t.Fatal(text, err)
			}
			width, scratch := 1+len(p.Reads[0]), make([]float64, p.Scratch(compiler.BlockSize))
			all, one := make([]float64, count*width), make([]float64, width)
			p.Run(0.3, 0, in, all, scratch)
			for i := range count {
				p.Run(0.3, i, in[2*i:], one, scratch)
				if !slices.Equal(one, all[i*width:][:width]) {
					t.Fatalf("%s: %v alone, but %v in a block", text, one, all[i*width:][:width])
				}
				walk := func(dx, dy float64) float64 {
					value, _ := (&Evaluator{Dialect: dialect}).Behavioural(tree, values{"x": in[2*i] + dx, "y": in[2*i+1] + dy, "c": constants[i], "time": 0.3})
					return value
				}
				const h = 1e-7
				want, got := []float64{walk(0, 0), (walk(h, 0) - walk(-h, 0)) / (2 * h), (walk(0, h) - walk(0, -h)) / (2 * h)}, []float64{one[0], 0, 0}
				for k, input := range p.Reads[0] {
					got[1+input] = one[1+k]
				}
				if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-6*(1+math.Abs(b)+math.Abs(want[0])) }) {
					t.Fatalf("%s at %v: got %v, want %v", text, in[2*i:][:2], got, want)
				}
			}
		}
	}
}

func FuzzExpression(f *testing.F) {
	for _, seed := range []string{"x*(1-pow(y-u(-x),2))/c", "x>0?{table(y,0,1,2,3)}:'-1.5meg'", "v(a,b)+@n1[x]", "0/0*x+limit(x,c,1)**0.5"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		tree, err := Parse(text)
		if err != nil {
			return
		}
		want, walkErr := new(Evaluator).Behavioural(tree, values{"x": 0.25, "y": -2, "c": 3, "time": 1})
		bound, _ := bind(tree)
		p, err := Compile([]*Node{bound}, 2, [][]float64{{3}}, 0)
		if walkErr == nil && err != nil {
			t.Fatalf("%s is %g, but does not compile: %v", tree, want, err)
		}
		if err == nil {
			p.Run(1, 0, []float64{0.25, -2}, make([]float64, 1+len(p.Reads[0])), make([]float64, p.Scratch(compiler.BlockSize)))
		}
	})
}

func TestSharedSubtreesCompileInLinearTime(t *testing.T) {
	const doublings = 500
	tree := &Node{Kind: Input}
	for range doublings {
		tree = Apply("+", tree, tree)
	}
	p, err := Compile([]*Node{tree}, 1, nil, 0)
	if err != nil {
		t.Fatal(err)
	}
	out := make([]float64, 2)
	p.Run(0, 0, []float64{3}, out, make([]float64, p.Scratch(1)))
	want := []float64{math.Ldexp(3, doublings), math.Ldexp(1, doublings)}
	if !slices.Equal(out, want) {
		t.Errorf("got %v, want %v", out, want)
	}
}
