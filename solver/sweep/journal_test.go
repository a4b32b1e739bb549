package sweep_test

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/solver/sweep"
	"github.com/pinch-sim/pinch/waveform"
)

const wholeJournal = "shard-1-of-1"

// A kill or a full disk can end a journal at any byte, and a power cut can leave zeros after it.
func TestResumeFromAnyCut(t *testing.T) {
	s, folder := plan(t, strings.Replace(random, "10u 5m", "1m 5m", 1), sweep.Spec{Samples: 3, Waveforms: true}), t.TempDir()
	var want waveform.Recorder
	results := finish(t, s, folder)
	table := tableOf(t, results)
	must(t, results.Waveforms(&want))
	whole, err := os.ReadFile(filepath.Join(folder, wholeJournal))
	must(t, err)
	kept := 0
	for cut := 0; cut < len(whole)+len(whole)/40; cut += len(whole) / 40 {
		folder, part := t.TempDir(), bytes.Clone(whole[:min(cut, len(whole))])
		if cut%2 == 1 && bytes.Contains(part, []byte("\n")) {
			part = append(part, make([]byte, 100)...)
		}
		must(t, os.WriteFile(filepath.Join(folder, wholeJournal), part, 0o666))
		finished := collect(t, s, folder).Finished
		done, err := s.Run(t.Context(), folder, sweep.Shard{})
		must(t, err)
		var got waveform.Recorder
		results := collect(t, s, folder)
		must(t, results.Waveforms(&got))
		if finished < kept || finished+done != s.Runs() || tableOf(t, results) != table || !reflect.DeepEqual(got, want) {
			t.Fatalf("cut at %d: %d runs were kept and %d done, and the table is\n%s", cut, finished, done, tableOf(t, results))
		}
		kept = finished
	}
	if kept != s.Runs() {
		t.Errorf("a whole journal holds %d runs", kept)
	}
}

func TestCancelledSweepKeepsItsRuns(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var s *sweep.Sweep
	var second error
	folder := t.TempDir()
	s = plan(t, random, sweep.Spec{Samples: 10, Options: solver.Options{Threads: 1, Progress: func(_ string, part float64) {
		if part == 0.25 && ctx.Err() == nil {
			cancel()
			_, second = s.Run(ctx, folder, sweep.Shard{})
		}
	}}})
	if done, err := s.Run(ctx, folder, sweep.Shard{}); done != 5 || !errors.Is(err, context.Canceled) {
		t.Fatalf("the sweep did %d runs and gave %v", done, err)
	}
	if done, err := s.Run(t.Context(), folder, sweep.Shard{}); done != 15 || err != nil {
		t.Fatalf("going on, it did %d runs and gave %v", done, err)
	}
	if runtime.GOOS != "windows" && !strings.Contains(fmt.Sprint(second), "still running") {
		t.Errorf("a second sweep on the same journal gave %v", second)
	}
}

func TestShardsMergeToTheSameTable(t *testing.T) {
	s, folder := plan(t, random, sweep.Spec{Samples: 10}), t.TempDir()
	for _, number := range []int{4, 1, 2} {
		_, err := s.Run(t.Context(), folder, sweep.Shard{Number: number, Count: 4})
		must(t, err)
	}
	second := filepath.Join(folder, "shard-2-of-4")
	info, err := os.Stat(second)
	must(t, err)
	must(t, os.Truncate(second, info.Size()-1))
	got, want := fmt.Sprint(collect(t, s, folder).Missing()), "6 of 20 runs have not finished: shard 2/4 lacks 1, shard 3/4 is missing"
	if got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	if done, err := s.Run(t.Context(), folder, sweep.Shard{}); done != 6 || err != nil {
		t.Errorf("finishing on one machine did %d runs and gave %v", done, err)
	}
	got, want = tableOf(t, collect(t, s, folder)), tableOf(t, finish(t, s, t.TempDir()))
	if got != want {
		t.Errorf("the shards give\n%s\nwant\n%s", got, want)
	}
}

func TestChangesRefuseTheJournal(t *testing.T) {
	t.Chdir(t.TempDir())
	const cards = ".include parts.lib | v1 a 0 pwl file=wave.txt | .tran 1 2 | .meas tran top max v(a) | .step r1 1 2 1"
	files := map[string]string{"parts.lib": "r1 a 0 1\n", "wave.txt": "0 0\n1 1\n"}
	write := func(name, text string) { must(t, os.WriteFile(name, []byte(text), 0o666)) }
	refuses := func(cards string, spec sweep.Spec, want string) {
		t.Helper()
		if _, err := plan(t, cards, spec).Run(t.Context(), "j", sweep.Shard{}); !errors.Is(err, sweep.ErrOtherSweep) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	for name, text := range files {
		write(name, text)
	}
	finish(t, plan(t, cards, sweep.Spec{}), "j")
	for name, text := range files {
		write(name, text+"* more\n")
		refuses(cards, sweep.Spec{}, name+" has changed")
		write(name, text)
	}
	refuses(cards+" | r2 a 0 1", sweep.Spec{}, "deck.cir has changed")
	for _, spec := range []sweep.Spec{{Samples: 2}, {Seed: new(int64(2))}, {Steps: steps(t, "r1=1,3")}, {Waveforms: true}} {
		refuses(cards, spec, "have changed")
	}
	refuses(cards, sweep.Spec{Version: "v2"}, "of the program")
	if done, err := plan(t, cards, sweep.Spec{}).Run(t.Context(), "j", sweep.Shard{}); done != 0 || err != nil {
		t.Errorf("the same sweep did %d runs again and gave %v", done, err)
	}
	write(filepath.Join("j", wholeJournal), `{"format":"pinch sweep journal","version":2,"files":7}`+"\n")
	refuses(cards, sweep.Spec{}, "version 2")
}
