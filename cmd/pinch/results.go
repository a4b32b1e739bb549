package main

import (
	"context"
	"errors"
	"strings"

	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// resultFile is a File that is made only for the first plot, since until then a script can ask for text.
type resultFile struct {
	*waveform.File
	create func() (*waveform.File, error)
}

func (f *resultFile) Begin(header waveform.Header) (err error) {
	if f.File == nil {
		f.File, err = f.create()
	}
	if err != nil {
		return err
	}
	return f.File.Begin(header)
}

func streamToFile(ctx context.Context, simulation *solver.Simulation, flags *runFlags, newFile func(waveform.Format) *waveform.File) error {
	format := waveform.FormatOf(flags.rawFile)
	file := &resultFile{create: func() (*waveform.File, error) {
		if err := guardsRefusal(ctx); err != nil {
			return nil, err
		}
		ascii := flags.ascii || simulation.Circuit().Options.ASCII || strings.EqualFold(simulation.Variable("filetype"), "ascii")
		if ascii && format == waveform.RawBinary {
			format = waveform.RawASCII
		}
		return newFile(format), nil
	}}
	err := simulation.Stream(ctx, flags.pictures.beside(file))
	if file.File == nil {
		return err
	}
	return errors.Join(err, file.Close())
}
