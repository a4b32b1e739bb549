package devices_test

import (
	"fmt"
	"testing"
)

// The conductances are ngspice 46's for the n-channel device. At most of these
// points they are not the derivatives of the current.
func TestMOSFETSmallSignalModelIsSPICEs(t *testing.T) {
	type point struct{ vgs, vds, vbs, gm, gds, gmb float64 }
	for _, c := range []struct {
		model  string
		points []point
	}{
		{"level=2 xj=.3u uexp=.2", []point{
			{2, 3, -1, 0.000362484, 9.98948e-06, 2.77991e-05},
			{3, 0.3, 0, 6.78648e-05, 0.000582351, 9.75755e-06},
			{1.5, -2, -2.5, 0.000486304, 0.000195112, 3.75194e-05},
			{1, 3, 0.4, 0.000140531, 1.77188e-06, 5.31344e-05},
		}},
		{"level=2 vmax=5e4 neff=3", []point{
			{2, 3, -1, 0.000525292, 1.3207e-05, 5.99136e-05},
			{3, 0.3, 0, 0.000114931, 0.00120546, 2.52662e-05},
			{1.5, -2, -2.5, 0.000766124, 8.2366e-05, 9.07263e-05},
			{1, 3, 0.4, 0.000189444, 1.90129e-06, 6.18974e-05},
		}},
		{"level=2 nfs=1e12 xj=.3u delta=2 lambda=.02", []point{
			{2, 3, -1, 0.000605843, 1.02896e-05, 5.31905e-05},
			{3, 0.3, 0, 0.000156329, 0.00103724, 2.393e-05},
			{1.5, -2, -2.5, 0.00107911, 0.000339689, 9.73135e-05},
			{1, 3, 0.4, 0.00018913, 1.39575e-06, 6.51057e-05},
			{0.5, 3, -1, 1.90734e-08, 2.32427e-10, 1.77818e-09},
			{0.5, 0.01, -1, 5.12598e-09, 2.38088e-08, 4.87119e-10},
			{0.5, 3, 0.2, 1.31008e-06, 6.44315e-09, 3.86007e-07},
		}},
		{"level=2 nfs=1e12 xj=.3u delta=3 uexp=.2 vmax=5e4 neff=3", []point{
			{2, 3, -1, 0.000297635, 9.82716e-06, 2.77867e-05},
			{3, 0.3, 0, 4.03581e-05, 0.000540955, 7.46821e-06},
			{1.5, -2, -2.5, 0.00042842, 7.4948e-05, 3.92562e-05},
			{1, 3, 0.4, 0.000122277, 1.67506e-06, 4.31256e-05},
			{0.5, 3, -1, 1.92666e-08, 2.434e-10, 1.9483e-09},
			{0.5, 0.01, -1, 4.46198e-09, 2.0903e-08, 4.29359e-10},
			{0.5, 3, 0.2, 1.41636e-06, 7.85882e-09, 4.15683e-07},
		}},
		{"level=3 nfs=1e12 kappa=1 delta=3 eta=.3", []point{
			{2, 3, -1, 0.000702952, 4.80038e-05, 0.000103302},
			{3, 0.3, 0, 0.000155229, 0.00101155, 3.38056e-05},
			{1.5, -2, -2.5, 0.000938965, 0.000449996, 0.000146603},
			{1, 3, 0.4, 0.000252738, 8.48927e-06, 3.4519e-05},
			{0.5, 3, -1, 9.56983e-09, 2.08954e-10, 1.57411e-09},
			{0.5, 0.01, -1, 9.04807e-10, 4.31113e-09, 1.4911e-10},
			{0.5, 3, 0.2, 7.04492e-07, 1.55221e-08, 1.36189e-07},
		}},
		{"level=3 nfs=1e12 kappa=1 vmax=1e5 theta=.1 eta=1 xj=.3u", []point{
			{2, 3, -1, 0.000388237, 3.98898e-05, 3.28634e-05},
			{3, 0.3, 0, 9.79443e-05, 0.000738205, 1.458e-05},
			{1.5, -2, -2.5, 0.00044832, 9.69573e-05, 3.92308e-05},
			{1, 3, 0.4, 0.000210559, 1.45009e-05, 1.77867e-05},
			{0.5, 3, -1, 5.55327e-07, 3.29069e-08, 5.43229e-08},
			{0.5, 0.01, -1, 7.01701e-09, 3.31552e-08, 7.07992e-10},
			{0.5, 3, 0.2, 9.14298e-06, 5.41891e-07, 1.16499e-06},
		}},
	} {
		for _, p := range c.points {
			for polarity, sign := range map[string]float64{"nmos": 1, "pmos": -1} {
				cards := fmt.Sprintf(".model m %s tox=20n nsub=1e16 is=0 vto=%g %s | m1 d g 0 b m w=10u l=2u | .options gmin=1e-30", polarity, sign*0.7, c.model) +
					fmt.Sprintf(" | vg g 0 %g ac 1 | vd d 0 %g ac 20 | vb b 0 %g ac 3", sign*p.vgs, sign*p.vds, sign*p.vbs)
				op := runCards(t, cards+" | .save @m1[gm] @m1[gds] @m1[gmb] | .op")
				for name, want := range map[string]float64{"@m1[gm]": p.gm, "@m1[gds]": p.gds, "@m1[gmb]": p.gmb} {
					op.near(name, op.first(name), want, 2e-5, 0)
				}
				want := p.gm + 20*p.gds + 3*p.gmb
				if p.vds < 0 { // the drain acts as the source
					want = (20-1)*p.gm + 20*p.gds + (20-3)*p.gmb
				}
				ac := runCards(t, cards+" | .ac lin 1 1 1")
				ac.near("the AC drain current", -ac.first("i(vd)"), want, 2e-5, 0)
			}
		}
	}
}
