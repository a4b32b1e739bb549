package chart

import (
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"slices"
)

// Lines is a plot of curves.
type Lines struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Series is one curve. A point that is not finite leaves a gap.
type Series struct {
	// Name, unless it is empty, appears in the legend.
	Name string
	X, Y []float64
	// Marks draws a dot at each point.
	Marks bool
}

// inkOf returns a series' colour. The first six stay apart for colour-blind readers (Okabe and Ito).
func inkOf(series int) color.RGBA {
	inks := [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x333333, 0x999999}
	return rgb(inks[series%len(inks)])
}

func rgb(ink uint32) color.RGBA {
	return color.RGBA{uint8(ink >> 16), uint8(ink >> 8), uint8(ink), 0xff}
}

const (
	plotWidth, plotHeight = 520, 320
	curveWidth            = 1.8
	markRadius            = 3
	legendText            = 200 // the widest name
	legendPitch           = 19
)

// Write draws the plot.
func (l *Lines) Write(w io.Writer, format Format) error {
	fonts, x, y := newFonts(), newScale(l.X), newScale(l.Y)
	legendWidth := 24
	for _, s := range l.Series {
		if len(s.X) != len(s.Y) {
			return fmt.Errorf("the curve %q has %d x values and %d y values", s.Name, len(s.X), len(s.Y))
		}
		x.include(s.X)
		y.include(s.Y)
		if s.Name != "" {
			legendWidth = max(legendWidth, 56+int(min(fonts.width(s.Name, textSize), legendText)))
		}
	}
	x.widen(0.02)
	y.widen(0.05)
	xTicks, xCaption := x.ticks(8)
	yTicks, yCaption := y.ticks(8)
	area := image.Rect(0, 0, plotWidth, plotHeight).Add(image.Pt(sideRoom(fonts, yTicks), topMargin))
	width := area.Max.X + legendWidth
	c := newCanvas(format, width, area.Max.Y+footMargin, fonts)
	drawGrid(c, area, xTicks, yTicks)
	for k, s := range l.Series {
		s.draw(c, inkOf(k), func(i int) point { return point{across(area, x.part(s.X[i])), up(area, y.part(s.Y[i]))} })
	}
	drawBorder(c, area)
	drawFootAxis(c, area, xTicks, xCaption)
	drawSideAxis(c, fonts, area, -1, yTicks, yCaption)
	drawTitle(c, l.Title, width, fonts)
	l.drawLegend(c, fonts, area)
	return c.encode(w)
}

func drawGrid(c canvas, area image.Rectangle, xTicks, yTicks []tick) {
	for _, t := range xTicks {
		x := crisp(across(area, t.part))
		c.line([]point{{x, up(area, 0)}, {x, up(area, 1)}}, 1, gridInk)
	}
	for _, t := range yTicks {
		y := crisp(up(area, t.part))
		c.line([]point{{across(area, 0), y}, {across(area, 1), y}}, 1, gridInk)
	}
}

func (s *Series) draw(c canvas, ink color.RGBA, place func(i int) point) {
	var run []point
	finish := func() {
		if len(run) == 1 {
			c.dot(run[0], curveWidth, ink)
		} else if len(run) > 1 {
			c.line(thin(run), curveWidth, ink)
		}
		run = run[:0]
	}
	for i := range s.X {
		p := place(i)
		if math.IsNaN(p.x + p.y) {
			finish()
			continue
		}
		if run = append(run, p); s.Marks {
			c.dot(p, markRadius, ink)
		}
	}
	finish()
}

// thin keeps the first, highest, lowest and last of the successive points in each column of pixels.
func thin(points []point) (kept []point) {
	for first := 0; first < len(points); {
		top, foot, next := first, first, first
		for ; next < len(points) && int(points[next].x) == int(points[first].x); next++ {
			if points[next].y < points[top].y {
				top = next
			} else if points[next].y > points[foot].y {
				foot = next
			}
		}
		for _, k := range slices.Compact([]int{first, min(top, foot), max(top, foot), next - 1}) {
			kept = append(kept, points[k])
		}
		first = next
	}
	return kept
}

func (l *Lines) drawLegend(c canvas, fonts *fonts, area image.Rectangle) {
	at := point{float64(area.Max.X) + 14, float64(area.Min.Y) + 8}
	for k, s := range l.Series {
		if s.Name == "" {
			continue
		}
		if at.y > float64(area.Max.Y) {
			c.text(label{text: "…", at: at, size: textSize})
			return
		}
		c.line([]point{at, {at.x + 22, at.y}}, curveWidth, inkOf(k))
		if s.Marks {
			c.dot(point{at.x + 11, at.y}, markRadius, inkOf(k))
		}
		c.text(label{text: fonts.shorten(s.Name, textSize, legendText), at: point{at.x + 29, at.y}, size: textSize})
		at.y += legendPitch
	}
}
