// Package noise describes the small-signal noise of devices: what a device
// offers at an operating point, and a noise analysis sums.
package noise

import (
	"math"
	"sort"

	"github.com/pinch-sim/pinch/mna"
)

// Source is a random process that is independent of every other. Its one-sided
// spectral density is Power·Table(f)/f^Exponent.
type Source struct {
	// Name is its share's name within the device, such as "id" or "1overf". Sources
	// of one name are summed, and one without a name counts only in the device's total.
	Name string
	// Flows are the places where it enters the equations. They are fully correlated.
	Flows []Flow
	// Power is in A²/Hz for a current and in V²/Hz in the equation of a branch. It counts all m copies of the device.
	Power    float64
	Exponent float64
	Table    *Table // nil stands for 1
}

// Flow adds (Gain + jω·Rate) times the process to the equation of P and takes it from
// that of N, as the flow of an mna.Term does.
type Flow struct {
	mna.Pair
	Gain, Rate float64
}

// Emitter appends the sources of one device at the solution x. It gives the same
// names in the same order at any x, if need be with no power.
type Emitter func(sources []Source, x []float64) []Source

// White returns a source of constant density between two unknowns.
func White(name string, through mna.Pair, power float64) Source {
	return Flicker(name, through, power, 0)
}

// Flicker returns a source of the density power/f^exponent between two unknowns.
func Flicker(name string, through mna.Pair, power, exponent float64) Source {
	return Source{Name: name, Flows: []Flow{{Pair: through, Gain: 1}}, Power: power, Exponent: exponent}
}

// Density returns the spectral density at a frequency.
func (s *Source) Density(frequency float64) float64 {
	density := s.Power
	if s.Exponent != 0 && density != 0 {
		density /= math.Pow(frequency, s.Exponent)
	}
	if s.Table != nil {
		density *= s.Table.at(frequency)
	}
	return density
}

// Table is a density at one or more rising frequencies. It is constant beyond them.
type Table struct {
	Frequencies, Densities []float64
	// Logarithmic joins the points by straight lines on log-log axes, not on linear ones.
	Logarithmic bool
}

func (t *Table) at(frequency float64) float64 {
	above := sort.SearchFloat64s(t.Frequencies, frequency)
	if above == 0 || above == len(t.Frequencies) {
		return t.Densities[max(above-1, 0)]
	}
	f0, f1 := t.Frequencies[above-1], t.Frequencies[above]
	d0, d1 := t.Densities[above-1], t.Densities[above]
	if t.Logarithmic && f0 > 0 && d0 > 0 && d1 > 0 {
		return d0 * math.Pow(d1/d0, math.Log(frequency/f0)/math.Log(f1/f0))
	}
	return d0 + (d1-d0)*(frequency-f0)/(f1-f0)
}

// Device is the noise of one element at an operating point.
type Device struct {
	Name string
	// Separator stands before the device's name, and before a source's, in the name of a share.
	Separator string
	Sources   []Source
}
