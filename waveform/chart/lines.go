package chart

import (
	"image/color"
	"io"
	"slices"
)

// Lines is a plot of curves.
type Lines struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Series is one curve. A point that is not finite leaves a gap.
type Series struct {
	// Name, unless it is empty, appears in the legend.
	Name string
	X, Y []float64
	// Marks draws a dot at each point.
	Marks bool
	// Scatter draws the dots and no line.
	Scatter bool
	// Backdrop draws the line broad and pale, so that a later curve can be seen on it.
	Backdrop bool
}

// inkOf returns a series' colour. The first six stay apart for colour-blind readers (Okabe and Ito).
func inkOf(series int) color.RGBA {
	inks := [...]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x333333, 0x999999}
	return rgb(inks[series%len(inks)])
}

func rgb(ink uint32) color.RGBA {
	return color.RGBA{uint8(ink >> 16), uint8(ink >> 8), uint8(ink), 0xff}
}

const curveWidth, markRadius = 1.8, 3

// Write draws the plot.
func (l *Lines) Write(w io.Writer, format Format) error {
	return (&Panels{Title: l.Title, X: l.X, Panels: []Panel{{Y: l.Y, Series: l.Series}}}).Write(w, format)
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
