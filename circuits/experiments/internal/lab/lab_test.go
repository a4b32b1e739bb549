package lab

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/waveform/chart"
)

func TestRandomGivesParkAndMillersCheckValue(t *testing.T) {
	r, err := NewRandom(1)
	if err != nil {
		t.Fatal(err)
	}
	for range 9999 {
		r.Uniform()
	}
	got := r.Uniform()
	if got != 1043618065.0/modulus {
		t.Errorf("number 10000 is %v", got)
	}
	if _, err := NewRandom(0); err == nil {
		t.Error("the seed 0, which gives only zeros, is accepted")
	}
}

func TestEachDoesEveryJobOnceAndReportsAFailure(t *testing.T) {
	done := make([]int, 100)
	if err := Each(len(done), func(k int) error { done[k]++; return nil }); err != nil || slices.Min(done) != 1 || slices.Max(done) != 1 {
		t.Errorf("the jobs were done %v times, with the error %v", done, err)
	}
	if err := Each(len(done), func(k int) error { return fmt.Errorf("job %d", k) }); err == nil || err.Error() != "job 0" {
		t.Errorf("the error is %v", err)
	}
}

func TestVerdicts(t *testing.T) {
	for want, figure := range map[string]Figure{
		"met": Near("a", 10, 10, 0), "missed by 2": Near("a", 7, 10, 1), "missed by 3": Between("a", 4, math.Inf(-1), 1),
		"missed": Near("a", math.NaN(), 1, 1), "": Beside("a", math.NaN(), "none"),
	} {
		missed := (Figures{figure}).Missed() != nil
		if figure.verdict() != want || missed != strings.HasPrefix(want, "missed") {
			t.Errorf("%v: %q and missed %v, want %q", figure, figure.verdict(), missed, want)
		}
	}
}

func TestExitStatusAndPictures(t *testing.T) {
	folder, value := t.TempDir(), 1.0
	picture := &chart.Lines{Series: []chart.Series{{X: []float64{0, 1}, Y: []float64{0, 1}}}}
	e := Experiment{Name: "trial", Run: func(context.Context) (Report, error) {
		return Report{Figures{Near("answer", value, 1, 0.5)}, picture, map[string]chart.Picture{"more": picture}}, nil
	}}
	expect := func(status int, text string, args ...string) {
		t.Helper()
		var out strings.Builder
		got := e.execute(t.Context(), args, &out, &out)
		if got != status || !strings.Contains(out.String(), text) {
			t.Errorf("%v gives status %d and %q, want %d and %q", args, got, &out, status, text)
		}
	}
	expect(0, "1 ± 0.5", "-o", filepath.Join(folder, "a.svg"))
	expect(0, "--output", "--help")
	expect(2, "unexpected argument", "stray")
	expect(2, "a.doc", "-o", "a.doc")
	value = 2
	expect(1, "missed by 0.5", "--output=")
	for _, name := range []string{"a.svg", "a-more.svg"} {
		if _, err := os.Stat(filepath.Join(folder, name)); err != nil {
			t.Error(err)
		}
	}
}

func TestSpreadOverSeeds(t *testing.T) {
	var seed int
	e := Experiment{Name: "trial", Seed: &seed, Seeds: 3, Run: func(context.Context) (Report, error) {
		figures := Figures{Between("square", float64(seed*seed), 0, 10)}
		if seed == 2 {
			figures = append(figures, Beside("rare", 7, "none"))
		}
		return Report{Figures: figures}, nil
	}}
	for args, want := range map[string]struct {
		status int
		text   string
	}{
		"":                   {0, "square 3 1 4 9 0 to 10 met rare 1 7 7 7 none"},
		"--seed 3":           {0, "square 9 0 to 10 met"},
		"--seed 2 --seeds 4": {1, "square 4 4 12.5 25 0 to 10 missed on 2: seed 4, 5"},
		"--seeds 4":          {1, "seed 4: square is 16"},
		"--seeds 0":          {2, "--seeds is 0"},
	} {
		var out strings.Builder
		status := e.execute(t.Context(), strings.Fields(args), &out, &out)
		if status != want.status || !strings.Contains(strings.Join(strings.Fields(out.String()), " "), want.text) {
			t.Errorf("%q gives status %d and\n%s\nwant %v", args, status, &out, want)
		}
	}
}
