package chart

import (
	"errors"
	"fmt"
	"image"
	"io"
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
func (p *Panels) Write(w io.Writer, format Format) error { return Page{}.write(w, format, p) }

func (p *Panels) layOut(s sheet) (drawing, error) {
	if len(p.Panels) == 0 {
		return drawing{}, errors.New("there is no panel to draw")
	} else if len(p.Panels) > mostPanels {
		return drawing{}, fmt.Errorf("a picture holds at most %d panels, not %d", mostPanels, len(p.Panels))
	}
	f := frame{title: p.Title, x: newScale(p.X)}
	for _, panel := range p.Panels {
		for _, series := range panel.Series {
			if len(series.X) != len(series.Y) {
				return drawing{}, fmt.Errorf("the curve %q has %d x values and %d y values", series.Name, len(series.X), len(series.Y))
			}
			f.x.include(series.X)
		}
	}
	f.x.settle(0.02)
	height := [...]int{paneHeight, 200, 156}[min(len(p.Panels), 3)-1]
	for _, panel := range p.Panels {
		f.panes = append(f.panes, panel.pane(f.x, height))
	}
	return f.layOut(s)
}

// fit returns the panel's y axis, and whether it cuts off some dips.
func (p Panel) fit(x *scale) (y *scale, cutsDips bool) {
	y = newScale(p.Y)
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
	floor, cutsDips := floorAboveDips(p.Series, x, y)
	if cutsDips {
		y.low = floor
	}
	y.settle(0.05)
	if cutsDips {
		y.low = floor
	}
	return y, cutsDips
}

func (p Panel) pane(x *scale, height int) pane {
	y, cutsDips := p.fit(x)
	result, pens := pane{height: height, y: y}, make([]pen, len(p.Series))
	for k, s := range p.Series {
		pens[k] = s.pen(k, len(p.Series))
		pens[k].marksDips = cutsDips
		if s.Name != "" {
			result.legend = append(result.legend, legendEntry{s.Name, pens[k].sample})
		}
	}
	result.draw = func(c canvas, area image.Rectangle) {
		for k, s := range p.Series {
			place := func(i int) point { return point{across(area, x.part(s.X[i])), up(area, y.part(s.Y[i]))} }
			pens[k].draw(c, area, len(s.X), place)
			if !s.Scatter && !s.Backdrop && len(p.Series) <= mostArrowedCurves && !slices.IsSorted(s.X) {
				pens[k].showDirection(c, area, len(s.X), place)
			}
		}
	}
	return result
}
