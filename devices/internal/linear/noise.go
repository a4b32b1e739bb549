package linear

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// isNoisy reports whether the element's resistances are to offer their noise.
func (p *passive) isNoisy(d *kit.Device) bool { return d.Noisy && p.Noisy && !p.Noiseless }

func (p *passive) kelvin(d *kit.Device) float64 {
	return param.Or(p.Temp, d.Options.Temp+p.DTemp) + netlist.ZeroCelsius
}

// offerThermalNoise offers that of a parasitic resistance.
func (p *passive) offerThermalNoise(d *kit.Device, name string, through mna.Pair, conductance float64) {
	if p.isNoisy(d) {
		source := noise.Thermal(name, through, p.kelvin(d), conductance)
		d.OfferNoise(func(sources []noise.Source, _ []float64) []noise.Source { return append(sources, source) })
	}
}

// offerResistorNoise offers 4kT/R, and kf·I^af/(length^lf·width^wf·f^ef).
func (ps *Passives) offerResistorNoise(d *kit.Device, across mna.Pair, p *passive) error {
	var flicker noise.FlickerLaw
	if d.Model != nil {
		m, err := ps.models.Shared(d)
		if err != nil {
			return err
		}
		if m.KF > 0 {
			flicker = noise.FlickerLaw{KF: m.KF / noiseArea(d, p, m), AF: m.AF, EF: m.EF}
		}
	}
	kelvin, copies, conductance := p.kelvin(d), d.Multiplier, d.Multiplier/notTooSmall(p.Value)
	d.OfferNoise(func(sources []noise.Source, x []float64) []noise.Source {
		current := conductance * (x[across.P] - x[across.N])
		return append(sources, noise.Thermal("thermal", across, kelvin, conductance), flicker.Source(across, current, copies))
	})
	return nil
}

// noiseArea is 1 for a resistor that gives no size.
func noiseArea(d *kit.Device, p *passive, m *passiveModel) float64 {
	if !param.Given(p.L) && !param.Given(p.W) {
		return 1
	}
	length, width := param.Or(p.L*d.Options.Scale, param.Or(m.L, m.DefW)), param.Or(p.W*d.Options.Scale, m.DefW)
	return math.Pow(length-2*m.Short, m.LF) * math.Pow(width-2*m.Narrow, m.WF)
}
