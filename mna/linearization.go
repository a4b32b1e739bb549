package mna

import "github.com/james-bowman/sparse"

// Linearization is a circuit's small-signal model G·x + C·dx/dt = 0 about one
// solution. Ground has no row or column.
type Linearization struct {
	// Unknowns names the rows and columns.
	Unknowns []string
	G, C     *sparse.CSR
}

// Linearize returns the Jacobians of the last evaluation.
func (s *System) Linearize(name func(Index) string) *Linearization {
	n, p := s.Size()-1, s.pattern
	l := &Linearization{Unknowns: make([]string, n)}
	for i := range n {
		l.Unknowns[i] = name(Index(i + 1))
	}
	// Ground's only entry is the first, so dropping it shifts every index by one.
	withoutGround := func(values []float64) *sparse.CSR {
		return sparse.NewCSR(n, n, shifted(p.RowStart[1:]), shifted(p.Col[1:]), values[1:])
	}
	g, c := make([]float64, len(p.Col)), make([]float64, len(p.Col))
	s.Assemble(nil, 0, nil, g)
	s.Capacitances(c)
	l.G, l.C = withoutGround(g), withoutGround(c)
	return l
}

func shifted(indices []int32) []int {
	result := make([]int, len(indices))
	for k, index := range indices {
		result[k] = int(index) - 1
	}
	return result
}
