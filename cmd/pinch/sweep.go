package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/sweep"
)

func (c *console) sweep(ctx context.Context, args []string) (err error) {
	f, texts := &sweepFlags{}, &sweepTexts{}
	set := f.set(texts)
	if done, err := c.parseCommand(set, args, sweepUsage); done {
		return err
	} else if err := f.read(set, texts); err != nil {
		return usageError{err}
	}
	if f.job.Shards > 0 {
		if f.job.Command, err = jobCommand(set); err != nil {
			return err
		}
	}
	in := c.readInput(ctx, &f.runFlags)
	if _, err := in.messages.WriteTo(c.err); in.err != nil || err != nil {
		return cmp.Or(in.err, err)
	}
	return c.sweepDeck(ctx, in, f)
}

// runSteps is a plain run of a deck with .step cards.
func (c *console) runSteps(ctx context.Context, in *input, flags *runFlags) error {
	if flags.server || flags.stats || flags.loadStates != "" || flags.saveStates != "" {
		return usageError{errors.New("-s, --stats, --load-states and --save-states cannot go with a deck that has .step")}
	}
	return c.sweepDeck(ctx, in, &sweepFlags{runFlags: *flags})
}

// sweeper is a sweep with the flags that say where its results go.
type sweeper struct {
	*console
	*sweepFlags
	plan        *sweep.Sweep
	bar         *progress
	isTemporary bool // the journal
}

func (c *console) sweepDeck(ctx context.Context, in *input, f *sweepFlags) (err error) {
	s := &sweeper{console: c, sweepFlags: f, bar: newProgress(c.err), isTemporary: f.journal == ""}
	if err := s.prepare(in); err != nil {
		return err
	}
	if s.isTemporary {
		if f.journal, err = os.MkdirTemp("", "pinch-sweep-"); err != nil {
			return err
		}
		defer func() { err = cmp.Or(err, sweep.Discard(f.journal)) }()
	}
	switch err = s.checkJournal(); {
	case err != nil:
	case f.job.Shards > 0:
		err = s.submit(ctx)
	case f.shard.Count > 0:
		var done int
		done, err = s.plan.Run(ctx, f.journal, f.shard)
		fmt.Fprintf(c.err, "pinch: shard %d/%d did %d runs\n", f.shard.Number, f.shard.Count, done)
	case f.merge:
		err = s.finish(nil)
	default:
		err = s.runHere(ctx)
	}
	if errors.Is(err, sweep.ErrOtherSweep) {
		return &netlist.Error{Err: fmt.Errorf("%w; undo that, or start again with --restart", err)}
	}
	return err
}

// prepare plans the sweep, and refuses before any time is spent what would fail at its end.
func (s *sweeper) prepare(in *input) (err error) {
	inputs := in.files
	if s.points != "" {
		if s.spec.Points, err = sweep.ReadPoints(s.points); err != nil {
			return err
		}
		inputs = append(slices.Clip(inputs), s.points)
	}
	if err := checkOutputs(inputs, s.table, s.rawFile, s.logFile, s.pictures.path); err != nil {
		return usageError{err}
	}
	circuit, err := in.deck.Elaborate(in.options.Changes...)
	if err == nil { // otherwise a swept value may mend the deck, and New tells if none does
		s.ascii = s.ascii || circuit.Options.ASCII
	}
	if err := s.preparePicture(err == nil && len(circuit.Measures) > 0); err != nil {
		return usageError{err}
	}
	s.ascii = s.ascii || strings.EqualFold(in.options.Variables["filetype"], "ascii")
	s.spec.Options, s.spec.Version = in.options, version()
	s.spec.Options.Warn, s.spec.Options.Progress = warnTo(s.bar.clearing(s.err)), s.bar.update
	s.spec.Waveforms = s.rawFile != "" || s.pictures.recorder != nil
	if s.spec.Grid > 0 && !s.spec.Waveforms {
		return usageError{errors.New("--grid needs -r")}
	}
	if s.plan, err = sweep.New(in.deck, s.spec); err != nil {
		return netlist.Pos{}.Wrap(err)
	}
	for _, limit := range s.limits {
		if !s.plan.MayGive(limit.Name) {
			return usageError{fmt.Errorf("--limit: the deck has no measurement %s", limit.Name)}
		}
	}
	return nil
}

// checkJournal lets no earlier sweep's runs be used or lost unless the user says so.
func (s *sweeper) checkJournal() error {
	switch shards, err := sweep.Shards(s.journal); {
	case err != nil:
		return usageError{err}
	case s.restart:
		return sweep.Discard(s.journal)
	case len(shards) > 0 && !s.resume && !s.merge && s.shard.Count == 0:
		return usageError{fmt.Errorf("%s holds the runs of an earlier sweep; add --resume to keep them, or --restart to discard them", s.journal)}
	}
	return nil
}

func (s *sweeper) runHere(ctx context.Context) error {
	done, err := s.plan.Run(ctx, s.journal, sweep.Shard{})
	s.bar.clear()
	if err == nil && done < s.plan.Runs() {
		fmt.Fprintf(s.err, "pinch: resumed: %d runs had finished, and %d were done now\n", s.plan.Runs()-done, done)
	}
	if err == nil || s.isTemporary && errors.Is(err, context.Canceled) {
		return s.finish(err)
	} else if !s.isTemporary && (done > 0 || ctx.Err() != nil) {
		s.tellOfJournal()
	}
	return err
}

func (s *sweeper) tellOfJournal() {
	fmt.Fprintf(s.err, "pinch: the finished runs are in %s; add --resume to go on from them\n", s.journal)
}

func (s *sweeper) submit(ctx context.Context) error {
	earlier, err := s.plan.Collect(s.journal) // what no task could go on from is refused here
	if err != nil {
		return err
	} else if err := earlier.Close(); err != nil {
		return err
	}
	s.job.Shards = min(s.job.Shards, s.plan.Runs())
	if s.dryRun {
		array, merge, err := s.job.Write()
		if err == nil {
			_, err = fmt.Fprintf(s.out, "%s\n%s\n", array, merge)
		}
		return err
	}
	array, merge, err := s.job.Submit(ctx, s.wait)
	switch {
	case array == "":
	case merge == "":
		fmt.Fprintf(s.err, "pinch: Slurm has the array as job %s; once it ends, run this with --merge in place of --slurm\n", array)
	default:
		fmt.Fprintf(s.err, "pinch: submitted %d runs as job %s with %d tasks, and their merge as job %s, which reports to %s\n",
			s.plan.Runs(), array, s.job.Shards, merge, s.job.MergeLog())
	}
	log, _ := os.ReadFile(s.job.MergeLog())
	if s.wait && merge != "" {
		fmt.Fprintf(s.out, "%s", log)
	}
	return err
}
