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

func (l *level2) conduct(gs, ds, bs float64, kind slopes) (_, _, _, _, _, _ float64) {
	vgs, vds, vbs := dual.Variables(gs, ds, bs)
	eta, surface := 1+l.narrowing, vbs.From(l.phi)
	atSource, atDrain := l.root(vbs), l.root(vbs.Sub(vds))
	builtIn := surface.Times(l.narrowing).Plus(l.builtIn)
	gamma, gammaRise := l.sharedGamma(atSource, atDrain, kind)
	von := builtIn.Add(gamma.Mul(atSource))
	var nVt dual.Number
	if l.NFS > 0 {
		depletion := gamma.Mul(l.rootFall(atSource)).Sub(gammaRise.Mul(atSource))
		nVt = depletion.Plus(l.surface + l.narrowing).Times(l.thermal.Voltage())
		if kind == smallSignal {
			nVt = reversed(nVt)
		}
		von = von.Add(nVt)
	} else if gs <= builtIn.V || gs <= von.V && bs <= 0 {
		// Under forward bias von overstates the threshold, and the current ends only where vdsat does.
		return 0, 0, 0, 0, von.V, 0
	}
	weak := l.NFS > 0 && gs < von.V

	mobility := dual.Constant(1) // relative to uo
	overdrive := vgs.Sub(von)
	if l.UExp != 0 && l.critical > 0 && overdrive.V > l.critical {
		mobility = overdrive.Under(l.critical).Pow(l.UExp)
	}
	drive := vgs.Sub(builtIn)
	if weak {
		drive = von.Sub(builtIn)
	}
	var velocityField dual.Number // vmax/μ
	if l.VMax > 0 {
		velocityField = mobility.Under(l.VMax / (l.UO * 1e-4))
	}
	satDrive := drive
	if kind == smallSignal {
		mobility, velocityField = withoutDrain(mobility), velocityField.Fixed()
		drive, satDrive = withoutDrain(drive), movingAs(drive, vgs.Sub(builtIn))
	}
	vdsat := saturationVoltage(satDrive.Times(1/eta), gamma.Times(1/eta), surface, atSource, velocityField.Times(l.length))
	end := vdsat // as the current sees it; the channel's length sees vdsat
	if kind == smallSignal {
		if l.VMax > 0 && vdsat.V > 0 {
			vdsat = l.velocityLimitSlopes(vdsat, drive, gamma, vbs, velocityField.V*l.length)
		}
		vdsat = withoutDrain(vdsat)
		end = vdsat
		if weak { // the gate acts through vgs − von, and not on the length
			end, vdsat = vdsat.Sub(von.Change().Times(vdsat.D0)), withoutGate(vdsat)
		}
	}

	v, atEnd := vds, atDrain
	if ds > end.V {
		v, atEnd = end, l.root(vbs.Sub(end))
	}
	bulk := atEnd.Cube().Sub(atSource.Cube()).Times(2. / 3)
	if kind == smallSignal {
		bulk = bulk.Add(l.endChargeSlopes(v, atEnd))
	}
	id := drive.Sub(v.Times(eta / 2)).Mul(v).Sub(gamma.Mul(bulk))
	id = id.Mul(mobility).Div(l.effectiveLength(vds, vdsat, velocityField, kind)).Times(l.beta * l.length)
	if l.NFS == 0 && gamma.V < 0 && drive.V < turnOnWidth {
		id = id.Mul(drive).Times(1 / turnOnWidth)
	}
	return finish(id, vgs, von, nVt, vdsat)
}

// turnOnWidth is the gate voltage over which a jump in SPICE's current is spread, so that
// every load has a solution. A negative γ puts von below the cut-off at the built-in voltage.
const turnOnWidth = 1e-3

// sharedGamma returns γ less the share of the bulk charge that the source and
// drain hold, and its derivative by vbs.
func (l *level2) sharedGamma(atSource, atDrain dual.Number, kind slopes) (gamma, rise dual.Number) {
	gamma = dual.Constant(l.gamma)
	if l.XJ == 0 || l.depth == 0 {
		return gamma, rise
	}
	for _, root := range [...]dual.Number{atSource, atDrain} {
		reach := root.Times(2 * l.depth / l.XJ).Plus(1).Sqrt()
		gamma = gamma.Sub(reach.Plus(-1).Times(l.gamma * l.XJ / (2 * l.length)))
		if l.NFS > 0 {
			fall := l.rootFall(root)
			if kind == smallSignal {
				fall, reach = withoutDrain(reversed(fall)), withoutDrain(reach)
			}
			rise = rise.Add(fall.Div(reach).Times(l.gamma * l.depth / (2 * l.length)))
		}
	}
	return gamma, rise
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

// effectiveLength returns the length that the drain's depletion layer leaves of the channel.
func (l *level2) effectiveLength(vds, vdsat, velocityField dual.Number, kind slopes) dual.Number {
	var lost dual.Number
	switch excess := vds.Sub(vdsat); {
	case l.Lambda > 0 || l.depth == 0:
		lost = vds.Times(l.Lambda * l.length)
	case l.VMax == 0:
		quarter := excess.Times(0.25)
		lost = quarter.Add(quarter.Square().Plus(1).Sqrt()).Sqrt().Times(l.depth)
	case excess.V > 0 || kind == smallSignal:
		if excess.V < 0 { // short of saturation nothing is lost, but the slopes at its onset remain
			excess = excess.Change()
		}
		depth := l.depth / math.Sqrt(l.NEff)
		offset := velocityField.Times(depth / 2)
		lost = offset.Square().Add(excess).Sqrt().Sub(offset).Times(depth)
	}
	return softFloor(lost.From(l.length), l.punchThrough)
}

// softFloor returns length, but below floor a hyperbola that meets it there and stays positive.
func softFloor(length dual.Number, floor float64) dual.Number {
	if length.V >= floor {
		return length
	}
	return length.From(2 * floor).Under(floor * floor)
}
