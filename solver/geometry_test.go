package solver_test

import (
	"math"
	"testing"
)

// TestCapacitancesOfProcessKits has the values of ngspice 39.
func TestCapacitancesOfProcessKits(t *testing.T) {
	const diode = " | .model m d level=3 cj=1 cjsw=1m "
	for cards, want := range map[string]float64{
		"d1 a 0 m area=2 pj=3 | .options scale=0.1" + diode:               0.0203,
		"d1 a 0 m w=2 l=5 | .options scale=0.1" + diode:                   0.1014,
		"d1 a 0 m" + diode + "lm=1 wm=2 xm=0.5":                           1.00012949,
		"d1 a 0 m lp=1 wp=2" + diode + "xoi=2e4 xp=1":                     1.00010359,
		"d1 a 0 m | .temp 127" + diode + "tlevc=1 cta=1m tnom=40":         1.1,
		"c1 a 0 m w=2 l=3 | .model m c cox=1 capsw=1m del=0.1 | .temp 27": 5.0492,
	} {
		current := must(simulate(t, "v1 a 0 0 ac 1 | .ac lin 1 1 1 | "+cards).plots[0].Phasors("i(v1)"))[0]
		expectNear(t, cards, -imag(current)/(2*math.Pi), want, 1e-8*want)
	}
}
