package chart

import (
	"image"
	"math"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/si"
	"github.com/pinch-sim/pinch/waveform"
)

// Axis describes one direction of a plot, or the colours of a heat map.
type Axis struct {
	Label string
	// Unit is a symbol such as "V". The ticks give it an SI prefix.
	Unit string
	// Log makes the axis logarithmic. Values that are not positive are then left out.
	Log bool
	// Min and Max are the ends of a plot's axis, if Min is the lower. Otherwise it fits the data.
	Min, Max float64
}

// anyUnit stands for a unit that takes a prefix but is not known.
const anyUnit = "?"

// compact is waveform.FormatQuantity, but a very large or small number without a unit gets a prefix too: 4.7k.
func compact(value float64, unit string, digits int) string {
	size := math.Abs(value)
	if unit != "" || size >= 1e-2 && size < 1e3 {
		return waveform.FormatQuantity(value, unit, digits)
	}
	return strings.NewReplacer(" ", "", anyUnit, "").Replace(waveform.FormatQuantity(value, anyUnit, digits))
}

// scale is an axis with its range, which on a logarithmic one is in decades.
type scale struct {
	Axis
	low, high float64
}

func newScale(axis Axis) *scale { return &scale{axis, math.Inf(1), math.Inf(-1)} }

// coordinate is NaN for a value that has no place on the axis.
func (s *scale) coordinate(value float64) float64 {
	if s.Log {
		value = math.Log10(value)
	}
	if math.Abs(value) > 1e300 {
		return math.NaN()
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
	margin := part * (s.high - s.low)
	switch {
	case s.low > s.high || size < 1e-290:
		s.low, s.high, margin = 0, 0, 1
	case s.high-s.low <= 1e-9*size:
		margin = size / 10
	}
	s.low, s.high = s.low-margin, s.high+margin
}

// part returns how far along the range a value lies.
func (s *scale) part(value float64) float64 { return (s.coordinate(value) - s.low) / (s.high - s.low) }

type tick struct {
	part float64
	text string
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is at least least.
func roundStep(least float64) float64 {
	power := math.Pow10(int(math.Floor(math.Log10(least))))
	for _, factor := range [...]float64{1, 2, 5} {
		if factor*power >= least*(1-1e-9) {
			return factor * power
		}
	}
	return 10 * power
}

// multiples lists the multiples of step from low to high.
func multiples(step, low, high float64) (values []float64) {
	for k := math.Ceil(low/step - 1e-9); k <= high/step+1e-9; k++ {
		values = append(values, k*step+0)
	}
	return values
}

// ticks returns no more than most+1 round values, and the axis's caption.
func (s *scale) ticks(most float64) (ticks []tick, caption string) {
	low, high := s.low, s.high
	if s.Log {
		decades := multiples(max(1, roundStep((high-low)/most)), low, high)
		if len(decades) >= 2 {
			for _, decade := range decades {
				ticks = append(ticks, tick{(decade - low) / (high - low), compact(math.Pow(10, decade), s.Unit, 1)})
			}
			return ticks, s.Label
		}
		low, high = math.Pow(10, low), math.Pow(10, high)
	}
	step, size := roundStep((high-low)/most), max(math.Abs(low), math.Abs(high))
	suited := si.For(size, s.Unit)
	prefix, factor := suited.Symbol, suited.Factor()
	suffix := ""
	if s.Unit == "" && (size < 1e-2 || size >= 1e4) { // with no unit to carry the prefix, the numbers do, as in a deck
		suited = si.For(size, anyUnit)
		suffix, factor = suited.Symbol, suited.Factor()
	}
	format, digits := byte('f'), max(0, -int(math.Floor(math.Log10(step/factor)+1e-9)))
	if size/factor >= 1e6 || size/factor < 1e-3 {
		format, digits = 'g', 12
	}
	for _, value := range multiples(step, low, high) {
		part := s.part(value)
		if !math.IsNaN(part) {
			ticks = append(ticks, tick{part, strconv.FormatFloat(value/factor, format, digits, 64) + suffix})
			if value == 0 && suffix != "" {
				ticks[len(ticks)-1].text = "0"
			}
		}
	}
	if s.Unit == "" {
		return ticks, s.Label
	}
	return ticks, strings.TrimSpace(s.Label + " (" + prefix + s.Unit + ")")
}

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
		c.line([]point{{x, foot + 1}, {x, foot + tickLength}}, 1, textInk)
		c.text(label{text: t.text, at: point{x, foot + 15}, anchor: atMiddle, size: textSize})
	}
	c.text(label{text: caption, at: point{across(area, 0.5), foot + 37}, anchor: atMiddle, size: textSize})
}

// drawSideAxis draws on the left of the area if outward is −1, and on its right if it is 1.
func drawSideAxis(c canvas, fonts *fonts, area image.Rectangle, outward float64, ticks []tick, caption string) {
	edge, widest := across(area, (1+outward)/2), 0.0
	for _, t := range ticks {
		y := crisp(up(area, t.part))
		c.line([]point{{edge + outward, y}, {edge + outward*tickLength, y}}, 1, textInk)
		c.text(label{text: t.text, at: point{edge + outward*(tickLength+4), y}, anchor: anchor(1-outward) / 2, size: textSize})
		widest = max(widest, fonts.width(t.text, textSize))
	}
	c.text(label{text: caption, at: point{edge + outward*(widest+24), up(area, 0.5)}, anchor: atMiddle, size: textSize, upwards: true})
}

// sideRoom returns the width that drawSideAxis needs.
func sideRoom(fonts *fonts, ticks []tick) int {
	widest := 0.0
	for _, t := range ticks {
		widest = max(widest, fonts.width(t.text, textSize))
	}
	return int(widest) + 42
}
