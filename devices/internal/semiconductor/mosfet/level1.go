package mosfet

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/mna"
)

// Level 1 has vector kernels. The conversions to float64 keep products from fusing with sums, so that Go gives the kernels' bits.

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
	v, gain := overdrive, s.beta*(1+float64(s.lambda*vds))
	if vds < v {
		v = vds
	}
	area := v * (overdrive - v/2)
	return float64(gain * area), gain * v, float64(gain*(overdrive-v)) + float64(s.beta*s.lambda*area)
}

// body gives the threshold of level 1.
type body struct{ builtIn, gamma, phi, rootPhi float64 }

// threshold returns vbi + γ·√(φ − vbs), and its derivative by −vbs. Under forward bias the root follows its tangent down to zero.
func (b *body) threshold(vbs float64) (von, slope float64) {
	if vbs < 0 {
		root := math.Sqrt(b.phi - vbs)
		return b.builtIn + float64(b.gamma*root), b.gamma / (2 * root)
	}
	if vbs >= 2*b.phi {
		return b.builtIn, 0
	}
	slope = b.gamma / (2 * b.rootPhi)
	return b.builtIn + float64(b.gamma*b.rootPhi) - float64(slope*vbs), slope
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

// signedLevel1 is all that the vector kernel needs of a transistor.
type signedLevel1 struct {
	level1
	sign float64
}

// level1Batch is a channelBatch of level 1 alone.
type level1Batch struct {
	channelBatch
	channels []signedLevel1
}

func (b *level1Batch) Eval(at *mna.Point, rows mna.Rows) {
	if junction.InLanes(rows.Count) {
		level1AVX2(b.channels[rows.First:][:rows.Count], rows.In[:3*rows.Count], rows.Out[:4*rows.Count])
	} else {
		b.channelBatch.Eval(at, rows)
	}
}
