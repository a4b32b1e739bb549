package bjt

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/dual"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
)

// transistor is the intrinsic Gummel–Poon transistor at its size and
// temperature. Its equations are those of an npn, in dual numbers of vbe and vbc.
type transistor struct {
	sign               float64 // −1 for a pnp
	emitter, collector side
	gmin, nk           float64
	xtf, perVTF, itf   float64
	rb, rbm, perIRB    float64
}

// side is one of the two junctions, with the current that it injects into the base.
type side struct {
	ideal, leakage             junction.Law
	knee                       junction.Knee
	perBeta, perEarly, perKnee float64
	transit                    float64
	layer                      junction.Depletion
}

// areas are an element's area factors, each times its number of copies.
type areas struct {
	emitter, collector, substrate float64
	reverse                       float64 // of the base-collector saturation current, which ngspice scales twice
}

// highestFC keeps a card with fc=1 off the pole of the capacitance.
const highestFC = 0.9999

func newTransistor(m *model, a areas, t junction.Thermal, sign, gmin float64) transistor {
	gain, fc := math.Pow(t.Ratio(), m.XTB), min(m.FC, highestFC)
	ideal := func(area, n float64) junction.Law {
		return junction.NewLaw(area*m.IS*t.Saturation(m.EG, m.XTI, 1), n*t.Voltage())
	}
	leakage := func(saturation, n float64) junction.Law {
		return junction.NewLaw(saturation*t.Saturation(m.EG, m.XTI, n)/gain, n*t.Voltage())
	}
	per := junction.Reciprocal
	q := transistor{
		sign: sign, gmin: gmin, nk: m.NK, xtf: m.XTF, perVTF: per(1.44 * m.VTF), itf: m.ITF * a.emitter,
		rb: m.RB * t.Quadratic(m.TRB1, m.TRB2) / a.emitter, perIRB: per(m.IRB * a.emitter),
		emitter: side{
			ideal: ideal(a.emitter, m.NF), leakage: leakage(a.emitter*m.leakage(m.ISE, m.C2), m.NE),
			perBeta: 1 / (m.BF * gainFactor(t, m.TBF1, m.TBF2, gain)), perEarly: per(m.VAR), perKnee: per(m.IKF * a.emitter),
			transit: m.TF, layer: t.Depletion(m.CJE*a.emitter, m.VJE, m.MJE, fc),
		},
		collector: side{
			ideal: ideal(a.reverse, m.NR), leakage: leakage(a.collector*m.leakage(m.ISC, m.C4), m.NC),
			perBeta: 1 / (m.BR * gainFactor(t, m.TBR1, m.TBR2, gain)), perEarly: per(m.VAF), perKnee: per(m.IKR * a.emitter),
			transit: m.TR, layer: t.Depletion(m.CJC*a.collector, m.VJC, m.MJC, fc),
		},
	}
	q.rbm = param.Or(m.RBM, m.RB) * t.Quadratic(m.TRM1, m.TRM2) / a.emitter
	q.emitter.knee, q.collector.knee = q.emitter.ideal.Knee(), q.collector.ideal.Knee()
	return q
}

// leakage returns ise or isc. Old cards give c2 and c4 under those names, which a value too large for a current betrays.
func (m *model) leakage(current, multiple float64) float64 {
	if current > 1e-4 {
		return current * m.IS
	}
	return param.Or(current, multiple*m.IS)
}

func (s *side) storesCharge() bool { return s.transit != 0 || s.layer.Exists() }

// currents returns the current that a junction injects, and its share of the base current.
func (s *side) currents(v dual.Number, gmin float64) (injected, base dual.Number) {
	i, g := s.ideal.Current(v.V)
	var iLeak, gLeak float64
	if s.leakage.Saturation != 0 {
		iLeak, gLeak = s.leakage.Current(v.V)
	}
	return v.Chain(i, g), v.Chain(i*s.perBeta+iLeak+gmin*v.V, g*s.perBeta+gLeak+gmin)
}

// state is the transistor's currents at a bias.
type state struct {
	vbe, vbc         dual.Number
	forward, reverse dual.Number // injected at the emitter and at the collector
	ibe, ibc         dual.Number
	perCharge        dual.Number // 1/qb, where qb is the base charge relative to that at zero bias
}

