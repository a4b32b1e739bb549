package main

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"
)

const usage = `pinch simulates SPICE decks, with memristors, op-amp summers and neurons built in.

Usage:
  pinch [run] DECK [flags]   run a deck; DECK may be an LTspice schematic, several files, or - for standard input
  pinch cnn IMAGE [flags]    run an image through a cellular neural network; see pinch cnn --help
  pinch compare DECK | A B   hold pinch against ngspice, or one result file against another
  pinch crossbar MATRIX      read or write a crossbar built from a matrix; it has its own --help
  pinch export DECK          print the deck in plain ngspice syntax
  pinch fit DECK [flags]     fit parameters to measurements, or to goals; see pinch fit --help
  pinch models [NAME]        list the built-in models, or one model's parameters
  pinch plot FILE [SIGNAL]   draw results as PNG, SVG or PDF; see pinch plot --help
  pinch sweep DECK [flags]   parameter sweeps and Monte Carlo; see pinch sweep --help

Examples:
  pinch deck.cir             print a summary of the results
  pinch deck.cir -r out.csv  write every point; .npz is for NumPy, and any other extension gives a SPICE raw file

Flags:
%s
Exit status: 0 success, 1 a failed run, 2 bad usage or input, or what a script gives to quit.
`

// runFlags are the flags of a run. The short ones mean what they mean to ngspice.
type runFlags struct {
	rawFile, logFile string
	loadStates       string
	saveStates       string
	defines, saves   []string
	threads          int
	dialect          dialectFlag
	ascii, stats     bool
	help, version    bool
	noInit, server   bool
	autorun, batch   bool
	stepsJoined      bool // see joinsSteps
	writeAnywhere    bool
	libraries        folderList
	decks            []string
	pictures         runPictures
}

func (f *runFlags) set() *pflag.FlagSet {
	set := pflag.NewFlagSet("pinch", pflag.ContinueOnError)
	set.SortFlags = false
	set.SetOutput(io.Discard)
	set.StringVarP(&f.rawFile, "rawfile", "r", "", "write the results to `FILE`: .csv, .npz, or else SPICE raw")
	set.BoolVar(&f.ascii, "ascii", false, "write raw files as text")
	set.StringArrayVar(&f.saves, "save", nil, "keep the `SIGNALS`, as a .save card does")
	f.pictures.addFlags(set)
	set.StringVar(&f.saveStates, "save-states", "", "write the final states of the memristors and synapses to `FILE`")
	set.StringVar(&f.loadStates, "load-states", "", "start them from the states in `FILE`")
	set.BoolVar(&f.stats, "stats", false, "print the size of the problem, the work done and the time of each phase")
	set.IntVarP(&f.threads, "threads", "j", 0, "use at most `N` threads (default: one per processor)")
	set.StringVarP(&f.logFile, "output", "o", "", "write all text to `FILE`; errors also go to standard error")
	f.addDeckFlags(set)
	set.BoolVarP(&f.autorun, "autorun", "a", false, "run the analysis cards even after a script that runs its own")
	set.BoolVarP(&f.server, "server", "s", false, "write the results to standard output, as ngspice does for PySpice")
	set.BoolVar(&f.writeAnywhere, "write-anywhere", false, "let a script write outside the working folder and the deck's")
	set.StringArrayVarP(&f.decks, "circuitfile", "c", nil, "read the deck from `FILE`")
	set.BoolVarP(&f.batch, "batch", "b", false, "accepted for ngspice's sake: pinch always runs in batch")
	set.BoolP("interactive", "i", false, "accepted for ngspice's sake: pinch runs the deck and ends")
	set.BoolP("completion", "q", false, "accepted for ngspice's sake")
	set.StringP("term", "t", "", "a terminal's `TYPE`, accepted for ngspice's sake")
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
	switch f.decks = append(f.decks, set.Args()...); {
	case f.threads < 0:
		return nil, usageError{fmt.Errorf("--threads cannot be %d", f.threads)}
	case f.server && f.rawFile != "":
		return nil, usageError{errors.New("-s writes the results to standard output, so -r cannot go with it")}
	case len(f.decks) > 1 && slices.Contains(f.decks, "-"):
		return nil, usageError{errors.New("standard input cannot be one of several files")}
	}
	if err := checkDeckNames(f.decks); err != nil {
		return nil, usageError{err}
	}
	return f, nil
}

func checkDeckNames(decks []string) error {
	for _, path := range decks[min(1, len(decks)):] {
		if slices.Contains([]string{".raw", ".csv", ".npz"}, strings.ToLower(filepath.Ext(path))) {
			return fmt.Errorf("%s would be read as part of the deck; to write a file, use -r", path)
		}
	}
	return nil
}

func usageText() string { return fmt.Sprintf(usage, new(runFlags).set().FlagUsages()) }

// variables returns what the command line and the environment set for scripts.
func (f *runFlags) variables() map[string]string {
	variables := map[string]string{}
	if f.ascii || os.Getenv("SPICE_ASCIIRAWFILE") == "1" {
		variables["filetype"] = "ascii"
	}
	for _, define := range f.defines {
		name, value, _ := strings.Cut(define, "=")
		variables[strings.ToLower(name)] = value
	}
	return variables
}
