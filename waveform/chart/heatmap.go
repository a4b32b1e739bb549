package chart

import (
	"cmp"
	"fmt"
	"image"
	"io"
	"math"
	"strconv"
)

// HeatMap is a picture of a matrix, with row 1 at the top. Values of one sign
// run from dark to light. Values of both, or from below 0 up to 0, run from blue through white at 0 to red.
// Where cells share a pixel, it shows the one of the largest magnitude.
type HeatMap struct {
	Title         string
	Rows, Columns int
	// Values holds one row after another. Those that are not finite are grey.
	Values []float64
	Scale  Axis
	// RowLabel and ColumnLabel replace the captions "row" and "column".
	RowLabel, ColumnLabel string
}

const (
	mapLongSide, mapShortSide = 384, 128
	barGap, barWidth          = 16, 14
)

// Write draws the map.
func (h *HeatMap) Write(w io.Writer, format Format) error { return Page{}.write(w, format, h) }

// mapAxes are the axes around a heat map of some size.
type mapAxes struct {
	rows, columns, bar []tick
	barCaption         string
	left, right        int
}

func (h *HeatMap) axes(fonts *fonts, size image.Point, shades colourScale) (a mapAxes) {
	a.rows, a.columns = countTicks(h.Rows, size.Y), countTicks(h.Columns, size.X)
	for k := range a.rows {
		a.rows[k].part = 1 - a.rows[k].part
	}
	a.bar, a.barCaption = shades.uprightTicks(size.Y)
	a.left, a.right = sideRoom(fonts, a.rows), barGap+barWidth+sideRoom(fonts, a.bar)
	return a
}

// size returns that of the cells together. They keep their shape on any sheet.
func (h *HeatMap) size(s sheet, shades colourScale) image.Point {
	side := func(cells int) int { return max(mapLongSide*cells/max(h.Rows, h.Columns), mapShortSide) }
	natural := image.Pt(side(h.Columns), side(h.Rows))
	size := natural
	for range 2 { // the margins depend on the ticks, and these on the size
		a := h.axes(s.fonts, size, shades)
		wide := float64(s.width - a.left - a.right)
		byHeight := float64(s.height-titleRoom(h.Title)-footMargin) / float64(natural.Y)
		factor := 1.0
		switch {
		case s.width > 0 && s.height > 0:
			factor = min(wide/float64(natural.X), byHeight)
		case s.width > 0:
			factor = wide / mapLongSide
		case s.height > 0:
			factor = byHeight
		}
		size = image.Pt(max(int(factor*float64(natural.X)), 1), max(int(factor*float64(natural.Y)), 1))
	}
	return size
}

func (h *HeatMap) layOut(s sheet) (drawing, error) {
	if h.Rows < 1 || h.Columns < 1 || len(h.Values) != h.Rows*h.Columns {
		return drawing{}, fmt.Errorf("a heat map of %d x %d cannot show %d values", h.Rows, h.Columns, len(h.Values))
	}
	fonts, shades := s.fonts, h.shades()
	size := h.size(s, shades)
	if max(size.X, size.Y) < leastPlotSide {
		return drawing{}, errNoRoom
	}
	a := h.axes(fonts, size, shades)
	needed := image.Pt(a.left+size.X+a.right, titleRoom(h.Title)+size.Y+footMargin)
	width := cmp.Or(s.width, max(needed.X, min(int(fonts.width(h.Title, titleSize))+24, 640)))
	height := cmp.Or(s.height, needed.Y)
	area := image.Rectangle{Max: size}.Add(image.Pt(a.left+(width-needed.X)/2, titleRoom(h.Title)+(height-needed.Y)/2))
	bar := image.Rect(area.Max.X+barGap, area.Min.Y, area.Max.X+barGap+barWidth, area.Max.Y)
	return drawing{width, height, func(c canvas) {
		c.pixels(area, h.picture(min(h.Columns, s.pixelsOf(size.X)), min(h.Rows, s.pixelsOf(size.Y)), shades))
		c.pixels(bar, shades.gradient(s.pixelsOf(size.Y)))
		drawBorder(c, area)
		drawBorder(c, bar)
		drawFootAxis(c, area, a.columns, fonts.shorten(cmp.Or(h.ColumnLabel, "column"), textSize, float64(size.X+a.left)))
		drawSideAxis(c, fonts, area, -1, a.rows, fonts.shorten(cmp.Or(h.RowLabel, "row"), textSize, float64(size.Y+2*bareMargin)))
		drawSideAxis(c, fonts, bar, 1, a.bar, fitCaption(fonts, h.Scale, a.barCaption, size.Y+2*titleRoom(h.Title)))
		drawTitle(c, fonts, h.Title, float64(width)/2, width)
	}}, nil
}

// countTicks marks the middles of some cells, counted from 1.
func countTicks(cells, pixels int) (ticks []tick) {
	step := max(1, roundStep(45*float64(cells)/float64(pixels)))
	numbers := multiples(step, 1, float64(cells))
	if step > 2 || len(numbers) == 0 {
		numbers = append(numbers, 1)
	}
	for _, number := range numbers {
		ticks = append(ticks, tick{part: (number - 0.5) / float64(cells), text: strconv.Itoa(int(number))})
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

func (h *HeatMap) shades() colourScale {
	s := newScale(h.Scale)
	s.include(h.Values)
	s.settle(0)
	// A sign counts only if it could be seen. White stays at 0, unless the user's range is lopsided.
	size, signed := max(-s.low, s.high), []uint32{0x1d4f9c, 0x7fb0d8, 0xf8f8f8, 0xeb9a78, 0xa81c28}
	switch visible := size / 200; {
	case s.Log:
	case min(-s.low, s.high) > visible && (!s.isFixed() || -s.low == s.high):
		s.low, s.high = -size, size
		return colourScale{s, signed}
	case math.Abs(s.high) <= visible: // losses, beside cells that have not changed
		return colourScale{s, signed[:3]}
	}
	return colourScale{s, []uint32{0x2a0f54, 0x3a528b, 0x21908c, 0x62c862, 0xfbe930}}
}
