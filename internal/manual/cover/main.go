// Cover draws the picture at the top of the README, from results that docs/images/draw.sh makes.
//
//	cover LOOP.raw VOLTAGES.csv WINDOW.csv OUT.png
package main

import (
	"errors"
	"fmt"
	"os"

	"github.com/pinch-sim/pinch/circuits/matrix"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/chart"
)

func main() {
	if err := run(os.Args[1:]); err != nil {
		fmt.Fprintln(os.Stderr, "cover:", err)
		os.Exit(1)
	}
}

func run(paths []string) error {
	if len(paths) != 4 {
		return errors.New("expected a loop, a map of voltages, a learning window, and the picture's name")
	}
	loop, loopErr := pictureOf(paths[0], chart.View{
		Title: "An RRAM cell", Signals: []string{"abs(@n1[i])"}, Against: "v(in)",
		X: chart.Axis{Label: "voltage"}, Y: chart.Axis{Label: "|current|", Log: true},
	})
	array, arrayErr := mapOf(paths[1])
	window, windowErr := pictureOf(paths[2], chart.View{
		Title: "A synapse's learning window",
		X:     chart.Axis{Label: "time between pulses", Unit: "s"}, Y: chart.Axis{Label: "change of conductance", Unit: "S"},
	})
	if err := errors.Join(loopErr, arrayErr, windowErr); err != nil {
		return err
	}
	page := chart.Page{Width: 250, Height: 70, DPI: 192}
	return chart.Save(paths[3], page.Fit(&chart.Row{Pictures: []chart.Picture{loop, array, window}}))
}

func pictureOf(path string, view chart.View) (chart.Picture, error) {
	plots, err := waveform.ReadFile(path)
	if err != nil {
		return nil, err
	}
	return view.Of(plots)
}

func mapOf(path string) (chart.Picture, error) {
	volts, err := matrix.Load(path)
	if err != nil {
		return nil, err
	}
	cells := volts.RawMatrix()
	return &chart.HeatMap{
		Title: fmt.Sprintf("IR drop in a %d × %d crossbar", cells.Rows, cells.Cols),
		Rows:  cells.Rows, Columns: cells.Cols, Values: cells.Data, Scale: chart.Axis{Label: "cell voltage", Unit: "V"},
	}, nil
}
