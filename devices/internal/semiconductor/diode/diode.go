// Package diode has SPICE's junction diode and LTspice's ideal one.
package diode

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/mna"
)

// Type describes the diode model.
var Type = kit.Type{
	Names: []string{"d"}, Letters: "d", Pins: "anode cathode", Summary: "junction diode, or an ideal one if ron, roff, vfwd, vrev or rrev is given",
	Params: terminal.Specs[model, instance], Quantities: terminal.Names(quantities), New: newBuilder,
}

type operatingPoint struct{ v, i, g, q, c float64 }

var quantities = []terminal.Quantity[operatingPoint]{
	{Name: "vd", Unit: "V", Of: func(p *operatingPoint) float64 { return p.v }},
	{Name: "id", Unit: "A", Of: func(p *operatingPoint) float64 { return p.i }},
	{Name: "gd", Unit: "S", Of: func(p *operatingPoint) float64 { return p.g }},
	{Name: "charge", Unit: "C", Of: func(p *operatingPoint) float64 { return p.q }},
	{Name: "cd", Unit: "F", Of: func(p *operatingPoint) float64 { return p.c }},
}

type builder struct {
	cards   *terminal.Cards[model, instance]
	wiring  *terminal.Wiring
	static  terminal.Group[*batch]
	dynamic terminal.Group[*batch]
	ideal   terminal.Group[*idealBatch]
}

func newBuilder(c *kit.Context) kit.Builder {
	b := &builder{
		cards: terminal.NewCards[model, instance]([]float64{1}, "diodes have level 1", ratings), wiring: terminal.NewWiring(c),
	}
	b.static.Batch, b.dynamic.Batch, b.ideal.Batch = &batch{}, &batch{charged: true}, &idealBatch{}
	return b.add
}

func (b *builder) add(d *kit.Device) error {
	m, own, err := b.cards.Read(d, "area")
	if err != nil {
		return err
	}
	t, err := m.Thermal(d, own.Instance)
	if err != nil {
		return err
	}
	s := size{param.Or(own.Area, m.Area) * d.Multiplier, param.Or(own.PJ, m.PJ) * d.Multiplier, d.Multiplier}
	pn := newDiode(m, s, t, d.Options.Gmin)
	if err := terminal.CheckLayers(t, pn.bottomLayer, pn.sidewallLayer); err != nil {
		return err
	}
	pn.off = own.Off
	current, resistance := pn.current, m.RS*t.Quadratic(m.TRS1, m.TRS2)/s.area
	if m.chosen() { // the junction keeps only its depletion charge
		linear := newIdeal(&m.idealParams, s.area, d.Options.Gmin)
		pn = diode{bottomLayer: pn.bottomLayer, sidewallLayer: pn.sidewallLayer}
		b.ideal.Batch.diodes = append(b.ideal.Batch.diodes, linear)
		current, resistance = linear.current, 0
	}
	at := func(v float64) (p operatingPoint) {
		p.v = v
		p.i, p.g = current(v)
		p.q, p.c = pn.charge(v, p.i, p.g)
		return p
	}
	var across mna.Pair
	if d.Probed {
		terminal.Offer(d, quantities, func(x []float64) operatingPoint { return at(x[across.P] - x[across.N]) })
		if pn.storesCharge() {
			b.wiring.Meter(d, 0, "id")
		}
	}
	across = mna.Pair{P: b.wiring.Behind(d, d.Pins[0], resistance, "internal"), N: d.Pins[1]}
	terminal.StartCharge(d, across, own.IC, func(v float64) (q, c float64) { p := at(v); return p.q, p.c })
	group := &b.static
	if m.chosen() {
		b.ideal.Join(d, across.P, across.N)
	}
	if pn.storesCharge() {
		group = &b.dynamic
	} else if m.chosen() {
		return nil
	}
	group.Join(d, across.P, across.N)
	group.Batch.diodes = append(group.Batch.diodes, pn)
	return nil
}

func shape(charged bool) mna.Shape {
	across := mna.Pins{P: 0, N: 1}
	s := mna.Shape{Inputs: []mna.Pins{across}, Terms: []mna.Term{{Pins: across, Reads: []int{0}}}}
	if charged {
		s.Terms = append(s.Terms, mna.Term{Pins: across, Charge: true, Reads: []int{0}})
	}
	return s
}

type batch struct {
	diodes  []diode
	charged bool
}

func (b *batch) Shape() mna.Shape { return shape(b.charged) }

func (b *batch) Eval(_ *mna.Point, rows mna.Rows) {
	out := rows.Out
	for k, v := range rows.In {
		d := &b.diodes[rows.First+k]
		i, g := d.current(v)
		out[0], out[1], out = i, g, out[2:]
		if b.charged {
			out[0], out[1] = d.charge(v, i, g)
			out = out[2:]
		}
	}
}

func (b *batch) Limit(at *mna.Point, rows mna.Rows, previous []float64) {
	for k, v := range rows.In {
		switch d := &b.diodes[rows.First+k]; {
		case d.bottom.Saturation == 0:
		case !at.Cold:
			rows.In[k] = d.limit(v, previous[k])
		case d.off:
			rows.In[k] = 0
		default:
			rows.In[k] = d.knee.Critical
		}
	}
}
