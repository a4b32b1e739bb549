// Package diode has SPICE's junction diode and LTspice's ideal one.
package diode

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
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

// diodeKey is what makes two diodes alike, so that an array of selectors shares one.
type diodeKey struct {
	model   *model
	size    size
	thermal junction.Thermal
}

type builder struct {
	diodes          map[diodeKey]*diode
	cards           *terminal.Cards[model, instance]
	wiring          *terminal.Wiring
	static, dynamic terminal.Group[batch, *batch]
	ideal           terminal.Group[idealBatch, *idealBatch]
}

func newBuilder(c *kit.Context) kit.Builder {
	b := &builder{
		cards: terminal.NewCards[model, instance]([]float64{1, 2, geometric}, "diodes have levels 1 and 3, and Xyce's level 2 is level 1", ratings+" gap1 gap2 xw"), wiring: terminal.NewWiring(c),
		diodes: map[diodeKey]*diode{},
	}
	b.dynamic.Batch.charged = true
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
	s := sizeOf(d, m, own)
	key := diodeKey{m, s, t}
	pn := b.diodes[key]
	if pn == nil {
		pn = newDiode(m, s, t, d.Options.Gmin)
		if err := terminal.CheckLayers(t, pn.layers.Bottom, pn.layers.Sidewall); err != nil {
			return err
		}
		b.diodes[key] = pn
		terminal.WarnIdle(d, "in a diode", "xw")
		if m.chosen() {
			terminal.WarnIdle(d, "in an ideal diode", "is", "n", "rs", "isr", "ikf", "bv", "tt")
		} else {
			terminal.WarnIdle(d, "without ron, roff, vfwd, vrev or rrev", "ilimit", "revilimit", "epsilon", "revepsilon")
		}
	}
	if m.chosen() {
		b.addIdeal(d, newIdeal(&m.idealParams, s.area, d.Options.Gmin), t, pn.layers, own.IC)
		return nil
	}
	resistance := m.RS * t.Quadratic(m.TRS1, m.TRS2) / s.area
	if err := terminal.CheckResistances(t, resistance); err != nil {
		return err
	}
	across := b.connect(d, resistance, pn.storesCharge() || s.wiring > 0, pn.at)
	d.Capacitance(across, across, s.wiring)
	if d.Noisy {
		pn.offerNoise(d, m, t, resistance, across)
	}
	group := &b.static
	if pn.storesCharge() {
		group = &b.dynamic
		terminal.StartCharge(d, across, own.IC, func(v float64) (q, c float64) {
			p := pn.at(v)
			return p.q, p.c
		})
	}
	batch := group.Join(d, across.P, across.N)
	batch.MarkOff(len(batch.diodes), own.Off)
	batch.diodes = append(batch.diodes, pn)
	if batch.charged {
		batch.layers.Add(pn.layers)
	}
	return nil
}

func (d *diode) at(v float64) operatingPoint {
	i, g := d.current(v)
	q, c := d.layers.Charge(v)
	return operatingPoint{v, i, g, q + d.transit*i, c + d.transit*g}
}

func (b *builder) addIdeal(d *kit.Device, linear ideal, t junction.Thermal, layers terminal.Layers, start float64) {
	across := b.connect(d, 0, layers.Exist(), func(v float64) operatingPoint {
		i, g := linear.current(v)
		q, c := layers.Charge(v)
		return operatingPoint{v, i, g, q, c}
	})
	b.wiring.AddLayers(d, across, layers, start)
	if d.Noisy {
		linear.offerNoise(d, t, across)
	}
	batch := b.ideal.Join(d, across.P, across.N)
	batch.diodes = append(batch.diodes, linear)
}

// connect adds the series resistance and the probes, and returns the two sides of the junction.
func (b *builder) connect(d *kit.Device, resistance float64, storesCharge bool, at func(v float64) operatingPoint) (across mna.Pair) {
	if d.Probed {
		terminal.Offer(d, quantities, func(x []float64) operatingPoint { return at(x[across.P] - x[across.N]) })
		if storesCharge {
			b.wiring.Meter(d, 1, "id")
		}
	}
	return mna.Pair{P: b.wiring.Behind(d, d.Pins[0], resistance, "internal"), N: d.Pins[1]}
}

type batch struct {
	terminal.Off
	diodes  []*diode
	charged bool
	layers  terminal.LayerList // if charged
}

func (b *batch) Shape() mna.Shape {
	if b.charged {
		s := terminal.OnePort(false, true)
		s.Scratch = 2*len(b.diodes) + b.layers.Scratch()
		return s
	}
	return terminal.OnePort(false)
}

func (b *batch) Eval(_ *mna.Point, rows mna.Rows) {
	out, depletion := rows.Out, rows.Scratch
	if b.charged {
		b.layers.Charges(rows.First, rows.In, depletion, rows.Scratch[2*len(rows.In):])
	}
	for k, v := range rows.In {
		d := b.diodes[rows.First+k]
		i, g := d.current(v)
		out[0], out[1], out = i, g, out[2:]
		if b.charged {
			out[0], out[1] = depletion[2*k]+d.transit*i, depletion[2*k+1]+d.transit*g
			out = out[2:]
		}
	}
}

func (b *batch) Limit(at *mna.Point, rows mna.Rows, previous []float64) {
	diodes := b.diodes[rows.First:][:rows.Count]
	if at.Cold {
		for k, d := range diodes {
			rows.In[k] = d.knee.Critical
		}
	}
	b.ClampOff(rows)
	if at.Cold {
		return
	}
	for k, d := range diodes {
		rows.In[k] = d.limit(rows.In[k], previous[k])
	}
}
