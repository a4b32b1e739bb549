package chart

import "io"

// Lines is a plot of curves.
type Lines struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// Series is one curve. A point that is not finite leaves a gap. A line that
// turns back along x, as a hysteresis loop does, gets arrows that show its direction.
type Series struct {
	// Name, unless it is empty, appears in the legend.
	Name string
	X, Y []float64
	// Marks draws a dot at each point.
	Marks bool
	// Scatter draws the dots and no line.
	Scatter bool
	// Backdrop draws the line or the dots broad and pale, so that a later curve can be seen on it.
	Backdrop bool
}

// Write draws the plot.
func (l *Lines) Write(w io.Writer, format Format) error {
	return Page{}.write(w, format, l)
}

func (l *Lines) layOut(s sheet) (drawing, error) {
	return (&Panels{Title: l.Title, X: l.X, Panels: []Panel{{Y: l.Y, Series: l.Series}}}).layOut(s)
}
