package chart

import (
	"cmp"
	"errors"
	"image"
	"io"
	"math"
	"strconv"
)

// Spikes is a raster: a row for each source of events, the first at the top, with a stroke at each event.
type Spikes struct {
	Title string
	X     Axis
	// Rows without a name are numbered from 1.
	Rows []Set
}

// Write draws the raster.
func (s *Spikes) Write(w io.Writer, format Format) error { return Page{}.write(w, format, s) }

func (s *Spikes) layOut(on sheet) (drawing, error) {
	if len(s.Rows) == 0 {
		return drawing{}, errors.New("the raster has no rows")
	}
	x, rows := newScale(s.X), float64(len(s.Rows))
	for _, row := range s.Rows {
		x.include(row.Values)
	}
	x.settle(0.02)
	p := pane{height: min(max(24*len(s.Rows), 96), 480)}
	middle := func(row int) float64 { return 1 - (float64(row)+0.5)/rows }
	p.names = func(height int) (ticks []tick) {
		for row, step := 0, int(max(1, roundStep(tickPitch*rows/float64(height)))); row < len(s.Rows); row += step {
			name := cmp.Or(s.Rows[row].Name, strconv.Itoa(row+1))
			ticks = append(ticks, tick{part: middle(row), text: on.fonts.shorten(name, textSize, on.widestName())})
		}
		return ticks
	}
	p.draw = func(c canvas, area image.Rectangle) {
		half, drawn := min(max(0.36*float64(area.Dy())/rows, 1), 12), map[image.Point]bool{}
		for k, row := range s.Rows {
			y := up(area, middle(k))
			for _, at := range row.Values {
				part := x.part(at)
				pixel := image.Pt(int(across(area, part)), int(y))
				if part >= 0 && part <= 1 && !drawn[pixel] {
					drawn[pixel] = true
					c.box(image.Rect(pixel.X, int(math.Round(y-half)), pixel.X+2, int(math.Round(y+half))), inkOf(0))
				}
			}
		}
	}
	return (&frame{s.Title, x, []pane{p}}).layOut(on)
}
