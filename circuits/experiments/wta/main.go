// Wta runs a winner-take-all network, whose volatile synapses learn colour gradients or
// images without a teacher, after G. Haas, master's thesis, TU Graz, 2015, section 5.2.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
)

// The places of the neurons.
const inCircuit, inProgram = "circuit", "program"

type settings struct {
	neurons         string
	data            string
	classes         []int
	seconds, reltol float64
	seed, runs      int
	stats           bool
}

func main() {
	var s settings
	lab.Experiment{
		Name: "wta", Summary: "A winner-take-all network with volatile synapses learns gradients or images (Haas, 2015).",
		Seed: &s.seed, Flags: s.declare,
		Run: func(ctx context.Context) (lab.Report, error) { return s.run(ctx) },
	}.Main()
}

func (s *settings) declare(flags *pflag.FlagSet) {
	flags.StringVar(&s.data, "data", "", "`folder` of gzipped training files in MNIST's format, to learn in place of the gradients")
	flags.IntSliceVar(&s.classes, "classes", []int{0, 3, 4}, "`labels` of the images to learn, with two neurons for each")
	flags.Float64Var(&s.seconds, "seconds", 0, "circuit `time` of a run (default 2000 for gradients, 4000 for images)")
	flags.StringVar(&s.neurons, "neurons", inProgram, "`place` of the neurons and their sums: program, or circuit, which is many times slower")
	flags.IntVar(&s.runs, "runs", 1, "`number` of runs on the gradients, of which two in three must learn")
	flags.Float64Var(&s.reltol, "reltol", 1e-3, "relative `tolerance` of the simulator")
	flags.BoolVar(&s.stats, "stats", false, "also print the simulator's work")
}

func (s settings) check() error {
	switch {
	case s.seconds != 0 && !(1 <= s.seconds && s.seconds <= 1e6):
		return fmt.Errorf("--seconds is %g, but must be from 1 to a million", s.seconds)
	case s.neurons != inCircuit && s.neurons != inProgram:
		return fmt.Errorf("--neurons is %q, but must be %s or %s", s.neurons, inCircuit, inProgram)
	case s.runs < 1:
		return fmt.Errorf("--runs is %d, but must be at least 1", s.runs)
	case s.runs > 1 && s.data != "":
		return errors.New("--runs is for the gradients, and cannot go with --data")
	case !(1e-6 <= s.reltol && s.reltol <= 0.1):
		return fmt.Errorf("--reltol is %g, but must be from 1e-6 to 0.1", s.reltol)
	case len(s.classes) == 0 || len(slices.Compact(slices.Sorted(slices.Values(s.classes)))) < len(s.classes):
		return fmt.Errorf("--classes is %v, but must list different labels", s.classes)
	}
	return nil
}

func (s settings) run(ctx context.Context) (lab.Report, error) {
	random, err := lab.NewRandom(s.seed)
	if err := cmp.Or(err, s.check()); err != nil {
		return lab.Report{}, err
	}
	if s.data != "" {
		s.seconds = cmp.Or(s.seconds, imageSeconds)
		return images(ctx, s, random)
	}
	s.seconds = cmp.Or(s.seconds, gradientSeconds)
	return gradients(ctx, s, random)
}

func (s settings) workFigures(prefix string, o *outcome) lab.Figures {
	if !s.stats {
		return nil
	}
	return lab.Figures{
		lab.Beside(prefix+"time steps", float64(o.work.Steps), ""),
		lab.Beside(prefix+"multirate steps of the synapses", float64(o.work.OwnSteps), ""),
	}
}
