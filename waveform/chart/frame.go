package chart

import (
	"cmp"
	"image"
	"slices"
)

// frame lays out panes above one x axis.
type frame struct {
	title string
	x     *scale
	panes []pane
}

type pane struct {
	height int // on a sheet that leaves the size to the picture
	// y is the axis. If it is nil, names gives the ticks for a height.
	y      *scale
	names  func(height int) []tick
	legend legend
	// backdrop, which may be nil, is drawn under the grid, and draw over it.
	backdrop, draw func(c canvas, area image.Rectangle)
}

const paneWidth, paneHeight, paneGap = 560, 320, 16

func (p pane) axis(height int, fonts *fonts) (ticks []tick, caption string) {
	if p.y == nil {
		return p.names(height), ""
	}
	ticks, caption = p.y.uprightTicks(height)
	return ticks, fitCaption(fonts, p.y.Axis, caption, height+paneGap)
}

// placedPane is a pane on its sheet.
type placedPane struct {
	pane
	area    image.Rectangle
	ticks   []tick
	caption string
	above   grid // of the legend, if it is not beside the pane
}

// legendRoom returns the width of the legends beside the panes. It is 0 if they would
// take too much of a width that was asked for; they then stand above.
func (f *frame) legendRoom(s sheet) (room int) {
	for _, p := range f.panes {
		room = max(room, p.legend.columnWidth(s.fonts))
	}
	if s.width > 0 && (s.width < paneWidth || room > s.width/4) {
		return 0
	}
	return room
}

// stack gives the panes their heights and ticks. It returns them, and the margin that their axes need.
func (f *frame) stack(s sheet, legendsAbove bool) (panes []placedPane, left int, err error) {
	const naturalWidth, leastShrinking, usualLeft = 720.0, 0.62, 90
	natural, margins := 0, titleRoom(f.title)+footMargin-paneGap
	for _, p := range f.panes {
		placed := placedPane{pane: p}
		if legendsAbove {
			placed.above = p.legend.gridWithin(max(s.width-usualLeft, leastPlotSide), s.fonts)
		}
		panes, natural, margins = append(panes, placed), natural+p.height, margins+paneGap+placed.above.rows*legendPitch
	}
	factor := 1.0
	if s.height > 0 {
		factor = float64(s.height-margins) / float64(natural)
	} else if s.width > 0 {
		factor = max(float64(s.width)/naturalWidth, leastShrinking)
	}
	top := titleRoom(f.title)
	for k := range panes {
		p := &panes[k]
		height := int(factor * float64(p.height))
		if height < leastPlotSide {
			return nil, 0, errNoRoom
		}
		top += p.above.rows * legendPitch
		p.area = image.Rect(0, top, 0, top+height)
		p.ticks, p.caption = p.axis(height, s.fonts)
		top, left = top+height+paneGap, max(left, sideRoom(s.fonts, p.ticks))
	}
	return panes, left, nil
}

func (f *frame) layOut(s sheet) (drawing, error) {
	fonts, beside := s.fonts, f.legendRoom(s)
	panes, left, err := f.stack(s, beside == 0)
	if err != nil {
		return drawing{}, err
	}
	right := beside + bareMargin
	inner := cmp.Or(s.width, left+paneWidth+right) - left - right
	if inner < leastPlotSide {
		return drawing{}, errNoRoom
	}
	// The last text of the x axis may reach past the pane. A pane that gives way to it may take other ticks.
	xTicks, xCaption := f.x.levelTicks(inner, fonts)
	for overhang(xTicks, inner, fonts) > right && inner > leastPlotSide {
		right++
		if s.width > 0 {
			inner--
			xTicks, xCaption = f.x.levelTicks(inner, fonts)
		}
	}
	width := left + inner + right
	for k := range panes {
		panes[k].area.Min.X, panes[k].area.Max.X = left, left+inner
	}
	foot := panes[len(panes)-1].area
	return drawing{width, cmp.Or(s.height, foot.Max.Y+footMargin), func(c canvas) {
		for _, p := range panes {
			p.drawAll(c, fonts, xTicks, beside)
		}
		drawFootAxis(c, foot, xTicks, fitCaption(fonts, f.x.Axis, xCaption, inner))
		drawTitle(c, fonts, f.title, across(foot, 0.5), width)
	}}, nil
}

// overhang returns the room that the texts of an x axis need to the right of it.
func overhang(ticks []tick, length int, fonts *fonts) (room int) {
	const gap = 4
	for _, t := range ticks {
		room = max(room, int((t.part-1)*float64(length)+fonts.width(t.text, textSize)/2)+gap)
	}
	return room
}

func (p placedPane) drawAll(c canvas, fonts *fonts, xTicks []tick, beside int) {
	if p.backdrop != nil {
		p.backdrop(c, p.area)
	}
	drawGrid(c, p.area, xTicks, p.ticks)
	p.draw(c, p.area)
	drawBorder(c, p.area)
	drawSideAxis(c, fonts, p.area, -1, p.ticks, "")
	c.text(label{text: p.caption, at: point{captionInset, up(p.area, 0.5)}, anchor: atMiddle, size: textSize, upwards: true})
	if beside > 0 {
		p.legend.draw(c, fonts, point{across(p.area, 1) + legendGap, up(p.area, 1) + 8}, grid{1, p.area.Dy() / legendPitch, beside})
	} else {
		p.legend.draw(c, fonts, point{across(p.area, 0), up(p.area, 1) - float64(p.above.rows*legendPitch) + 6}, p.above)
	}
}

// drawGrid draws a line for each tick, but for the minor ones of y, which would bury a curve.
func drawGrid(c canvas, area image.Rectangle, xTicks, yTicks []tick) {
	for _, t := range slices.Backward(xTicks) { // the minor ones come last, and must lie lowest
		ink := gridInk
		if t.isMinor {
			ink = paler(gridInk, 0.55)
		}
		x := crisp(across(area, t.part))
		c.line([]point{{x, up(area, 0)}, {x, up(area, 1)}}, 1, ink)
	}
	for _, t := range yTicks {
		if !t.isMinor {
			y := crisp(up(area, t.part))
			c.line([]point{{across(area, 0), y}, {across(area, 1), y}}, 1, gridInk)
		}
	}
}
