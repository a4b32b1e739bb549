package mosfet

import (
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/netlist"
)

// device is a transistor at its size and temperature.
type device struct {
	transistor
	oxide         oxide
	gateArea      float64 // of one copy
	overlap       gateValues
	drain, source diffusion
}

// diffusion is the drain or the source: a resistance, and a junction to the bulk.
type diffusion struct {
	resistance float64
	junction.Leak
	terminal.Layers
}

func newDevice(p *process, own *instance, copies float64, o *netlist.Options) (*device, error) {
	g, err := p.geometry(param.Or(own.L*o.Scale, param.Or(p.L, o.DefL)), param.Or(own.W*o.Scale, param.Or(p.W, o.DefW)), copies)
	if err != nil {
		return nil, err
	}
	ad, as := param.Or(own.AD*o.Scale*o.Scale, o.DefAD), param.Or(own.AS*o.Scale*o.Scale, o.DefAS)
	diffuse := func(area, perimeter, squares, resistance, capacitance float64) diffusion {
		saturation := p.IS
		if p.JS != 0 && ad != 0 && as != 0 {
			saturation = p.JS * area
		}
		law := junction.NewLaw(copies*saturation*p.leakage, p.thermal.Voltage())
		return diffusion{
			param.Or(resistance, p.RSH*squares) / copies, junction.Leak{Law: law, Gmin: o.Gmin},
			terminal.Layers{Bottom: p.bottom.Scaled(copies * param.Or(capacitance, p.CJ*area)), Sidewall: p.sidewall.Scaled(copies * p.CJSW * perimeter * o.Scale)},
		}
	}
	m := &device{
		transistor: transistor{p.channel(g), p.sign, firstGuess(p, own)},
		oxide:      oxide{copies * p.cox * g.length * g.width, p.phi},
		gateArea:   g.length * g.width,
		overlap:    gateValues{copies * p.CGSO * g.width, copies * p.CGDO * g.width, copies * p.CGBO * g.length},
		drain:      diffuse(ad, own.PD, own.NRD, p.RD, p.CBD), source: diffuse(as, own.PS, own.NRS, p.RS, p.CBS),
	}
	return m, terminal.CheckLayers(p.thermal, m.drain.Bottom, m.drain.Sidewall, m.source.Bottom, m.source.Sidewall)
}

func firstGuess(p *process, own *instance) bias {
	given := bias{p.sign * param.Or(own.VGS, 0), p.sign * param.Or(own.VDS, 0), p.sign * param.Or(own.VBS, 0)}
	if given != (bias{}) {
		return given
	}
	return bias{vgs: p.threshold(), vbs: -1}
}

func (m *device) storesCharge() bool {
	return m.oxide.total != 0 || m.overlap != gateValues{} || m.drain.Exist() || m.source.Exist()
}

// operatingPoint is a transistor's state, with the signs of an n-channel one, as ngspice reports it.
type operatingPoint struct {
	bias
	id, gm, gds, gmb, von, vdsat float64
	sign                         float64
	meyer, overlap               gateValues
	ibd, ibs, gbd, gbs, cbd, cbs float64
}

func (m *device) at(v bias) operatingPoint {
	f := v.forward()
	p := operatingPoint{bias: v, sign: m.sign, overlap: m.overlap}
	p.id, p.gm, p.gds, p.gmb, p.von, p.vdsat = m.channel.conduct(f.vgs, f.vds, f.vbs, smallSignal)
	if v.vds < 0 {
		p.id = -p.id
	}
	p.meyer = m.oxide.meyer(v, p.von, p.vdsat)
	p.ibd, p.gbd = m.drain.Current(v.vbs - v.vds)
	p.ibs, p.gbs = m.source.Current(v.vbs)
	_, p.cbd = m.drain.Charge(v.vbs - v.vds)
	_, p.cbs = m.source.Charge(v.vbs)
	return p
}

var quantities = []terminal.Quantity[operatingPoint]{
	{Name: "id", Unit: "A", Of: func(p *operatingPoint) float64 { return p.id - p.ibd }},
	{Name: "ig", Unit: "A", Of: func(*operatingPoint) float64 { return 0 }},
	{Name: "is", Unit: "A", Of: func(p *operatingPoint) float64 { return -p.id - p.ibs }},
	{Name: "ib", Unit: "A", Of: func(p *operatingPoint) float64 { return p.ibd + p.ibs }},
	{Name: "ibd", Unit: "A", Of: func(p *operatingPoint) float64 { return p.ibd }},
	{Name: "ibs", Unit: "A", Of: func(p *operatingPoint) float64 { return p.ibs }},
	{Name: "vgs", Unit: "V", Of: func(p *operatingPoint) float64 { return p.vgs }},
	{Name: "vds", Unit: "V", Of: func(p *operatingPoint) float64 { return p.vds }},
	{Name: "vbs", Unit: "V", Of: func(p *operatingPoint) float64 { return p.vbs }},
	{Name: "von", Unit: "V", Of: func(p *operatingPoint) float64 { return p.sign * p.von }},
	{Name: "vdsat", Unit: "V", Of: func(p *operatingPoint) float64 { return p.sign * p.vdsat }},
	{Name: "gm", Unit: "S", Of: func(p *operatingPoint) float64 { return p.gm }},
	{Name: "gds", Unit: "S", Of: func(p *operatingPoint) float64 { return p.gds }},
	{Name: "gmb", Unit: "S", Of: func(p *operatingPoint) float64 { return p.gmb }},
	{Name: "gmbs", Unit: "S", Of: func(p *operatingPoint) float64 { return p.gmb }},
	{Name: "gbd", Unit: "S", Of: func(p *operatingPoint) float64 { return p.gbd }},
	{Name: "gbs", Unit: "S", Of: func(p *operatingPoint) float64 { return p.gbs }},
	{Name: "cgs", Unit: "F", Of: func(p *operatingPoint) float64 { return p.meyer.gs + p.overlap.gs }},
	{Name: "cgd", Unit: "F", Of: func(p *operatingPoint) float64 { return p.meyer.gd + p.overlap.gd }},
	{Name: "cgb", Unit: "F", Of: func(p *operatingPoint) float64 { return p.meyer.gb + p.overlap.gb }},
	{Name: "cbd", Unit: "F", Of: func(p *operatingPoint) float64 { return p.cbd }},
	{Name: "cbs", Unit: "F", Of: func(p *operatingPoint) float64 { return p.cbs }},
}
