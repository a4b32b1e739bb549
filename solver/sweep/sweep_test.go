package sweep_test

import (
	"encoding/csv"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/solver/sweep"
	"github.com/pinch-sim/pinch/waveform"
)

const (
	// charging has v(out) = 1 - exp(-t/rc).
	charging = "v1 in 0 1 | r1 in out {r} | c1 out 0 {c} | .ic v(out)=0 | .tran 10u 5m | .meas tran half when v(out)=0.5"
	random   = charging + " | .param r={gauss(1k,0.1,1)} c=1u | .step param c list 1u 2u"
)

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g within %g", what, got, want, tolerance)
	}
}

func TestNestedStepsAndFailedMeasurements(t *testing.T) {
	s := plan(t, charging+" | .param c=1 | .step param r 1k 3k 1k | .step param c list 5", sweep.Spec{Steps: steps(t, "c=1u,3u")})
	rows := rowsOf(t, finish(t, s, t.TempDir()))
	if len(rows) != 6 {
		t.Fatalf("there are %d rows", len(rows))
	}
	for k, row := range rows {
		r, c := 1e3*float64(1+k%3), []float64{1e-6, 3e-6}[k/3]
		if row.Number != k+1 || !slices.Equal(row.Values, []float64{r, c}) || row.Failed {
			t.Fatalf("row %d is %+v", k, row)
		}
		want := r * c * math.Ln2
		if want < 5e-3 {
			near(t, row.Label(), row.Value("half"), want, 1e-3*want)
		} else if !math.IsNaN(row.Value("half")) || !strings.HasPrefix(row.Status, "measurement half failed") {
			t.Errorf("a level that is never reached gives %+v", row)
		}
	}
}

func TestModelsElementsTemperatureAndPoints(t *testing.T) {
	points, err := readPoints(t, "\ufeff@M[roff], TEMP\r\n# comment\r\n10k, 27\r\n2E4,77\r\n")
	must(t, err)
	const cards = "v1 in 0 1 | r1 in out 1k tc1=0.01 | n1 out 0 m | .model m hp(ron=100) | .save v(out) | .op | .step temp list 0 | .step v1 list 1 2"
	rows := rowsOf(t, finish(t, plan(t, cards, sweep.Spec{Steps: steps(t, "n1[x0]=0,0.5", "r1=2k"), Points: points}), t.TempDir()))
	for _, row := range rows {
		x := row.Value("n1[x0]")
		m, r := 100*x+row.Value("m[roff]")*(1-x), 2e3*(1+0.01*(row.Value("temp")-27))
		near(t, row.Label(), row.Value("v(out)"), row.Value("v1")*m/(m+r), 1e-9)
	}
	if len(rows) != 8 || rows[7].Label() != "v1=2 n1[x0]=0.5 r1=2000 m[roff]=20000 temp=77" {
		t.Errorf("the rows are %+v", rows)
	}
}

func TestRunsShareOnlyEqualFormulas(t *testing.T) {
	const cards = "v1 in 0 3 | b1 a 0 v=p*v(in) | b2 b 0 v=q*v(in) | b3 c 0 v=p+v(in) | .save v(a) v(b) v(c) | .op | .step param p list 1 2 1 2 | .step param q 1 2 1"
	for _, row := range rowsOf(t, finish(t, plan(t, cards, sweep.Spec{}), t.TempDir())) {
		p, q := row.Value("p"), row.Value("q")
		for name, want := range map[string]float64{"v(a)": 3 * p, "v(b)": 3 * q, "v(c)": p + 3} {
			near(t, name+" at "+row.Label(), row.Value(name), want, 1e-12)
		}
	}
}

func TestFailedRunsAreRows(t *testing.T) {
	const cards = "v1 a 0 1 | r1 a 0 {1/(p-1)} | v2 b 0 1 | .if (p==3) | v3 b 0 2 | .endif | .step param p 1 4 1 | .tran 1 2" +
		" | .meas tran @sum(a1) find i(v1) at=1 | .meas tran -2+3 param='1' | .meas tran status param='1' | .meas tran p param='7'"
	results := finish(t, plan(t, cards, sweep.Spec{}), t.TempDir())
	cells, err := csv.NewReader(strings.NewReader(tableOf(t, results))).ReadAll()
	must(t, err)
	got := strings.Join(cells[0], " ")
	if got != "run p '@sum(a1) '-2+3 status_ p_ status" || results.Failed != 2 {
		t.Errorf("the columns are %s, and %d runs failed", got, results.Failed)
	}
	for k, want := range []string{"1 1     failed: r1: ", "2 2 -1 1 1 7 ok", "3 3     failed: singular matrix", "4 4 -3 1 1 7 ok"} {
		got := strings.Join(cells[k+1], " ")
		if !strings.HasPrefix(got, want) || strings.Contains(got, "\n") {
			t.Errorf("a row is %q, want %q", got, want)
		}
	}
}

