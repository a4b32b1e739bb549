package netlist_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/pinch-sim/pinch/netlist"
)

func elaborated(cards string, changes ...netlist.Change) (*netlist.Circuit, error) {
	deck, err := netlist.Parse("deck", []byte("title\n"+strings.ReplaceAll(cards, " | ", "\n")))
	if err != nil {
		return nil, err
	}
	return deck.Elaborate(changes...)
}

// firstValues returns each element's first value, or else its model's, in one sample.
func firstValues(t *testing.T, cards string, sample int) map[string]float64 {
	t.Helper()
	values := map[string]float64{}
	c, err := elaborated(cards, netlist.Change{Kind: netlist.OptionChange, Key: "sample", Values: []float64{float64(sample)}})
	if err == nil {
		err = c.Walk(func(e *netlist.Element) error {
			switch {
			case e.Formula != nil:
				values[c.ElementName(e.ID)] = e.Formula.Constants[0]
			case len(e.Args) > 0:
				values[c.ElementName(e.ID)] = e.Args[0].Value
			default:
				values[c.ElementName(e.ID)] = e.Model.Args[0].Value
			}
			return nil
		})
	}
	if err != nil {
		t.Fatal(err)
	}
	return values
}

func TestRandomFunctionsHaveTheirDistributions(t *testing.T) {
	const samples = 3000
	for call, cdf := range map[string]func(float64) float64{
		"agauss(10,3,2)": distuv.Normal{Mu: 10, Sigma: 1.5}.CDF, "agauss(10,3)": distuv.Normal{Mu: 10, Sigma: 3}.CDF,
		"gauss(10,0.3,3)": distuv.Normal{Mu: 10, Sigma: 1}.CDF, "gauss(2)": distuv.Normal{Sigma: 2}.CDF,
		"aunif(10,3)": distuv.Uniform{Min: 7, Max: 13}.CDF, "unif(10,0.2)": distuv.Uniform{Min: 8, Max: 12}.CDF,
		"mc(10,0.1)": distuv.Uniform{Min: 9, Max: 11}.CDF, "flat(2)": distuv.Uniform{Min: -2, Max: 2}.CDF,
		"aunif(0,1)+aunif(0,1)": distuv.NewTriangle(-2, 2, 0, nil).CDF, "f()+f()": distuv.NewTriangle(-2, 2, 0, nil).CDF,
		"twice(f())": distuv.Uniform{Min: -2, Max: 2}.CDF,
	} {
		var a, b []float64
		for sample := 1; sample <= samples; sample++ {
			values := firstValues(t, fmt.Sprintf(".func f() {flat(1)} | .func twice(x) {x+x} | v1 a 0 {%s} | v2 b 0 {%[1]s}", call), sample)
			a, b = append(a, values["v1"]), append(b, values["v2"])
		}
		r := stat.Correlation(a, b, nil)
		if math.Abs(r) > 4/math.Sqrt(samples) {
			t.Errorf("%s: two elements are correlated by %g", call, r)
		}
		slices.Sort(a)
		for k, value := range a { // Kolmogorov's test at a level of 0.1 %
			gap := math.Abs(cdf(value) - float64(k)/samples)
			if gap > 1.95/math.Sqrt(samples) {
				t.Fatalf("%s: the distribution is off by %g at %g", call, gap, value)
			}
		}
	}
}

