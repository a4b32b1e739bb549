package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
)

// outcome is a fit, with its warnings and its summary.
type outcome struct {
	*Result
	text string
	err  error
}

// fitTexts fits a deck to tables, all given as text.
func fitTexts(t *testing.T, deck string, spec Spec, parameters string, tables ...string) (o outcome) {
	t.Helper()
	for k, text := range tables {
		spec.Files = append(spec.Files, filepath.Join(t.TempDir(), fmt.Sprintf("data%d.csv", k+1)))
		if err := os.WriteFile(spec.Files[k], []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for text := range strings.FieldsSeq(parameters) {
		p, err := ParseParameter(text)
		if err != nil {
			t.Fatal(err)
		}
		spec.Parameters = append(spec.Parameters, p)
	}
	parsed, err := netlist.Parse("test.cir", []byte("test\n"+deck+"\n"))
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	spec.Options.Warn = func(warning error) { fmt.Fprintln(&text, "warning:", warning) }
	o.Result, o.err = Run(context.Background(), parsed, spec)
	if o.err == nil {
		o.err = o.Summarize(&text)
	}
	o.text = text.String()
	return o
}

// finds checks that each value is within 3.5 errors of the truth, and that the error is below a part of it.
func (o outcome) finds(t *testing.T, share float64, truth ...float64) outcome {
	t.Helper()
	if o.err != nil {
		t.Fatal(o.err)
	}
	for k, want := range truth {
		e := o.Estimates[k]
		if !(math.Abs(e.Value-want) <= 3.5*e.Error && e.Error <= share*math.Abs(want)) {
			t.Errorf("%s is %g ± %g, want %g\n%s", e.Name, e.Value, e.Error, want, o.text)
		}
	}
	return o
}

func (o outcome) says(t *testing.T, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if o.err != nil || !regexp.MustCompile(pattern).MatchString(o.text) {
			t.Errorf("got %v and\n%s\nwant %s", o.err, o.text, pattern)
		}
	}
}

// tableOf writes rows for u from 0 to 1. The last value of each has 1 % of noise.
func tableOf(header string, rows int, row func(u float64) []float64) string {
	text, random := header+"\n", rand.New(rand.NewPCG(uint64(rows), 1))
	for k := range rows {
		values := row(float64(k) / float64(rows-1))
		values[len(values)-1] *= 1 + 0.01*random.NormFloat64()
		text += strings.ReplaceAll(strings.Trim(fmt.Sprintf("%.12g", values), "[]"), " ", ",") + "\n"
	}
	return text
}

// triangle rises to 1, falls to −1 and returns.
func triangle(u float64) float64 { return 4*math.Abs(math.Mod(u+0.75, 1)-0.5) - 1 }

const (
	resistor = "V1 in 0\nR1 in 0 10k"
	filter   = ".param r=5k c=1u\nV1 in 0 1 ac 1\nR1 in out {r}\nC1 out 0 {c} ic=0\n"
)

func charging(u float64) []float64 { return []float64{5e-3 * u, -math.Expm1(-5 * u)} }

func TestWhatTheDataCannotTell(t *testing.T) {
	deck, table := filter+".tran 1m 5m uic\nR2 in 0 7k", tableOf("time,v(out)", 41, charging)
	o := fitTexts(t, deck, Spec{}, "r=100:100k c=0.1u:10u r2=1k:10k", table)
	o.says(t, `cannot tell r and c apart: .* only r \* c;`, "do not determine r2", `r2 +7k +not determined`)
	product := o.Estimates[0].Value * o.Estimates[1].Value
	if math.Abs(product-1e-3) > 2e-5 || !math.IsInf(o.Estimates[0].Error, 1) {
		t.Errorf("rc is %g, and r has the error %g", product, o.Estimates[0].Error)
	}
	fitTexts(t, deck, Spec{}, "r=2k:100k", table).says(t, "r ends on its lower bound, 2k")
	fitTexts(t, deck+"\nR3 out 0 1meg", Spec{}, "r=100:100k r3=1k:1t", table).says(t, "show only that r3 is above|r3 ends on its upper bound")
	glitch := tableOf("time,v(out)", 101, charging) + "5.01m,0.5\n"
	fitTexts(t, filter+".tran 1m 6m uic", Spec{}, "r=100:100k", glitch).says(t, "line 103: v.out. is .* glitch")
}

func TestStartsAreTheDecksValues(t *testing.T) {
	deck, err := netlist.Parse("test.cir", []byte(`test
.param p=3
.temp 50
.subckt s a g=1 h=6
R1 a 0 {g*h}
.ends
V1 a 0 dc 2
X1 a s g=4
N1 a 0 m x0=0.3
.model m hp(mu=2f ron={p})
`))
	if err != nil {
		t.Fatal(err)
	}
	o, err := newOutline(deck, nil)
	if err != nil {
		t.Fatal(err)
	}
	for name, want := range map[string]float64{
		"p": 3, "temp": 50, "v1": 2, "x1[g]": 4, "x1[h]": 6, "x1.r1": 24, "n1[x0]": 0.3, "n1[ron]": 3, "m[ron]": 3, "m[uv]": 2e-15, "m[roff]": 16e3,
	} {
		target, err := o.target(name)
		if err != nil || o.valueOf(target) != want {
			t.Errorf("%s starts from %g (%v), want %g", name, o.valueOf(target), err, want)
		}
	}
}

func TestGoals(t *testing.T) {
	deck := filter + ".tran 10u 10m uic\n.meas tran half when v(out)=0.5\n.meas tran surge find i(v1) at=1m"
	goals := []Goal{{Name: "half", Value: 2e-3 * math.Ln2}, {Name: "surge", Value: -math.Exp(-0.5) / 500}}
	o := fitTexts(t, deck, Spec{Goals: goals}, "r=10:1meg c=1n:1m").finds(t, 0.03, 500, 4e-6)
	if o.Missed != nil || math.Abs(o.Estimates[0].Value-500) > 0.5 {
		t.Errorf("the goals are not met closely:\n%s", o.text)
	}
	o = fitTexts(t, deck, Spec{Goals: goals[:1], Starts: 2}, "r=3k:10k")
	o.says(t, "lower bound", "half .* beyond")
	if !reflect.DeepEqual(o.Missed, []string{"half"}) {
		t.Errorf("the missed goals are %v", o.Missed)
	}
}

// The published ratios are only roughly those of the published pulse, but the example's search meets the ideal ones.
func TestHaasSearch(t *testing.T) {
	deck, err := os.ReadFile("../../circuits/fit/haas_search.cir")
	if err != nil {
		t.Fatal(err)
	}
	goals := []Goal{{Name: "f1", Value: -9}, {Name: "f5", Value: -1}, {Name: "f9", Value: -0.111}}
	o := fitTexts(t, "*"+string(deck), Spec{Goals: goals}, "w1=0.3m:0.7m kp=1:3 kd=1:3")
	if o.err != nil || o.Missed != nil {
		t.Errorf("%v\n%s", o.err, o.text)
	}
}

// A sweep's few rows at 0 V show the drive's offset, and must not hide the small currents from a log scale.
func TestLogScaleSeesSmallCurrents(t *testing.T) {
	table := tableOf("V,I", 41, func(u float64) []float64 {
		volts := triangle(u)
		return []float64{volts, max(volts, 1e-6*volts)/2e3 + 1e-7*(1-math.Ceil(math.Abs(volts)))}
	})
	deck := ".param on=1k off=1k\nV1 a 0\nB1 a 0 i=v(a)/(v(a)>0 ? on : off)\n.op"
	fitTexts(t, deck, Spec{Log: true}, "on=1:1t off=1:1t", table).says(t, `on +(1\.9|2\.0)\d*k`, `off +(1\.9|2\.0)\d*g`)
}

// The pauses between pulses hold only noise, which must not swamp a log scale.
func TestLogScaleFindsTheNoiseFloor(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	table := tableOf("V,I", 100, func(u float64) []float64 {
		volts := math.Round(math.Mod(10*u, 1))
		return []float64{volts, volts/2e3 + 1e-7*random.NormFloat64()}
	})
	fitTexts(t, resistor, Spec{Log: true, Dwell: 1}, "r1=1:1meg", table).finds(t, 0.003, 2e3).says(t, `floor of ([89]\d|1[012]\d) nA`)
}

// A leak where the model has no current at all is a misfit, and no noise floor.
func TestALeakIsNoFloor(t *testing.T) {
	data, curve := make([]float64, 100), make([]float64, 100)
	for k := range data {
		data[k] = 1e-12 * math.Pow(1.1, float64(k))
	}
	data[0], data[99], curve[99] = 5e-8, 1e-4, 1e-4
	floor := floorOf(data, [][]float64{curve})
	if floor > 2e-12 {
		t.Errorf("the floor is %g, above the smallest data", floor)
	}
}

// countdown is a context that ends after some questions.
type countdown struct {
	context.Context
	left atomic.Int64
}

func (c *countdown) Err() error {
	if c.left.Add(-1) < 0 {
		return context.Canceled
	}
	return nil
}

func TestInterruptionAtAnyStage(t *testing.T) {
	deck, err := netlist.Parse("test.cir", []byte("test\n"+filter+".tran 1m 5m uic"))
	path := filepath.Join(t.TempDir(), "data.csv")
	if err := errors.Join(err, os.WriteFile(path, []byte(tableOf("time,out", 21, charging)), 0o666)); err != nil {
		t.Fatal(err)
	}
	spec := Spec{Files: []string{path}, Parameters: []Parameter{{"r", 100, 1e5}, {"v1", 0.1, 10}}, Starts: 1}
	for questions := 1.0; ; questions *= 1.25 {
		ctx := &countdown{Context: context.Background()}
		ctx.left.Store(int64(questions))
		_, err := Run(ctx, deck, spec)
		if err == nil {
			return
		} else if !strings.Contains(err.Error(), "interrupted") {
			t.Fatalf("after %.0f questions: %v", questions, err)
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	var results [][]Estimate
	for _, threads := range []int{1, 3} {
		spec := Spec{Starts: 10}
		spec.Options.Threads = threads
		results = append(results, fitTexts(t, filter+".tran 1m 5m uic", spec, "r=100:100k v1=0.1:10", tableOf("time,out", 21, charging)).finds(t, 0.02, 1e3, 1).Estimates)
	}
	if !reflect.DeepEqual(results[0], results[1]) {
		t.Errorf("one thread gives %v, and three give %v", results[0], results[1])
	}
}
