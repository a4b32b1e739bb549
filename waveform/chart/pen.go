package chart

import (
	"image"
	"image/color"
	"math"
	"slices"
)

const curveWidth, markRadius = 1.8, 3

// pen is the look of a curve. A width or a radius of 0 leaves out the line or the dots.
type pen struct {
	ink           color.RGBA
	width, radius float64
	// marksDips draws a dot that lies below the area as an arrow on its foot.
	marksDips bool
}

func (s *Series) pen(k, count int) pen {
	p := pen{ink: inkAmong(k, count), width: curveWidth}
	switch {
	case s.Scatter:
		p.width = 0
	case s.Backdrop:
		p.width = 3 * curveWidth
	case count > 3*distinctInks:
		p.width = 1
	}
	if s.Marks || s.Scatter {
		p.radius = markRadius
		if len(s.X) > 100 && !s.Backdrop {
			p.radius = 2
		}
	}
	if s.Backdrop {
		p.ink = paler(p.ink, 0.6)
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
		isDip := p.marksDips && at.y > float64(area.Max.Y)
		if isDip {
			at.y = float64(area.Max.Y - 2)
		}
		pixel := image.Pt(int(at.x), int(at.y))
		if !pixel.In(area.Inset(-1)) || dotted[pixel] {
			return
		}
		dotted[pixel] = true
		if isDip {
			p.arrow(c, at, point{0, 1})
		} else {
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
