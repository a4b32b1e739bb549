package diode

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
)

// diode is a junction at its temperature and size.
type diode struct {
	bottom, sidewall, recombination junction.Law
	knee                            junction.Knee
	gmin                            float64
	// In breakdown the current is −Is·exp(−(v + breakdown)/nbv·Vt).
	breakdown, breakdownPerVolt float64
	breakdownKnee               junction.Knee
	perIKF, perIKR              float64
	potential, grading          float64
	transit                     float64
	layers                      terminal.Layers
}

func newDiode(m *model, s size, t junction.Thermal, gmin float64) *diode {
	law := func(saturation, n float64) junction.Law {
		return junction.NewLaw(saturation*t.Saturation(m.EG, m.XTI, n), n*t.Voltage())
	}
	grading := m.M * t.Quadratic(m.TM1, m.TM2)
	d := &diode{
		bottom: law(m.IS*s.area, m.N), sidewall: law(m.JSW*s.perimeter, param.Or(m.NS, 1)), recombination: law(m.ISR*s.area, m.NR),
		gmin: gmin, breakdown: math.Inf(1), perIKF: junction.Reciprocal(m.IKF * s.area), perIKR: junction.Reciprocal(m.IKR * s.area),
		potential: t.Potential(m.VJ), grading: grading, transit: m.TT * t.Quadratic(m.TTT1, m.TTT2),
		layers: terminal.Layers{
			Bottom:   t.Depletion(m.CJO*s.area, m.VJ, grading, m.FC),
			Sidewall: t.Depletion(m.CJP*s.perimeter, m.PHP, m.MJSW, m.FCS),
		},
	}
	if m.TLevC == 1 {
		rise := t.AboveReference()
		d.potential = m.VJ - m.TPB*rise
		d.layers.Bottom = junction.NewDepletion(m.CJO*s.area*(1+m.CTA*rise), d.potential, grading, m.FC)
		d.layers.Sidewall = junction.NewDepletion(m.CJP*s.perimeter*(1+m.CTP*rise), m.PHP-m.TPHP*rise, m.MJSW, m.FCS)
	}
	if param.Given(m.BV) && d.bottom.Saturation > 0 {
		avalanche := junction.NewLaw(d.bottom.Saturation, param.Or(m.NBV, m.N)*t.Voltage())
		fall := m.TCV * t.Rise()
		if m.TLev == 1 {
			fall *= math.Abs(m.BV)
		}
		bv := math.Abs(m.BV)*t.Quadratic(m.TBV1, m.TBV2) - fall
		ibv := math.Abs(m.IBV) * s.copies
		if m.Level == geometric {
			ibv = math.Abs(m.IBV) * s.area
		}
		d.breakdown = breakdownOnset(avalanche, bv, ibv, t.Voltage())
		d.breakdownPerVolt, d.breakdownKnee = avalanche.PerVolt, avalanche.Knee()
	}
	if !param.Given(m.NS) {
		d.bottom.Saturation += d.sidewall.Saturation
		d.sidewall.Saturation = 0
	}
	d.knee = d.bottom.Knee()
	return d
}

// breakdownOnset solves ibv = Is·(exp((bv − x)/nbv·Vt) − 1 + x/Vt) for the
// voltage x at which breakdown begins. If ibv is too small for that, x is bv.
func breakdownOnset(avalanche junction.Law, bv, ibv, vt float64) float64 {
	ratio, onset := ibv/avalanche.Saturation, bv
	if ratio < bv/vt {
		return bv
	}
	for range 25 {
		onset = bv - math.Log(ratio+1-onset/vt)/avalanche.PerVolt
	}
	return onset
}

func (d *diode) storesCharge() bool {
	return d.transit != 0 || d.layers.Exist()
}

// current returns the junction's current and its derivative.
func (d *diode) current(v float64) (i, g float64) {
	reverse := d.bottom.Reverse(v)
	if reverse && v < -d.breakdown {
		growth, slope := junction.Exp(-(v + d.breakdown) * d.breakdownPerVolt)
		saturation := d.bottom.Saturation + d.sidewall.Saturation
		i, g = -saturation*growth, saturation*slope*d.breakdownPerVolt
	} else {
		i, g = d.bottom.Current(v)
		if d.sidewall.Saturation != 0 {
			iSide, gSide := d.sidewall.Current(v)
			i, g = i+iSide, g+gSide
		}
	}
	if d.recombination.Saturation != 0 {
		iRec, gRec := d.recombinationCurrent(v)
		i, g = i+iRec, g+gRec
	}
	// High injection: i/(1 + √(i/ik)).
	injection := i * d.perIKF
	if reverse {
		injection = -i * d.perIKR
	}
	if injection > 0 {
		root := math.Sqrt(injection)
		i, g = i/(1+root), g*(1+root/2)/((1+root)*(1+root))
	}
	return i + d.gmin*v, g + d.gmin
}

// recombinationCurrent grows with the depletion layer, by ((1 − v/vj)² + 0.005)^(m/2).
// As in ngspice, it stays at its value for −3nVt below that voltage.
func (d *diode) recombinationCurrent(v float64) (i, g float64) {
	floor := -3 / d.bottom.PerVolt
	if v < floor {
		i, _ = d.recombinationCurrent(floor)
		return i, 0
	}
	i, g = d.recombination.Shockley(v)
	width := 1 - v/d.potential
	square := width*width + 0.005
	factor := math.Exp(d.grading / 2 * math.Log(square))
	return i * factor, factor * (g - i*d.grading*width/(square*d.potential))
}

func (d *diode) limit(v, old float64) float64 {
	if v >= min(0, -d.breakdown) {
		return d.knee.Limit(v, old)
	}
	beyond := -v - d.breakdown
	limited := d.breakdownKnee.Limit(beyond, -old-d.breakdown)
	if limited != beyond {
		return -limited - d.breakdown
	}
	return v
}
