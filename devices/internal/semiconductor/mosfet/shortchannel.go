package mosfet

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/semiconductor/dual"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
)

// shortChannel is what levels 2 and 3 share. Their equations are those of
// Vladimirescu and Liu's MOS2 and MOS3, written in dual numbers of vgs, vds and vbs.
type shortChannel struct {
	*process
	length, beta float64
	rootPhi      float64
	narrowing    float64 // δ·π·εsi/(4·Cox·W)
	surface      float64 // 1 + q·nfs/Cox
}

func newShortChannel(p *process, g geometry) shortChannel {
	return shortChannel{
		process: p, length: g.length, beta: p.beta(g), rootPhi: math.Sqrt(p.phi),
		narrowing: p.Delta * math.Pi * siliconPermittivity / (4 * p.cox * g.width),
		surface:   1 + junction.ElectronCharge*p.NFS*1e4/p.cox,
	}
}

// sharesCharge reports whether the source and the drain take a share of the bulk charge.
func (s *shortChannel) sharesCharge() bool { return s.XJ != 0 && s.depth != 0 }

// root returns √(φ − v) for the bias v of a bulk junction. Under forward bias it is √φ/(1 + v/2φ).
func (s *shortChannel) root(v dual.Number) dual.Number {
	if v.V <= 0 {
		return v.From(s.phi).Sqrt()
	}
	return v.Times(0.5 / s.phi).Plus(1).Under(s.rootPhi)
}

// rootFall returns the derivative of root by −v, given root itself.
func (s *shortChannel) rootFall(root dual.Number) dual.Number {
	if root.V >= s.rootPhi {
		return root.Under(0.5)
	}
	return root.Square().Times(0.5 / (s.phi * s.rootPhi))
}

// finish returns the results of a channel. Below von the current falls by e in every nVt volts, if that is not zero.
func finish(id, vgs, von, nVt, vdsat dual.Number) (_, _, _, _, _, _ float64) {
	if vgs.V < von.V && nVt.V != 0 {
		id = id.Mul(vgs.Sub(von).Div(nVt).Exp())
	}
	return id.V, id.D0, id.D1, id.D2, von.V, vdsat.V
}

// softFloor returns length, but below floor a hyperbola that meets it there and stays positive.
func softFloor(length dual.Number, floor float64) dual.Number {
	if length.V >= floor {
		return length
	}
	return length.From(2 * floor).Under(floor * floor)
}
