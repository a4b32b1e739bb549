package noise

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Thermal returns Johnson and Nyquist's noise of a conductance, 4kTG.
func Thermal(name string, through mna.Pair, kelvin, conductance float64) Source {
	return White(name, through, 4*netlist.Boltzmann*kelvin*math.Abs(conductance))
}

// Shot returns Schottky's noise of a current across a barrier, 2qI.
func Shot(name string, through mna.Pair, current float64) Source {
	return White(name, through, 2*netlist.ElectronCharge*math.Abs(current))
}

// FlickerLaw is SPICE's kf·I^af/f^ef.
type FlickerLaw struct{ KF, AF, EF float64 }

// Source returns the noise of some equal devices that share a current.
func (l FlickerLaw) Source(through mna.Pair, current, copies float64) Source {
	power := 0.0
	if l.KF != 0 {
		power = copies * l.KF * math.Pow(math.Abs(current/copies), l.AF)
	}
	return Flicker("1overf", through, power, l.EF)
}
