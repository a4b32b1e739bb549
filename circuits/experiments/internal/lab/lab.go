// Package lab holds what the experiments share: their command line, the table of
// figures, and the generator of random numbers.
package lab

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/internal/pageflags"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// Experiment is a program that reproduces a publication.
type Experiment struct {
	Name, Summary string
	// Flags, if set, declares flags beside --output.
	Flags func(flags *pflag.FlagSet)
	// Seed, if set, is where Run finds its seed. It brings the flags --seed and --seeds.
	Seed *int
	// Seeds is the number of seeds to run if neither flag is given, or 0 for one.
	Seeds int
	Run   func(ctx context.Context) (Report, error)
}

// options are the flags that experiments share.
type options struct {
	output string
	seeds  int
	page   pageflags.Flags
}

// table is the figures of one seed, or of several.
type table interface {
	Write(w io.Writer) error
	Missed() error
}

// Report is what a run has found.
type Report struct {
	Figures Figures
	// Picture goes to the file of --output. Each of More goes beside it, with a hyphen and its key added to the name.
	Picture chart.Picture
	More    map[string]chart.Picture
}

// Main runs the experiment as a program. The exit status is 0 if every figure is
// met, 1 if one is missed or the run fails, and 2 for bad usage.
func (e Experiment) Main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	status := e.execute(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(status)
}

func (e Experiment) execute(ctx context.Context, args []string, stdout, stderr io.Writer) (status int) {
	o, err := e.parse(args, stdout)
	if errors.Is(err, pflag.ErrHelp) {
		return 0
	} else if err != nil {
		fmt.Fprintf(stderr, "%s: %v; see --help\n", e.Name, err)
		return 2
	}
	report, figures, err := e.run(ctx, o.seeds)
	if err == nil {
		err = errors.Join(figures.Write(stdout), report.draw(o, stderr), figures.Missed())
	}
	if err != nil {
		fmt.Fprintf(stderr, "%s: %v\n", e.Name, err)
		return 1
	}
	return 0
}

func (e Experiment) run(ctx context.Context, seeds int) (Report, table, error) {
	if seeds > 1 {
		return e.runSeeds(ctx, seeds)
	}
	report, err := e.Run(ctx)
	return report, report.Figures, err
}

func (e Experiment) parse(args []string, help io.Writer) (o options, err error) {
	o.seeds = max(e.Seeds, 1)
	flags := pflag.NewFlagSet(e.Name, pflag.ContinueOnError)
	flags.SortFlags = false // the picture's flags belong together
	flags.StringVarP(&o.output, "output", "o", e.Name+".png", "`file` for the picture, .png, .svg or .pdf; empty for none")
	o.page.Add(flags, "")
	if e.Seed != nil {
		flags.IntVar(e.Seed, "seed", 1, "`start` of the random numbers; without --seeds, the only one to run")
		flags.IntVar(&o.seeds, "seeds", o.seeds, "`number` of seeds to run, from --seed on; the picture is the first one's")
	}
	if e.Flags != nil {
		e.Flags(flags)
	}
	flags.Usage = func() { fmt.Fprintf(help, "%s\n\nUsage: %s [flags]\n%s", e.Summary, e.Name, flags.FlagUsages()) }
	switch err = flags.Parse(args); {
	case err != nil:
	case flags.NArg() > 0:
		err = fmt.Errorf("unexpected argument %q", flags.Arg(0))
	case o.seeds < 1:
		err = fmt.Errorf("--seeds is %d, but must be at least 1", o.seeds)
	case o.output != "":
		_, err = chart.FormatOf(o.output)
	}
	if flags.Changed("seed") && !flags.Changed("seeds") {
		o.seeds = 1
	}
	return o, err
}

func (r Report) draw(o options, messages io.Writer) error {
	output := o.output
	if output == "" {
		return nil
	}
	var errs []error
	save := func(path string, picture chart.Picture) {
		if err := chart.Save(path, o.page.Fit(picture)); err != nil {
			errs = append(errs, err)
		} else {
			fmt.Fprintln(messages, "wrote", path)
		}
	}
	if r.Picture != nil {
		save(output, r.Picture)
	}
	extension := filepath.Ext(output)
	for _, key := range slices.Sorted(maps.Keys(r.More)) {
		save(strings.TrimSuffix(output, extension)+"-"+key+extension, r.More[key])
	}
	return errors.Join(errs...)
}

// Start finds the first solution of a built circuit. The sink may be nil.
func Start(ctx context.Context, b *netlist.Builder, sink waveform.Sink) (*solver.Live, error) {
	deck, err := b.Deck()
	if err != nil {
		return nil, err
	}
	simulation, err := solver.New(deck, solver.Options{})
	if err != nil {
		return nil, err
	}
	return simulation.Start(ctx, sink)
}
