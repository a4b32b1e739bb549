package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/spf13/pflag"
)

const exportUsage = `Usage: pinch export DECK [flags]

Prints the deck in plain ngspice syntax, with built-in devices as behavioural subcircuits.

Flags:
%s`

func (c *console) export(ctx context.Context, args []string) error {
	flags, set := &runFlags{}, pflag.NewFlagSet("export", pflag.ContinueOnError)
	set.SetOutput(io.Discard)
	flags.addDeckFlags(set)
	asDrawn := set.Bool("as-drawn", false, "print a schematic's netlist as LTspice would write it, with its hierarchy and directives")
	switch err := set.Parse(args); {
	case errors.Is(err, pflag.ErrHelp):
		_, err = fmt.Fprintf(c.out, exportUsage, set.FlagUsages())
		return err
	case err != nil:
		return usageError{err}
	case set.NArg() == 0:
		return usageError{errors.New("export needs a deck")}
	}
	flags.decks = set.Args()
	in := c.readInput(ctx, flags)
	if _, err := in.messages.WriteTo(c.err); in.err != nil || err != nil {
		return cmp.Or(in.err, err)
	}
	for _, warning := range in.deck.Warnings {
		warnTo(c.err)(warning)
	}
	if *asDrawn {
		return c.printDrawn(in.deck)
	}
	if in.deck.HasSteps() {
		warnTo(c.err)(errors.New("ngspice has no .step, so the deck is exported once, with its own values"))
	}
	err := devices.Export(c.out, in.deck)
	if err != nil && in.deck.SchematicNetlist() != "" && builds(in.deck) {
		warnTo(c.err)(fmt.Errorf("%w\nThe netlist is printed as LTspice would write it instead", err))
		return c.printDrawn(in.deck)
	}
	return err
}

// builds tells a sound circuit that ngspice has no words for from a faulty one.
func builds(deck *netlist.Deck) bool {
	circuit, err := deck.Elaborate()
	if err == nil {
		_, err = devices.Build(circuit, circuit.Saves)
	}
	return err == nil
}

func (c *console) printDrawn(deck *netlist.Deck) error {
	text := deck.SchematicNetlist()
	if text == "" {
		return usageError{errors.New("--as-drawn needs an LTspice schematic")}
	}
	_, err := io.WriteString(c.out, text)
	return err
}
