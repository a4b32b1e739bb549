package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/pinch-sim/pinch/internal/fit"
	"github.com/pinch-sim/pinch/internal/safefile"
)

func (c *console) fit(ctx context.Context, args []string) error {
	f := &fitFlags{}
	set := f.set()
	done, err := c.parseCommand(set, args, fitUsage)
	if done {
		return err
	} else if err := f.read(set); err != nil {
		return usageError{err}
	}
	in := c.readInput(ctx, &f.runFlags)
	if _, err := in.messages.WriteTo(c.err); in.err != nil || err != nil {
		return cmp.Or(in.err, err)
	}
	outputs := []string{f.table, f.cards, f.picture}
	if err := in.check(f.spec.Files, "", outputs...); err != nil {
		return err
	}
	ctx, bar := guardLoads(ctx, outputs...), newProgress(c.err)
	f.spec.Options = in.options
	f.spec.Options.Warn, f.spec.Options.Progress = warnTo(bar.clearing(c.err)), bar.update
	result, err := fit.Run(ctx, in.deck, f.spec)
	bar.clear()
	if err := cmp.Or(guardsRefusal(ctx), err); err != nil {
		return err
	}
	return c.writeFit(result, f)
}

// writeFit tries every output, since each may be all that is left of a long fit.
func (c *console) writeFit(result *fit.Result, f *fitFlags) error {
	errs := []error{result.Summarize(c.out)}
	if f.table != "" {
		errs = append(errs, safefile.Write(f.table, result.WriteTable))
	}
	if f.cards != "" {
		errs = append(errs, safefile.Write(f.cards, result.WriteCards))
	}
	if f.picture != "" {
		errs = append(errs, c.savePicture(f.page.Fit(result.Picture()), f.picture))
	}
	if result.Missed != nil {
		errs = append(errs, fmt.Errorf("no values were found that meet the goal for %s; those given come closest", strings.Join(result.Missed, ", ")))
	}
	return errors.Join(errs...)
}
