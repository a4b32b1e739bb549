package sweep_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/solver/sweep"
)

// product measures v(a) = i·r at 1 s, in every run.
const product = ".param i=1 r=1 | i1 0 a i | r1 a 0 r | .meas tran va find v(a) at=1 | "

func resultsOf(t *testing.T, cards, name string, spec sweep.Spec) (values []float64) {
	t.Helper()
	for _, row := range rowsOf(t, finish(t, plan(t, cards, spec), t.TempDir())) {
		k := slices.IndexFunc(row.Results, func(v sweep.Value) bool { return v.Name == name })
		values = append(values, math.Round(row.Results[k].Value*1e9)/1e9)
	}
	return values
}

func TestHSPICESweeps(t *testing.T) {
	library := filepath.Join(t.TempDir(), "corners.lib")
	must(t, os.WriteFile(library, []byte(".lib slow\ni2 0 a 10\n.endl\n.lib fast\ni3 0 a 20\n.endl\n"), 0o666))
	corner := func(card, section string) string { return card + " '" + library + "' " + section + " | " }
	const table = ".data both i r | 1 2 | + 3 4 | 5 6 | .enddata | "
	for cards, want := range map[string][]float64{
		".tran 1 2 sweep r 1 3 1":                                                        {1, 2, 3},
		".tran 1 2 uic sweep i poi 2 5 7":                                                {5, 7},
		".tran 1 2 sweep r lin 3 1 2":                                                    {1, 1.5, 2},
		".tran 1 2 sweep r1 dec 1 1 100":                                                 {1, 10, 100},
		".tran 1 2 sweep r start=2 stop=4 step=2":                                        {2, 4},
		table + ".tran 1 2 sweep data=both":                                              {2, 12, 30},
		table + ".tran 1 2 | .step data=both":                                            {2, 12, 30},
		".tran 1 2 | .alter | .param i=2 | .alter second | r1 a 0 3 | .alter | r2 a 0 3": {1, 2, 6, 3},
		".tran 1 2 sweep i 1 2 1 | .alter | .param r=10":                                 {1, 2, 10, 20},
		".tran 1 2 | x1 a s | .subckt s p | i1 0 p 1 | .ends | .alter | .subckt s p | i1 0 p 4 | .ends":        {2, 5},
		".tran 1 2 | r2 a 0 m | .model m r r=1 | .alter | .model m r r=3 | .alter | .meas tran va param=7":     {0.5, 0.75, 7},
		corner(".lib", "slow") + ".tran 1 2 | .alter | " + corner(".del lib", "slow") + corner(".lib", "fast"): {11, 21},
	} {
		got := resultsOf(t, product+cards, "va", sweep.Spec{})
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %v, want %v", cards, got, want)
		}
	}
	chosen := resultsOf(t, product+".tran 1 2 | .alter | .param i=2 | .alter | .param r=3", "va", sweep.Spec{Steps: steps(t, "alter=2")})
	if !slices.Equal(chosen, []float64{6}) {
		t.Errorf("the last version alone gives %v", chosen)
	}
	points := resultsOf(t, ".param i=1 r=1 | i1 0 a i | r1 a 0 r | "+table+".dc data=both", "v(a)", sweep.Spec{})
	if !slices.Equal(points, []float64{2, 12, 30}) {
		t.Errorf(".dc data= gives %v", points)
	}
}

func TestMonteIsSamples(t *testing.T) {
	const random = product + ".param r=agauss(1,0.1,1) | .tran 1 2"
	samples, monte := resultsOf(t, random, "va", sweep.Spec{Samples: 5}), resultsOf(t, random+" sweep monte=3 firstrun=3", "va", sweep.Spec{})
	if !slices.Equal(monte, samples[2:]) || monte[0] == monte[1] {
		t.Errorf("monte gives %v, and the samples are %v", monte, samples)
	}
}

func TestBadHSPICESweepsAreRefused(t *testing.T) {
	for cards, want := range map[string]string{
		".tran 1 2 sweep data=none":                           "no .data none",
		".data d i r 1 2 3 .enddata | .tran 1 2 sweep data=d": "no whole rows",
		".data d i r | 1 2":                                   "no .enddata",
		".tran 1 2 sweep monte=0":                             "monte=COUNT",
		".tran 1 2 sweep r poi 3 1 2":                         "as many values",
		".tran 1 2 sweep r 1 2 1 | .alter | .tran 1 3":        "cannot change what is swept",
		".tran 1 2 | .alter | .del lib 'none.lib' tt":         "no .lib card",
	} {
		if _, err := tryPlan(product+cards, sweep.Spec{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", cards, err, want)
		}
	}
}
