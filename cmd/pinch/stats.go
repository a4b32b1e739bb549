package main

import (
	"fmt"
	"io"
	"time"

	"github.com/pinch-sim/pinch/solver"
)

func printStats(w io.Writer, s solver.Stats, reading time.Duration) {
	fmt.Fprintf(w, "unknowns        %d (%d matrix entries, %d in its factors)\n", s.Unknowns, s.MatrixEntries, s.FactorEntries)
	fmt.Fprintf(w, "steps           %d (%d rejected, %d events)\n", s.Steps, s.Rejected, s.Events)
	if s.OwnSteps > 0 {
		fmt.Fprintf(w, "multirate steps %d (of devices between ideal sources)\n", s.OwnSteps)
	}
	fmt.Fprintf(w, "iterations      %d (%d factorizations, %d sweeps)\n", s.Iterations, s.Factorizations, s.Sweeps)
	for _, phase := range []struct {
		name string
		time time.Duration
	}{
		{"read", reading}, {"set up", s.Setup}, {"devices", s.Load}, {"factor", s.Factor}, {"solve", s.Solve}, {"output", s.Output},
		{"other", s.Analysis - s.Load - s.Factor - s.Solve - s.Output}, {"total", reading + s.Setup + s.Analysis},
	} {
		fmt.Fprintf(w, "time: %-9s %.4f s\n", phase.name, phase.time.Seconds())
	}
}
