package junction

import "math"

// Depletion is a depletion layer with C = C₀·(1 − v/φ)^−m. Above fc·φ the
// capacitance follows its tangent. The zero value holds no charge.
type Depletion struct {
	zeroBias, potential, grading float64
	// The tangent starts at corner, with this charge, capacitance and slope.
	corner, charge, capacitance, slope float64
}

// NewDepletion returns the layer with the given C₀, φ, m and fc.
func NewDepletion(zeroBias, potential, grading, fc float64) Depletion {
	d := Depletion{zeroBias: zeroBias, potential: potential, grading: grading, corner: fc * potential}
	d.charge, d.capacitance = d.powerLaw(d.corner)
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
	d.zeroBias, d.charge, d.capacitance, d.slope = factor*d.zeroBias, factor*d.charge, factor*d.capacitance, factor*d.slope
	return d
}

// Charge returns the charge and the capacitance.
func (d *Depletion) Charge(v float64) (q, c float64) {
	if d.zeroBias == 0 {
		return 0, 0
	}
	beyond := v - d.corner
	if beyond > 0 {
		return d.charge + beyond*(d.capacitance+d.slope*beyond/2), d.capacitance + d.slope*beyond
	}
	return d.powerLaw(v)
}

func (d *Depletion) powerLaw(v float64) (q, c float64) {
	width := 1 - v/d.potential
	var factor float64
	switch d.grading {
	case 0:
		return d.zeroBias * v, d.zeroBias
	case 0.5:
		factor = 1 / math.Sqrt(width)
	case 1:
		return -d.zeroBias * d.potential * math.Log(width), d.zeroBias / width
	default:
		factor = math.Exp(-d.grading * math.Log(width))
	}
	return d.zeroBias * d.potential * (1 - width*factor) / (1 - d.grading), d.zeroBias * factor
}
