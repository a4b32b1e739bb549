// Package limit bounds the memory that a file or a setting can ask for.
package limit

const (
	// Values is the most numbers that a file or a matrix of results may hold.
	Values = 1 << 26
	// Cells is the most cells that one crossbar may have.
	Cells = 1 << 22
)
