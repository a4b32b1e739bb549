package main

import (
	"errors"
	"os"
	"path/filepath"
	"regexp"

	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/compare"
)

// builtInState matches the state of a built-in memristor, which in the plain deck is a subcircuit's node.
var builtInState = regexp.MustCompile(`^@n(.*)\[x\]$`)

// errorOf returns a row's worst RMS difference from ngspice, as a part of the signal's size.
func (b *bench) errorOf(r row) (float64, error) {
	ours, err := waveform.ReadFile(filepath.Join(b.folder, r.stem+".raw"))
	theirs, theirErr := waveform.ReadFile(filepath.Join(b.folder, r.referenceStem()+".raw"))
	if err := errors.Join(err, theirErr); err != nil {
		return 0, err
	}
	for k, v := range ours[0].Variables {
		ours[0].Variables[k].Name = builtInState.ReplaceAllString(v.Name, "v(x${1}.x)")
	}
	report := compare.Results(ours, theirs, compare.Options{Name: "pinch", ReferenceName: "ngspice"})
	if len(report.Differences) == 0 {
		return 0, report.Check(tolerance)
	}
	return report.Differences[0].Relative(), report.Check(tolerance)
}

var tranStep = regexp.MustCompile(`(?m)^\.tran (\S+)`)

// tightenReference has ngspice run a row's deck again, with settings at which its own error is small.
func (b *bench) tightenReference(r row) error {
	deck, err := os.ReadFile(filepath.Join(b.folder, r.plainStem+".cir"))
	if err != nil {
		return err
	}
	deck = tranStep.ReplaceAll(deck, []byte(".options reltol=1e-5\n.tran {${1}/20}"))
	if err := os.WriteFile(filepath.Join(b.folder, "tight.cir"), deck, 0o666); err != nil {
		return err
	}
	_, _, err = b.time(1, b.ngspice, "-b", "-r", r.referenceStem()+".raw", "tight.cir")
	return err
}
