// Package limit bounds the memory that a file or a setting can ask for.
package limit

import "github.com/pinch-sim/pinch/internal/table"

const (
	// Values is the most numbers that a file or a matrix of results may hold.
	Values = table.MaxValues
	// Cells is the most cells that one crossbar may have.
	Cells = 1 << 22
)
