// Package plotname has the names that ngspice gives to the plots of analyses, and what follows from them.
package plotname

// The names of plots.
const (
	OperatingPoint   = "Operating Point"
	Transient        = "Transient Analysis"
	DCSweep          = "DC transfer characteristic"
	AC               = "AC Analysis"
	TransferFunction = "Transfer Function"
	Sensitivity      = "Sensitivity Analysis"
	NoiseSpectrum    = "Noise Spectral Density Curves"
	IntegratedNoise  = "Integrated Noise"
	ScriptValues     = "Script Values"

	// With the variable sqrnoise, noise is given as its square.
	SquaredNoiseSpectrum   = NoiseSpectrum + " - (V^2 or A^2)/Hz"
	SquaredIntegratedNoise = IntegratedNoise + " - V^2 or A^2"
)

// Kind returns the analysis that gives a plot, such as "tran", or "" if none does.
func Kind(name string) string {
	switch name {
	case OperatingPoint:
		return "op"
	case Transient:
		return "tran"
	case DCSweep:
		return "dc"
	case AC:
		return "ac"
	case TransferFunction:
		return "tf"
	case Sensitivity:
		return "sens"
	case NoiseSpectrum, IntegratedNoise, SquaredNoiseSpectrum, SquaredIntegratedNoise:
		return "noise"
	}
	return ""
}

// IsOnePoint reports whether a plot is an analysis's single row of values, with no axis. Complex sensitivities are over frequency.
func IsOnePoint(name string, isComplex bool) bool {
	return name == OperatingPoint || HasOwnResults(name) && !(name == Sensitivity && isComplex)
}

// HasOwnResults reports whether a plot's values are no nodes' voltages or branches' currents, though ngspice's files name them so.
func HasOwnResults(name string) bool {
	return name == TransferFunction || name == Sensitivity || name == IntegratedNoise || name == SquaredIntegratedNoise
}

// IsOverFrequency reports whether a plot's axis, if it has one, is a sweep of the frequency.
func IsOverFrequency(name string) bool {
	return name == AC || name == Sensitivity || name == NoiseSpectrum || name == SquaredNoiseSpectrum
}
