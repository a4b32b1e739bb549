package fit

import (
	"math"
	"path/filepath"
	"slices"

	"github.com/pinch-sim/pinch/waveform/chart"
)

const (
	mostPanels = 8
	// leastLevels is the fewest different values of a drive that make a loop. Pulses are drawn along the time.
	leastLevels = 12
)

// Picture draws the data as dots and the fit as a line, in a panel for each of the first traces.
func (r *Result) Picture() chart.Picture {
	label, along := r.abscissa()
	picture := &chart.Panels{Title: r.title, X: label}
	for _, d := range r.sets {
		for _, t := range d.traces {
			y := chart.Axis{Label: t.column, Unit: t.probe.Unit, Log: r.isLog}
			data, curve := t.data, r.curves[t]
			if r.isLog {
				data, curve = magnitudes(data), magnitudes(curve)
				y.Label = "|" + y.Label + "|"
			}
			picture.Panels = append(picture.Panels, chart.Panel{Y: y, Series: []chart.Series{
				{Name: filepath.Base(d.path), X: along(d), Y: data, Scatter: true, Backdrop: len(data) > denseDots},
				{Name: "fit", X: along(d), Y: curve},
			}})
		}
	}
	picture.Panels = picture.Panels[:min(len(picture.Panels), mostPanels)]
	return picture
}

// denseDots is the number of points from which the data run together, and must be pale for the fit to be seen on them.
const denseDots = 100

// abscissa chooses what all files have in common: a swept drive, their axis, or else the number of the row.
func (r *Result) abscissa() (chart.Axis, func(*dataset) []float64) {
	first, isLoop, hasAxis := r.sets[0], true, true
	for _, d := range r.sets {
		isLoop = isLoop && d.driveLabel == first.driveLabel && len(slices.Compact(slices.Sorted(slices.Values(d.drive)))) >= leastLevels
		hasAxis = hasAxis && d.axisLabel == first.axisLabel && d.axis != nil
	}
	if isLoop {
		return first.driveLabel, func(d *dataset) []float64 { return d.drive }
	} else if hasAxis {
		return first.axisLabel, func(d *dataset) []float64 { return d.axis }
	}
	return chart.Axis{Label: "row"}, func(d *dataset) (numbers []float64) {
		for row := range d.rows() {
			numbers = append(numbers, float64(row+1))
		}
		return numbers
	}
}

func magnitudes(values []float64) []float64 {
	sizes := make([]float64, len(values))
	for k, value := range values {
		sizes[k] = math.Abs(value)
	}
	return sizes
}
