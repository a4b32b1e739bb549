package main

import (
	"errors"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/pinch-sim/pinch/waveform"
)

func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"pinch": main}) }

func TestCommandLine(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:  "testdata/script",
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": status, "final": final, "await": await},
	})
}

// status runs a program and checks its exit status: status N PROGRAM ARGS...
func status(ts *testscript.TestScript, _ bool, args []string) {
	got := 0
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		exit, ok := errors.AsType[*exec.ExitError](err)
		if !ok {
			ts.Fatalf("%v", err)
		}
		got = exit.ExitCode()
	}
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("the exit status is %d, want %s", got, args[0])
	}
}

// final checks that a raw file is whole, and that a signal ends within 0.1% of
// a value in the last plot that has it: final FILE SIGNAL VALUE
func final(ts *testscript.TestScript, _ bool, args []string) {
	plots, err := waveform.ParseRaw([]byte(ts.ReadFile(args[0])))
	ts.Check(err)
	want, err := strconv.ParseFloat(args[2], 64)
	ts.Check(err)
	for _, plot := range slices.Backward(plots) {
		if values, err := plot.Signal(args[1]); err == nil {
			got := values[len(values)-1]
			if !(math.Abs(got-want) <= 1e-3*math.Abs(want)) {
				ts.Fatalf("%s ends at %g, want %g", args[1], got, want)
			}
			return
		}
	}
	ts.Fatalf("%s has no signal %s", args[0], args[1])
}

// await waits until a program in the background has written to a file: await FILE
func await(ts *testscript.TestScript, _ bool, args []string) {
	for range 6000 {
		if info, err := os.Stat(ts.MkAbs(args[0])); err == nil && info.Size() > 0 {
			return
		}
		time.Sleep(5 * time.Millisecond)
	}
	ts.Fatalf("%s was not written", args[0])
}
