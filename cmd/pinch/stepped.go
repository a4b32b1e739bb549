package main

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/waveform"
)

// spicelib knows steps only as LTspice gives them: one plot in NAME.raw that holds them
// all, and their values in NAME.log, which starts with the circuit's title.

// joinsSteps tells a run that was started as spicelib starts one, and whose steps it can tell
// apart: each is one binary plot, with an axis that does not come back to its start.
func (f *runFlags) joinsSteps(deck *netlist.Deck) bool {
	stem, isRaw := strings.CutSuffix(filepath.Clean(f.rawFile), ".raw")
	if !f.batch || !isRaw || f.asksForText() || filepath.Clean(f.logFile) != stem+".log" || deck == nil || !deck.HasSteps() || len(deck.Script) > 0 {
		return false
	}
	circuit, err := deck.Elaborate()
	if err != nil || len(circuit.Analyses) != 1 {
		return false
	}
	analysis := circuit.Analyses[0]
	return analysis.Kind == "tran" || analysis.Kind == "ac" || analysis.Kind == "op" || analysis.Kind == "dc" && len(analysis.Sweeps) == 1
}

func (f *runFlags) asksForText() bool { return strings.EqualFold(f.variables()["filetype"], "ascii") }

// joinedSteps is a Sink that makes one plot of all runs, and lists their values in the log.
type joinedSteps struct {
	waveform.Sink
	log       io.Writer
	variables int
}

func (j *joinedSteps) Begin(header waveform.Header) error {
	run, title, _ := header.Run()
	fmt.Fprintln(j.log, ".step", run.Label())
	switch j.variables {
	case 0:
		header.Title, j.variables = title, len(header.Variables)
		return j.Sink.Begin(header)
	case len(header.Variables):
		return nil
	}
	return fmt.Errorf("step %d has other signals than the first; name the common ones with .save", run.Number)
}

// End leaves the plot open for the next run. Closing the file ends it.
func (j *joinedSteps) End() error { return nil }
