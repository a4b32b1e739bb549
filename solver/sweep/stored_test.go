package sweep_test

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/solver/sweep"
	"github.com/pinch-sim/pinch/waveform"
)

// storedSweep plans the sweep that wrote testdata/v1.journal, with every setting that a journal
// records, in a folder that has a copy of it. Neither that journal nor this sweep may ever change.
func storedSweep(t *testing.T, version string) *sweep.Sweep {
	t.Helper()
	folder := t.TempDir()
	must(t, os.CopyFS(filepath.Join(folder, "journal"), os.DirFS("testdata/v1.journal")))
	t.Chdir(folder)
	must(t, os.WriteFile("wave.txt", []byte("0 0\n1 2\n"), 0o666))
	must(t, os.WriteFile("parts.lib", []byte("r1 in out {upper}\nr2 out 0 {lower}\n"), 0o666))
	deck, err := netlist.Reader{Dialect: expr.LTspice}.Parse("deck.cir", []byte(`divider
.param upper=1k lower={aunif(1k, 100)} gain=1
.include parts.lib
v1 a 0 pwl file=wave.txt
e1 in 0 a 0 {gain}
.tran 0.5 1
.meas tran top max v(out)
`))
	must(t, err)
	s, err := sweep.New(deck, sweep.Spec{
		Steps: steps(t, "upper=1k,3k"), Samples: 2, Seed: new(int64(7)), Waveforms: true, Grid: 0.5, Version: version,
		Options: solver.Options{
			Save: []string{"v(out)"}, Variables: map[string]string{"ngbehavior": "lt"},
			Changes: []netlist.Change{
				{Kind: netlist.ParameterChange, Key: "gain", Values: []float64{3}},
				{Kind: netlist.DefaultChange, Key: "method", Target: "gear"},
			},
		},
	})
	must(t, err)
	return s
}

func TestALaterProgramMergesAJournalOfVersion1(t *testing.T) {
	results := collect(t, storedSweep(t, "later"), "journal")
	var waves waveform.Recorder
	must(t, results.Waveforms(&waves))
	rows := rowsOf(t, results)
	if len(rows) != 4 || len(waves.Plots) != 4 {
		t.Fatalf("there are %d rows and %d plots, want 4 of each", len(rows), len(waves.Plots))
	}
	for k, row := range rows {
		upper, lower := []float64{1e3, 3e3}[k/2], row.Value("lower")
		want := 6 * lower / (upper + lower)
		middle, err := waves.Plots[k].At("v(out)", 0.5)
		must(t, err)
		if !(math.Abs(row.Value("top")-want) < 1e-9 && math.Abs(middle-want/2) < 1e-9) || row.Status != "ok" || row.Sample != k%2+1 {
			t.Errorf("got %+v and %g at 0.5 s, want a top of %g", row, middle, want)
		}
	}
}

func TestRunsOfTwoProgramsAreNeverMixed(t *testing.T) {
	later := storedSweep(t, "later")
	refused := func(what string, err error) {
		t.Helper()
		if !errors.Is(err, sweep.ErrOtherSweep) || !strings.Contains(err.Error(), `version "first" of the program`) {
			t.Errorf("%s gave %v", what, err)
		}
	}
	_, err := later.Run(t.Context(), "journal", sweep.Shard{})
	refused("going on", err)

	must(t, os.Remove("journal/shard-2-of-2"))
	_, err = later.Collect("journal")
	refused("collecting half of the runs", err)

	_, err = later.Run(t.Context(), "journal", sweep.Shard{Number: 2, Count: 2})
	must(t, err) // a task does not read its fellows' journals
	_, err = later.Collect("journal")
	refused("collecting the shards of two programs", err)
}
