package engine

import (
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/response"
	"github.com/pinch-sim/pinch/mna"
)

// addFilters adds what each response.Filter gives beyond G + jωC to a matrix of the doubled pattern.
func addFilters(system *mna.System, omega float64, matrix []float64) {
	pattern := system.Pattern()
	add := func(row, col mna.Index, value complex128) {
		if row == mna.Ground || col == mna.Ground {
			return
		}
		from, to := int(pattern.RowStart[row]), int(pattern.RowStart[row+1])
		k := int(pattern.Slot(row, col)) - from
		upper, lower := matrix[4*from+2*k:], matrix[2*(from+to)+2*k:]
		upper[0] += real(value)
		upper[1] -= imag(value)
		lower[0] += imag(value)
		lower[1] += real(value)
	}
	for g := range private.Of(system).Groups() {
		filter, ok := g.Batch.(response.Filter)
		if !ok {
			continue
		}
		for instance := range g.Owners {
			flow, in := g.Flow(instance, mna.Pins{P: 0, N: 1}), g.Input(instance, mna.Pins{P: 2, N: 3})
			if flow.P == flow.N || in.P == in.N {
				continue
			}
			gain := filter.BeyondDC(instance, omega)
			add(flow.P, in.P, gain)
			add(flow.P, in.N, -gain)
			add(flow.N, in.P, -gain)
			add(flow.N, in.N, gain)
		}
	}
}
