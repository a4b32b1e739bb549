// Pinchbench races pinch against ngspice on generated decks, and prints a table
// of whole-process time, peak memory, error, steps and iterations.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"
)

const usage = `Usage: go run ./cmd/pinchbench [flags] [NAME[:SIZE]...]

By default all workloads run at their usual sizes, which are listed last.
The exit status is 1 if pinch fails or an error is above 1%, even against
an ngspice run with tighter settings.

`

func main() {
	if err := run(os.Args[1:], os.Stdout); err != nil && !errors.Is(err, pflag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "pinchbench:", err)
		os.Exit(1)
	}
}

func run(args []string, out io.Writer) error {
	var b bench
	flags := pflag.NewFlagSet("pinchbench", pflag.ContinueOnError)
	flags.StringVar(&b.ngspice, "ngspice", cmp.Or(os.Getenv("NGSPICE"), "ngspice"), "the ngspice `PROGRAM`, or none to time pinch alone")
	flags.StringVar(&b.pinch, "pinch", "", "the pinch `PROGRAM` (default: built from this checkout)")
	flags.Uint64Var(&b.seed, "seed", 1, "the seed of the decks' random values")
	flags.IntVar(&b.rounds, "rounds", 5, "run each deck up to `N` times, or for 10 s, and take the median")
	flags.BoolVar(&b.variants, "variants", false, "also time pinch on one thread, and built with pure Go kernels")
	deckOnly := flags.Bool("deck", false, "print the decks instead of running them")
	flags.Usage = func() {
		fmt.Fprint(out, usage, flags.FlagUsages(), "\nWorkloads:\n")
		for _, w := range workloads {
			fmt.Fprintf(out, "  %s:%d\n", w.name, w.size)
		}
	}
	if err := flags.Parse(args); err != nil {
		return err
	}
	chosen, err := choose(flags.Args())
	if err != nil {
		return err
	}
	if !*deckOnly {
		return b.race(chosen, out)
	}
	for _, w := range chosen {
		if err := w.generate(out, b.seed, false); err != nil {
			return err
		}
	}
	return nil
}

func choose(args []string) (chosen []workload, err error) {
	if len(args) == 0 {
		return workloads, nil
	}
	for _, arg := range args {
		name, size, sized := strings.Cut(arg, ":")
		k := slices.IndexFunc(workloads, func(w workload) bool { return w.name == name })
		if k < 0 {
			return nil, fmt.Errorf("there is no workload %q; --help lists them", name)
		}
		w := workloads[k]
		if sized {
			if w.size, err = strconv.Atoi(size); err != nil || w.size < 2 {
				return nil, fmt.Errorf("the size in %s must be a whole number from 2 up", arg)
			}
		}
		chosen = append(chosen, w)
	}
	return chosen, nil
}
