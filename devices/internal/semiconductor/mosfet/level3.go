package mosfet

import "github.com/pinch-sim/pinch/devices/internal/semiconductor/dual"

// level3 is the semi-empirical model of a short channel.
type level3 struct {
	shortChannel
	feedback float64 // the fall of the threshold for each volt on the drain
}

func newLevel3(p *process, g geometry) *level3 {
	return &level3{newShortChannel(p, g), p.Eta * 8.15e-22 / (p.cox * g.length * g.length * g.length)}
}

// level3Point holds the terms of the equations at one bias.
type level3Point struct {
	vgs, vds, vbs       dual.Number
	surface             dual.Number // φ − vbs
	bodyRatio           dual.Number // the bulk charge under the gate, over Cox·surface
	threshold, von, nVt dual.Number

	overdrive, vdsat dual.Number
	body             dual.Number // 1 + FB
	slowing          dual.Number // μ₀/μ
	critical         dual.Number // vmax·L/μ
}

// current returns the drain current and its exact derivatives, then von and vdsat.
func (l *level3) current(gs, ds, bs float64) (_, _, _, _, _, _ float64) {
	var p level3Point
	l.setBody(&p, gs, ds, bs)
	l.setThreshold(&p, p.bodyRatio.Plus(2*l.narrowing))
	if l.isOff(&p) {
		return 0, 0, 0, 0, p.von.V, 0
	}
	l.setSaturation(&p, dual.Max(p.vgs, p.von).Sub(p.threshold))
	id := l.drainCurrent(&p, dual.Min(p.vds, p.vdsat))
	if l.losesLength(&p) {
		id = id.Mul(l.gain(l.lostLength(p.vds, p.vdsat, p.critical)))
	}
	return finish(id, p.vgs, p.von, p.nVt, p.vdsat)
}

// setBody starts a point.
func (l *level3) setBody(p *level3Point, gs, ds, bs float64) {
	p.vgs, p.vds, p.vbs = dual.Variables(gs, ds, bs)
	root := l.root(p.vbs)
	p.bodyRatio = l.shortening(root).Times(l.gamma).Div(root)
	p.surface = root.Square()
}

// setThreshold takes the whole bulk charge, a narrow channel's included, over Cox·surface.
func (l *level3) setThreshold(p *level3Point, chargeRatio dual.Number) {
	p.threshold = chargeRatio.Mul(p.surface).Sub(p.vds.Times(l.feedback)).Plus(l.builtIn)
	p.von = p.threshold
	if l.NFS > 0 {
		p.nVt = chargeRatio.Times(0.5).Plus(l.surface).Times(l.thermal.Voltage())
		p.von = p.von.Add(p.nVt)
	}
}

func (l *level3) isOff(p *level3Point) bool { return l.NFS <= 0 && p.vgs.V <= p.von.V }

func (l *level3) losesLength(p *level3Point) bool { return l.depth > 0 && p.vdsat.V > 0 }

func (l *level3) setSaturation(p *level3Point, overdrive dual.Number) {
	p.overdrive = overdrive
	p.body = p.bodyRatio.Times(0.25).Plus(1 + 2*l.narrowing)
	p.slowing = overdrive.Times(l.Theta).Plus(1)
	p.vdsat = overdrive.Div(p.body)
	if l.VMax > 0 {
		p.critical = p.slowing.Times(l.VMax * l.length / l.mobility)
		p.vdsat = p.vdsat.Add(p.critical).Sub(p.vdsat.Square().Add(p.critical.Square()).Sqrt())
	}
}

// drainCurrent returns that of a channel of the whole length, with the voltage v at its end.
func (l *level3) drainCurrent(p *level3Point, v dual.Number) dual.Number {
	id := p.overdrive.Sub(p.body.Mul(v).Times(0.5)).Mul(v).Div(p.slowing).Times(l.beta)
	if l.VMax > 0 {
		id = id.Div(v.Div(p.critical).Plus(1))
	}
	return id
}

// gain returns the factor by which the current rises when the channel loses some of its length.
func (l *level3) gain(lost dual.Number) dual.Number {
	return softFloor(lost.From(l.length), l.length/2).Under(l.length)
}

// shortening returns the share of the bulk charge that the gate controls, by Dang's trapezoid.
func (l *level3) shortening(root dual.Number) dual.Number {
	if !l.sharesCharge() {
		return dual.Constant(1)
	}
	// Depths of the depletion layer under a plane and around a cylindrical junction, in units of xj.
	plane, lateral := root.Times(l.depth/l.XJ), l.LD/l.XJ
	cylinder := plane.Times(-0.01110777).Plus(0.8013292).Mul(plane).Plus(0.0631353)
	cosine := plane.Div(plane.Plus(1)).Square().From(1).Sqrt()
	return cylinder.Plus(lateral).Mul(cosine).Plus(-lateral).Times(l.XJ / l.length).From(1)
}

// lostLength returns how far the drain's depletion layer reaches into the channel.
func (l *level3) lostLength(vds, vdsat, critical dual.Number) dual.Number {
	excess, spread := vds.Sub(vdsat), l.Kappa*l.depth*l.depth
	switch {
	case l.VMax == 0 && excess.V > 0:
		return excess.Add(vdsat.Times(1. / 8)).Times(spread).Sqrt()
	case l.VMax == 0:
		return vdsat.Times(spread / 8).Sqrt().Mul(vds.Div(vdsat).Square().Square())
	case excess.V > 0:
		// The field at pinch-off is Idsat/(L·gdsat), in which the current cancels.
		offset := critical.Mul(critical.Add(vdsat)).Div(vdsat).Times(spread / (2 * l.length))
		return offset.Square().Add(excess.Times(spread)).Sqrt().Sub(offset)
	}
	return dual.Number{}
}
