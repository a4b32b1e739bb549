// Package plotname has the names that ngspice gives to the plots of analyses, and what follows from them.
package plotname

// The names of plots.
const (
	OperatingPoint   = "Operating Point"
	Transient        = "Transient Analysis"
	DCSweep          = "DC transfer characteristic"
	AC               = "AC Analysis"
	TransferFunction = "Transfer Function"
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
	case NoiseSpectrum, IntegratedNoise, SquaredNoiseSpectrum, SquaredIntegratedNoise:
		return "noise"
	}
	return ""
}

// IsOnePoint reports whether a plot is an analysis's single row of values, with no axis.
func IsOnePoint(name string) bool { return name == OperatingPoint || IsSmallSignalPoint(name) }

// IsSmallSignalPoint is like IsOnePoint, for values that are no nodes' voltages or branches' currents.
func IsSmallSignalPoint(name string) bool {
	return name == TransferFunction || name == IntegratedNoise || name == SquaredIntegratedNoise
}

// IsOverFrequency reports whether a plot's axis is a sweep of the frequency.
func IsOverFrequency(name string) bool {
	return name == AC || name == NoiseSpectrum || name == SquaredNoiseSpectrum
}
