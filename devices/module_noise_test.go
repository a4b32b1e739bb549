package devices_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/pinch-sim/pinch/netlist"
)

const roomKT = netlist.Boltzmann * 300.15

// noisyResistors are 2 kΩ with thermal noise, 4kT/R in A²/Hz, and flicker noise, 1e-10·I²/f^1.2.
// One has its sources in parallel, and the other their Thévenin equivalents in series.
var noisyResistors = map[string]string{
	"currents": `I(p, n) <+ V(p, n)/2k + white_noise(4*1.380649e-23*$temperature/2k, "thermal") + flicker_noise(kf*pow(V(p, n)/2k, 2), 1.2, "flicker");`,
	"voltages": `V(p, n) <+ I(p, n)*2k + white_noise(4*1.380649e-23*$temperature*2k, "thermal") + flicker_noise(kf*pow(I(p, n)*2k, 2), 1.2, "flicker");`,
}

func TestModuleNoiseSourcesHaveTheirSpectra(t *testing.T) {
	const ohms, amps, farads = 2e3, 1e-4, 1e-9
	for form, statement := range noisyResistors {
		module := twoPin(t, "parameter real kf = 1e-10; analog "+statement)
		for _, hertz := range []float64{1, 1e3, 1e6} {
			r := runCards(t, module+fmt.Sprintf("i1 0 a %g ac 1 | n1 a 0 m | c1 a 0 %g | .noise v(a) i1 lin 1 %g %[3]g 1", amps, farads, hertz))
			impedance := ohms / math.Hypot(1, 2*math.Pi*hertz*ohms*farads)
			thermal, flicker := 4*roomKT/ohms, 1e-10*amps*amps/math.Pow(hertz, 1.2)
			r.near(form+": thermal noise", r.first("onoise_n1_thermal"), impedance*math.Sqrt(thermal), 1e-5, 0)
			r.near(form+": flicker noise", r.first("onoise_n1_flicker"), impedance*math.Sqrt(flicker), 1e-5, 0)
			r.near(form+": both, at the input", r.first("inoise_spectrum"), math.Sqrt(thermal+flicker), 1e-5, 0)
		}
	}
}
