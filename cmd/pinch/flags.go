package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/spf13/pflag"
)

const usage = `pinch simulates SPICE decks, with memristors, op-amp summers and neurons built in.

Usage:
  pinch [run] DECK [flags]   run a deck; DECK may be - for standard input
  pinch models [NAME]        list the built-in models, or one model's parameters

Examples:
  pinch deck.cir             print a summary of the results
  pinch deck.cir -r out.csv  write every point; any other extension gives a SPICE raw file

Flags:
%s
Exit status: 0 success, 1 a failed run, 2 bad usage or input.
`

// runFlags are the flags of a run. The short ones mean what they mean to ngspice.
type runFlags struct {
	rawFile, logFile string
	defines, saves   []string
	threads          int
	ascii, stats     bool
	help, version    bool
	decks            []string
}

func (f *runFlags) set() *pflag.FlagSet {
	set := pflag.NewFlagSet("pinch", pflag.ContinueOnError)
	set.SortFlags = false
	set.SetOutput(io.Discard)
	set.StringVarP(&f.rawFile, "rawfile", "r", "", "write the results to `FILE`: CSV if it ends in .csv, else SPICE raw")
	set.BoolVar(&f.ascii, "ascii", false, "write raw files as text")
	set.StringArrayVar(&f.saves, "save", nil, "keep the `SIGNALS`, as a .save card does")
	set.BoolVar(&f.stats, "stats", false, "print the size of the problem, the work done and the time of each phase")
	set.IntVarP(&f.threads, "threads", "j", 0, "use at most `N` threads (default: one per processor)")
	set.StringVarP(&f.logFile, "output", "o", "", "write all text to `FILE`; errors also go to standard error")
	set.StringArrayVarP(&f.defines, "define", "D", nil, "set a variable: `NAME[=VALUE]`, such as ngbehavior=ltpsa")
	set.BoolP("batch", "b", false, "accepted for ngspice's sake: pinch always runs in batch")
	set.BoolVarP(&f.version, "version", "v", false, "print the version")
	set.BoolVarP(&f.help, "help", "h", false, "print this help")
	return set
}

func parseRunFlags(args []string) (*runFlags, error) {
	f := &runFlags{}
	set := f.set()
	if err := set.Parse(args); err != nil {
		return nil, usageError{err}
	}
	if f.decks = set.Args(); f.threads < 0 {
		return nil, usageError{fmt.Errorf("--threads cannot be %d", f.threads)}
	}
	return f, nil
}

func usageText() string { return fmt.Sprintf(usage, new(runFlags).set().FlagUsages()) }

// variables returns what -D sets.
func (f *runFlags) variables() map[string]string {
	variables := map[string]string{}
	for _, define := range f.defines {
		name, value, _ := strings.Cut(define, "=")
		variables[strings.ToLower(name)] = value
	}
	return variables
}
