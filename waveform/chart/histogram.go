package chart

import (
	"errors"
	"fmt"
	"image"
	"io"
	"math"
	"slices"
)

// Set is a list of values under a name: the samples of a Histogram, or the times of one row of Spikes.
type Set struct {
	Name   string
	Values []float64
}

// Histogram counts values in bins of equal width. Its caption tells how many have no place on the axis.
type Histogram struct {
	Title string
	X     Axis
	// Sets share the bins, and stand side by side in each.
	Sets []Set
	// Bins is their number, or 0 for a round width that suits the number of values.
	Bins int
	// Limits are marked by lines, and what lies beyond them is shaded.
	Limits []Limit
}

const mostBins = paneWidth / 2

// bins divides an axis, from the coordinate start on.
type bins struct {
	start, width float64
	count        int
}

func (h *Histogram) bins(x *scale) bins {
	most := 0
	for _, set := range h.Sets {
		x.include(set.Values)
		most = max(most, len(set.Values))
	}
	x.settle(0)
	if h.Bins > 0 {
		return bins{x.low, (x.high - x.low) / float64(h.Bins), h.Bins}
	}
	// Rice's rule asks for 2·n^(1/3) bins. Rounding the width up would give fewer, so ask for more.
	wanted := min(max(3.5*math.Cbrt(float64(most)), 5), 100/float64(len(h.Sets))+5)
	width := roundStep((x.high - x.low) / wanted)
	// No bin may lie across a limit, or its count would mix runs that pass and runs that fail.
	edge := 0.0
	if inner := limitsWithin(h.Limits, x, x.low, x.high); len(inner) > 0 {
		edge = inner[0]
		if gap := inner[len(inner)-1] - edge; gap > width/2 {
			width = gap / math.Round(gap/width)
		}
	}
	start := edge + width*math.Floor((x.low-edge)/width)
	return bins{start, width, int((x.high-start)/width+1e-9) + 1}
}

// fill counts values. One on an edge, to within rounding, belongs to the bin above it, except at the very end.
func (b bins) fill(x *scale, values []float64) (counts []float64, left int) {
	counts = make([]float64, b.count)
	for _, value := range values {
		place := (x.coordinate(value)-b.start)/b.width + 1e-9
		if place >= 0 && place <= float64(b.count)+2e-9 {
			counts[min(int(place), b.count-1)]++
		} else {
			left++
		}
	}
	return counts, left
}

// Write draws the histogram.
func (h *Histogram) Write(w io.Writer, format Format) error { return Page{}.write(w, format, h) }

func (h *Histogram) layOut(s sheet) (drawing, error) {
	if len(h.Sets) == 0 {
		return drawing{}, errors.New("the histogram has no values")
	} else if h.Bins < 0 || h.Bins > mostBins {
		return drawing{}, fmt.Errorf("a histogram has from 1 to %d bins, not %d", mostBins, h.Bins)
	}
	x, y := newScale(h.X), &scale{Axis: Axis{Label: "count"}, high: 5, isCount: true}
	b, counts, omitted := h.bins(x), make([][]float64, len(h.Sets)), 0
	for k, set := range h.Sets {
		var left int
		counts[k], left = b.fill(x, set.Values)
		y.high, omitted = max(y.high, slices.Max(counts[k])), omitted+left
	}
	y.high *= 1.08
	if omitted > 0 {
		y.Label = fmt.Sprintf("count (%d not shown)", omitted)
	}
	x.low, x.high = b.start, b.start+float64(b.count)*b.width
	x.reachLimits(h.Limits)
	x.widen(0.03)
	p := pane{height: paneHeight, y: y}
	for k, set := range h.Sets {
		if set.Name != "" {
			p.legend = append(p.legend, legendEntry{set.Name, func(c canvas, at point) {
				c.box(image.Rect(4, -6, legendKey-4, 6).Add(image.Pt(int(at.x), int(at.y))), inkAmong(k, len(h.Sets)))
			}})
		}
	}
	p.legend = append(p.legend, limitEntries(h.Limits, x)...)
	p.backdrop = func(c canvas, area image.Rectangle) { shadeLimits(c, area, h.Limits, x) }
	p.draw = func(c canvas, area image.Rectangle) {
		edge := func(bin float64) int {
			return int(math.Round(across(area, (b.start+bin*b.width-x.low)/(x.high-x.low))))
		}
		share := 1 / float64(len(counts))
		for k := range counts {
			for bin, count := range counts[k] {
				start := float64(bin) + float64(k)*share
				if count > 0 {
					left, top := edge(start), min(int(math.Round(up(area, y.part(count)))), area.Max.Y-1)
					c.box(image.Rect(left, top, max(edge(start+share)-1, left+1), area.Max.Y), inkAmong(k, len(counts)))
				}
			}
		}
		drawLimits(c, area, h.Limits, x)
	}
	return (&frame{h.Title, x, []pane{p}}).layOut(s)
}
