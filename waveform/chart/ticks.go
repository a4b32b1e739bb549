package chart

import (
	"math"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/si"
)

// tick marks a place on an axis. A minor one has no text.
type tick struct {
	part    float64
	text    string
	isMinor bool
}

func (t tick) length() float64 {
	if t.isMinor {
		return 0.6 * tickLength
	}
	return tickLength
}

// tickPitch is the least distance between the texts of an upright axis.
const tickPitch = 16

// uprightTicks returns the ticks and the caption of an upright axis of some length.
func (s *scale) uprightTicks(length int) ([]tick, string) {
	pitch := 32
	if s.Log {
		pitch = 22 // every decade should have its text
	}
	return s.fittingTicks(length, max(5, length/pitch), func(string) float64 { return tickPitch })
}

// levelTicks returns the ticks and the caption of an x axis of some length.
func (s *scale) levelTicks(length int, fonts *fonts) ([]tick, string) {
	const pitch, gap = 56, 14
	return s.fittingTicks(length, max(7, length/pitch), func(text string) float64 { return fonts.width(text, textSize) + gap })
}

// fittingTicks divides the axis into at most a number of steps, and into fewer if their texts need more room.
func (s *scale) fittingTicks(length, steps int, room func(text string) float64) (ticks []tick, caption string) {
	isCrowded := func() bool {
		for k := 1; k < len(ticks); k++ {
			if (ticks[k].part-ticks[k-1].part)*float64(length) < (room(ticks[k].text)+room(ticks[k-1].text))/2 {
				return true
			}
		}
		return false
	}
	ticks, caption = s.ticks(steps)
	for steps > 1 && isCrowded() {
		steps--
		fewer, theirCaption := s.ticks(steps)
		if len(fewer) >= 2 {
			ticks, caption = fewer, theirCaption
		}
	}
	if isCrowded() { // two texts are the least that give a scale
		ticks = []tick{ticks[0], ticks[len(ticks)-1]}
	}
	return append(ticks, s.minorTicks(length)...), caption
}

// ticks returns no more than steps+1 round values, and the axis's caption.
func (s *scale) ticks(steps int) (ticks []tick, caption string) {
	if !s.Log {
		return s.evenTicks(s.low, s.high, steps)
	}
	values := s.digitsOfDecades(1, 2, 5)
	if len(values) < 3 || len(values) > min(steps, 6)+1 {
		values = nil
		for _, decade := range multiples(math.Ceil((s.high-s.low)/float64(steps)), s.low, s.high) {
			if math.Abs(decade) <= mostDecades {
				values = append(values, math.Pow10(int(decade)))
			}
		}
	}
	if len(values) < 2 && s.high-s.low < 2 {
		return s.evenTicks(math.Pow(10, s.low), math.Pow(10, s.high), steps)
	}
	for _, value := range values {
		text := compact(value, s.Unit, 1)
		if s.Unit == "" && values[0] < leastPlain { // 1m is followed by 10m, not by 0.01
			text = prefixed(value, 1)
		}
		ticks = append(ticks, tick{part: s.part(value), text: text})
	}
	return ticks, strings.TrimSpace(s.Label)
}

// digitsOfDecades lists the values on a logarithmic axis that are one of some digits times a power of ten.
func (s *scale) digitsOfDecades(digits ...float64) (values []float64) {
	for decade := math.Floor(s.low); decade <= s.high+1e-9; decade++ {
		for _, digit := range digits {
			value := digit * math.Pow10(int(decade))
			if math.Abs(s.part(value)-0.5) <= 0.5+1e-9 {
				values = append(values, value)
			}
		}
	}
	return values
}

// minorTicks marks each digit of a logarithmic axis or, if they would run together, each decade.
func (s *scale) minorTicks(length int) (ticks []tick) {
	const roomForDigits, roomForDecade = 30, 6
	var values []float64
	switch decade := float64(length) / (s.high - s.low); {
	case !s.Log:
	case decade >= roomForDigits:
		values = s.digitsOfDecades(1, 2, 3, 4, 5, 6, 7, 8, 9)
	case decade >= roomForDecade:
		values = s.digitsOfDecades(1)
	}
	for _, value := range values {
		ticks = append(ticks, tick{part: s.part(value), isMinor: true})
	}
	return ticks
}

// evenTicks marks the multiples of a round step. They share one prefix, which the caption gives.
func (s *scale) evenTicks(low, high float64, steps int) (ticks []tick, caption string) {
	step, size := s.step((high-low)/float64(steps)), max(math.Abs(low), math.Abs(high))
	prefix, suffix := si.For(size, s.Unit), ""
	if s.Unit == "" && (size < leastPlain || size >= 1e4) { // with no unit to carry the prefix, the numbers do, as in a deck
		prefix = si.For(size, anyUnit)
		suffix = prefix.Symbol
	}
	factor := prefix.Factor()
	format, digits := byte('f'), max(0, -int(math.Floor(math.Log10(step/factor)+1e-9)))
	if size/factor >= 1e6 || size/factor < 1e-3 {
		format, digits = 'g', 12
	}
	for _, value := range multiples(step, low, high) {
		t := tick{part: s.part(value), text: strconv.FormatFloat(value/factor, format, digits, 64) + suffix}
		if value == 0 && suffix != "" {
			t.text = "0"
		}
		if !math.IsNaN(t.part) {
			ticks = append(ticks, t)
		}
	}
	caption = strings.TrimSpace(s.Label)
	if s.Unit != "" {
		caption = strings.TrimSpace(caption + " (" + prefix.Symbol + s.Unit + ")")
	}
	return ticks, caption
}

// step returns a round step of at least some size. For angles, round is a part of a turn.
func (s *scale) step(least float64) float64 {
	if s.isCount {
		least = max(least, 1)
	}
	for _, angle := range [...]float64{15, 30, 45, 90, 180, 360, 720} {
		if s.Unit == "°" && least > 10 && least <= angle {
			return angle
		}
	}
	return roundStep(least)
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
