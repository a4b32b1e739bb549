package terminal

import (
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/mna"
)

// Flicker returns the model's flicker noise.
func (m *Model) Flicker() noise.FlickerLaw { return noise.FlickerLaw{KF: m.KF, AF: m.AF, EF: 1} }

// SeriesNoise returns the thermal noise of the resistance before an inner node, which may be none.
func SeriesNoise(name string, outer, inner mna.Index, t junction.Thermal, resistance float64) noise.Source {
	return noise.Thermal(name, mna.Pair{P: outer, N: inner}, t.Actual, junction.Reciprocal(resistance))
}

// ChannelNoise returns van der Ziel's thermal noise of a long channel in saturation, 4kT·⅔·gm.
func ChannelNoise(channel mna.Pair, t junction.Thermal, gm float64) noise.Source {
	return noise.Thermal("id", channel, t.Actual, 2./3*gm)
}
