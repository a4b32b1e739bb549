package mosfet

import "github.com/pinch-sim/pinch/devices/internal/semiconductor/dual"

// SPICE's gm, gds and gmb at levels 2 and 3 are not quite the derivatives of its
// current, and designs are tuned against them. A channel gives those conductances
// when it is asked for slopes of the kind smallSignal, and this file serves that case alone.
// It takes the steps of each level's current, and between them changes derivatives, never values.
// In a dual number D0, D1 and D2 are the slopes by vgs, vds and vbs.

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

func (l *level2) conduct(gs, ds, bs float64, kind slopes) (_, _, _, _, _, _ float64) {
	if kind == exact {
		return l.current(gs, ds, bs)
	}
	var p level2Point
	l.setThreshold(&p, gs, ds, bs)
	if l.NFS > 0 {
		p.nVt = reversed(l.subthresholdSlope(&p, l.gammaRiseSlopes(&p)))
		p.von = p.von.Add(p.nVt)
	} else if p.isOff() {
		return 0, 0, 0, 0, p.von.V, 0
	}
	l.setDrive(&p)
	p.mobility, p.velocityField = withoutDrain(p.mobility), p.velocityField.Fixed()
	vdsat := l.saturation(&p, movingAs(p.drive, p.vgs.Sub(p.builtIn)))
	p.drive = withoutDrain(p.drive)
	if l.VMax > 0 && vdsat.V > 0 {
		vdsat = l.velocityLimitSlopes(vdsat, p.drive, p.gamma, p.vbs, p.velocityField.V*l.length)
	}
	vdsat = withoutDrain(vdsat)
	end := vdsat      // as the current sees it; the channel's length sees vdsat
	if l.isWeak(&p) { // the gate acts through vgs − von, and not on the length
		end, vdsat = vdsat.Sub(p.von.Change().Times(vdsat.D0)), withoutGate(vdsat)
	}
	v, atEnd := l.channelEnd(&p, end)
	bulk := bulkCharge(p.atSource, atEnd).Add(l.endChargeSlopes(v, atEnd))
	id := l.drainCurrent(&p, v, bulk, l.lostLengthSlopes(&p, vdsat))
	return finish(id, p.vgs, p.von, p.nVt, vdsat)
}

// gammaRiseSlopes is gammaRise with vds held fixed, and with the roots' fall changing the other way.
func (l *level2) gammaRiseSlopes(p *level2Point) (rise dual.Number) {
	if !l.sharesCharge() {
		return rise
	}
	for k, root := range [...]dual.Number{p.atSource, p.atDrain} {
		rise = rise.Add(l.riseAtEnd(withoutDrain(reversed(l.rootFall(root))), withoutDrain(p.reach[k])))
	}
	return rise
}

// lostLengthSlopes is lostLength. Short of a vdsat that vmax sets nothing is lost, but the slopes at its onset remain.
func (l *level2) lostLengthSlopes(p *level2Point, vdsat dual.Number) dual.Number {
	excess := p.vds.Sub(vdsat)
	if l.usesLambda() || l.VMax == 0 || excess.V > 0 {
		return l.lostLength(p, vdsat)
	}
	return l.lostAtVelocityLimit(p, excess.Change())
}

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

func (l *level3) conduct(gs, ds, bs float64, kind slopes) (_, _, _, _, _, _ float64) {
	if kind == exact {
		return l.current(gs, ds, bs)
	}
	var p level3Point
	l.setBody(&p, gs, ds, bs)
	// The narrow channel's charge falls with vbs at one rate, under forward bias too.
	narrow := movingAs(p.surface, reversed(p.vbs)).Div(p.surface).Times(2 * l.narrowing)
	l.setThreshold(&p, p.bodyRatio.Add(narrow))
	if l.isOff(&p) {
		return 0, 0, 0, 0, p.von.V, 0
	}
	l.setSaturation(&p, movingAs(dual.Max(p.vgs, p.von).Sub(p.threshold), p.vgs.Sub(p.threshold)))
	v, isSaturated := p.vds, ds > p.vdsat.V
	if isSaturated {
		v = p.vdsat.Fixed()
	}
	id := l.drainCurrent(&p, v)
	var lost dual.Number
	var lostByVdsat float64
	if l.losesLength(&p) {
		lost, lostByVdsat = l.lostLengthSlopes(p.vds, p.vdsat, p.critical)
		id = id.Mul(l.gain(lost))
	}
	if gs < p.von.V {
		// The slopes so far are at vgs = von. The gate keeps only its effect on the length through vdsat.
		id = id.Add(p.von.Sub(p.vgs).Change().Times(id.D0))
		if isSaturated {
			gain := l.gain(dual.Number{V: lost.V, D0: lostByVdsat * p.vdsat.D0})
			id.D0 = id.V * gain.D0 / gain.V
		}
	}
	return finish(id, p.vgs, p.von, p.nVt, p.vdsat)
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
