package mosfet

import "math"

// channel is the drain current of one level.
type channel interface {
	// conduct returns an n-channel's current for vds ≥ 0, its three derivatives,
	// and the threshold and saturation voltages. Unlike a struct, these stay in registers.
	conduct(vgs, vds, vbs float64, kind slopes) (id, gm, gds, gmb, von, vdsat float64)
}

// squareLaw is the Shichman–Hodges current.
type squareLaw struct{ beta, lambda float64 }

// current returns β·(overdrive − v/2)·v·(1 + λ·vds), with v the lesser of vds and overdrive.
func (s squareLaw) current(overdrive, vds float64) (id, gm, gds float64) {
	if overdrive <= 0 {
		return 0, 0, 0
	}
	v, gain := overdrive, s.beta*(1+s.lambda*vds)
	if vds < v {
		v = vds
	}
	area := v * (overdrive - v/2)
	return gain * area, gain * v, gain*(overdrive-v) + s.beta*s.lambda*area
}

// body gives the threshold of level 1.
type body struct{ builtIn, gamma, phi, rootPhi float64 }

// threshold returns vbi + γ·√(φ − vbs), and its derivative by −vbs. Under forward bias the root follows its tangent down to zero.
func (b *body) threshold(vbs float64) (von, slope float64) {
	if vbs < 0 {
		root := math.Sqrt(b.phi - vbs)
		return b.builtIn + b.gamma*root, b.gamma / (2 * root)
	}
	if vbs >= 2*b.phi {
		return b.builtIn, 0
	}
	slope = b.gamma / (2 * b.rootPhi)
	return b.builtIn + b.gamma*b.rootPhi - slope*vbs, slope
}

type level1 struct {
	squareLaw
	body
}

func newLevel1(p *process, g geometry) *level1 {
	return &level1{squareLaw{p.beta(g), p.Lambda}, body{p.builtIn, p.gamma, p.phi, math.Sqrt(p.phi)}}
}

func (l *level1) conduct(vgs, vds, vbs float64, _ slopes) (id, gm, gds, gmb, von, vdsat float64) {
	von, slope := l.threshold(vbs)
	id, gm, gds = l.current(vgs-von, vds)
	return id, gm, gds, gm * slope, von, max(vgs-von, 0)
}
