package cnn

import (
	"fmt"
	"slices"
	"strings"
)

// Boundary says what the cells at the rim see beyond it.
type Boundary int

// The boundaries.
const (
	White    Boundary = iota // u = y = −1
	Black                    // u = y = +1
	Zero                     // u = y = 0
	ZeroFlux                 // the nearest cell
	Periodic                 // the other side of the image
)

func boundaryNames() []string { return []string{"white", "black", "zero", "zero-flux", "periodic"} }

// ParseBoundary reads "white", "black", "zero", "zero-flux" or "periodic".
func ParseBoundary(name string) (Boundary, error) {
	k := slices.Index(boundaryNames(), strings.ToLower(name))
	if k >= 0 {
		return Boundary(k), nil
	}
	return 0, fmt.Errorf("there is no boundary %q; choose from %s", name, strings.Join(boundaryNames(), ", "))
}

// voltage is that of the virtual cells, where the boundary has any.
func (b Boundary) voltage() float64 {
	switch b {
	case White:
		return -1
	case Black:
		return 1
	}
	return 0
}

// outside stands for a virtual cell among the indices of cells.
const outside = -1

// neighbour returns the cell that lies at a site as seen from another cell.
func (b Boundary) neighbour(m *Image, cell int, at site) int {
	row, col := cell/m.Width+at.down, cell%m.Width+at.right
	switch {
	case b == ZeroFlux:
		row, col = min(max(row, 0), m.Height-1), min(max(col, 0), m.Width-1)
	case b == Periodic:
		row, col = (row%m.Height+m.Height)%m.Height, (col%m.Width+m.Width)%m.Width
	case row < 0 || row >= m.Height || col < 0 || col >= m.Width:
		return outside
	}
	return row*m.Width + col
}
