package main

import (
	"bytes"
	"os/exec"
	"strings"
	"testing"
)

// The race fails above an error of 1%, so this also holds the engine to ngspice on every kind of workload.
func TestSmallRacesAgreeWithNgspice(t *testing.T) {
	if _, err := exec.LookPath("ngspice"); err != nil {
		t.Skip("ngspice is not installed; `apt-get install ngspice` provides it")
	}
	t.Setenv("OMP_THREAD_LIMIT", "1") // ngspice's threads spin, which on a busy machine takes minutes
	const builtInRows = 3
	var table bytes.Buffer
	err := run(strings.Fields(`--ngspice ngspice --rounds 1 write:6 program:4 cnn:8 layers:5 read:12 access:8 lossy:12 selector:6
		access_bsim:3 neurons:2 grid:8 ring:7 synapse:30 multiplier:2 multiplier_bsim:2 rectifier:3 amplifier:3`), &table)
	if err != nil || strings.Count(table.String(), "% |") != len(workloads)+builtInRows {
		t.Errorf("%v\n%s", err, &table)
	}
}

func TestBuiltInMemristorsTakeAboutAsManyIterationsAsTheSubcircuit(t *testing.T) {
	const spread = 1.1 // of the count between seeds
	for _, w := range workloads {
		if w.name != "write" {
			continue
		}
		w.size = 16
		var iterations [2]int
		for k, builtIn := range []bool{false, true} {
			var text bytes.Buffer
			if err := w.generate(&text, 1, builtIn); err != nil {
				t.Fatal(err)
			}
			simulation, err := simulateToFile(t, text.Bytes())
			if err != nil {
				t.Fatal(err)
			}
			iterations[k] = simulation.Stats().Iterations
		}
		if float64(iterations[1]) > spread*float64(iterations[0]) {
			t.Errorf("%d iterations with the subcircuit, but %d with hp", iterations[0], iterations[1])
		}
	}
}

func TestAPeerThatStopsLosesNoRow(t *testing.T) {
	failing, err := exec.LookPath("false")
	if err != nil {
		t.Skip("there is no program that always fails")
	}
	var table bytes.Buffer
	err = run([]string{"--ngspice", failing, "--rounds", "1", "read:2", "ring:3"}, &table)
	if err != nil || strings.Count(table.String(), "| stops |") != 2 || !strings.Contains(table.String(), "ring 3: "+failing+": exit status 1") {
		t.Errorf("%v\n%s", err, &table)
	}
}

func TestBadWorkloadsAreRefused(t *testing.T) {
	for arg, want := range map[string]string{"wirte": `no workload "wirte"`, "read:big": "whole number"} {
		if err := run([]string{"--deck", arg}, &bytes.Buffer{}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v", arg, err)
		}
	}
}
