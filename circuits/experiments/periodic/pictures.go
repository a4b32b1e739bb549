package main

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/waveform/chart"
)

// periodPicture sets the paper's periods against those that each start ends in.
func periodPicture(equal, crossed []outcome) chart.Picture {
	spacings := publishedSpacings()
	published := chart.Series{Name: "published", X: spacings, Backdrop: true}
	for _, period := range publishedPeriods() {
		published.Y = append(published.Y, float64(period))
	}
	picture := &chart.Panels{Title: "The period follows the first weights, not the spacing as published", X: chart.Axis{Label: "time from one input's spike to the next, in lengths of a heating pulse"}}
	add := func(panel, name string, outcomes []outcome) {
		curve := chart.Series{Name: name, X: spacings, Marks: true}
		for _, o := range outcomes {
			curve.Y = append(curve.Y, o.period)
		}
		picture.Add(periodAxis(panel), curve)
	}
	picture.Add(periodAxis("equal start"), published)
	add("equal start", "all equal", equal)
	picture.Add(periodAxis("preset start"), published)
	for k, period := range publishedPeriods() {
		add("preset start", fmt.Sprint("preset to ", period), crossed[k*len(spacings):][:len(spacings)])
	}
	return picture
}

func periodAxis(start string) chart.Axis {
	return chart.Axis{Label: "period, " + start, Min: 1.5, Max: 5.5}
}

func patternPicture(trials []trial, outcomes []outcome) chart.Picture {
	picture := &chart.Panels{Title: fmt.Sprintf("Preset patterns are still there after %d rounds", paperRounds), X: chart.Axis{Label: "synapse"}}
	numbers := floats.Span(make([]float64, inputs), 1, inputs)
	for k, t := range trials {
		axis := chart.Axis{Label: "G (mS)", Min: 1.1, Max: 1.9}
		curve := chart.Series{Name: fmt.Sprintf("preset to %d, spacing %.2f", t.period, t.spacing), X: numbers, Y: outcomes[k].final(), Marks: true}
		picture.Panels = append(picture.Panels, chart.Panel{Y: axis, Series: []chart.Series{curve}})
	}
	return picture
}

// settlingPicture draws a trial's last group on its way to the steady state.
func settlingPicture(t trial, o outcome) chart.Picture {
	rounds, solved := floats.Span(make([]float64, t.rounds), 1, float64(t.rounds)), chart.Series{Name: "solved directly", Backdrop: true}
	var curves []chart.Series
	for p, g := range t.steady.g {
		solved.X, solved.Y = append(solved.X, 1, float64(t.rounds), math.NaN()), append(solved.Y, g, g, math.NaN())
		curves = append(curves, chart.Series{Name: fmt.Sprint("synapse ", p+1), X: rounds, Y: mat.Col(nil, t.inputs-t.period+p, o.history)})
	}
	return &chart.Lines{
		Title: fmt.Sprintf("A group preset to period %d settles, at a spacing of %.2f", t.period, t.spacing),
		X:     chart.Axis{Label: "round"}, Y: chart.Axis{Label: "conductance (mS)"}, Series: append([]chart.Series{solved}, curves...),
	}
}

func formingPicture(o outcome) chart.Picture {
	return &chart.HeatMap{
		Title: "From equal synapses to period 2: a row for each round", Scale: chart.Axis{Label: "conductance (mS)"},
		Rows: paperRounds, Columns: inputs, Values: o.history.RawMatrix().Data,
	}
}
