package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/pinch-sim/pinch/internal/sweepjob"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/sweep"
)

func (c *console) sweep(ctx context.Context, args []string) (err error) {
	f, texts := &sweepFlags{}, &sweepTexts{}
	set := f.set(texts)
	done, err := c.parseCommand(set, args, sweepUsage)
	if done {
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
	plan *sweep.Sweep
	bar  *progress
}

func (c *console) sweepDeck(ctx context.Context, in *input, f *sweepFlags) (err error) {
	s := &sweeper{console: c, sweepFlags: f, bar: newProgress(c.err)}
	if err := s.prepare(in); err != nil {
		return err
	}
	outputs := []string{f.table, f.rawFile, f.pictures.path}
	ctx = guardLoads(ctx, outputs...)
	job := sweepjob.Job{
		Sweep: s.plan, Journal: f.journal, Resume: f.resume, Restart: f.restart, Outputs: outputs, Messages: s.bar.clearing(c.err),
		Write: func(results *sweep.Results) error { return s.writeResults(ctx, results) },
	}
	switch {
	case f.job.Shards > 0:
		err = job.Submit(ctx, f.job, c.out)
	case f.shard.Count > 0:
		err = job.RunShard(ctx, f.shard)
	case f.merge:
		err = job.Merge()
	default:
		err = job.Run(ctx)
	}
	s.bar.clear()
	switch {
	case errors.Is(err, sweep.ErrOtherSweep):
		return &netlist.Error{Err: fmt.Errorf("%w; undo that, or start again with --restart", err)}
	case errors.Is(err, sweepjob.ErrEarlierRuns):
		return usageError{fmt.Errorf("%w; add --resume to keep them, or --restart to discard them", err)}
	}
	return cmp.Or(guardsRefusal(ctx), err)
}

// prepare plans the sweep, and refuses before any time is spent what would fail at its end.
func (s *sweeper) prepare(in *input) (err error) {
	if s.points != "" {
		if s.spec.Points, err = sweep.ReadPoints(s.points); err != nil {
			return err
		}
	}
	if err := in.check([]string{s.points}, "", s.table, s.rawFile, s.logFile, s.pictures.path); err != nil {
		return err
	}
	if _, err := sweep.Shards(s.journal); err != nil {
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
