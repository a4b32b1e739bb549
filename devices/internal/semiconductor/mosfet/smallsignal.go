package mosfet

import "github.com/pinch-sim/pinch/devices/internal/semiconductor/dual"

// SPICE's gm, gds and gmb at levels 2 and 3 are not quite the derivatives of its
// current, and designs are tuned against them. A channel gives those conductances
// when it is asked for slopes of the kind smallSignal, and the functions in this
// file serve that case alone. They change derivatives, never values. In a dual
// number D0, D1 and D2 are the slopes by vgs, vds and vbs.

// slopes selects the derivatives that a channel returns.
type slopes bool

const (
	exact       slopes = false // for Newton's method
	smallSignal slopes = true  // for AC analysis and for reports
)

func withoutGate(a dual.Number) dual.Number {
	a.D0 = 0
	return a
}

func withoutDrain(a dual.Number) dual.Number {
	a.D1 = 0
	return a
}

// reversed returns a with the signs of its slopes changed.
func reversed(a dual.Number) dual.Number { return a.Chain(a.V, -1) }

// movingAs returns the value of a with the slopes of b.
func movingAs(a, b dual.Number) dual.Number { return b.Change().Plus(a.V) }

// velocityLimitSlopes gives slopes to a vdsat that vmax sets, from the balance
//
//	(drive/η − v/2)·v − ⅔γ·(end³ − atSource³) = velocity·(drive/η − v − γ·end)
//
// at v = vdsat, where end = √(φ − vbs + v). The mobility and vds are held fixed. Of
// the terms in vbs, those of the drive on the left and of γ on the right are left
// out, and that of γ on the left has its sign changed. Only the bulk charge on the
// left is divided by η.
func (l *level2) velocityLimitSlopes(vdsat, drive, gamma, vbs dual.Number, velocity float64) dual.Number {
	eta, v := 1+l.narrowing, vdsat.V
	atSource, end := l.root(vbs), l.root(vbs.Plus(-v))
	bulk := reversed(gamma).Mul(end.Cube().Sub(atSource.Cube())).Times(2. / 3)
	byV := drive.V/eta - v - gamma.V*end.V + velocity*(1-gamma.V*end.D2)
	byGate := (v - velocity) / eta
	byBulk := velocity*(gamma.V*end.D2-l.narrowing/eta) - bulk.D2/eta
	return dual.Number{V: v, D0: -byGate / byV, D2: -byBulk / byV}
}

// endChargeSlopes returns what makes the slope of ⅔·end³ by the voltage v at the
// channel's end equal to end. It is zero unless the bulk is forward biased there.
func (l *level2) endChargeSlopes(v, end dual.Number) dual.Number {
	return v.Change().Times(end.V - 2*end.V*end.V*l.rootFall(end).V)
}

// lostLengthSlopes returns the lost length and its slope by vdsat, which is taken
// to act only through vds − vdsat. What vds does to the field at pinch-off, by way
// of the mobility, is put down to vdsat as well.
func (l *level3) lostLengthSlopes(vds, vdsat, critical dual.Number) (lost dual.Number, byVdsat float64) {
	lost = l.lostLength(vds, vdsat.Fixed(), critical)
	byVds := l.lostLength(vds, vdsat.Fixed(), critical.Fixed()).D1
	byField := lost.D1 - byVds
	lost.D1, byVdsat = byVds, byField-byVds
	return lost.Add(vdsat.Change().Times(byVdsat)), byVdsat
}
