// Package printing has the options that Xyce allows on a .print card.
package printing

// Style is the form of a table. The zero Style is ngspice's, on standard output.
type Style struct {
	// Separator stands between the columns. It is set in every Style but the zero one.
	Separator string
	// File takes the table in place of standard output.
	File          string
	Digits, Width int // after the point, and of a column
	NoIndex       bool
	// AxisScale multiplies a transient's times, and a value below Floor is shown as 0.
	AxisScale, Floor float64
}
