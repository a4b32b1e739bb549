package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// With -s, pinch speaks the protocol of ngspice's server mode, on which PySpice relies.

// serverWarnings starts a warning as clients expect one, so that they pass it on.
func serverWarnings(w io.Writer) func(error) {
	return func(warning error) { fmt.Fprintln(w, "Warning:", warning) }
}

// serve sends a raw file to a stream, after the lines that name the circuit and its temperature.
// It goes through a temporary file, so that its counts of points are right.
func (c *console) serve(ctx context.Context, simulation *solver.Simulation, flags *runFlags, title string, to io.Writer) error {
	file, err := os.CreateTemp("", "pinch-*.raw")
	if err != nil {
		return err
	}
	options := simulation.Circuit().Options
	fmt.Fprintf(to, "Circuit: %s\n\nDoing analysis at TEMP = %f and TNOM = %f\n\n", title, options.Temp, options.TNom)
	err = streamToFile(ctx, simulation, flags, func(format waveform.Format) *waveform.File {
		results := waveform.NewFile(file.Name(), format)
		private.Of(results).Serve(c.err)
		return results
	})
	_, copyErr := io.Copy(to, file)
	if err != nil {
		fmt.Fprintln(c.err, "run simulation(s) aborted")
	}
	return errors.Join(err, copyErr, file.Close(), os.Remove(file.Name()))
}
