package devices_test

import (
	"fmt"
	"testing"
)

// The currents are ngspice 46's.
func TestLevel2AtTheEdgesOfItsRange(t *testing.T) {
	for _, c := range []struct {
		model, size       string
		vgs, vds, vbs, id float64
	}{
		// The source and drain take more than all of the bulk charge, so that γ is negative.
		{"vto=.7 tox=20n nsub=1e15 xj=1u vmax=2e5 lambda=.02", "l=.8u w=5u", 0.8, 3, 0, 1.2729e-05},
		{"vto=.9 tox=100n nsub=2e14 xj=.2u vmax=5e4 delta=1.5 lambda=.02", "l=.8u w=5u", 0.95, 0.34, -1.7, 1.1066e-06},
		{"vto=.5 tox=20n nsub=2e14 xj=2u vmax=2e5 nfs=1e11 lambda=.02", "l=.8u w=5u", 0.58, 0.3, -3, 2.17179e-05},
		{"vto=.8 tox=100n nsub=1e15 xj=2u vmax=2e4 nfs=1e11", "l=1.2u w=5u", 0.15, 6.4, -2, 4.62211e-06},
		{"vto=.6 tox=50n nsub=1e15 xj=1u vmax=5e4", "l=.8u w=5u", 0.3, 7, -2.6, 0},
		// Under forward body bias the channel conducts a little way below von.
		{"vto=.9 tox=45n nsub=6e16", "l=6u w=7u", 0.4, 3, 0.5, 1.63425e-06},
		{"vto=.9 tox=45n nsub=6e16 vmax=5e4", "l=2u w=7u", 0.4, 3, 0.5, 1.30342e-06},
		{"vto=.9 tox=45n nsub=6e16", "l=6u w=7u", 0.58, 3, 0.25, 0},
	} {
		b := runCards(t, fmt.Sprintf("vg g 0 %g | vd d 0 %g | vb b 0 %g | m1 d g 0 b m %s | .model m nmos level=2 is=1e-30 %s | .options gmin=1e-18 | .op",
			c.vgs, c.vds, c.vbs, c.size, c.model))
		b.near("the drain current", -b.first("i(vd)"), c.id, 2e-5, 1e-15)
	}
}

// With a negative γ, SPICE's current jumps from 0 at vgs = vto − γ√φ, past what this load draws.
func TestLevel2FollowerRestsAtTheCutOff(t *testing.T) {
	b := runCards(t, "vd d 0 5 | m1 d d s 0 m l=.8u w=5u | r1 s 0 1meg | .model m nmos level=2 vto=.9 gamma=.3 phi=.64 tox=50n nsub=1e15 xj=1u vmax=5e4 | .op")
	b.near("v(s)", b.first("v(s)"), 5-(0.9-0.3*0.8), 0, 1e-3)
}
