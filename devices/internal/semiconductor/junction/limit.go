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
// which the junction carries the current that its tangent promised.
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

// FreeStep is a change in a FET's voltages that is never limited.
const FreeStep = 0.5

// LimitChannel shortens a step in an n-channel FET's voltages. The gate pauses
// just past the threshold, the drain just past the source, and neither may much
// more than triple its distance from there.
func LimitChannel(vgs, vds, oldVgs, oldVds, threshold float64) (newVgs, newVds float64) {
	if oldVds >= 0 {
		return LimitAround(vgs, oldVgs, threshold), LimitAround(vds, oldVds, 0)
	}
	vgd, newVds := vgs-vds, LimitAround(vds, oldVds, 0)
	newVgd := LimitAround(vgd, oldVgs-oldVds, threshold)
	if newVgd == vgd && newVds == vds {
		return vgs, vds
	}
	return newVgd + newVds, newVds
}

// LimitAround shortens a step from old in the same way, for one voltage and the corner that it pauses past.
func LimitAround(v, old, corner float64) float64 {
	reach := 2*math.Abs(old-corner) + 2
	if old > corner {
		return min(max(v, corner-FreeStep), old+reach)
	}
	if old < corner {
		return min(max(v, old-reach), corner+FreeStep)
	}
	return min(max(v, old-reach), old+reach)
}
