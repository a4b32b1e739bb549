package bjt

import (
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/dual"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
)

type operatingPoint struct {
	state
	qbe, qbc dual.Number
	sign, rb float64
}

func (q *transistor) at(vbe, vbc float64) operatingPoint {
	p := operatingPoint{sign: q.sign}
	q.bias(&p.state, vbe, vbc)
	p.qbe, p.qbc = q.charges(&p.state, q.depletion(&p.state))
	p.rb = q.baseResistance(&p.state).V
	return p
}

// quantities has currents into the pins, and voltages with the signs of an npn.
var quantities = []terminal.Quantity[operatingPoint]{
	{Name: "ic", Unit: "A", Of: func(p *operatingPoint) float64 { return p.sign * (p.transport().V - p.ibc.V) }},
	{Name: "ib", Unit: "A", Of: func(p *operatingPoint) float64 { return p.sign * (p.ibe.V + p.ibc.V) }},
	{Name: "ie", Unit: "A", Of: func(p *operatingPoint) float64 { return -p.sign * (p.transport().V + p.ibe.V) }},
	{Name: "vbe", Unit: "V", Of: func(p *operatingPoint) float64 { return p.vbe.V }},
	{Name: "vbc", Unit: "V", Of: func(p *operatingPoint) float64 { return p.vbc.V }},
	{Name: "gm", Unit: "S", Of: func(p *operatingPoint) float64 { return p.transport().D0 + p.transport().D1 }},
	{Name: "go", Unit: "S", Of: func(p *operatingPoint) float64 { return -p.transport().D1 }},
	{Name: "gpi", Unit: "S", Of: func(p *operatingPoint) float64 { return p.ibe.D0 }},
	{Name: "gmu", Unit: "S", Of: func(p *operatingPoint) float64 { return p.ibc.D1 }},
	{Name: "gx", Unit: "S", Of: func(p *operatingPoint) float64 { return junction.Reciprocal(p.rb) }},
	{Name: "cpi", Unit: "F", Of: func(p *operatingPoint) float64 { return p.qbe.D0 }},
	{Name: "cmu", Unit: "F", Of: func(p *operatingPoint) float64 { return p.qbc.D1 }},
	{Name: "qbe", Unit: "C", Of: func(p *operatingPoint) float64 { return p.qbe.V }},
	{Name: "qbc", Unit: "C", Of: func(p *operatingPoint) float64 { return p.qbc.V }},
}
