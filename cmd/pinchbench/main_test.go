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
	var table bytes.Buffer
	err := run(strings.Fields("--ngspice ngspice --rounds 1 write:6 cnn:8 read:12 neurons:2 synapse:30 ring:7"), &table)
	if err != nil || strings.Count(table.String(), "% |") != 9 {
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
