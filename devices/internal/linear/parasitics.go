package linear

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// parasitics are LTspice's. Rser and Lser are in series with the element, RLshunt is across Lser, and Rpar and Cpar are across the pins.
type parasitics struct {
	Rser                      float64 `default:"unset" range:">=0"`
	Lser, RLshunt, Rpar, Cpar float64 `range:">=0"`
}

// WindingResistance is the Rser that LTspice gives an inductor that has none, unless it is coupled.
const WindingResistance = 1e-3

// addParasitics stamps the parasitics, but for an inductor's Rser. It returns the pair that is left for the element itself.
func (p *passive) addParasitics(d *kit.Device) mna.Pair {
	across := d.Across(0, 1)
	resistor := func(name string, ends mna.Pair, ohms float64) {
		d.Conductance(ends, ends, d.Multiplier/ohms)
		p.offerThermalNoise(d, name, ends, d.Multiplier/ohms)
	}
	if p.Rpar > 0 {
		resistor("rpar", across, p.Rpar)
	}
	d.Capacitance(across, across, d.Multiplier*p.Cpar)
	inSeries := func(label string) mna.Pair {
		series := mna.Pair{P: across.P, N: d.Internal(mna.Voltage, label)}
		across.P = series.N
		return series
	}
	if p.Rser > 0 && d.Kind != 'l' {
		resistor("rser", inSeries("internal"), p.Rser)
	}
	if p.Lser > 0 {
		series, current := inSeries("lser"), d.Internal(mna.Current, "ilser")
		d.Branch(current, series)
		d.Capacitance(mna.Only(current), mna.Only(current), -p.Lser/d.Multiplier)
		if p.RLshunt > 0 {
			resistor("rlshunt", series, p.RLshunt)
		}
	}
	return across
}

// addWinding adds an inductor's Rser to the equation of its current.
func (ps *Passives) addWinding(d *kit.Device, current mna.Pair, rser float64) {
	if param.Given(rser) {
		d.Conductance(current, current, -rser/d.Multiplier)
	} else if d.IsLTspice() {
		c, id, ohms := d.Context, d.ID, WindingResistance/d.Multiplier
		c.Later(func() error {
			if !ps.coupled[id] {
				c.Conductance(current, current, -ohms)
			}
			return nil
		})
	}
}

func (ps *Passives) markCoupled(inductors []netlist.ElementID) {
	if ps.coupled == nil {
		ps.coupled = map[netlist.ElementID]bool{}
	}
	for _, id := range inductors {
		ps.coupled[id] = true
	}
}
