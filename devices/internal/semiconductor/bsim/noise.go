package bsim

import "github.com/pinch-sim/pinch/internal/noise"

// shares gives a transistor all the shares of noise that ngspice lists for its version, in that
// order and with no power. The module adds to those that the transistor has.
func (v version) shares(sources []noise.Source, _ []float64) []noise.Source {
	names := []string{"rd", "rs", "id", "1overf"}
	if v >= 4 {
		names = []string{"rd", "rs", "rg", "rbps", "rbpd", "rbpb", "rbsb", "rbdb", "id", "1overf", "igs", "igd", "igb"}
	}
	if v >= 4.7 {
		names = append(names, "corl")
	}
	for _, name := range names {
		sources = append(sources, noise.Source{Name: name})
	}
	return sources
}
