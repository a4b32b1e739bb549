package mosfet

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/mna"
)

// flickerOxide is the capacitance for each area, in F/m², that the flicker noise of a model without tox takes: that of 100 nm.
const flickerOxide = 3.9 * 8.854214871e-12 / 1e-7

// offerNoise offers the noise of the two resistances, and the channel's thermal noise and its flicker noise kf·I^af/(W·L·Cox²·f).
func (m *device) offerNoise(d *kit.Device, p *process, pins [4]mna.Index) {
	rd := terminal.SeriesNoise("rd", d.Pins[drain], pins[drain], p.thermal, m.drain.resistance)
	rs := terminal.SeriesNoise("rs", d.Pins[source], pins[source], p.thermal, m.source.resistance)
	channel, copies := mna.Pair{P: pins[drain], N: pins[source]}, d.Multiplier
	flicker, cox := p.Flicker(), p.cox
	if cox == 0 {
		cox = flickerOxide
	}
	flicker.KF /= m.gateArea * cox * cox
	d.OfferNoise(func(sources []noise.Source, x []float64) []noise.Source {
		at := m.solved(x, pins)
		return append(sources, rd, rs, terminal.ChannelNoise(channel, p.thermal, at.gm), flicker.Source(channel, at.id-at.ibd, copies))
	})
}

// solved returns the operating point in a solution.
func (m *device) solved(x []float64, pins [4]mna.Index) operatingPoint {
	vs := x[pins[source]]
	return m.at(biasOf(m.sign, []float64{x[pins[gate]] - vs, x[pins[drain]] - vs, x[pins[bulk]] - vs}))
}
