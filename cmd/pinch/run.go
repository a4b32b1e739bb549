package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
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
	case len(flags.decks) > 1:
		return usageError{fmt.Errorf("expected one deck, found %q; to write a file, use -r", flags.decks)}
	case len(flags.decks) == 0 && (len(args) == 0 && !isPiped(c.in) || isTerminal(c.in)):
		return usageError{errors.New("no deck was given")}
	}
	started := time.Now()
	deck, deckErr := c.readDeck(flags)
	inputs := flags.decks
	if deckErr == nil {
		inputs = deck.Files
	}
	if err := checkOutputs(inputs, flags.rawFile, flags.logFile); err != nil {
		return usageError{err}
	}
	return c.withLog(flags.logFile, func(c *console) error {
		if deckErr != nil {
			return deckErr
		}
		return c.simulate(ctx, deck, flags, time.Since(started))
	})
}

func (c *console) readDeck(flags *runFlags) (*netlist.Deck, error) {
	reader := netlist.Reader{Dialect: expr.DialectOf(flags.variables()["ngbehavior"])}
	if len(flags.decks) == 1 && flags.decks[0] != "-" {
		return reader.Load(flags.decks[0])
	}
	text, err := io.ReadAll(c.in)
	if err != nil {
		return nil, err
	}
	return reader.Parse("<stdin>", text)
}

// checkOutputs refuses, before any time is spent, an output that cannot be written or that would replace an input.
func checkOutputs(inputs []string, outputs ...string) error {
	for _, output := range outputs {
		if output == "" {
			continue
		}
		if folder, err := os.Stat(filepath.Dir(output)); err != nil || !folder.IsDir() {
			return fmt.Errorf("cannot write %s: there is no folder %s", output, filepath.Dir(output))
		}
		existing, err := os.Stat(output)
		if err == nil && existing.IsDir() {
			return fmt.Errorf("cannot write %s: it is a folder", output)
		}
		for _, input := range inputs {
			if read, _ := os.Stat(input); filepath.Clean(input) == filepath.Clean(output) || os.SameFile(read, existing) && existing.Mode().IsRegular() {
				return fmt.Errorf("will not write over %s, which this run also uses", output)
			}
		}
		inputs = append(inputs[:len(inputs):len(inputs)], output)
	}
	return nil
}

// withLog runs work with its text sent to a file, if one is named.
func (c *console) withLog(path string, work func(*console) error) error {
	if path == "" {
		return work(c)
	}
	file, err := os.Create(path)
	if err != nil {
		return usageError{err}
	}
	logged := &console{c.in, file, file}
	err = work(logged)
	logged.report(err)
	return errors.Join(err, file.Close())
}

func (c *console) simulate(ctx context.Context, deck *netlist.Deck, flags *runFlags, reading time.Duration) error {
	bar := newProgress(c.err)
	options := solver.Options{
		Threads: flags.threads, Save: flags.saves, TimePhases: flags.stats, Progress: bar.update,
		Warn: func(warning error) { fmt.Fprintln(c.err, "pinch: warning:", warning) },
	}
	if flags.rawFile == "" {
		options.Tables = bar.clearing(c.out)
	}
	simulation, err := solver.New(deck, options)
	if err != nil {
		return err
	}
	if flags.rawFile == "" {
		err = simulation.Stream(ctx, &waveform.Summary{Output: bar.clearing(c.out)})
	} else {
		err = streamToFile(ctx, simulation, flags)
	}
	if flags.stats {
		printStats(c.err, simulation.Stats(), reading)
	}
	return err
}

func streamToFile(ctx context.Context, simulation *solver.Simulation, flags *runFlags) error {
	format, err := waveform.FormatOf(flags.rawFile)
	if err != nil {
		return usageError{err}
	}
	ascii := flags.ascii || simulation.Circuit().Options.ASCII || flags.variables()["filetype"] == "ascii" || os.Getenv("SPICE_ASCIIRAWFILE") == "1"
	if ascii && format == waveform.RawBinary {
		format = waveform.RawASCII
	}
	file := waveform.NewFile(flags.rawFile, format)
	return errors.Join(simulation.Stream(ctx, file), file.Close())
}
