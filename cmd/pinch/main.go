// Pinch is a SPICE circuit simulator for memristive circuits.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// The exit statuses.
const (
	success  = 0
	failure  = 1 // a run failed or was interrupted
	badInput = 2 // the command line or the deck is at fault
)

// console is where a command reads and writes.
type console struct {
	in       io.Reader
	out, err io.Writer
}

// usageError is a fault in the command line.
type usageError struct{ error }

func main() {
	tuneMemory(os.Args[1:])
	endings := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		endings = append(endings, syscall.SIGHUP)
	}
	ctx, _ := signal.NotifyContext(context.Background(), endings...)
	// A second Ctrl-C ends the program at once. A terminal that closes may send SIGHUP twice.
	context.AfterFunc(ctx, func() { signal.Reset(os.Interrupt, syscall.SIGTERM) })
	c := &console{os.Stdin, os.Stdout, os.Stderr}
	os.Exit(c.report(c.dispatch(ctx, os.Args[1:])))
}

func (c *console) dispatch(ctx context.Context, args []string) error {
	if len(args) > 0 {
		switch args[0] {
		case "run":
			return c.run(ctx, args[1:])
		case "crossbar":
			return c.crossbar(ctx, args[1:])
		case "export":
			return c.export(ctx, args[1:])
		case "cnn":
			return c.cnn(ctx, args[1:])
		case "compare":
			return c.compare(ctx, args[1:])
		case "plot":
			return c.plot(args[1:])
		case "sweep":
			return c.sweep(ctx, args[1:])
		case "fit":
			return c.fit(ctx, args[1:])
		case "models":
			return c.models(args[1:])
		case "help":
			return c.run(ctx, []string{"--help"})
		}
	}
	return c.run(ctx, args)
}

// report prints err and returns the exit status for it.
func (c *console) report(err error) int {
	_, isUsage := errors.AsType[usageError](err)
	_, isInput := errors.AsType[*netlist.Error](err)
	exit, hasQuit := errors.AsType[*solver.ExitError](err)
	switch {
	case err == nil:
		return success
	case hasQuit:
		fmt.Fprintln(c.err, "pinch:", err)
		return exit.Status
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(c.err, "pinch: interrupted; what was computed has been kept")
		return failure
	case isUsage:
		fmt.Fprintf(c.err, "pinch: %v\nRun 'pinch --help' for usage.\n", err)
		return badInput
	}
	fmt.Fprintln(c.err, "pinch:", err)
	if isInput {
		return badInput
	}
	return failure
}

// release is set when an archive is built, where Go may not know the version.
var release string

func version() string {
	if release != "" {
		return release
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" {
		return info.Main.Version
	}
	return "(devel)"
}
