package chart

import "strconv"

type legendEntry struct {
	name string
	// sample draws the entry's key, legendKey long, to the right of a place.
	sample func(c canvas, at point)
}

// legend names the curves of a pane. It stands outside, where it covers no data.
type legend []legendEntry

const (
	legendKey, legendPitch = 22, 19
	legendText             = 260 // the widest name
	keyGap, legendGap      = 7, 14
)

// columnWidth returns the width of the widest entry, with a gap before it.
func (l legend) columnWidth(fonts *fonts) (width int) {
	for _, entry := range l {
		width = max(width, legendGap+legendKey+keyGap+int(min(fonts.width(entry.name, textSize), legendText))+1)
	}
	return width
}

// grid is the places of a legend's entries.
type grid struct{ columns, rows, columnWidth int }

// gridWithin arranges a legend above a plot, with room for all curves that have colours of their own.
func (l legend) gridWithin(width int, fonts *fonts) grid {
	if len(l) == 0 {
		return grid{}
	}
	columnWidth := min(l.columnWidth(fonts), width+legendGap)
	columns := (width + legendGap) / columnWidth
	return grid{columns, (min(len(l), distinctInks) + columns - 1) / columns, columnWidth}
}

// draw lists every entry that has room. Of more, whose colours then run through a ramp, it lists an even choice and says so.
func (l legend) draw(c canvas, fonts *fonts, first point, g grid) {
	const longestChoice = 9
	place := func(k int) point {
		return point{first.x + float64(k%g.columns*g.columnWidth), first.y + float64(k/g.columns*legendPitch)}
	}
	shown := len(l)
	if shown > g.columns*g.rows {
		shown = min(g.columns*g.rows-1, longestChoice)
	}
	for k := range shown {
		entry, at := l[k*(len(l)-1)/max(shown-1, 1)], place(k)
		entry.sample(c, at)
		name := fonts.shorten(entry.name, textSize, float64(g.columnWidth-legendGap-legendKey-keyGap))
		c.text(label{text: name, at: point{at.x + legendKey + keyGap, at.y}, size: textSize})
	}
	if shown < len(l) {
		c.text(label{text: strconv.Itoa(shown) + " of " + strconv.Itoa(len(l)), at: place(shown), size: textSize - 1})
	}
}
