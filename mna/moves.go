package mna

import "slices"

// HasConstantC reports whether no batch has a charge.
func (v *view) HasConstantC() bool {
	return !slices.ContainsFunc(v.system.parts.groups, func(g *Group) bool { return g.hasCharge })
}

// PrepareMoves must come before ChargesOfMove, after each evaluation. Unless C is constant, it puts C into scratch, a matrix.
func (v *view) PrepareMoves(scratch []float64) {
	if !v.HasConstantC() {
		v.system.Capacitances(scratch)
	}
}

// ChargesOfMove sets q to C·move.
func (v *view) ChargesOfMove(move, q, scratch []float64) {
	s := v.system
	if v.HasConstantC() {
		clear(q)
		s.addCharges(q, move, 1)
		q[Ground] = 0
		return
	}
	x, cols := uncheck(move, s.Size()), s.pattern.Col
	for row, end := range s.pattern.RowStart[1:] {
		sum := 0.0
		for slot := s.pattern.RowStart[row]; slot < end; slot++ {
			sum += scratch[slot] * *x.at(cols[slot])
		}
		q[row] = sum
	}
}
