package chart

import (
	"image"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/waveform/internal/signal"
)

// Limit is the range that a result must lie in for a run to pass. An open end is infinite.
type Limit struct {
	Name      string
	Low, High float64
}

func (l Limit) isOf(name string) bool { return signal.Key(l.Name) == signal.Key(name) }

const limitInk = 0xa81c28

// limitsWithin returns the coordinates of the limits' ends that lie in a range, in rising order.
func limitsWithin(limits []Limit, x *scale, low, high float64) (places []float64) {
	for _, limit := range limits {
		for _, place := range [...]float64{x.coordinate(limit.Low), x.coordinate(limit.High)} {
			if low <= place && place <= high {
				places = append(places, place)
			}
		}
	}
	slices.Sort(places)
	return places
}

// reachLimits widens a scale to the limits, unless they are so far off that the data would shrink to a line.
func (s *scale) reachLimits(limits []Limit) {
	const farthest = 4 // times the range of the data
	reach := farthest * (s.high - s.low)
	if !s.isFixed() {
		for _, place := range limitsWithin(limits, s, s.low-reach, s.high+reach) {
			s.low, s.high = min(s.low, place), max(s.high, place)
		}
	}
}

// limitEntries gives the value of each end in the legend, so that one beyond the axis is told too.
func limitEntries(limits []Limit, x *scale) (entries legend) {
	add := func(name string, value float64) {
		if !math.IsInf(value, 0) {
			entries = append(entries, legendEntry{name + compact(value, x.Unit, 6), pen{ink: rgb(limitInk), width: curveWidth}.sample})
		}
	}
	for _, limit := range limits {
		name := ""
		if len(limits) > 1 {
			name = limit.Name + " "
		}
		add(name+"at least ", limit.Low)
		add(name+"at most ", limit.High)
	}
	return entries
}

func shadeLimits(c canvas, area image.Rectangle, limits []Limit, x *scale) {
	shade := func(from, to float64) {
		from, to = max(from, 0), min(to, 1)
		if from < to {
			c.box(image.Rect(int(math.Round(across(area, from))), area.Min.Y, int(math.Round(across(area, to))), area.Max.Y), paler(rgb(limitInk), 0.92))
		}
	}
	for _, limit := range limits {
		shade(0, x.part(limit.Low))
		shade(x.part(limit.High), 1)
	}
}

func drawLimits(c canvas, area image.Rectangle, limits []Limit, x *scale) {
	for _, place := range limitsWithin(limits, x, x.low, x.high) {
		at := crisp(across(area, (place-x.low)/(x.high-x.low)) - 0.5) // in the gap between two bars
		c.line([]point{{at, up(area, 0)}, {at, up(area, 1)}}, curveWidth, rgb(limitInk))
	}
}
