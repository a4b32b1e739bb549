package mna

import "slices"

// HasConstantC reports whether no batch has a charge.
func (v *view) HasConstantC() bool {
	return !slices.ContainsFunc(v.system.parts.groups, func(g *Group) bool { return g.hasCharge })
}

// ChargesOfMove sets q to C·move, with the C of the last evaluation. Unless C is constant it overwrites scratch, a matrix.
func (v *view) ChargesOfMove(move, q, scratch []float64) {
	s := v.system
	if v.HasConstantC() {
		clear(q)
		s.addCharges(q, move, 1)
		q[Ground] = 0
		return
	}
	s.Capacitances(scratch)
	x, cols := uncheck(move, s.Size()), s.pattern.Col
	for row, end := range s.pattern.RowStart[1:] {
		sum := 0.0
		for slot := s.pattern.RowStart[row]; slot < end; slot++ {
			sum += scratch[slot] * *x.at(cols[slot])
		}
		q[row] = sum
	}
}
