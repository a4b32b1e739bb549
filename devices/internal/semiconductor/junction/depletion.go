package junction

import "math"

// Depletion is a depletion layer with C = C₀·(1 − v/φ)^−m. Above fc·φ the
// capacitance follows its tangent. The zero value holds no charge.
type Depletion struct {
	// The vector kernel loads the fields two at a time, as they are paired here.
	zeroBias, grading float64
	// The charge is scale·(1 − w^(1−m)) with w = 1 − v/φ, or scale·ln w if m is 1.
	perPotential, scale float64
	// The tangent holds above tangentFrom. It touches at corner, with this charge, capacitance and slope.
	tangentFrom, corner float64
	charge, capacitance float64
	slope, potential    float64
}

// abrupt is the grading of an abrupt junction, whose power law is a square root.
const abrupt = 0.5

// NewDepletion returns the layer with the given C₀, φ, m and fc.
func NewDepletion(zeroBias, potential, grading, fc float64) Depletion {
	d := Depletion{zeroBias: zeroBias, potential: potential, grading: grading}
	if d.Constant() {
		d.tangentFrom, d.capacitance = math.Inf(-1), zeroBias
		return d
	}
	d.perPotential, d.scale = 1/potential, -zeroBias*potential
	if grading != 1 {
		d.scale /= grading - 1
	}
	d.tangentFrom, d.corner = fc*potential, fc*potential
	d.charge, d.capacitance = d.Charge(d.corner)
	d.slope = grading * d.capacitance / (potential - d.corner)
	return d
}

// Exists reports whether the layer holds any charge.
func (d *Depletion) Exists() bool { return d.zeroBias != 0 }

// Constant reports whether the capacitance is the same at every voltage.
func (d *Depletion) Constant() bool { return d.grading == 0 || !d.Exists() }

// Physical reports whether the layer's potential and capacitance are positive, which they cease to be when very hot.
func (d *Depletion) Physical() bool { return !d.Exists() || d.potential > 0 && d.zeroBias > 0 }

// Scaled returns the layer with its area multiplied.
func (d Depletion) Scaled(factor float64) Depletion {
	d.zeroBias, d.scale = factor*d.zeroBias, factor*d.scale
	d.charge, d.capacitance, d.slope = factor*d.charge, factor*d.capacitance, factor*d.slope
	return d
}

// Beside returns the one layer that two in parallel make, if they differ only in size.
func (d Depletion) Beside(other Depletion) (both Depletion, ok bool) {
	if !other.Exists() {
		return d, true
	}
	if !d.Exists() || d.potential != other.potential || d.grading != other.grading || d.corner != other.corner {
		return d, false
	}
	return d.Scaled(1 + other.zeroBias/d.zeroBias), true
}

// Charge returns the charge and the capacitance.
func (d *Depletion) Charge(v float64) (q, c float64) {
	if d.zeroBias == 0 {
		return 0, 0
	}
	if v > d.tangentFrom {
		beyond := v - d.corner
		rise := float64(d.slope * beyond)
		return mulAdd(beyond, mulAdd(rise, 0.5, d.capacitance), d.charge), d.capacitance + rise
	}
	width := 1 - float64(v*d.perPotential)
	var factor float64
	if d.grading == abrupt {
		factor = 1 / math.Sqrt(width)
	} else {
		log := logarithm(width)
		factor = exponential(-d.grading * log)
		if d.grading == 1 {
			return d.scale * log, d.zeroBias * factor
		}
	}
	return d.scale * (1 - float64(width*factor)), d.zeroBias * factor
}
