package chart

import (
	"errors"
	"fmt"
	"image"
	"image/color"
	"io"
	"math"
	"slices"
)

// Panels is several plots of curves above one x axis, such as one for each unit.
type Panels struct {
	Title  string
	X      Axis
	Panels []Panel
}

// Panel is one plot of Panels. More than eight curves are coloured in order, from dark to light.
type Panel struct {
	Y      Axis
	Series []Series
}

const mostPanels = 64

// Add puts a curve in the panel with the axis y, which it adds if need be. An axis without a label is named after its unit.
func (p *Panels) Add(y Axis, s Series) {
	if y.Label == "" {
		y.Label = map[string]string{
			"V": "voltage", "A": "current", "Ω": "resistance", "S": "conductance", "W": "power", "J": "energy", "C": "charge",
			"F": "capacitance", "s": "time", "Hz": "frequency", "dB": "magnitude", "°": "phase", "°C": "temperature",
		}[y.Unit]
	}
	k := slices.IndexFunc(p.Panels, func(panel Panel) bool { return panel.Y == y })
	if k < 0 {
		k, p.Panels = len(p.Panels), append(p.Panels, Panel{Y: y})
	}
	p.Panels[k].Series = append(p.Panels[k].Series, s)
}

// Write draws the plots.
func (p *Panels) Write(w io.Writer, format Format) error {
	if len(p.Panels) == 0 {
		return errors.New("there is no panel to draw")
	} else if len(p.Panels) > mostPanels {
		return fmt.Errorf("a picture holds at most %d panels, not %d", mostPanels, len(p.Panels))
	}
	fonts, f := newFonts(), frame{title: p.Title, x: newScale(p.X)}
	for _, panel := range p.Panels {
		for _, s := range panel.Series {
			if len(s.X) != len(s.Y) {
				return fmt.Errorf("the curve %q has %d x values and %d y values", s.Name, len(s.X), len(s.Y))
			}
			f.x.include(s.X)
		}
	}
	f.x.settle(0.02)
	height := [...]int{paneHeight, 200, 156}[min(len(p.Panels), 3)-1]
	for _, panel := range p.Panels {
		f.panes = append(f.panes, panel.pane(f.x, height, fonts))
	}
	return f.write(w, format, fonts)
}

func (p Panel) pane(x *scale, height int, fonts *fonts) pane {
	y := newScale(p.Y)
	for _, s := range p.Series {
		if x.Min >= x.Max {
			y.include(s.Y)
			continue
		}
		// Only what is in view counts, with the ends of the strokes that cross the edges.
		for i := range s.X {
			near := s.X[max(i-1, 0):min(i+2, len(s.X))]
			if x.Min <= s.X[i] && s.X[i] <= x.Max || slices.Min(near) < x.Max && slices.Max(near) > x.Min {
				y.include(s.Y[i : i+1])
			}
		}
	}
	y.settle(0.05)
	result, pens := newPane(y, height, fonts), make([]pen, len(p.Series))
	for k, s := range p.Series {
		pens[k] = s.pen(k, len(p.Series))
		if s.Name != "" {
			result.legend = append(result.legend, legendEntry{s.Name, pens[k].sample})
		}
	}
	result.draw = func(c canvas, area image.Rectangle) {
		for k, s := range p.Series {
			pens[k].draw(c, area, len(s.X), func(i int) point { return point{across(area, x.part(s.X[i])), up(area, y.part(s.Y[i]))} })
		}
	}
	return result
}

// pen is the look of a curve. A width or a radius of 0 leaves out the line or the dots.
type pen struct {
	ink           color.RGBA
	width, radius float64
}

func (s *Series) pen(k, count int) pen {
	p := pen{ink: inkAmong(k, count), width: curveWidth}
	switch {
	case s.Scatter:
		p.width = 0
	case s.Backdrop:
		p.ink, p.width = paler(p.ink, 0.6), 3*curveWidth
	case count > 3*distinctInks:
		p.width = 1
	}
	if s.Marks || s.Scatter {
		p.radius = markRadius
		if len(s.X) > 100 {
			p.radius = 2
		}
	}
	return p
}

func (p pen) sample(c canvas, at point) {
	if p.width > 0 {
		c.line([]point{at, {at.x + legendKey, at.y}}, max(p.width, curveWidth), p.ink)
	}
	if p.radius > 0 {
		c.dot(point{at.x + legendKey/2, at.y}, markRadius, p.ink)
	}
}

func (p pen) draw(c canvas, area image.Rectangle, points int, place func(i int) point) {
	run, dotted := make([]point, 0, points), map[image.Point]bool{}
	dot := func(at point, radius float64) {
		pixel := image.Pt(int(at.x), int(at.y))
		if pixel.In(area.Inset(-1)) && !dotted[pixel] {
			dotted[pixel] = true
			c.dot(at, radius, p.ink)
		}
	}
	finish := func() {
		if len(run) == 1 {
			dot(run[0], curveWidth)
		} else if p.width > 0 {
			p.stroke(c, area, thin(run))
		}
		run = run[:0]
	}
	for i := range points {
		at := place(i)
		if math.IsNaN(at.x+at.y) || math.IsInf(at.x+at.y, 0) {
			finish()
			continue
		}
		run = append(run, at)
		if p.radius > 0 {
			dot(at, p.radius)
		}
	}
	finish()
}

// stroke draws the parts of a line that lie in the area. A very long one, such
// as a loop that is run many times, does not go again over the pixels that it has drawn.
func (p pen) stroke(c canvas, area image.Rectangle, points []point) {
	var drawn map[[4]int16]bool
	if len(points) > 20*paneWidth {
		drawn = map[[4]int16]bool{}
	}
	var piece []point
	finish := func() {
		if len(piece) > 0 {
			c.line(piece, p.width, p.ink)
		}
		piece = piece[:0]
	}
	for k := 1; k < len(points); k++ {
		a, b, visible := clip(points[k-1], points[k], area)
		key := [4]int16{int16(a.x), int16(a.y), int16(b.x), int16(b.y)}
		if !visible || drawn[key] {
			continue
		} else if drawn != nil {
			drawn[key] = true
		}
		if len(piece) == 0 || piece[len(piece)-1] != a {
			finish()
			piece = append(piece, a)
		}
		piece = append(piece, b)
	}
	finish()
}

// clip returns the part of the segment a + t·(b − a), 0 ≤ t ≤ 1, that lies in an area.
func clip(a, b point, area image.Rectangle) (from, to point, visible bool) {
	enter, leave := 0.0, 1.0
	within := func(start, change float64, low, high int) bool {
		if change == 0 {
			return float64(low) <= start && start <= float64(high)
		}
		first, second := (float64(low)-start)/change, (float64(high)-start)/change
		enter, leave = max(enter, min(first, second)), min(leave, max(first, second))
		return enter <= leave
	}
	if !within(a.x, b.x-a.x, area.Min.X, area.Max.X) || !within(a.y, b.y-a.y, area.Min.Y, area.Max.Y) {
		return a, b, false
	}
	at := func(t float64) point {
		if t == 1 {
			return b
		}
		// Rounding must not leave the area when an end lies very far outside it.
		return point{
			min(max(a.x+t*(b.x-a.x), float64(area.Min.X)), float64(area.Max.X)),
			min(max(a.y+t*(b.y-a.y), float64(area.Min.Y)), float64(area.Max.Y)),
		}
	}
	return at(enter), at(leave), true
}
