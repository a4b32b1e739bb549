package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/pinch-sim/pinch/internal/safefile"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

func (c *console) run(ctx context.Context, args []string) error {
	flags, err := parseRunFlags(args)
	switch {
	case err != nil:
		return err
	case flags.help:
		_, err = fmt.Fprint(c.out, usageText())
		return err
	case flags.version:
		_, err = fmt.Fprintln(c.out, "pinch", version())
		return err
	case len(flags.decks) == 0 && (len(args) == 0 && !isPiped(c.in) || isTerminal(c.in)):
		return usageError{errors.New("no deck was given")}
	}
	started := time.Now()
	in := c.readInput(ctx, flags)
	if err := flags.checkOutputs(in); err != nil {
		return err
	}
	ctx = guardLoads(ctx, flags.rawFile, flags.saveStates, flags.pictures.path)
	in.options.Protected = append(in.files, flags.logFile, flags.loadStates)
	flags.stepsJoined = flags.joinsSteps(in.deck)
	results := c.out
	if flags.server {
		c = &console{c.in, c.err, c.err}
	}
	return c.withLog(flags.logFile, func(c *console) error {
		if flags.stepsJoined {
			fmt.Fprintln(c.out, "Circuit:", in.deck.Title)
		}
		if _, err := in.messages.WriteTo(c.err); in.err != nil || err != nil {
			return cmp.Or(in.err, err)
		}
		err := c.simulate(ctx, in, flags, results, time.Since(started))
		return cmp.Or(guardsRefusal(ctx), err)
	})
}

// checkOutputs lets the states be saved over those loaded, but no other file be written over either.
func (f *runFlags) checkOutputs(in *input) error {
	if safefile.IsAmong(f.saveStates, []string{f.loadStates}) {
		return in.check([]string{f.loadStates}, f.rawFile, f.logFile, f.pictures.path)
	}
	return in.check([]string{f.loadStates}, f.rawFile, f.logFile, f.pictures.path, f.saveStates)
}

// withLog runs work with its text sent to a file, if one is named.
func (c *console) withLog(path string, work func(*console) error) error {
	if path == "" {
		return work(c)
	}
	file, err := safefile.Open(path, safefile.Log)
	if err != nil {
		return usageError{err}
	}
	logged := &console{c.in, file.File, file.File}
	err = work(logged)
	logged.report(err)
	return errors.Join(err, file.Finish(nil))
}

func (c *console) simulate(ctx context.Context, in *input, flags *runFlags, results io.Writer, reading time.Duration) error {
	if in.deck.HasSteps() {
		return c.runSteps(ctx, in, flags)
	}
	bar, options := newProgress(c.err), in.options
	options.Progress, options.Output, options.Warn = bar.update, bar.clearing(c.out), warnTo(c.err)
	if flags.server {
		options.Warn = serverWarnings(c.err)
	} else if flags.rawFile == "" {
		options.Tables = options.Output
	}
	var err error
	if options.Memory, err = flags.memory(); err != nil {
		return err
	}
	if err := flags.pictures.prepare(c, in, &options, flags.rawFile, flags.saveStates, flags.logFile, flags.loadStates); err != nil {
		return err
	}
	simulation, err := solver.New(in.deck, options)
	if err != nil {
		return err
	}
	switch {
	case flags.server:
		err = c.serve(ctx, simulation, flags, in.deck.Title, results)
	case flags.rawFile != "":
		err = streamToFile(ctx, simulation, flags, func(format waveform.Format) *waveform.File { return waveform.NewFile(flags.rawFile, format) })
	case flags.autorun || flags.pictures.recorder != nil:
		err = simulation.Stream(ctx, flags.pictures.beside(&waveform.Summary{Output: options.Output}))
	default:
		err = simulation.Summarize(ctx)
	}
	if err := guardsRefusal(ctx); err != nil {
		return err
	}
	if err == nil && flags.saveStates != "" {
		err = saveStates(simulation, flags.saveStates)
	}
	if flags.stats {
		printStats(c.err, simulation.Stats(), reading)
	}
	return flags.pictures.finish(c, err)
}

func warnTo(w io.Writer) func(error) {
	return func(warning error) { fmt.Fprintln(w, "pinch: warning:", warning) }
}
