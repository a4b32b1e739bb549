package mosfet

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/semiconductor/dual"
)

// level2 is the Grove–Frohman model, which follows the bulk charge along the channel.
type level2 struct {
	shortChannel
	critical     float64 // the overdrive at which mobility starts to fall
	punchThrough float64 // the length below which the channel shortens ever more slowly
}

func newLevel2(p *process, g geometry) *level2 {
	l := &level2{newShortChannel(p, g), p.UCrit * 100 * siliconPermittivity / p.cox, 0.25e-6}
	if p.depth > 0 {
		l.punchThrough = p.depth * math.Sqrt(p.thermal.Potential(p.PB))
	}
	return l
}

// level2Point holds the terms of the equations at one bias.
type level2Point struct {
	vgs, vds, vbs     dual.Number
	surface           dual.Number // φ − vbs
	atSource, atDrain dual.Number // √(φ − v) of each bulk junction
	builtIn, gamma    dual.Number
	// reach is how far the depletion layers of the source and the drain extend, over xj.
	reach    [2]dual.Number
	von, nVt dual.Number

	drive         dual.Number // the gate's voltage above builtIn, which in weak inversion stays at von's
	mobility      dual.Number // relative to uo
	velocityField dual.Number // vmax/μ
}

// current returns the drain current and its exact derivatives, then von and vdsat.
func (l *level2) current(gs, ds, bs float64) (_, _, _, _, _, _ float64) {
	var p level2Point
	l.setThreshold(&p, gs, ds, bs)
	if l.NFS > 0 {
		p.nVt = l.subthresholdSlope(&p, l.gammaRise(&p))
		p.von = p.von.Add(p.nVt)
	} else if p.isOff() {
		return 0, 0, 0, 0, p.von.V, 0
	}
	l.setDrive(&p)
	vdsat := l.saturation(&p, p.drive)
	v, atEnd := l.channelEnd(&p, vdsat)
	id := l.drainCurrent(&p, v, bulkCharge(p.atSource, atEnd), l.lostLength(&p, vdsat))
	return finish(id, p.vgs, p.von, p.nVt, vdsat)
}

// setThreshold starts a point. Its γ is less the share of the bulk charge that the source and drain hold.
func (l *level2) setThreshold(p *level2Point, gs, ds, bs float64) {
	p.vgs, p.vds, p.vbs = dual.Variables(gs, ds, bs)
	p.surface = p.vbs.From(l.phi)
	p.atSource, p.atDrain = l.root(p.vbs), l.root(p.vbs.Sub(p.vds))
	p.builtIn = p.surface.Times(l.narrowing).Plus(l.builtIn)
	p.gamma = dual.Constant(l.gamma)
	if l.sharesCharge() {
		for k, root := range [...]dual.Number{p.atSource, p.atDrain} {
			p.reach[k] = root.Times(2 * l.depth / l.XJ).Plus(1).Sqrt()
			p.gamma = p.gamma.Sub(p.reach[k].Plus(-1).Times(l.gamma * l.XJ / (2 * l.length)))
		}
	}
	p.von = p.builtIn.Add(p.gamma.Mul(p.atSource))
}

// isOff applies without nfs. Under forward bias von overstates the threshold, and the current ends only where vdsat does.
func (p *level2Point) isOff() bool {
	return p.vgs.V <= p.builtIn.V || p.vgs.V <= p.von.V && p.vbs.V <= 0
}

func (l *level2) isWeak(p *level2Point) bool { return l.NFS > 0 && p.vgs.V < p.von.V }

// gammaRise returns the derivative of the shared γ by vbs.
func (l *level2) gammaRise(p *level2Point) dual.Number {
	if !l.sharesCharge() {
		return dual.Number{}
	}
	return l.riseAtEnd(l.rootFall(p.atSource), p.reach[0]).Add(l.riseAtEnd(l.rootFall(p.atDrain), p.reach[1]))
}

func (l *level2) riseAtEnd(rootFall, reach dual.Number) dual.Number {
	return rootFall.Div(reach).Times(l.gamma * l.depth / (2 * l.length))
}

// subthresholdSlope returns nVt, where n = 1 + (q·nfs + the depletion layer's capacitance)/Cox.
func (l *level2) subthresholdSlope(p *level2Point, gammaRise dual.Number) dual.Number {
	depletion := p.gamma.Mul(l.rootFall(p.atSource)).Sub(gammaRise.Mul(p.atSource))
	return depletion.Plus(l.surface + l.narrowing).Times(l.thermal.Voltage())
}

// setDrive fills in what the gate does to the channel's charge and to its carriers' speed.
func (l *level2) setDrive(p *level2Point) {
	p.mobility = dual.Constant(1)
	overdrive := p.vgs.Sub(p.von)
	if l.UExp != 0 && l.critical > 0 && overdrive.V > l.critical {
		p.mobility = overdrive.Under(l.critical).Pow(l.UExp)
	}
	p.drive = p.vgs.Sub(p.builtIn)
	if l.isWeak(p) {
		p.drive = p.von.Sub(p.builtIn)
	}
	if l.VMax > 0 {
		p.velocityField = p.mobility.Under(l.VMax / (l.UO * 1e-4))
	}
}

// saturation returns vdsat at a drive.
func (l *level2) saturation(p *level2Point, drive dual.Number) dual.Number {
	eta := 1 + l.narrowing
	return saturationVoltage(drive.Times(1/eta), p.gamma.Times(1/eta), p.surface, p.atSource, p.velocityField.Times(l.length))
}

