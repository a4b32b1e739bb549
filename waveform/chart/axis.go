package chart

import (
	"image"
	"math"
	"strings"

	"github.com/pinch-sim/pinch/waveform"
)

// Axis describes one direction of a plot, or the colours of a heat map.
type Axis struct {
	Label string
	// Unit is a symbol such as "V". The ticks give it an SI prefix.
	Unit string
	// Log makes the axis logarithmic. Values that are not positive are then left out, and a y axis
	// that fits the data does not follow a curve into the narrow dips where it passes through 0.
	Log bool
	// Min and Max are the ends of the axis, if Min is the lower. Otherwise it fits the data.
	Min, Max float64
}

// anyUnit stands for a unit that takes a prefix but is not known.
const anyUnit = "?"

// compact is waveform.FormatQuantity, but a very large or small number without a unit gets a prefix too: 4.7k.
func compact(value float64, unit string, digits int) string {
	size := math.Abs(value)
	if unit != "" || size >= leastPlain && size < 1e3 {
		return waveform.FormatQuantity(value, unit, digits)
	}
	return prefixed(value, digits)
}

// leastPlain is the least number without a unit that is written without a prefix.
const leastPlain = 1e-2

func prefixed(value float64, digits int) string {
	return strings.NewReplacer(" ", "", anyUnit, "").Replace(waveform.FormatQuantity(value, anyUnit, digits))
}

// scale is an axis with its range, which on a logarithmic one is in decades.
type scale struct {
	Axis
	low, high float64
	isCount   bool // its ticks are whole numbers
}

func newScale(axis Axis) *scale { return &scale{Axis: axis, low: math.Inf(1), high: math.Inf(-1)} }

// largest bounds the values that are drawn, so that sums of them stay finite.
const largest, mostDecades = 1e300, 300

// coordinate is NaN for a value that has no place on the axis.
func (s *scale) coordinate(value float64) float64 {
	switch {
	case math.Abs(value) > largest, s.Log && value < 1/largest:
		return math.NaN()
	case s.Log:
		return math.Log10(value)
	}
	return value
}

func (s *scale) include(values []float64) {
	for _, value := range values {
		c := s.coordinate(value)
		if !math.IsNaN(c) {
			s.low, s.high = min(s.low, c), max(s.high, c)
		}
	}
}

// widen adds a part of the range at each end, and opens a range that is empty or mere rounding.
func (s *scale) widen(part float64) {
	size := max(math.Abs(s.low), math.Abs(s.high))
	if s.Log { // a logarithm near 0 is rounded as its number near 1 is
		size = max(size, 1)
	}
	margin := part * (s.high - s.low)
	switch {
	case s.low > s.high || size < 1e-290:
		s.low, s.high, margin = 0, 0, 1
	case s.high-s.low <= 1e-9*size && s.Log:
		margin = 0.5
	case s.high-s.low <= 1e-9*size:
		margin = size / 10
	}
	s.low, s.high = s.low-margin, s.high+margin
}

// part returns how far along the range a value lies.
func (s *scale) part(value float64) float64 { return (s.coordinate(value) - s.low) / (s.high - s.low) }

// settle gives a scale its final range: the axis's own if it has one, or else that of the data and a margin.
func (s *scale) settle(margin float64) {
	if s.isFixed() {
		s.low, s.high, margin = s.coordinate(s.Min), s.coordinate(s.Max), 0
	}
	s.widen(0) // an empty range is opened first, so that it gets the margin too
	s.widen(margin)
}

func (s *scale) isFixed() bool { return s.coordinate(s.Min) < s.coordinate(s.Max) }

// across and up turn a part of a range into a pixel of an area.
func across(area image.Rectangle, part float64) float64 {
	return float64(area.Min.X) + part*float64(area.Dx())
}

func up(area image.Rectangle, part float64) float64 {
	return float64(area.Max.Y) - part*float64(area.Dy())
}

// crisp moves a thin line to the middle of a pixel.
func crisp(place float64) float64 { return math.Floor(place) + 0.5 }

func drawFootAxis(c canvas, area image.Rectangle, ticks []tick, caption string) {
	foot := float64(area.Max.Y)
	for _, t := range ticks {
		x := crisp(across(area, t.part))
		c.line([]point{{x, foot + 1}, {x, foot + t.length()}}, 1, textInk)
		c.text(label{text: t.text, at: point{x, foot + 15}, anchor: atMiddle, size: textSize})
	}
	c.text(label{text: caption, at: point{across(area, 0.5), foot + 37}, anchor: atMiddle, size: textSize})
}

// drawSideAxis draws on the left of the area if outward is −1, and on its right if it is 1.
func drawSideAxis(c canvas, fonts *fonts, area image.Rectangle, outward float64, ticks []tick, caption string) {
	edge := across(area, (1+outward)/2)
	for _, t := range ticks {
		y := crisp(up(area, t.part))
		c.line([]point{{edge + outward, y}, {edge + outward*t.length(), y}}, 1, textInk)
		c.text(label{text: t.text, at: point{edge + outward*(tickLength+4), y}, anchor: anchor(1-outward) / 2, size: textSize})
	}
	x := edge + outward*(float64(sideRoom(fonts, ticks))-captionInset)
	c.text(label{text: caption, at: point{x, up(area, 0.5)}, anchor: atMiddle, size: textSize, upwards: true})
}

// captionInset is how far the middle of an upright caption lies from the picture's edge.
const captionInset = 14

// sideRoom returns the width that drawSideAxis needs.
func sideRoom(fonts *fonts, ticks []tick) int {
	widest := 0.0
	for _, t := range ticks {
		widest = max(widest, fonts.width(t.text, textSize))
	}
	return int(widest) + 24 + captionInset
}

// fitCaption cuts the caption of an axis to a length. A long label gives way to the unit.
func fitCaption(fonts *fonts, axis Axis, caption string, length int) string {
	name := strings.TrimSpace(axis.Label)
	unit := strings.TrimPrefix(caption, name)
	if name == "" {
		return caption
	}
	return fonts.shorten(name, textSize, float64(length)-fonts.width(unit, textSize)) + unit
}
