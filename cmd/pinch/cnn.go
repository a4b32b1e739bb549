package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"text/tabwriter"

	"github.com/pinch-sim/pinch/circuits/cnn"
	"github.com/pinch-sim/pinch/internal/safefile"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

func (c *console) cnn(ctx context.Context, args []string) error {
	flags := &cnnFlags{}
	set := flags.set()
	if err := set.Parse(args); err != nil {
		return usageError{err}
	}
	if flags.help {
		_, err := fmt.Fprintf(c.out, cnnUsage, set.FlagUsages())
		return err
	}
	if err := flags.check(set); err != nil {
		return usageError{err}
	}
	network, err := c.newNetwork(flags)
	if err != nil {
		return &netlist.Error{Err: err}
	}
	results, err := network.Run(ctx)
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted; no file was written")
	} else if err != nil {
		return err
	}
	if err := flags.writeFiles(results); err != nil {
		return err
	}
	if flags.stats {
		printCNNStats(c.err, results)
	}
	return c.describeResults(results)
}

func (c *console) newNetwork(flags *cnnFlags) (*cnn.Network, error) {
	templates, err := flags.templates()
	if err != nil {
		return nil, err
	}
	input, err := c.readImage(flags.image)
	if err != nil {
		return nil, err
	}
	options := flags.options
	options.Solver = solver.Options{Threads: flags.threads, TimePhases: flags.stats, Progress: newProgress(c.err).update, Warn: warnTo(c.err)}
	return cnn.New(input, templates, options)
}

func (c *console) readImage(path string) (*cnn.Image, error) {
	if path == "-" {
		return cnn.ReadImage(c.in)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	image, err := cnn.ReadImage(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return image, nil
}

func (f *cnnFlags) writeFiles(results []cnn.Result) error {
	last := results[len(results)-1]
	output := last.Output
	if f.threshold {
		output = output.Threshold()
	}
	writeOutput := output.WritePNG
	if hasExtension(f.out, ".pgm") {
		writeOutput = output.WritePGM
	}
	return errors.Join(
		writeEncoded(f.out, writeOutput),
		writeEncoded(f.gif, func(w io.Writer) error { return cnn.WriteGIF(w, results) }),
		writeEncoded(f.netlist, func(w io.Writer) error { _, err := w.Write(last.Deck); return err }),
	)
}

// writeEncoded writes a file, if one is named.
func writeEncoded(path string, encode func(io.Writer) error) error {
	if path == "" {
		return nil
	}
	return safefile.Write(path, encode)
}

func (c *console) describeResults(results []cnn.Result) error {
	table := tabwriter.NewWriter(c.out, 0, 0, 2, ' ', 0)
	for _, result := range results {
		fmt.Fprintf(table, "%s: %d x %d cells, %d end black\n", result.Template.Name, result.State.Width, result.State.Height, result.State.CountBlack())
		if result.Unsettled > 0 {
			fmt.Fprintf(table, "  cells still changing: %d; a longer --time lets them go on\n", result.Unsettled)
		}
		if len(result.Weights) > 0 {
			fmt.Fprintln(table, "  weight\tasked\tprogrammed\tsiemens\tpulses")
		}
		for _, w := range result.Weights {
			note := ""
			if w.Between {
				note = " (between two levels)"
			}
			fmt.Fprintf(table, "  %s\t%g\t%.6g\t%.6g\t%d%s\n", w.Matrix, w.Asked, w.Programmed, w.Conductance, w.Pulses, note)
		}
	}
	return table.Flush()
}

func printCNNStats(w io.Writer, results []cnn.Result) {
	for _, result := range results {
		fmt.Fprintf(w, "template        %s\n", result.Template.Name)
		printStats(w, result.Stats, result.Elapsed-result.Stats.Setup-result.Stats.Analysis)
	}
}
