package mosfet

import (
	"errors"
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
)

const (
	vacuumPermittivity  = 8.854214871e-12 // F/m, SPICE's value
	oxidePermittivity   = 3.9 * vacuumPermittivity
	siliconPermittivity = 11.7 * vacuumPermittivity
	intrinsicDensity    = 1.45e10 // 1/cm³
)

// process is a model at a temperature, with what its card leaves out derived
// from the rest. Its voltages are those of an n-channel device.
type process struct {
	*model
	thermal junction.Thermal
	sign    float64 // −1 for a p-channel device

	cox, kp, mobility float64 // F/m², A/V², m²/Vs
	gamma, phi        float64
	builtIn           float64 // the threshold without the body effect: vto − γ√φ
	depth             float64 // of the depletion layer, for each √V

	leakage          float64            // factor on is and js
	bottom, sidewall junction.Depletion // of one farad at the nominal temperature
}

func newProcess(m *model, sign float64, t junction.Thermal) (*process, error) {
	p := &process{model: m, thermal: t, sign: sign}
	tox, mjsw := param.Or(m.Tox, 0), param.Or(m.MJSW, 0.5)
	if m.Level > 1 {
		tox, mjsw = param.Or(m.Tox, 1e-7), param.Or(m.MJSW, 0.33)
		if tox == 0 {
			return nil, errors.New("tox must be above 0 at levels 2 and 3")
		}
	}
	kp, vto, phi := param.Or(m.KP, 2e-5), sign*param.Or(m.VTO, 0), param.Or(m.Phi, 0.6)
	p.gamma = param.Or(m.Gamma, 0)
	if tox > 0 {
		p.cox = oxidePermittivity / tox
		kp = param.Or(m.KP, m.UO*1e-4*p.cox)
	}
	if tox > 0 && m.NSub > 0 {
		if m.NSub <= p.intrinsic() {
			return nil, fmt.Errorf("nsub is %g, but must be above the intrinsic density, %.3g", m.NSub, p.intrinsic())
		}
		doping := junction.ElectronCharge * m.NSub * 1e6 // C/m³
		phi = param.Or(m.Phi, max(0.1, 2*junction.ThermalVoltage(t.Nominal)*math.Log(m.NSub/p.intrinsic())))
		p.gamma = param.Or(m.Gamma, math.Sqrt(2*siliconPermittivity*doping)/p.cox)
		p.depth = math.Sqrt(2 * siliconPermittivity / doping)
		vto = param.Or(sign*m.VTO, sign*p.flatBand(phi)+p.gamma*math.Sqrt(phi)+phi)
	}
	if m.Level == 3 {
		vto += sign * m.DVto
	}

	gap, nominalGap := junction.BandGap(t.Actual), junction.BandGap(t.Nominal)
	scattering := t.Ratio() * math.Sqrt(t.Ratio())
	p.kp, p.mobility, p.phi = kp/scattering, m.UO*1e-4/scattering, t.Potential(phi)
	if p.phi <= 0 {
		return nil, fmt.Errorf("at %.6g K the surface potential phi is no longer positive", t.Actual)
	}
	p.builtIn = vto - p.gamma*math.Sqrt(phi) + sign*(nominalGap-gap)/2 + (p.phi-phi)/2
	p.leakage = math.Exp(nominalGap/junction.ThermalVoltage(t.Nominal) - gap/t.Voltage())
	p.bottom, p.sidewall = t.Depletion(1, m.PB, m.MJ, m.FC), t.Depletion(1, m.PB, mjsw, m.FC)
	return p, nil
}

// intrinsic returns the intrinsic carrier density, which only level 3 adjusts to tnom.
func (p *process) intrinsic() float64 {
	if p.Level != 3 {
		return intrinsicDensity
	}
	t := junction.Thermal{Actual: p.thermal.Nominal, Nominal: 300}
	return intrinsicDensity * t.Saturation(junction.BandGap(t.Actual), 3, 2)
}

// flatBand returns the flat-band voltage: the difference in work function of gate and substrate, less the surface charge's share.
func (p *process) flatBand(phi float64) float64 {
	const affinity, aluminium = 3.25, 3.2 // barriers to the oxide, V
	halfGap := junction.BandGap(p.thermal.Nominal) / 2
	gate := aluminium
	if p.TPG != 0 {
		gate = affinity + halfGap*(1-p.sign*float64(p.TPG))
	}
	return gate - (affinity + halfGap + p.sign*phi/2) - p.NSS*1e4*junction.ElectronCharge/p.cox
}

// threshold returns the threshold voltage of a long, wide channel without body bias.
func (p *process) threshold() float64 { return p.builtIn + p.gamma*math.Sqrt(p.phi) }

// geometry is the effective size of a channel, and its number of copies.
type geometry struct{ length, width, copies float64 }

func (p *process) geometry(length, width, copies float64) (geometry, error) {
	g := geometry{length - 2*p.LD, width, copies}
	if p.Level == 3 {
		g.length, g.width = g.length+p.XL, width+p.XW-2*p.WD
	}
	if g.length <= 0 || g.width <= 0 {
		return g, fmt.Errorf("the effective channel is %.4g m long and %.4g m wide; both must be above 0", g.length, g.width)
	}
	return g, nil
}

func (p *process) beta(g geometry) float64 { return p.kp * g.copies * g.width / g.length }

func (p *process) channel(g geometry) channel {
	switch p.Level {
	case 2:
		return newLevel2(p, g)
	case 3:
		return newLevel3(p, g)
	}
	return newLevel1(p, g)
}
