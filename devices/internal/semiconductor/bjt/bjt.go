// Package bjt has SPICE's Gummel–Poon bipolar transistor.
package bjt

import (
	"cmp"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/mna"
)

// Type describes the bipolar models.
var Type = kit.Type{
	Names: []string{"npn", "pnp", "lpnp"}, Letters: "q", Pins: "collector base emitter [substrate]", Summary: "Gummel-Poon bipolar transistor",
	Params: terminal.Specs[model, instance], Quantities: terminal.Names(quantities), New: newBuilder,
}

type group = terminal.Group[batch, *batch]

type builder struct {
	cards  *terminal.Cards[model, instance]
	wiring *terminal.Wiring
	groups map[features]*group
}

func newBuilder(c *kit.Context) kit.Builder {
	cards := terminal.NewCards[model, instance]([]float64{1}, "bipolar transistors have level 1, Gummel-Poon", ratings+" "+idleDrift)
	return (&builder{cards, terminal.NewWiring(c), map[features]*group{}}).add
}

// device is a transistor with the parts that lie around it.
type device struct {
	transistor
	thermal        junction.Thermal
	rc, re, delay  float64
	lateral        bool            // the substrate meets the base, not the collector
	outerLayer     terminal.Layers // the share of cjc that lies outside rb
	substrateLayer terminal.Layers
	substrateLeak  junction.Leak
}

func newDevice(d *kit.Device, m *model, own *instance) (*device, error) {
	t, err := m.Thermal(d, own.Instance)
	if err != nil {
		return nil, err
	}
	sign := terminal.Polarity(d, "pnp", "lpnp")
	terminal.WarnIdle(d, "in a bipolar transistor", "tlev", "tlevc", "ibc")
	m = m.drifted(t)
	q := &device{thermal: t, lateral: param.Or(m.Subs, sign) < 0, delay: m.PTF * math.Pi / 180 * m.TF}
	a := areas{emitter: own.Area * d.Multiplier, collector: param.Or(own.AreaB, own.Area) * d.Multiplier, substrate: param.Or(own.AreaC, own.Area) * d.Multiplier}
	if q.lateral {
		a.collector, a.substrate = a.substrate, a.collector
	}
	a.reverse = own.Area * a.collector
	q.transistor = newTransistor(m, a, t, sign, d.Options.Gmin*d.Multiplier)
	q.rc, q.re = m.RC*t.Quadratic(m.TRC1, m.TRC2)/a.emitter, m.RE*t.Quadratic(m.TRE1, m.TRE2)/a.emitter
	q.substrateLayer.Bottom = t.Depletion(m.CJS*a.substrate, m.VJS, m.MJS, 0)
	q.substrateLeak = junction.Leak{Law: junction.NewLaw(m.ISS*a.emitter*t.Saturation(m.EG, m.XTI, 1), m.NS*t.Voltage()), Gmin: q.gmin}
	err = cmp.Or(terminal.CheckResistances(t, q.rc, q.re, q.rb, q.rbm), terminal.CheckLayers(t, q.emitter.layer, q.collector.layer, q.substrateLayer.Bottom))
	q.outerLayer.Bottom, q.collector.layer = q.collector.layer.Scaled(1-m.XCJC), q.collector.layer.Scaled(m.XCJC)
	return q, err
}

func (b *builder) add(d *kit.Device) error {
	m, own, err := b.cards.Read(d, "area")
	if err != nil {
		return err
	}
	q, err := newDevice(d, m, own)
	if err != nil {
		return err
	}
	has := features{
		charges:     q.emitter.storesCharge() || q.collector.storesCharge(),
		varyingBase: q.rb != 0 && q.rbm != q.rb, delay: q.delay != 0,
	}
	var pins [pinCount]mna.Index
	if d.Probed {
		terminal.Offer(d, quantities, func(x []float64) operatingPoint { return q.solved(x, pins) })
		if has.charges || q.outerLayer.Exist() || q.substrateLayer.Exist() || m.ISS != 0 {
			b.wiring.Meter(d, 1, "ic", "ib", "ie")
		}
	}
	pins[collector] = b.wiring.Behind(d, d.Pins[collector], q.rc, "collector")
	pins[emitter] = b.wiring.Behind(d, d.Pins[emitter], q.re, "emitter")
	pins[outerBase] = d.Pins[base]
	if has.varyingBase {
		pins[base] = b.wiring.Inner(d, d.Pins[base], "base").N
	} else {
		pins[base] = b.wiring.Behind(d, d.Pins[base], q.rb, "base")
	}
	if has.delay {
		pins[delayInput] = addDelay(d, mna.Pair{P: pins[collector], N: pins[emitter]}, q.delay)
	}
	if d.Noisy {
		q.offerNoise(d, m, pins)
	}
	if b.groups[has] == nil {
		b.groups[has] = &group{Batch: batch{features: has}}
	}
	batch := b.groups[has].Join(d, pins[:]...)
	batch.MarkOff(len(batch.transistors), own.Off)
	batch.add(q.transistor)

	vbe, vbc := q.sign*own.VBE, q.sign*(own.VBE-own.VCE)
	b.wiring.AddLayers(d, terminal.Sides(q.sign, pins[outerBase], pins[collector]), q.outerLayer, vbc)
	b.addSubstrate(d, q, pins)
	q.startCharges(d, pins, vbe, vbc)
	return nil
}

// addDelay makes the excess phase: a current through the pair that follows the
// forward current If by Weil and McNamee's Bessel filter, y + τ·y′ + τ²/3·y″ = If.
// It returns the equation that If is to be taken from.
func addDelay(d *kit.Device, through mna.Pair, delay float64) mna.Index {
	y, lead := mna.Only(d.Internal(mna.Current, "delayed")), mna.Only(d.Internal(mna.Current, "delaying"))
	d.Conductance(through, y, 1)
	// y + τ/3·y′ = lead
	d.Conductance(y, mna.Pair{P: y.P, N: lead.P}, 1)
	d.Capacitance(y, y, delay/3)
	// y + τ·lead′ = If
	d.Conductance(lead, y, 1)
	d.Capacitance(lead, lead, delay)
	return lead.P
}

func (b *builder) addSubstrate(d *kit.Device, q *device, pins [pinCount]mna.Index) {
	substrate := mna.Ground
	if len(d.Pins) > 3 {
		substrate = d.Pins[3]
	}
	across := terminal.Sides(q.sign, substrate, pins[collector])
	if q.lateral {
		across = terminal.Sides(q.sign, pins[base], substrate)
	}
	b.wiring.AddLeak(d, across, q.substrateLeak)
	b.wiring.AddLayers(d, across, q.substrateLayer, math.NaN())
}

// startCharges starts the junctions' charges from the voltages of ic, where they are given.
func (q *device) startCharges(d *kit.Device, pins [pinCount]mna.Index, vbe, vbc float64) {
	if !param.Given(vbe) {
		return
	}
	p := q.at(vbe, param.Or(vbc, vbe))
	terminal.StartCharge(d, terminal.Sides(q.sign, pins[base], pins[emitter]), vbe, func(float64) (_, _ float64) { return p.qbe.V, p.qbe.D0 })
	terminal.StartCharge(d, terminal.Sides(q.sign, pins[base], pins[collector]), vbc, func(float64) (_, _ float64) { return p.qbc.V, p.qbc.D1 })
}
