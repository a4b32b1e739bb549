package chart

import (
	"image"
	"image/color"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/safefile"
)

// Picture is any of the package's pictures.
type Picture interface {
	Write(w io.Writer, format Format) error
}

// Save writes a picture in the format of the path's extension. A picture that cannot be drawn leaves the file as it was.
func Save(path string, picture Picture) error {
	format, err := FormatOf(path)
	if err != nil {
		return err
	}
	return safefile.Write(path, func(w io.Writer) error { return picture.Write(w, format) })
}

// frame lays out panes above one x axis, each with its legend beside it, where it covers no data.
type frame struct {
	title string
	x     *scale
	panes []pane
}

type pane struct {
	height  int
	ticks   []tick
	caption string
	grid    []float64 // the heights of the grid's lines, as parts
	legend  []legendEntry
	draw    func(c canvas, area image.Rectangle)
}

type legendEntry struct {
	name string
	// sample draws the entry's key, legendKey long, to the right of a place.
	sample func(c canvas, at point)
}

const (
	paneWidth, paneHeight, paneGap = 560, 320, 16
	legendKey, legendPitch         = 22, 19
	legendText                     = 260 // the widest name
)

// newPane returns a pane whose scale has its final range.
func newPane(y *scale, height int, fonts *fonts) pane {
	p := pane{height: height}
	p.ticks, p.caption = y.ticks(max(5, float64(height)/32))
	span := y.high - y.low
	if y.Unit == "°" && !y.Log && span > 60 && span < 3000 {
		step := 15.0
		for _, next := range [...]float64{30, 45, 90, 180, 360, 720} {
			if span/step > max(5, float64(height)/35) {
				step = next
			}
		}
		p.ticks = nil
		for _, angle := range multiples(step, y.low, y.high) {
			p.ticks = append(p.ticks, tick{y.part(angle), strconv.Itoa(int(angle))})
		}
	}
	// A long label gives way to the unit.
	unit := strings.TrimPrefix(p.caption, strings.TrimSpace(y.Label))
	if len(unit) < len(p.caption) {
		p.caption = fonts.shorten(y.Label, textSize, float64(height+paneGap/2)-fonts.width(unit, textSize)) + unit
	}
	for _, t := range p.ticks {
		p.grid = append(p.grid, t.part)
	}
	return p
}

// footTicks returns as many round values as have room for their texts.
func (f *frame) footTicks(fonts *fonts) (ticks []tick, caption string) {
	for most := 10.0; ; most-- {
		ticks, caption = f.x.ticks(most)
		widest := 0.0
		for _, t := range ticks {
			widest = max(widest, fonts.width(t.text, textSize))
		}
		if most <= 2 || len(ticks) < 2 || widest+14 <= (ticks[1].part-ticks[0].part)*paneWidth {
			return ticks, caption
		}
	}
}

func (f *frame) write(w io.Writer, format Format, fonts *fonts) error {
	xTicks, xCaption := f.footTicks(fonts)
	left, right, height := 0, 30, topMargin+footMargin-paneGap
	for _, p := range f.panes {
		left, height = max(left, sideRoom(fonts, p.ticks)), height+p.height+paneGap
		for _, entry := range p.legend {
			right = max(right, legendKey+34+int(min(fonts.width(entry.name, textSize), legendText)))
		}
	}
	width := left + paneWidth + right
	c := newCanvas(format, width, height, fonts)
	var area image.Rectangle
	top := topMargin
	for _, p := range f.panes {
		area = image.Rect(left, top, left+paneWidth, top+p.height)
		top = area.Max.Y + paneGap
		f.drawGrid(c, area, xTicks, p.grid)
		p.draw(c, area)
		drawBorder(c, area)
		drawSideAxis(c, fonts, area, -1, p.ticks, "")
		c.text(label{text: p.caption, at: point{18, up(area, 0.5)}, anchor: atMiddle, size: textSize, upwards: true})
		drawLegend(c, fonts, area, p.legend)
	}
	drawFootAxis(c, area, xTicks, fonts.shorten(xCaption, textSize, paneWidth))
	centre := float64(left + paneWidth/2)
	title := fonts.shorten(f.title, titleSize, float64(width)-16)
	half := fonts.width(title, titleSize)/2 + 8
	c.text(label{text: title, at: point{max(half, min(centre, float64(width)-half)), topMargin / 2}, anchor: atMiddle, size: titleSize})
	return c.encode(w)
}

func (f *frame) drawGrid(c canvas, area image.Rectangle, xTicks []tick, heights []float64) {
	upright := func(part float64, ink color.RGBA) {
		x := crisp(across(area, part))
		c.line([]point{{x, up(area, 0)}, {x, up(area, 1)}}, 1, ink)
	}
	span := f.x.high - f.x.low
	if f.x.Log && span > 1 && span < 10 {
		for decade := math.Floor(f.x.low); decade < f.x.high; decade++ {
			for digit := 1.0; digit < 10; digit++ {
				part := f.x.part(digit * math.Pow(10, decade))
				if part > 0 && part < 1 {
					upright(part, paler(gridInk, 0.55))
				}
			}
		}
	}
	for _, t := range xTicks {
		upright(t.part, gridInk)
	}
	for _, part := range heights {
		y := crisp(up(area, part))
		c.line([]point{{across(area, 0), y}, {across(area, 1), y}}, 1, gridInk)
	}
}

// drawLegend lists every entry that has room. Of more, whose colours then run through a ramp, it lists an even choice and says so.
func drawLegend(c canvas, fonts *fonts, area image.Rectangle, entries []legendEntry) {
	at, shown := point{float64(area.Max.X) + 14, float64(area.Min.Y) + 8}, len(entries)
	room := area.Dy() / legendPitch
	if shown > room {
		shown = min(room-1, 9)
	}
	for k := range shown {
		entry := entries[k*(len(entries)-1)/max(shown-1, 1)]
		entry.sample(c, at)
		c.text(label{text: fonts.shorten(entry.name, textSize, legendText), at: point{at.x + legendKey + 7, at.y}, size: textSize})
		at.y += legendPitch
	}
	if shown < len(entries) {
		c.text(label{text: strconv.Itoa(shown) + " of " + strconv.Itoa(len(entries)), at: at, size: textSize - 1})
	}
}

// distinctInks is the number of curves that get colours of their own.
const distinctInks = 8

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

// settle gives a scale its final range: the axis's own if it has one, or else that of the data and a margin.
func (s *scale) settle(margin float64) {
	low, high := s.coordinate(s.Min), s.coordinate(s.Max)
	if low < high {
		s.low, s.high, margin = low, high, 0
	}
	s.widen(0) // an empty range is opened first, so that it gets the margin too
	s.widen(margin)
}
