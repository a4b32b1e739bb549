package chart

import (
	"image"
	"math"
	"slices"
)

// What a hysteresis loop needs: a logarithmic axis that ends above the dips where its current passes through 0, and arrows.

const (
	// dipWidth is the part of the x axis over which a curve must stay low for the y axis to follow it.
	dipWidth = 0.02
	// leastDip, in decades, is how far a current or a loop must dip to be cut off. Any other
	// curve may be a noisy error, whose dips are results unless they go beyond leastOtherDip.
	leastDip, leastOtherDip = 1, 4
	// leastDipPoints is the length of a curve that is fine enough for a low point to be a dip.
	leastDipPoints = 20
	// A current under vanishedCurrent has died away, or is what rounding leaves of 0. It is followed down to
	// leastCurrent, which is SPICE's abstol, or for leastSpan below its peak. All three are in decades.
	vanishedCurrent, leastCurrent, leastSpan = -15, -12, 6
)

// floorAboveDips returns the whole decade at which a logarithmic y axis should end, if some curve dips far below it.
// The notches of a spectrum are results, so nothing is cut off above a logarithmic x.
func floorAboveDips(curves []Series, x, y *scale) (floor float64, cutsDips bool) {
	if !y.Log || y.isFixed() || x.Log {
		return 0, false
	}
	held, hasVanished, depth := math.Inf(1), false, float64(leastOtherDip)
	for _, s := range curves {
		if y.Unit == "A" || !slices.IsSorted(s.X) {
			depth = leastDip
		}
		s.eachLevelHeld(x, y, func(level float64) {
			if y.Unit == "A" && level < min(vanishedCurrent, y.high-leastSpan) {
				hasVanished = true
			} else {
				held = min(held, level)
			}
		})
	}
	if hasVanished {
		held = max(held, min(leastCurrent, y.high-leastSpan))
	}
	floor = math.Floor(held)
	return floor, y.low < floor && y.low < held-depth && held <= y.high
}

// eachLevelHeld visits the levels that a curve holds for more than a dip. It
// cuts the curve into stretches of dipWidth, and visits the highest point of each.
func (s *Series) eachLevelHeld(x, y *scale, visit func(level float64)) {
	left, right, top := math.Inf(1), math.Inf(-1), math.Inf(-1)
	origin, isNarrow := x.part(0), true
	for i := range s.X {
		at, level := x.part(s.X[i]), y.coordinate(s.Y[i])
		switch {
		case math.IsNaN(at+level) || at < 0 || at > 1:
		case len(s.X) < leastDipPoints:
			visit(level)
		case s.Scatter: // dots have no order, so only those at the origin are known to be dips
			if math.Abs(at-origin) >= dipWidth/2 {
				visit(level)
			}
		default:
			left, right, top = min(left, at), max(right, at), max(top, level)
			if right-left >= dipWidth {
				visit(top)
				left, right, top, isNarrow = at, at, level, false
			}
		}
	}
	if isNarrow && left <= right {
		visit(top)
	}
}

// mostArrowedCurves is the number of loops that can have arrows without clutter.
const mostArrowedCurves = 4

// showDirection puts an arrow on each of the first four branches of a curve that turns back along x.
func (p pen) showDirection(c canvas, area image.Rectangle, points int, place func(i int) point) {
	// The arrows stand where the curve has travelled 0.3, 0.8, 1.3 and 1.8 times its width. For a sweep
	// from 0 to either side and back, those are on its four branches, and apart even where these coincide.
	const leastTravel, firstArrow, arrowPitch, arrows = 1.9, 0.3, 0.5, 4
	left, right, travel := math.Inf(1), math.Inf(-1), 0.0
	eachStroke(points, place, func(a, b point) {
		left, right, travel = min(left, a.x, b.x), max(right, a.x, b.x), travel+math.Abs(b.x-a.x)
	})
	width := right - left
	if !(width >= leastPlotSide && travel >= leastTravel*width) {
		return
	}
	// An arrow whose place is at a corner waits until the curve has run straight for a while.
	const leastCosine, leastStraight = 0.9, 2 * arrowLength
	drawn, ahead, straight, before := 0, firstArrow*width, 0.0, point{}
	eachStroke(points, place, func(a, b point) {
		dx, dy := b.x-a.x, b.y-a.y
		length := math.Hypot(dx, dy)
		along := point{dx / length, dy / length}
		if along.x*before.x+along.y*before.y < leastCosine {
			straight = 0
		}
		for drawn < arrows && ahead < math.Abs(dx) {
			part := max((leastStraight-straight)/length, 0)
			if ahead > 0 {
				part = max(part, ahead/math.Abs(dx))
			}
			if part > 1 {
				break
			}
			tip := point{a.x + part*dx, a.y + part*dy}
			if image.Pt(int(tip.x), int(tip.y)).In(area.Inset(arrowLength / 2)) {
				p.arrow(c, tip, along)
			}
			drawn, ahead = drawn+1, max(ahead+arrowPitch*width, part*math.Abs(dx)+leastStraight)
		}
		ahead, straight, before = ahead-math.Abs(dx), straight+length, along
	})
}

// eachStroke follows a curve in strokes that are long enough for noise not to set their direction.
func eachStroke(points int, place func(i int) point, visit func(from, to point)) {
	from := point{math.NaN(), 0}
	for i := range points {
		to := place(i)
		switch {
		case math.IsNaN(to.x+to.y) || math.IsInf(to.x+to.y, 0):
		case math.IsNaN(from.x):
			from = to
		case math.Abs(to.x-from.x)+math.Abs(to.y-from.y) >= arrowLength:
			visit(from, to)
			from = to
		}
	}
}

const arrowLength = 8

// arrow draws an arrow's head, which points along a direction of length 1.
func (p pen) arrow(c canvas, tip, along point) {
	const spread = 0.5
	barb := func(side float64) point {
		return point{tip.x - arrowLength*(along.x+side*along.y), tip.y - arrowLength*(along.y-side*along.x)}
	}
	c.line([]point{barb(spread), tip, barb(-spread)}, curveWidth, p.ink)
}
