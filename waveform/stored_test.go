package waveform

import (
	"bytes"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"
)

// The files in testdata/v1 are those of the first release, from the decks beside them. They may never change.
func readStored(t *testing.T, name string, kinds ...string) []*Plot {
	t.Helper()
	plots, err := ReadFile("testdata/v1/" + name)
	if err != nil {
		t.Fatal(err)
	}
	if !slices.EqualFunc(plots, kinds, func(p *Plot, kind string) bool { return p.Name == kind }) {
		t.Fatalf("the %d plots of %s are not %q", len(plots), name, kinds)
	}
	return plots
}

func checkStored(t *testing.T, p *Plot, name string, want ...complex128) {
	t.Helper()
	got, err := p.Phasors(name)
	if err != nil || !slices.EqualFunc(got, want, func(a, b complex128) bool { return cmplx.Abs(a-b) < 1e-12 }) {
		t.Errorf("%s: %s is %v (%v), want %v", p.Name, name, got, err, want)
	}
}

func TestResultsOfVersion1Open(t *testing.T) {
	for _, name := range []string{"binary.raw", "text.raw", "one.csv", "one.npz"} {
		t.Run(name, func(t *testing.T) {
			plots := readStored(t, name, OperatingPoint, DCSweep, AC)
			checkStored(t, plots[0], "v(out)", 0.5)
			checkStored(t, plots[1], "v(out)", 0, 0.25, 0.5)
			checkStored(t, plots[2], "frequency", 1e3)
			checkStored(t, plots[2], "v(out)", 0.25/(1+2i*math.Pi*1e3*750*1e-6))
		})
	}
}

func TestSweepsOfVersion1Open(t *testing.T) {
	table := readStored(t, "table.csv", SweepTable)[0]
	checkStored(t, table, "r", 1e3, 3e3)
	checkStored(t, table, "top", 1, 0.5)
	for _, name := range []string{"runs.raw", "runs.npz", "stacked.npz"} {
		for k, p := range readStored(t, name, Transient, Transient) {
			run, _, _ := p.Run()
			middle, err := p.At("v(out)", 0.5)
			if err != nil || !(math.Abs(middle-0.5/float64(k+1)) < 1e-12) || run.Number != k+1 || run.Label() != []string{"r=1000", "r=3000"}[k] {
				t.Errorf("%s: run %+v has %g at 0.5 s (%v)", name, run, middle, err)
			}
		}
	}
}

func TestNPZOfALaterVersionIsRefused(t *testing.T) {
	data := []byte(written(t, t.TempDir()+"/out.npz", NPZ, false, samplePlots()...))
	if !bytes.HasSuffix(data, []byte("pinch results 1")) {
		t.Fatal("the archive's comment does not give its version")
	}
	data[len(data)-1] = '2'
	if _, err := parse(data); err == nil || !strings.Contains(err.Error(), `has version "2", but this pinch reads version 1`) {
		t.Errorf("got the error %v", err)
	}
}
