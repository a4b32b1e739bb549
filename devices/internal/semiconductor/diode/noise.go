package diode

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/mna"
)

// offerNoise offers the noise of the series resistance, and the junction's shot and flicker noise.
func (pn *diode) offerNoise(d *kit.Device, m *model, t junction.Thermal, resistance float64, across mna.Pair) {
	series, copies := terminal.SeriesNoise("rs", d.Pins[0], across.P, t, resistance), d.Multiplier
	d.OfferNoise(func(sources []noise.Source, x []float64) []noise.Source {
		current, _ := pn.current(x[across.P] - x[across.N])
		return append(sources, series, noise.Shot("id", across, current), m.Flicker().Source(across, current, copies))
	})
}

// offerNoise offers the thermal noise of the resistance that the diode has at its operating point.
func (linear ideal) offerNoise(d *kit.Device, t junction.Thermal, across mna.Pair) {
	d.OfferNoise(func(sources []noise.Source, x []float64) []noise.Source {
		_, conductance := linear.current(x[across.P] - x[across.N])
		return append(sources, noise.Thermal("", across, t.Actual, conductance))
	})
}