func TestFaultsOfTheDeckAreRefused(t *testing.T) {
	for cards, want := range map[string]string{
		".step q 1 2 1": "cannot sweep q", ".step r1 1 2 1 | .step r1 1 2 1": "swept twice", ".step none[ron] 1 2 1": "no element uses a model none",
		".step m[rom] 1 2 1": `did you mean "ron"`, ".step r1 1 2 1 | d1 a 0 none": "unknown model", ".step r1 1 1meg 1 | .step v1 1 1k 1": "at most",
	} {
		if _, err := tryPlan("v1 a 0 1 | r1 a 0 1 | n1 a 0 m | .model m hp | .op | "+cards, sweep.Spec{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("%s gives %v, want %s", cards, err, want)
		}
	}
	var warnings []error
	plan(t, charging+" | .param r=1k c=1u | .step param rr 1 2 1", sweep.Spec{Samples: 2, Options: solver.Options{Warn: func(err error) { warnings = append(warnings, err) }}})
	got := fmt.Sprint(warnings)
	if !strings.Contains(got, "nothing uses the parameter rr") || !strings.Contains(got, "all samples are the same") {
		t.Errorf("the warnings are %s", got)
	}
}

func TestASeedGivesOneTable(t *testing.T) {
	table := func(spec sweep.Spec) string {
		spec.Samples = 40
		return tableOf(t, finish(t, plan(t, random, spec), t.TempDir()))
	}
	want := table(sweep.Spec{Seed: new(int64(5)), Options: solver.Options{Threads: 1}})
	for _, workers := range []int{2, 7} {
		got := table(sweep.Spec{Seed: new(int64(5)), Options: solver.Options{Threads: workers}})
		if got != want {
			t.Errorf("%d workers give\n%s\nand one gives\n%s", workers, got, want)
		}
	}
	lines := strings.SplitAfter(want, "\n")
	got := table(sweep.Spec{Seed: new(int64(5)), Sample: 17})
	if got != lines[0]+lines[17]+lines[57] {
		t.Errorf("sample 17 alone gives\n%s", got)
	}
	if table(sweep.Spec{}) == want || lines[0] != "run,c,sample,r,half,status\n" {
		t.Errorf("the seed has no effect, or the columns are wrong: %s", lines[0])
	}
}

func TestSummary(t *testing.T) {
	results := finish(t, plan(t, random, sweep.Spec{Samples: 100}), t.TempDir())
	limit, err := sweep.ParseLimit("half=:0.7m")
	must(t, err)
	var summary strings.Builder
	must(t, results.Summarize(&summary, []sweep.Limit{limit}))
	got := strings.Join(strings.Fields(summary.String()), " ")
	for rows := range slices.Chunk(rowsOf(t, results), 100) {
		var values []float64
		passed := 0
		for _, row := range rows {
			want := row.Value("r") * row.Value("c") * math.Ln2
			near(t, "half", row.Value("half"), want, 1e-3*want)
			values = append(values, row.Value("half"))
			if row.Value("half") <= 0.7e-3 {
				passed++
			}
		}
		mean, deviation := stat.MeanStdDev(values, nil)
		want := fmt.Sprintf("100 runs at %s name values mean std dev min max half 100 %.6g %.6g %.6g %.6g half is within -Inf to 0.0007 in %d runs yield %[6]d.00 %%",
			rows[0].Label(), mean, deviation, slices.Min(values), slices.Max(values), passed)
		if !strings.Contains(got, want) {
			t.Errorf("the summary is\n%s\nwant\n%s", got, want)
		}
	}
}

func TestWaveformsOnAGrid(t *testing.T) {
	for _, grid := range []float64{0, 1e-4, 1e-7} { // the finest fills several frames
		var recorder waveform.Recorder
		s := plan(t, charging+" | .param c=1u | .step param r list 1k 2k | .ac dec 1 1 100 | i1 0 out ac 1", sweep.Spec{Waveforms: true, Grid: grid})
		must(t, finish(t, s, t.TempDir()).Waveforms(&recorder))
		if len(recorder.Plots) != 4 {
			t.Fatalf("there are %d plots", len(recorder.Plots))
		}
		for k, r := range []float64{1e3, 2e3} {
			p := recorder.Plots[2*k]
			run, title, _ := p.Run()
			if run.Number != k+1 || run.Values[0] != r || title != "title" || grid > 0 && p.Len() != int(math.Round(5e-3/grid))+1 {
				t.Fatalf("%s has %d points on a grid of %g", p.Title, p.Len(), grid)
			}
			out, err := p.Signal("out")
			must(t, err)
			for i, time := range p.Real[0] {
				if math.Abs(out[i]-1+math.Exp(-time/(r*1e-6))) > 1e-4 || grid > 0 && time != float64(i)*grid {
					t.Fatalf("%s: v(out) is %g at point %d, time %g", p.Title, out[i], i, time)
				}
			}
			phasors, err := recorder.Plots[2*k+1].Phasors("out")
			must(t, err)
			near(t, "the impedance", imag(phasors[2]), imag(complex(r, 0)/complex(1, 2*math.Pi*100*r*1e-6)), 1e-6)
		}
	}
}

func TestScriptsMeasureButWriteNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	const cards = "v1 a 0 {p} | .step param p 1 2 1 | .control | tran 1 2 | meas tran top max v(a) | write out.raw | .endc"
	table := tableOf(t, finish(t, plan(t, cards, sweep.Spec{}), t.TempDir()))
	if _, err := os.Stat("out.raw"); err == nil || table != "run,p,top,status\n1,1,1,ok\n2,2,2,ok\n" {
		t.Errorf("the script wrote a file, or the table is\n%s", table)
	}
}
