package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/pinch-sim/pinch/internal/ngspice"
	"github.com/pinch-sim/pinch/internal/safefile"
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
	bar := newProgress(c.err)
	in.options.Progress, in.options.Warn = bar.update, warnTo(c.err)
	comparison := ngspice.Comparison{
		Deck: in.deck, Solver: in.options, Options: flags.options, Program: flags.program, Export: flags.export, Simulated: bar.clear,
		Prepared: func(text []byte) error {
			return writeEncoded(flags.netlist, func(w io.Writer) error { _, err := w.Write(text); return err })
		},
	}
	outcome, err := comparison.Run(ctx)
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted; nothing was compared")
	} else if err != nil {
		return err
	}
	seconds := func(d time.Duration) string { return waveform.FormatQuantity(d.Seconds(), "s", 3) }
	return c.judge(outcome.Report, flags, fmt.Sprintf("time: pinch %s, ngspice %s\n", seconds(reading+outcome.OurTime), seconds(outcome.TheirTime)))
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
	return errors.Join(verdict, c.savePicture(flags.page.Fit(picture), flags.plot))
}
