package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/pinch-sim/pinch/cmd/internal/ngspice"
	"github.com/pinch-sim/pinch/internal/safefile"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/compare"
)

func (c *console) compare(ctx context.Context, args []string) error {
	flags := &compareFlags{}
	set := flags.set()
	done, err := c.parseCommand(set, args, compareUsage)
	if done {
		return err
	}
	if err := flags.check(set); err != nil {
		return usageError{err}
	}
	if set.NArg() == 1 {
		return c.compareDeck(ctx, flags)
	}
	if err := safefile.Check(set.Args(), flags.plot); err != nil {
		return usageError{err}
	}
	var sides [2][]*waveform.Plot
	for k, path := range set.Args() {
		var err error
		if sides[k], err = readResults(path); err != nil {
			return err
		}
	}
	flags.options.Name, flags.options.ReferenceName = set.Arg(0), set.Arg(1)
	return c.judge(compare.Results(sides[0], sides[1], flags.options), flags, "")
}

func (c *console) compareDeck(ctx context.Context, flags *compareFlags) error {
	started := time.Now()
	in := c.readInput(ctx, &flags.run)
	reading := time.Since(started)
	if _, err := in.messages.WriteTo(c.err); in.err != nil || err != nil {
		return cmp.Or(in.err, err)
	}
	if err := in.check(nil, "", flags.plot, flags.netlist); err != nil {
		return err
	}
	program, err := ngspice.Find(flags.program)
	if err != nil {
		return &netlist.Error{Err: err}
	}
	job, err := ngspice.Prepare(in.deck, in.options.Variables["ngbehavior"], in.options.Changes, flags.export)
	if err != nil {
		return err
	}
	for _, omitted := range job.Omitted {
		warnTo(c.err)(omitted)
	}
	if err := writeEncoded(flags.netlist, func(w io.Writer) error { _, err := w.Write(job.Text()); return err }); err != nil {
		return err
	}
	bar, options := newProgress(c.err), in.options
	options.Progress, options.Output, options.Warn, options.ReadOnly = bar.update, nil, warnTo(c.err), true
	started = time.Now()
	simulation, err := solver.New(job.Deck, options)
	if err != nil {
		return err
	}
	ours, err := simulation.Run(ctx)
	ourTime := reading + time.Since(started)
	var theirs []*waveform.Plot
	var theirTime time.Duration
	bar.clear()
	if err == nil {
		if theirs, theirTime, err = job.Run(ctx, program); err != nil && !job.IsExported {
			err = fmt.Errorf("%w\nIf ngspice cannot read the deck as it is written, --export gives it pinch's reading", err)
		}
	}
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted; nothing was compared")
	} else if err != nil {
		return err
	}
	ours = job.Match(ours, theirs)
	flags.options.Name, flags.options.ReferenceName, flags.options.AnyOrder = "pinch", "ngspice", true
	times := fmt.Sprintf("time: pinch %s, ngspice %s\n", waveform.FormatQuantity(ourTime.Seconds(), "s", 3), waveform.FormatQuantity(theirTime.Seconds(), "s", 3))
	return c.judge(compare.Results(ours, theirs, flags.options), flags, times)
}

// judge prints and draws a report. Its error is the verdict.
func (c *console) judge(report *compare.Report, flags *compareFlags, times string) error {
	if err := report.Write(c.out, flags.rows); err != nil {
		return err
	}
	if _, err := io.WriteString(c.out, times); err != nil {
		return err
	}
	verdict := report.Check(flags.tolerance)
	if verdict == nil {
		fmt.Fprintf(c.out, "pass: within %.6g%% in every signal compared (%d)\n", 100*flags.tolerance, len(report.Differences))
	}
	if flags.plot == "" {
		return verdict
	}
	picture, err := report.Picture()
	if err != nil {
		warnTo(c.err)(err)
		return verdict
	}
	return errors.Join(verdict, c.savePicture(picture, flags.plot))
}
