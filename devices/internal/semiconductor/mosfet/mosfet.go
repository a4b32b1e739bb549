// Package mosfet has SPICE's MOSFET at levels 1, 2 and 3. A transistor is
// built from only the parts that it has: a channel, with or without Meyer's
// capacitances; the current and the charge of each bulk junction; and linear
// stamps for resistances and overlaps.
package mosfet

import (
	"fmt"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/mna"
)

// Type describes the MOSFET models.
var Type = kit.Type{
	Names: []string{"nmos", "pmos"}, Letters: "m", Pins: "drain gate source bulk", Summary: "MOSFET, levels 1, 2 and 3",
	Params: terminal.Specs[model, instance], Quantities: terminal.Names(quantities), New: newBuilder,
}

const supported = "MOSFETs have levels 1, 2 and 3"

type processKey struct {
	model   *model
	thermal junction.Thermal
}

type builder struct {
	cards     *terminal.Cards[model, instance]
	wiring    *terminal.Wiring
	processes map[processKey]*process

	tied     terminal.Group[*tiedBatch]
	channels terminal.Group[*channelBatch]
	meyer    terminal.Group[*meyerBatch]
	leaks    terminal.Group[*leakBatch]
	layers   terminal.Group[*layerBatch]
}

func newBuilder(c *kit.Context) kit.Builder {
	b := &builder{
		cards:  terminal.NewCards[model, instance]([]float64{1}, supported, "nlev gdsnoi"),
		wiring: terminal.NewWiring(c), processes: map[processKey]*process{},
	}
	b.tied.Batch, b.channels.Batch, b.meyer.Batch = &tiedBatch{}, &channelBatch{}, &meyerBatch{}
	b.leaks.Batch, b.layers.Batch = &leakBatch{}, &layerBatch{}
	return b.add
}

func (b *builder) process(d *kit.Device, card *model, own *instance) (*process, error) {
	t, err := card.Thermal(d, own.Instance)
	if err != nil {
		return nil, err
	}
	key := processKey{card, t}
	if b.processes[key] == nil {
		if b.processes[key], err = newProcess(card, terminal.Polarity(d, "pmos"), t); err != nil {
			return nil, d.Model.Pos.Wrap(fmt.Errorf("model %s: %w", d.Model.Name, err))
		}
	}
	return b.processes[key], nil
}

func (b *builder) add(d *kit.Device) error {
	card, own, err := b.cards.Read(d)
	if err != nil {
		return err
	}
	p, err := b.process(d, card, own)
	if err != nil {
		return err
	}
	m, err := newDevice(p, own, d.Multiplier, d.Options)
	if err != nil {
		return err
	}
	var pins [4]mna.Index // behind meters and resistances
	if d.Probed {
		terminal.Offer(d, quantities, func(x []float64) operatingPoint {
			vs := x[pins[source]]
			return m.at(biasOf(m.sign, []float64{x[pins[gate]] - vs, x[pins[drain]] - vs, x[pins[bulk]] - vs}))
		})
	}
	copy(pins[:], d.Pins)
	pins[drain] = b.wiring.Behind(d, pins[drain], m.drain.resistance, "drain")
	pins[source] = b.wiring.Behind(d, pins[source], m.source.resistance, "source")

	if simple, ok := m.channel.(*level1); ok && m.oxide.total == 0 && pins[bulk] == pins[source] {
		b.tied.Join(d, pins[:bulk]...)
		t := b.tied.Batch
		t.transistors = append(t.transistors, tied{m.sign, p.threshold(), m.drain.gmin, simple.squareLaw, m.drain.Law, &simple.body})
		t.guesses, t.knees = append(t.guesses, m.guess), append(t.knees, m.drain.knee)
	} else {
		b.addChannel(d, m, pins)
		b.addLeak(d, m.drain.leak, m.junction(pins, drain))
		b.addLeak(d, m.source.leak, m.junction(pins, source))
	}
	b.addLayers(d, &m.drain.layers, m.junction(pins, drain), m.sign*(own.VBS-own.VDS))
	b.addLayers(d, &m.source.layers, m.junction(pins, source), m.sign*own.VBS)
	addOverlaps(d, m, pins, own)
	return nil
}

// junction returns the p and n sides of the junction between the bulk and one end of the channel.
func (m *device) junction(pins [4]mna.Index, end int) mna.Pair {
	if m.sign < 0 {
		return mna.Pair{P: pins[end], N: pins[bulk]}
	}
	return mna.Pair{P: pins[bulk], N: pins[end]}
}

func (b *builder) addChannel(d *kit.Device, m *device, pins [4]mna.Index) {
	batch := b.channels.Batch
	if m.oxide.total == 0 {
		b.channels.Join(d, pins[:]...)
	} else {
		b.meyer.Join(d, pins[:]...)
		b.meyer.Batch.gates = append(b.meyer.Batch.gates, gateHistory{oxide: m.oxide})
		batch = &b.meyer.Batch.channelBatch
	}
	batch.transistors = append(batch.transistors, m.transistor)
}

func (b *builder) addLeak(d *kit.Device, l leak, across mna.Pair) {
	if across.P != across.N {
		b.leaks.Join(d, across.P, across.N)
		b.leaks.Batch.leaks = append(b.leaks.Batch.leaks, l)
	}
}

func (b *builder) addLayers(d *kit.Device, l *layers, across mna.Pair, start float64) {
	if across.P != across.N && l.exist() {
		b.layers.Join(d, across.P, across.N)
		b.layers.Batch.junctions = append(b.layers.Batch.junctions, *l)
		terminal.StartCharge(d, across, start, l.charge)
	}
}

// addOverlaps stamps the gate's constant capacitances, and starts all of the gate's charges from ic.
func addOverlaps(d *kit.Device, m *device, pins [4]mna.Index, own *instance) {
	var meyer gateValues
	if param.Given(own.VGS) {
		meyer = m.at(m.guess).meyer
	}
	add := func(end int, overlap, meyer, start float64) {
		across := mna.Pair{P: pins[gate], N: pins[end]}
		d.Capacitance(across, across, overlap)
		terminal.StartCharge(d, across, start, func(v float64) (q, c float64) { return (overlap + meyer) * v, overlap + meyer })
	}
	add(source, m.overlap.gs, meyer.gs, own.VGS)
	add(drain, m.overlap.gd, meyer.gd, own.VGS-own.VDS)
	add(bulk, m.overlap.gb, meyer.gb, own.VGS-own.VBS)
}
