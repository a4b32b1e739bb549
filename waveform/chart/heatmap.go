package chart

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"strconv"
)

// HeatMap is a picture of a matrix, with row 1 at the top. Values of one sign
// run from dark to light, and values of both from blue through white at 0 to red.
// Where cells share a pixel, it shows the one of the largest magnitude.
type HeatMap struct {
	Title         string
	Rows, Columns int
	// Values holds one row after another. Those that are not finite are grey.
	Values []float64
	Scale  Axis
}

const (
	mapLongSide, mapShortSide = 384, 128
	barGap, barWidth          = 16, 14
)

// Write draws the map.
func (h *HeatMap) Write(w io.Writer, format Format) error {
	if h.Rows < 1 || h.Columns < 1 || len(h.Values) != h.Rows*h.Columns {
		return fmt.Errorf("a heat map of %d x %d cannot show %d values", h.Rows, h.Columns, len(h.Values))
	}
	fonts, shades := newFonts(), h.shades()
	side := func(cells int) int { return max(mapLongSide*cells/max(h.Rows, h.Columns), mapShortSide) }
	area := image.Rect(0, 0, side(h.Columns), side(h.Rows))
	rowTicks, columnTicks := countTicks(h.Rows, area.Dy()), countTicks(h.Columns, area.Dx())
	for k := range rowTicks {
		rowTicks[k].part = 1 - rowTicks[k].part
	}
	barTicks, caption := shades.ticks(max(5, float64(area.Dy())/45))
	left := sideRoom(fonts, rowTicks)
	needed := left + area.Dx() + barGap + barWidth + sideRoom(fonts, barTicks)
	width := max(needed, min(int(fonts.width(h.Title, titleSize))+24, 640))
	area = area.Add(image.Pt(left+(width-needed)/2, topMargin))
	bar := image.Rect(area.Max.X+barGap, area.Min.Y, area.Max.X+barGap+barWidth, area.Max.Y)

	c := newCanvas(format, width, area.Max.Y+footMargin, fonts)
	c.pixels(area, h.picture(min(h.Columns, area.Dx()), min(h.Rows, area.Dy()), shades))
	gradient := image.NewRGBA(image.Rect(0, 0, 1, bar.Dy()))
	for y := range bar.Dy() {
		gradient.SetRGBA(0, y, shades.ink(1-(float64(y)+0.5)/float64(bar.Dy())))
	}
	c.pixels(bar, gradient)
	drawBorder(c, area)
	drawBorder(c, bar)
	drawFootAxis(c, area, columnTicks, "column")
	drawSideAxis(c, fonts, area, -1, rowTicks, "row")
	drawSideAxis(c, fonts, bar, 1, barTicks, caption)
	drawTitle(c, h.Title, width, fonts)
	return c.encode(w)
}

// countTicks marks the middles of some cells, counted from 1.
func countTicks(cells, pixels int) (ticks []tick) {
	step := max(1, roundStep(45*float64(cells)/float64(pixels)))
	numbers := multiples(step, 1, float64(cells))
	if step > 2 {
		numbers = append(numbers, 1)
	}
	for _, number := range numbers {
		ticks = append(ticks, tick{(number - 0.5) / float64(cells), strconv.Itoa(int(number))})
	}
	return ticks
}

func (h *HeatMap) picture(width, height int, shades colourScale) *image.RGBA {
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	for y := range height {
		for x := range width {
			shown := math.NaN()
			for row := y * h.Rows / height; row < (y+1)*h.Rows/height; row++ {
				for _, value := range h.Values[row*h.Columns:][x*h.Columns/width : (x+1)*h.Columns/width] {
					if math.IsNaN(shown) || math.Abs(value) > math.Abs(shown) {
						shown = value
					}
				}
			}
			picture.SetRGBA(x, y, shades.ink(shades.part(shown)))
		}
	}
	return picture
}

// colourScale spreads colours evenly over a range.
type colourScale struct {
	*scale
	stops []uint32
}

func (h *HeatMap) shades() colourScale {
	s := newScale(h.Scale)
	s.include(h.Values)
	s.widen(0)
	// The other sign counts only if it could be seen.
	size := max(-s.low, s.high)
	if !s.Log && min(-s.low, s.high) > size/200 {
		s.low, s.high = -size, size
		return colourScale{s, []uint32{0x1d4f9c, 0x7fb0d8, 0xf8f8f8, 0xeb9a78, 0xa81c28}}
	}
	return colourScale{s, []uint32{0x2a0f54, 0x3a528b, 0x21908c, 0x62c862, 0xfbe930}}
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
