// Package jfet has SPICE's junction field-effect transistor.
package jfet

import (
	"errors"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/mna"
)

// Type describes the JFET models.
var Type = kit.Type{
	Names: []string{"njf", "pjf"}, Letters: "j", Pins: "drain gate source", Summary: "junction field-effect transistor",
	Params: terminal.Specs[model, instance], Quantities: terminal.Names(quantities), New: newBuilder,
}

// operatingPoint is a transistor's state, with the signs of an n-channel one.
type operatingPoint struct{ vgs, vgd, id, gm, gds, igs, ggs, igd, ggd float64 }

func (t *transistor) at(vgs, vgd float64) operatingPoint {
	p := operatingPoint{vgs: vgs, vgd: vgd}
	p.id, p.gm, p.gds = t.channel(vgs, vgs-vgd)
	p.igs, p.ggs = t.gateCurrent(vgs)
	p.igd, p.ggd = t.gateCurrent(vgd)
	return p
}

var quantities = []terminal.Quantity[operatingPoint]{
	{Name: "id", Unit: "A", Of: func(p *operatingPoint) float64 { return p.id - p.igd }},
	{Name: "ig", Unit: "A", Of: func(p *operatingPoint) float64 { return p.igs + p.igd }},
	{Name: "is", Unit: "A", Of: func(p *operatingPoint) float64 { return -p.id - p.igs }},
	{Name: "igd", Unit: "A", Of: func(p *operatingPoint) float64 { return p.igd }},
	{Name: "vgs", Unit: "V", Of: func(p *operatingPoint) float64 { return p.vgs }},
	{Name: "vgd", Unit: "V", Of: func(p *operatingPoint) float64 { return p.vgd }},
	{Name: "gm", Unit: "S", Of: func(p *operatingPoint) float64 { return p.gm }},
	{Name: "gds", Unit: "S", Of: func(p *operatingPoint) float64 { return p.gds }},
	{Name: "ggs", Unit: "S", Of: func(p *operatingPoint) float64 { return p.ggs }},
	{Name: "ggd", Unit: "S", Of: func(p *operatingPoint) float64 { return p.ggd }},
}

type builder struct {
	cards  *terminal.Cards[model, instance]
	wiring *terminal.Wiring
	group  terminal.Group[batch, *batch]
}

func newBuilder(c *kit.Context) kit.Builder {
	cards := terminal.NewCards[model, instance]([]float64{1}, "JFETs have level 1", "nlev gdsnoi")
	return (&builder{cards: cards, wiring: terminal.NewWiring(c)}).add
}

func newTransistor(m *model, size float64, t junction.Thermal) transistor {
	growth := param.Or(math.Pow(1.01, m.BetaTCE*t.Rise()), math.Pow(t.Ratio(), m.BEX))
	j := transistor{
		vto: m.VTO + param.Or(m.VtoTC, -m.TCV)*t.Rise(), beta: size * m.Beta * growth, lambda: m.Lambda,
		square: m.B, cube: (1 - m.B) * junction.Reciprocal(m.PB-m.VTO),
		gate: junction.NewLaw(size*m.IS*t.Saturation(m.EG, m.XTI*m.N, m.N), m.N*t.Voltage()),
	}
	j.knee = j.gate.Knee()
	return j
}

func (b *builder) add(d *kit.Device) error {
	m, own, err := b.cards.Read(d, "area")
	if err != nil {
		return err
	}
	if m.B != 1 && m.PB == m.VTO {
		return errors.New("pb and vto must differ unless b is 1")
	}
	t, err := m.Thermal(d, own.Instance)
	if err != nil {
		return err
	}
	size := own.Area * d.Multiplier
	toSource, toDrain := t.Depletion(size*m.CGS, m.PB, 0.5, m.FC), t.Depletion(size*m.CGD, m.PB, 0.5, m.FC)
	if err := terminal.CheckLayers(t, toSource, toDrain); err != nil {
		return err
	}
	j := newTransistor(m, size, t)
	j.sign, j.gmin = terminal.Polarity(d, "pjf"), d.Options.Gmin*d.Multiplier
	var g, inDrain, inSource mna.Index // behind meters and resistances
	solved := func(x []float64) operatingPoint { return j.at(j.sign*(x[g]-x[inSource]), j.sign*(x[g]-x[inDrain])) }
	if d.Probed {
		terminal.Offer(d, quantities, solved)
		if toSource.Exists() || toDrain.Exists() {
			b.wiring.Meter(d, j.sign, "id", "ig", "is")
		}
	}
	g, inDrain, inSource = d.Pins[gate], b.wiring.Behind(d, d.Pins[drain], m.RD/size, "drain"), b.wiring.Behind(d, d.Pins[source], m.RS/size, "source")
	if d.Noisy {
		rd, rs := terminal.SeriesNoise("rd", d.Pins[drain], inDrain, t, m.RD/size), terminal.SeriesNoise("rs", d.Pins[source], inSource, t, m.RS/size)
		channel, copies := mna.Pair{P: inDrain, N: inSource}, d.Multiplier
		d.OfferNoise(func(sources []noise.Source, x []float64) []noise.Source {
			p := solved(x)
			return append(sources, rd, rs, terminal.ChannelNoise(channel, t, p.gm), m.Flicker().Source(channel, p.id-p.igd, copies))
		})
	}
	batch := b.group.Join(d, inDrain, g, inSource)
	batch.MarkOff(len(batch.transistors), own.Off)
	batch.transistors = append(batch.transistors, j)
	b.wiring.AddLayers(d, terminal.Sides(j.sign, g, inSource), terminal.Layers{Bottom: toSource}, j.sign*own.VGS)
	b.wiring.AddLayers(d, terminal.Sides(j.sign, g, inDrain), terminal.Layers{Bottom: toDrain}, j.sign*(own.VGS-own.VDS))
	return nil
}
