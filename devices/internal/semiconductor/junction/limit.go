package junction

import "math"

// Knee is where a junction's characteristic turns steep.
type Knee struct {
	// Critical is the voltage of greatest curvature, nVt·ln(nVt/√2·Is), and SPICE's first guess.
	Critical float64
	nVt      float64
}

// Knee returns the knee of the law.
func (l Law) Knee() Knee {
	nVt := 1 / l.PerVolt
	return Knee{nVt * math.Log(max(nVt/(math.Sqrt2*max(l.Saturation, 1e-100)), 2)), nVt}
}

// Limit shortens a step from old that ends above the knee, to the voltage at
// which the junction carries the current that its tangent promised. The rule follows
// SPICE3's and ngspice's, known there as pnjlim.
func (k Knee) Limit(v, old float64) float64 {
	if v <= k.Critical || v-old <= 2*k.nVt {
		return v
	}
	return k.compress(v, old)
}

func (k Knee) compress(v, old float64) float64 {
	old = max(old, 0)
	return old + k.nVt*math.Log(1+(v-old)/k.nVt)
}

// NeverLimited is a change in any voltage that is less than every limit.
const NeverLimited = 0.01

// FreeStep is a change in a FET's voltages that is never limited.
const FreeStep = 0.5

// LimitChannel shortens a step in an n-channel FET's voltages, starting with
// the gate's voltage to the end that has been acting as the source.
//
// The bounds follow SPICE3's and ngspice's fetlim and limvds. Where a circuit has
// several operating points, as a latch does, they decide which of them is found.
func LimitChannel(vgs, vds, oldVgs, oldVds, threshold float64) (newVgs, newVds float64) {
	if oldVds >= 0 {
		newVgs = LimitAround(vgs, oldVgs, threshold)
		return newVgs, LimitAround(vds+(newVgs-vgs), oldVds, 0)
	}
	vgd := vgs - vds
	shift := LimitAround(vgd, oldVgs-oldVds, threshold) - vgd
	newVds = -LimitAround(shift-vds, -oldVds, 0)
	return vgs + (shift + (newVds - vds)), newVds
}

// LimitAround shortens a step from old so that it pauses just past a threshold,
// and on its way to and from strong conduction.
func LimitAround(v, old, threshold float64) float64 {
	low, high := -FreeStep, 4.0
	over := old - threshold
	if over < 0 {
		low, high = 3*over-2, FreeStep
	} else if over >= high-FreeStep {
		low, high = 2, 3*over+2
	}
	return min(max(v, threshold+low), threshold+high)
}
