package main

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/internal/fit"
	"github.com/pinch-sim/pinch/internal/pageflags"
)

const fitUsage = `pinch fit adjusts parameters until a deck matches measurements, and says how well they are determined.

Usage:
  pinch fit DECK --data FILE --param NAME=LOW:HIGH ...        match the file's columns, which are named as signals
  pinch fit DECK --goal MEAS=VALUE --param NAME=LOW:HIGH ...  aim .meas results

Examples:
  pinch fit cell.cir --data loop.csv --param 'mem[ron]=10:10k' --param 'mem[roff]=1k:1meg' --plot fit.png
  pinch fit cell.cir --data iv.csv --drive v1 --dwell 10m --log --param 'mem[ap]=1:100k' --out mem.lib
  pinch fit rc.cir --goal delay=1m --param r=100:100k

Flags:
%s
Exit status: 0 success, 1 no run succeeded or a goal is missed, 2 bad usage or input.
`

// mostStarts keeps a slip of the finger from filling the memory.
const mostStarts = 10_000

type fitFlags struct {
	runFlags // those that say how a deck is read
	spec     fit.Spec

	params, goals, columns, drives []string
	compliance                     string
	table, cards, picture          string
	page                           pageflags.Flags
}

func (f *fitFlags) set() *pflag.FlagSet {
	set := newCommandFlags("pinch fit")
	set.StringArrayVarP(&f.params, "param", "p", nil, "adjust `NAME=LOW:HIGH`, named as in a sweep: r, r1, n1[x0] or mem[ron]")
	set.StringArrayVar(&f.spec.Files, "data", nil, "match the table in `FILE`; may be repeated")
	set.StringArrayVar(&f.goals, "goal", nil, "aim at `MEAS=VALUE`, or MEAS=VALUE:TOLERANCE (default: 1 %), instead of data")
	set.StringArrayVar(&f.drives, "drive", nil, "make `SOURCE` follow the table's voltage, or give SOURCE=COLUMN")
	set.StringArrayVar(&f.columns, "column", nil, "compare `SIGNAL=COLUMN`, or say time=COLUMN; a column has a name or a number")
	set.Var((*spiceNumber)(&f.spec.Dwell), "dwell", "the `TIME` from row to row, for a table without times")
	set.StringVar(&f.compliance, "compliance", "", "limit the drive to `AMPS`, or AMPS:AMPS for positive and negative voltages")
	set.BoolVar(&f.spec.Log, "log", false, "compare on a log scale, so that small values count as much as large ones")
	set.BoolVar(&f.spec.Abs, "abs", false, "compare magnitudes")
	set.StringVar(&f.cards, "out", "", "write the fitted .model and .param lines to `FILE`, for .include")
	set.StringVar(&f.table, "table", "", "write each parameter's name, value and error to `FILE` as CSV")
	set.StringVar(&f.picture, "plot", "", "draw the data and the fit to `FILE`: .png, .svg or .pdf")
	f.page.Add(set, "plot-")
	set.IntVar(&f.spec.Starts, "starts", 0, "search from `N` starts, the deck's values first (default: 8 to 80, as needed)")
	set.Uint64Var(&f.spec.Seed, "seed", 1, "choose the other starts by the seed `N`")
	set.IntVarP(&f.threads, "threads", "j", 0, "do `N` runs at a time (default: one per processor)")
	f.addDeckFlags(set)
	return set
}

// parseEach reads the values of a flag that may be repeated.
func parseEach[T any](flag string, texts []string, parse func(string) (T, error)) (values []T, err error) {
	for _, text := range texts {
		value, err := parse(text)
		if err != nil {
			return nil, fmt.Errorf("--%s %.60s: %w", flag, text, err)
		}
		values = append(values, value)
	}
	return values, nil
}

func (f *fitFlags) read(set *pflag.FlagSet) error {
	var errs [5]error
	f.spec.Parameters, errs[0] = parseEach("param", f.params, fit.ParseParameter)
	f.spec.Goals, errs[1] = parseEach("goal", f.goals, fit.ParseGoal)
	f.spec.Columns, errs[2] = parseEach("column", f.columns, fit.ParseColumn)
	f.spec.Drives, errs[3] = parseEach("drive", f.drives, fit.ParseDrive)
	if set.Changed("compliance") {
		f.spec.Compliance, errs[4] = fit.ParseCompliance(f.compliance)
	}
	f.decks = set.Args()
	isTable := func(path string) bool {
		return slices.Contains([]string{".csv", ".raw", ".npz", ".dat"}, strings.ToLower(filepath.Ext(path)))
	}
	switch {
	case len(f.decks) == 0:
		return errors.New("fit needs a deck")
	case slices.ContainsFunc(f.decks, isTable):
		return fmt.Errorf("%s would be read as a deck; give each data file its own --data", f.decks[slices.IndexFunc(f.decks, isTable)])
	case len(f.decks) > 1 && slices.Contains(f.decks, "-"):
		return errors.New("standard input cannot be one of several files")
	case set.Changed("dwell") && !(f.spec.Dwell > 0):
		return errors.New("--dwell must be positive")
	case set.Changed("starts") && (f.spec.Starts < 1 || f.spec.Starts > mostStarts):
		return fmt.Errorf("--starts must be from 1 to %d", mostStarts)
	case f.threads < 0:
		return fmt.Errorf("--threads cannot be %d", f.threads)
	case f.picture == "" && f.page.AreGiven():
		return errors.New("the flags that start with --plot- need --plot")
	case f.picture != "" && f.goals != nil:
		return errors.New("--plot draws data, so it cannot go with --goal")
	}
	return errors.Join(errors.Join(errs[:]...), checkPictureName(f.picture))
}
