package chart

import (
	"image"
	"image/color"
	"math"
)

func rgb(ink uint32) color.RGBA {
	return color.RGBA{uint8(ink >> 16), uint8(ink >> 8), uint8(ink), 0xff}
}

// distinctInks is the number of curves that get colours of their own.
const distinctInks = 8

// inkOf returns a series' colour. The first six stay apart for colour-blind readers (Okabe and Ito).
func inkOf(series int) color.RGBA {
	inks := [distinctInks]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x333333, 0x999999}
	return rgb(inks[series%len(inks)])
}

// inkAmong returns the colour of one of several curves. Many take theirs in order from a ramp.
func inkAmong(k, count int) color.RGBA {
	if count <= distinctInks {
		return inkOf(k)
	}
	ramp := colourScale{stops: []uint32{0x2a0f54, 0x3a528b, 0x21908c, 0x62c862, 0xe0b400}}
	return ramp.ink(float64(k) / float64(count-1))
}

// paler mixes a part of white into a colour.
func paler(ink color.RGBA, part float64) color.RGBA {
	mix := func(level uint8) uint8 { return level + uint8(part*float64(0xff-level)) }
	return color.RGBA{mix(ink.R), mix(ink.G), mix(ink.B), 0xff}
}

// colourScale spreads colours evenly over a range.
type colourScale struct {
	*scale
	stops []uint32
}

func (s colourScale) ink(part float64) color.RGBA {
	if math.IsNaN(part) {
		return rgb(0xbbbbbb)
	}
	place := min(max(part, 0), 1) * float64(len(s.stops)-1)
	k := min(int(place), len(s.stops)-2)
	from, to := rgb(s.stops[k]), rgb(s.stops[k+1])
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (place-float64(k))*(float64(b)-float64(a)) + 0.5) }
	return color.RGBA{mix(from.R, to.R), mix(from.G, to.G), mix(from.B, to.B), 0xff}
}

// gradient returns a column of the colours, with the highest at the top.
func (s colourScale) gradient(height int) *image.RGBA {
	column := image.NewRGBA(image.Rect(0, 0, 1, height))
	for y := range height {
		column.SetRGBA(0, y, s.ink(1-(float64(y)+0.5)/float64(height)))
	}
	return column
}