func TestWhatSharesADraw(t *testing.T) {
	const cards = ".param p={unif(1,0.5)} | .model top hp(ron={unif(1,0.5)}) | r1 a 0 {p} | r2 a 0 {p} | r3 a 0 {unif(1,0.5)} | n1 a 0 top | n2 a 0 top" +
		" | x1 a cell | x2 a cell | .subckt cell a | .param q={unif(1,0.5)} | .model own hp(ron={unif(1,0.5)})" +
		" | rp a 0 {p} | rq a 0 {q} | rr a 0 {q} | n1 a 0 own | n2 a 0 top | b1 a 0 i=v(a)*unif(1,0.5) | .ends"
	values, distinct := firstValues(t, cards, 1), map[float64]bool{}
	groups := []string{"r1 r2 r.x1.rp r.x2.rp", "r3", "n1 n2 n.x1.n2 n.x2.n2", "r.x1.rq r.x1.rr", "r.x2.rq r.x2.rr", "n.x1.n1", "n.x2.n1", "b.x1.b1", "b.x2.b1"}
	for _, group := range groups {
		names := strings.Fields(group)
		distinct[values[names[0]]] = true
		for _, name := range names {
			if values[name] != values[names[0]] || values[name] == 0 {
				t.Errorf("%s is %g, but %s is %g", name, values[name], names[0], values[names[0]])
			}
		}
	}
	if len(distinct) != len(groups) {
		t.Errorf("there are %d draws, want %d: %v", len(distinct), len(groups), values)
	}
	longer, reseeded, nominal := firstValues(t, ".param z={flat(1)} | r0 a 0 {z+flat(1)} | x0 a cell | "+cards, 1), firstValues(t, cards+" | .options seed=2", 1), firstValues(t, cards, 0)
	for name, value := range values {
		if longer[name] != value || reseeded[name] == value || nominal[name] != 1 {
			t.Errorf("%s is %g; with more cards %g, with another seed %g, in sample 0 %g", name, value, longer[name], reseeded[name], nominal[name])
		}
	}
}

func TestConditionsSeeTheSeed(t *testing.T) {
	signs := map[float64]bool{}
	for seed := range 20 {
		values := firstValues(t, fmt.Sprint(".param p={limit(0,1)} | v1 a 0 {p} | .if (p>0) | v2 b 0 1 | .else | v2 b 0 -1 | .endif | .options seed=", seed), 1)
		signs[values["v1"]] = true
		if values["v1"] != values["v2"] {
			t.Fatalf("seed %d: %v", seed, values)
		}
	}
	if len(signs) != 2 {
		t.Errorf("limit(0,1) took the values %v", signs)
	}
}

func TestSteps(t *testing.T) {
	for card, want := range map[string]string{
		"param r 1k 3k 1k": "r [1000 2000 3000]", "param r 0.3 -0.35 -0.1": "r [0.3 0.2 0.1 0 -0.1 -0.2 -0.3]",
		"param new list 3 {2*r}": "new [3 14]", "dec param r 1 100 1": "r [1 10 100]", "param r oct 8 1 1": "r [8 4 2 1]",
		"temp -40 0 20": "temp [-40 -20 0]", "v1 list 1": "v1 [1]", "npn q(bf) 1 2 1": "q[bf] [1 2]", "@mem[ron] list (1,2)": "mem[ron] [1 2]",
		"mem(ron) 1 2 1": "mem[ron] [1 2]", "r1:r 1 2 1": "r1[r] [1 2]", "param r=-2:-1:1,dec:1:10:1,50": "r [-2 -1 1 10 50]",
		"param r 1 2": "expected START STOP STEP", "param r 1 2 0": "do not lead", "param r 1 2 -1": "do not lead", "param": "expected .step",
		"dec param r 0 1 1": "of one sign", "param r 0 1 1n": "at most", "param r list x": "not defined", "param r 1:2": "expected START:STOP:STEP",
	} {
		c, err := elaborated(".param r=7 | .step " + card)
		if err != nil {
			t.Fatal(err)
		}
		steps, err := c.Steps()
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(steps[0].Name, " ", steps[0].Values)
		}
		if !strings.Contains(got, want) || len(c.Warnings) != 1 {
			t.Errorf(".step %s gives %s and the warnings %v, want %s", card, got, c.Warnings, want)
		}
	}
}

func TestMisplacedRandomFunctions(t *testing.T) {
	for cards, want := range map[string]string{
		"r1 a 0 {unif(1)}": "takes 2 arguments", "r1 a 0 {agauss(1)}": "takes 2 to 3 arguments", "r1 a 0 {agauss(1,1,0)}": "no finite value",
		"r1 a 0 1 | .ic v(a)={flat(1)}": "a .param of its own", ".param d={v(a)*flat(1)} | b1 a 0 i=d": "a .param of its own",
		".options seed=1.5": "whole number", ".if (1) | .options seed=2 | .endif": "within .if",
	} {
		c, err := elaborated(cards)
		if err == nil {
			err = c.Walk(func(*netlist.Element) error { return nil })
		}
		if !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gives %v, want %s", cards, err, want)
		}
	}
}
