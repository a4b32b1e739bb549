package bjt

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/mna"
)

// offerNoise offers the noise of the three resistances, the shot noise of the collector and base currents, and the base's flicker noise.
func (q *device) offerNoise(d *kit.Device, m *model, pins [pinCount]mna.Index) {
	outer, copies := [3]mna.Index(d.Pins), d.Multiplier
	ce, be := mna.Pair{P: pins[collector], N: pins[emitter]}, mna.Pair{P: pins[base], N: pins[emitter]}
	series := func(name string, pin int, resistance float64) noise.Source {
		return terminal.SeriesNoise(name, outer[pin], pins[pin], q.thermal, resistance)
	}
	d.OfferNoise(func(sources []noise.Source, x []float64) []noise.Source {
		p := q.solved(x, pins)
		ic, ib := p.transport().V-p.ibc.V, p.ibe.V+p.ibc.V
		return append(sources, series("rc", collector, q.rc), series("rb", base, p.rb), series("re", emitter, q.re),
			noise.Shot("ic", ce, ic), noise.Shot("ib", be, ib), m.Flicker().Source(be, ib, copies))
	})
}

// solved returns the operating point in a solution.
func (q *device) solved(x []float64, pins [pinCount]mna.Index) operatingPoint {
	return q.at(q.sign*(x[pins[base]]-x[pins[emitter]]), q.sign*(x[pins[base]]-x[pins[collector]]))
}
