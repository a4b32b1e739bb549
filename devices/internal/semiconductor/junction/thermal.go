// Package junction has the physics of a pn junction: its current, its depletion
// charge and their change with temperature. It also has the limits that keep
// Newton's method on a junction's or a channel's characteristic.
package junction

import "math"

// Physical constants, at the values that ngspice uses.
const (
	Boltzmann      = 1.38064852e-23   // J/K
	ElectronCharge = 1.6021766208e-19 // C

	referenceKelvin = 300.15
	referenceGap    = 1.1150877 // silicon's band gap there, eV
)

// Thermal is a device's temperature and the one at which its parameters hold, in kelvin.
type Thermal struct{ Actual, Nominal float64 }

// ThermalVoltage returns kT/q.
func ThermalVoltage(kelvin float64) float64 { return Boltzmann / ElectronCharge * kelvin }

// BandGap returns silicon's band gap in eV.
func BandGap(kelvin float64) float64 { return 1.16 - 7.02e-4*kelvin*kelvin/(kelvin+1108) }

// Voltage returns the device's thermal voltage.
func (t Thermal) Voltage() float64 { return ThermalVoltage(t.Actual) }

// Ratio returns T/Tnom.
func (t Thermal) Ratio() float64 { return t.Actual / t.Nominal }

// Rise returns T − Tnom.
func (t Thermal) Rise() float64 { return t.Actual - t.Nominal }

// AboveReference returns T − 27 °C.
func (t Thermal) AboveReference() float64 { return t.Actual - referenceKelvin }

// Quadratic returns 1 + first·ΔT + second·ΔT².
func (t Thermal) Quadratic(first, second float64) float64 {
	return 1 + t.Rise()*(first+second*t.Rise())
}

// Saturation returns the factor on a saturation current with the emission
// coefficient n: [(T/Tnom)^xti · exp((T/Tnom − 1)·eg/Vt)]^(1/n).
func (t Thermal) Saturation(eg, xti, n float64) float64 {
	return math.Exp(((t.Ratio()-1)*eg/t.Voltage() + xti*math.Log(t.Ratio())) / n)
}

// intrinsicShift is the part of a built-in potential that is not proportional
// to temperature. It comes from the intrinsic carrier density.
func intrinsicShift(kelvin float64) float64 {
	ratio := kelvin / referenceKelvin
	return BandGap(kelvin) - referenceGap*ratio - 3*ThermalVoltage(kelvin)*math.Log(ratio)
}

func (t Thermal) referencePotential(nominal float64) float64 {
	return (nominal - intrinsicShift(t.Nominal)) * referenceKelvin / t.Nominal
}

// Potential moves a built-in potential to the device's temperature.
func (t Thermal) Potential(nominal float64) float64 {
	return t.referencePotential(nominal)*t.Actual/referenceKelvin + intrinsicShift(t.Actual)
}

// Capacitance returns the factor on the zero-bias capacitance of a junction with the given nominal potential.
func (t Thermal) Capacitance(potential, grading float64) float64 {
	reference := t.referencePotential(potential)
	at := func(kelvin, potential float64) float64 {
		return 1 + grading*(4e-4*(kelvin-referenceKelvin)-(potential-reference)/reference)
	}
	return at(t.Actual, t.Potential(potential)) / at(t.Nominal, potential)
}

// Depletion returns a depletion layer at the device's temperature from its nominal parameters.
func (t Thermal) Depletion(zeroBias, potential, grading, fc float64) Depletion {
	if zeroBias == 0 {
		return Depletion{}
	}
	return NewDepletion(zeroBias*t.Capacitance(potential, grading), t.Potential(potential), grading, fc)
}
