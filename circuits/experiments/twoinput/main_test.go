package main

import (
	"errors"
	"io"
	"testing"

	"github.com/pinch-sim/pinch/waveform/chart"
)

func TestTheNeuronLearnsAndComputes(t *testing.T) {
	report, err := run(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	if err := errors.Join(report.Figures.Missed(), report.Picture.Write(io.Discard, chart.SVG)); err != nil {
		t.Error(err)
	}
}
