package chart

import (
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
func (s *Spikes) Write(w io.Writer, format Format) error {
	if len(s.Rows) == 0 {
		return errors.New("the raster has no rows")
	}
	fonts, x, rows := newFonts(), newScale(s.X), float64(len(s.Rows))
	for _, row := range s.Rows {
		x.include(row.Values)
	}
	x.settle(0.02)
	p := pane{height: min(max(24*len(s.Rows), 96), 480)}
	middle := func(row int) float64 { return 1 - (float64(row)+0.5)/rows }
	for row, step := 0, int(max(1, roundStep(16*rows/float64(p.height)))); row < len(s.Rows); row += step {
		name := s.Rows[row].Name
		if name == "" {
			name = strconv.Itoa(row + 1)
		}
		p.ticks, p.grid = append(p.ticks, tick{middle(row), fonts.shorten(name, textSize, legendText)}), append(p.grid, middle(row))
	}
	p.draw = func(c canvas, area image.Rectangle) {
		half, drawn := min(max(0.36*float64(p.height)/rows, 1), 12), map[image.Point]bool{}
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
	return (&frame{s.Title, x, []pane{p}}).write(w, format, fonts)
}