func (q *transistor) bias(s *state, vbe, vbc float64) {
	e, c := &q.emitter, &q.collector
	s.vbe, s.vbc, _ = dual.Variables(vbe, vbc, 0)
	s.forward, s.ibe = e.currents(s.vbe, q.gmin)
	s.reverse, s.ibc = c.currents(s.vbc, q.gmin)
	// 1/qb = (1 − vbe/var − vbc/vaf) · 2/(1 + (1 + 4·If/ikf + 4·Ir/ikr)^nk)
	s.perCharge = s.vbe.Times(e.perEarly).Add(s.vbc.Times(c.perEarly)).From(1)
	if e.perKnee == 0 && c.perKnee == 0 {
		return
	}
	injection := s.forward.Times(4 * e.perKnee).Add(s.reverse.Times(4 * c.perKnee)).Plus(1)
	if q.nk == 0.5 || injection.V <= 0 {
		injection = injection.Sqrt()
	} else {
		injection = injection.Pow(q.nk)
	}
	s.perCharge = s.perCharge.Div(injection.Plus(1)).Times(2)
}

// transport returns the current from collector to emitter.
func (s *state) transport() dual.Number { return s.forward.Sub(s.reverse).Mul(s.perCharge) }

// baseResistance falls from rb towards rbm as the base charge grows or, if irb is given, as the current crowds.
func (q *transistor) baseResistance(s *state) dual.Number {
	share := s.perCharge
	if q.perIRB != 0 {
		share = crowding(s.ibe.Add(s.ibc).Times(q.perIRB))
	}
	return share.Times(q.rb - q.rbm).Plus(q.rbm)
}

// crowding returns 3·(tan z − z)/(z·tan²z) at the base current x·irb, with
// z = (√(1 + 144x/π²) − 1)/(24/π²·√x). The constants are rounded as in SPICE.
func crowding(x dual.Number) dual.Number {
	x = dual.Max(x, dual.Constant(1e-9))
	z := x.Sqrt().Times(14.59025 / 2.4317).Div(x.Times(14.59025).Plus(1).Sqrt().Plus(1))
	if z.V < 0.1 { // the closed form would cancel
		square := z.Square()
		return square.Times(8. / 1575).Plus(4. / 105).Mul(square).Plus(4. / 15).Mul(square).From(1)
	}
	tangent := math.Tan(z.V)
	tan := z.Chain(tangent, 1+tangent*tangent)
	return tan.Sub(z).Div(z.Mul(tan.Square())).Times(3)
}

// layerCharges is the depletion charge and capacitance at the emitter, and then those at the collector.
type layerCharges [4]float64

func (q *transistor) depletion(s *state) *layerCharges {
	qe, ce := q.emitter.layer.Charge(s.vbe.V)
	qc, cc := q.collector.layer.Charge(s.vbc.V)
	return &layerCharges{qe, ce, qc, cc}
}

// charges returns the charges of the two junctions.
func (q *transistor) charges(s *state, depletion *layerCharges) (qbe, qbc dual.Number) {
	diffusing := s.forward
	if q.emitter.transit != 0 && s.vbe.V > 0 {
		diffusing = diffusing.Mul(s.perCharge).Mul(q.transitGrowth(s))
	}
	qbe = diffusing.Times(q.emitter.transit).Add(s.vbe.Chain(depletion[0], depletion[1]))
	qbc = s.reverse.Times(q.collector.transit).Add(s.vbc.Chain(depletion[2], depletion[3]))
	return qbe, qbc
}

// transitGrowth returns 1 + xtf·exp(vbc/1.44·vtf)·(If/(If + itf))².
func (q *transistor) transitGrowth(s *state) dual.Number {
	growth := dual.Constant(q.xtf)
	if q.xtf != 0 && q.perVTF != 0 {
		exponent := s.vbc.Times(q.perVTF)
		growth = exponent.Chain(junction.Exp(exponent.V)).Times(q.xtf)
	}
	if q.xtf != 0 && q.itf != 0 {
		growth = growth.Mul(s.forward.Div(s.forward.Plus(q.itf)).Square())
	}
	return growth.Plus(1)
}