// channelEnd returns the voltage v at the channel's end, and √(φ − vbs + v).
func (l *level2) channelEnd(p *level2Point, vdsat dual.Number) (v, atEnd dual.Number) {
	if p.vds.V > vdsat.V {
		return vdsat, l.root(p.vbs.Sub(vdsat))
	}
	return p.vds, p.atDrain
}

// bulkCharge is the integral of √(φ − vbs + v) along the channel.
func bulkCharge(atSource, atEnd dual.Number) dual.Number {
	return atEnd.Cube().Sub(atSource.Cube()).Times(2. / 3)
}

// drainCurrent returns β·((drive − η·v/2)·v − γ·bulk), at the mobility and in the length that are left.
func (l *level2) drainCurrent(p *level2Point, v, bulk, lostLength dual.Number) dual.Number {
	eta, length := 1+l.narrowing, softFloor(lostLength.From(l.length), l.punchThrough)
	id := p.drive.Sub(v.Times(eta / 2)).Mul(v).Sub(p.gamma.Mul(bulk))
	id = id.Mul(p.mobility).Div(length).Times(l.beta * l.length)
	if l.NFS == 0 && p.gamma.V < 0 && p.drive.V < turnOnWidth {
		id = id.Mul(p.drive).Times(1 / turnOnWidth)
	}
	return id
}

// turnOnWidth is the gate voltage over which a jump in SPICE's current is spread, so that
// every load has a solution. A negative γ puts von below the cut-off at the built-in voltage.
const turnOnWidth = 1e-3

// lostLength returns how far the drain's depletion layer reaches into the channel.
func (l *level2) lostLength(p *level2Point, vdsat dual.Number) dual.Number {
	switch excess := p.vds.Sub(vdsat); {
	case l.usesLambda():
		return p.vds.Times(l.Lambda * l.length)
	case l.VMax == 0:
		quarter := excess.Times(0.25)
		return quarter.Add(quarter.Square().Plus(1).Sqrt()).Sqrt().Times(l.depth)
	case excess.V > 0:
		return l.lostAtVelocityLimit(p, excess)
	}
	return dual.Number{}
}

func (l *level2) usesLambda() bool { return l.Lambda > 0 || l.depth == 0 }

// lostAtVelocityLimit is the lost length when vds exceeds a vdsat that vmax sets.
func (l *level2) lostAtVelocityLimit(p *level2Point, excess dual.Number) dual.Number {
	depth := l.depth / math.Sqrt(l.NEff)
	offset := p.velocityField.Times(depth / 2)
	return offset.Square().Add(excess).Sqrt().Sub(offset).Times(depth)
}

// saturationVoltage returns the drain voltage at which the channel pinches off
// or, if velocity = vmax·L/μ is not zero, at which its carriers reach vmax.
// Both are found in x = √(vdsat + surface), where surface is φ − vbs.
func saturationVoltage(drive, gamma, surface, atSource, velocity dual.Number) dual.Number {
	total := drive.Add(surface)
	if velocity.V > 0 && total.V+velocity.V > 0 {
		// Baum and Beneking: the current equals the channel's charge at its end times vmax.
		constant := total.Mul(surface.Add(velocity)).Times(2).Sub(surface.Square()).Sub(gamma.Mul(atSource.Cube()).Times(4. / 3))
		balance := quartic{gamma.Times(4. / 3), total.Add(velocity).Times(-2), gamma.Mul(velocity).Times(-2), constant}
		// The root lies short of pinch-off, unless forward bias meets a γ that charge sharing has made negative.
		for _, reach := range [...]float64{max(total.V, 0), total.V + velocity.V} {
			if x, found := balance.rootBelow(math.Sqrt(gamma.V*gamma.V/4+reach) - gamma.V/2); found {
				return dual.Max(x.Square().Sub(surface), dual.Number{})
			}
		}
	}
	if gamma.V <= 0 {
		return dual.Max(drive, dual.Number{})
	}
	if total.V <= 0 {
		return dual.Number{}
	}
	// The channel's charge, total − x² − γx, is zero at pinch-off.
	half := gamma.Times(0.5)
	x := half.Square().Add(total).Sqrt().Sub(half)
	return dual.Max(x.Square().Sub(surface), dual.Number{})
}

// quartic is x⁴ + a·x³ + b·x² + c·x + d.
type quartic struct{ a, b, c, d dual.Number }

func (q quartic) at(x float64) (value, slope float64) {
	return (((x+q.a.V)*x+q.b.V)*x+q.c.V)*x + q.d.V, ((4*x+3*q.a.V)*x+2*q.b.V)*x + q.c.V
}

// rootBelow returns the root of a quartic that falls through zero between 0 and limit, if it does.
func (q quartic) rootBelow(limit float64) (root dual.Number, found bool) {
	low, high, x := 0.0, limit, limit
	value, slope := q.at(x)
	if q.d.V <= 0 || value >= 0 {
		return root, false
	}
	for range 60 {
		step := value / slope
		if math.Abs(step) < 1e-9*x {
			break
		}
		x -= step
		if !(low < x && x < high) {
			x = (low + high) / 2
		}
		value, slope = q.at(x)
		if value > 0 {
			low = x
		} else {
			high = x
		}
	}
	// A last Newton step in dual numbers gives the root its derivatives.
	return q.a.Plus(x).Times(x).Add(q.b).Times(x).Add(q.c).Times(x).Add(q.d).Times(1 / slope).From(x), true
}
