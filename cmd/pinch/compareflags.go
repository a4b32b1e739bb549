package main

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/internal/pageflags"
	"github.com/pinch-sim/pinch/waveform/compare"
)

const compareUsage = `pinch compare holds results against a reference, and prints the worst signals first.

Usage:
  pinch compare DECK [flags]   run a deck in pinch and in ngspice
  pinch compare A B [flags]    two result files of pinch, ngspice, LTspice or Xyce; B is the reference

Examples:
  pinch compare deck.cir --tolerance 0.1%% --plot overlay.png
  pinch compare pinch.raw ltspice.raw --ignore 'i(*)'

Flags:
%s
An error is the RMS difference as a part of the reference's swing or, outside a transient, its peak.
Exit status: 0 agreement, 1 a difference or a failed run, 2 bad usage or input.
`

type compareFlags struct {
	options                compare.Options
	run                    runFlags
	tolerance              float64
	limit                  string
	plot, program, netlist string
	page                   pageflags.Flags
	rows                   int
	export                 bool
}

func (f *compareFlags) set() *pflag.FlagSet {
	set := newCommandFlags("pinch compare")
	set.StringVarP(&f.limit, "tolerance", "t", "1%", "the largest `ERROR` that passes, as 0.5% or 0.005")
	set.StringArrayVar(&f.options.Signals, "signals", nil, "compare only the `SIGNALS`, in which * and ? are wildcards")
	set.StringArrayVar(&f.options.Ignore, "ignore", nil, "leave out the `SIGNALS`")
	set.IntVar(&f.rows, "rows", 20, "list the worst `N` signals, or all for 0")
	set.StringVar(&f.plot, "plot", "", "draw the worst signals and their differences to `FILE`, a .png, .svg or .pdf")
	f.page.Add(set, "plot-")
	set.StringVar(&f.program, "ngspice", "", "run `PROGRAM` (default: $NGSPICE, or ngspice on the PATH)")
	set.BoolVar(&f.export, "export", false, "give ngspice the deck of pinch export, even without built-in devices")
	set.StringVar(&f.netlist, "netlist", "", "write the deck that ngspice is given to `FILE`")
	f.run.addDeckFlags(set)
	set.IntVarP(&f.run.threads, "threads", "j", 0, "let pinch use at most `N` threads (default: one per processor)")
	return set
}

func (f *compareFlags) check(set *pflag.FlagSet) (err error) {
	deckFlags := []string{"ngspice", "export", "netlist", "dialect", "define", "no-spiceinit", "threads"}
	switch k := slices.IndexFunc(deckFlags, set.Changed); {
	case set.NArg() < 1 || set.NArg() > 2:
		return fmt.Errorf("compare takes a deck or two result files, not %d files", set.NArg())
	case set.NArg() == 2 && k >= 0:
		return fmt.Errorf("--%s has no use in comparing two result files", deckFlags[k])
	case set.NArg() == 1 && slices.ContainsFunc([]string{".raw", ".csv", ".npz", ".prn"}, func(e string) bool { return hasExtension(set.Arg(0), e) }):
		return fmt.Errorf("%s holds results, so it needs a second file to be compared with", set.Arg(0))
	case f.plot == "" && f.page.AreGiven():
		return errPlotFlagsAlone
	case f.rows < 0 || f.run.threads < 0:
		return errors.New("--rows and --threads cannot be negative")
	}
	number, isPercent := strings.CutSuffix(f.limit, "%")
	f.tolerance, err = strconv.ParseFloat(strings.TrimSpace(number), 64)
	if isPercent {
		f.tolerance /= 100
	}
	if err != nil || !(f.tolerance >= 0 && (f.tolerance < 1 || isPercent && f.tolerance < 1e300)) {
		return fmt.Errorf("--tolerance is a percentage such as 2%%, or a part below 1 such as 0.02, not %q", f.limit)
	}
	f.run.decks, f.options.Signals, f.options.Ignore = set.Args(), splitSignals(f.options.Signals), splitSignals(f.options.Ignore)
	return checkPictureName(f.plot)
}
