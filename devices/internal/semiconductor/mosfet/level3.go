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

func (l *level3) conduct(gs, ds, bs float64, kind slopes) (_, _, _, _, _, _ float64) {
	vgs, vds, vbs := dual.Variables(gs, ds, bs)
	root, narrowing := l.root(vbs), 2*l.narrowing
	bodyRatio := l.shortening(root).Times(l.gamma).Div(root)
	surface := root.Square()
	chargeRatio := bodyRatio.Plus(narrowing)
	if kind == smallSignal { // the narrow channel's charge falls with vbs at one rate, under forward bias too
		chargeRatio = bodyRatio.Add(movingAs(surface, reversed(vbs)).Div(surface).Times(narrowing))
	}
	threshold := chargeRatio.Mul(surface).Sub(vds.Times(l.feedback)).Plus(l.builtIn)
	von, nVt := threshold, dual.Number{}
	if l.NFS > 0 {
		nVt = chargeRatio.Times(0.5).Plus(l.surface).Times(l.thermal.Voltage())
		von = von.Add(nVt)
	} else if gs <= von.V {
		return 0, 0, 0, 0, von.V, 0
	}

	overdrive := dual.Max(vgs, von).Sub(threshold)
	if kind == smallSignal {
		overdrive = movingAs(overdrive, vgs.Sub(threshold))
	}
	body := bodyRatio.Times(0.25).Plus(1 + narrowing)
	slowing := overdrive.Times(l.Theta).Plus(1) // μ₀/μ
	vdsat := overdrive.Div(body)
	var critical dual.Number // vmax·L/μ
	if l.VMax > 0 {
		critical = slowing.Times(l.VMax * l.length / l.mobility)
		vdsat = vdsat.Add(critical).Sub(vdsat.Square().Add(critical.Square()).Sqrt())
	}
	v := dual.Min(vds, vdsat)
	if kind == smallSignal && ds > vdsat.V {
		v = v.Fixed()
	}
	id := overdrive.Sub(body.Mul(v).Times(0.5)).Mul(v).Div(slowing).Times(l.beta)
	if l.VMax > 0 {
		id = id.Div(v.Div(critical).Plus(1))
	}
	var lost dual.Number
	var lostByVdsat float64
	if l.depth > 0 && vdsat.V > 0 {
		if kind == smallSignal {
			lost, lostByVdsat = l.lostLengthSlopes(vds, vdsat, critical)
		} else {
			lost = l.lostLength(vds, vdsat, critical)
		}
		id = id.Mul(l.gain(lost))
	}
	if kind == smallSignal && gs < von.V {
		// The slopes so far are at vgs = von. The gate keeps only its effect on the length through vdsat.
		id = id.Add(von.Sub(vgs).Change().Times(id.D0))
		if ds > vdsat.V {
			gain := l.gain(dual.Number{V: lost.V, D0: lostByVdsat * vdsat.D0})
			id.D0 = id.V * gain.D0 / gain.V
		}
	}
	return finish(id, vgs, von, nVt, vdsat)
}

// gain returns the factor by which the current rises when the channel loses some of its length.
func (l *level3) gain(lost dual.Number) dual.Number {
	return softFloor(lost.From(l.length), l.length/2).Under(l.length)
}

// shortening returns the share of the bulk charge that the gate controls, by Dang's trapezoid.
func (l *level3) shortening(root dual.Number) dual.Number {
	if l.XJ == 0 || l.depth == 0 {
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
