package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pinch-sim/pinch/internal/sweepjob"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/sweep"
)

const sweepUsage = `pinch sweep runs a deck many times, and makes a table of its measurements with one row a run.

Usage:
  pinch sweep DECK [flags]   all combinations of the deck's .step cards, --param, --points and --samples

Examples:
  pinch sweep rc.cir --param r=1k:10k:1k --param c=1u,2u --table out.csv --plot out.png
  pinch sweep rc.cir --param 'mem[ron]=dec:10:10k:5' -r runs.npz --grid 1u
  pinch sweep rc.cir --samples 400 --seed 5 --limit delay=:1.1m --table out.csv
  pinch sweep rc.cir --samples 100000 --table out.csv --slurm 50 --sbatch=--time=30

Flags:
%s
Exit status: 0 success, 1 some run failed or the sweep is not finished, 2 bad usage or input.
`

type sweepFlags struct {
	runFlags // those that a plain run has too
	spec     sweep.Spec
	limits   []sweep.Limit

	points, table, journal string
	resume, restart, merge bool
	shard                  sweep.Shard

	job sweepjob.Cluster
}

// sweepTexts are the flags that are read once all have been given.
type sweepTexts struct {
	params, limits []string
	shard          string
	seed           int64
}

func (f *sweepFlags) set(texts *sweepTexts) *pflag.FlagSet {
	set := newCommandFlags("pinch sweep")
	set.StringArrayVarP(&texts.params, "param", "p", nil, "sweep `NAME=VALUES`: 1u,2u or START:STOP:STEP or dec:START:STOP:POINTS")
	set.StringVar(&f.points, "points", "", "run each row of the CSV `FILE`, whose first row has the names")
	set.IntVar(&f.spec.Samples, "samples", 0, "draw `N` Monte Carlo samples at each point")
	set.IntVar(&f.spec.Sample, "sample", 0, "run only sample `N`")
	set.Int64Var(&texts.seed, "seed", 0, "seed the random functions with `N` (default: .options seed, or 1)")
	set.StringArrayVar(&texts.limits, "limit", nil, "count the runs with `NAME=LOW:HIGH` for the yield; an end may be left out")
	set.StringVar(&f.table, "table", "", "write the table to `FILE` as CSV (default: standard output)")
	set.StringVarP(&f.rawFile, "rawfile", "r", "", "write the waveforms of all runs to `FILE`: .npz, .csv, or else SPICE raw")
	set.Var((*spiceNumber)(&f.spec.Grid), "grid", "put all transients on one grid of this time `STEP`")
	set.StringArrayVar(&f.saves, "save", nil, "keep the `SIGNALS`, as a .save card does")
	set.BoolVar(&f.ascii, "ascii", false, "write raw files as text")
	f.pictures.addFlags(set)
	set.Lookup("plot").Usage = "draw the table, or else the waveforms of all runs, to `FILE`: .png, .svg or .pdf"
	set.IntVarP(&f.threads, "threads", "j", 0, "do `N` runs at a time (default: one per processor)")
	set.BoolVar(&f.resume, "resume", false, "go on with an unfinished sweep")
	set.BoolVar(&f.restart, "restart", false, "discard an unfinished sweep")
	set.StringVar(&f.journal, "journal", "", "keep finished runs in `FOLDER` (default: the name of --table or -r, with .journal)")
	set.IntVar(&f.job.Shards, "slurm", 0, "submit the sweep to Slurm as an array of `N` tasks, and a job that merges them")
	set.StringArrayVar(&f.job.Options, "sbatch", nil, "give sbatch the `OPTION`, as in --sbatch=--partition=short")
	set.BoolVar(&f.job.Wait, "wait", false, "wait for the jobs to end")
	set.BoolVar(&f.job.DryRun, "dry-run", false, "write the job scripts, and do not submit them")
	set.StringVar(&texts.shard, "shard", "", "do only part `K/N` of the runs, into the journal")
	set.BoolVar(&f.merge, "merge", false, "write the results from the shards in the journal, or name those missing")
	f.addDeckFlags(set)
	return set
}

func (f *sweepFlags) read(set *pflag.FlagSet, texts *sweepTexts) error {
	for _, text := range texts.params {
		step, err := netlist.ParseStep(text)
		f.spec.Steps = append(f.spec.Steps, step)
		if err != nil {
			return fmt.Errorf("--param %.60s: %w", text, err)
		}
	}
	for _, text := range texts.limits {
		limit, err := sweep.ParseLimit(text)
		f.limits = append(f.limits, limit)
		if err != nil {
			return fmt.Errorf("--limit %.60s: %w", text, err)
		}
	}
	if set.Changed("seed") {
		f.spec.Seed = &texts.seed
	}
	s := &f.shard
	if set.Changed("shard") {
		if _, err := fmt.Sscanf(texts.shard+"\n", "%d/%d\n", &s.Number, &s.Count); err != nil || s.Number < 1 || s.Number > s.Count || s.Count > sweep.MaxShards {
			return fmt.Errorf("--shard needs K/N, with K from 1 to N and N at most %d", sweep.MaxShards)
		}
	}
	for _, name := range []string{"samples", "sample", "slurm", "grid", "threads"} {
		value := set.Lookup(name).Value.String()
		if set.Changed(name) && (value[0] == '-' || value == "0" && name != "threads") {
			return fmt.Errorf("--%s cannot be %s", name, value)
		}
	}
	f.journal = cmp.Or(f.journal, sweepjob.JournalBeside(cmp.Or(f.table, f.rawFile)))
	f.decks, f.job.CPUs = set.Args(), f.threads
	return f.check(set)
}

func (f *sweepFlags) check(set *pflag.FlagSet) error {
	given := func(names ...string) []string {
		return slices.DeleteFunc(names, func(name string) bool { return !set.Changed(name) })
	}
	for _, exclusive := range [][]string{given("slurm", "shard", "merge"), given("restart", "resume"), given("restart", "shard", "merge"), given("wait", "dry-run")} {
		if len(exclusive) > 1 {
			return fmt.Errorf("--%s cannot go with --%s", exclusive[0], exclusive[1])
		}
	}
	switch stored, cluster := given("slurm", "shard", "merge", "resume"), given("sbatch", "wait", "dry-run"); {
	case len(f.decks) == 0:
		return errors.New("sweep needs a deck")
	case len(stored) > 0 && f.journal == "":
		return fmt.Errorf("--%s needs a journal, so give --table, -r or --journal", stored[0])
	case len(cluster) > 0 && f.job.Shards == 0:
		return fmt.Errorf("--%s needs --slurm", cluster[0])
	case f.job.Shards > sweep.MaxShards:
		return fmt.Errorf("--slurm can be at most %d", sweep.MaxShards)
	case slices.Contains(f.decks, "-") && (f.job.Shards > 0 || len(f.decks) > 1):
		return errors.New("standard input cannot be one of several files, or be sent to Slurm")
	}
	return checkDeckNames(f.decks)
}

// jobCommand returns the command line without what concerns only its submission.
func jobCommand(set *pflag.FlagSet) ([]string, error) {
	program, err := os.Executable()
	command := []string{program, "sweep"}
	for _, deck := range set.Args() {
		if strings.HasPrefix(deck, "-") {
			deck = "./" + deck
		}
		command = append(command, deck)
	}
	set.Visit(func(flag *pflag.Flag) {
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			if !slices.Contains([]string{"slurm", "sbatch", "wait", "dry-run", "threads", "resume", "restart"}, flag.Name) {
				command = append(command, "--"+flag.Name+"="+value)
			}
		}
	})
	return command, err
}
