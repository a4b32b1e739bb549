// Package mosfet has SPICE's MOSFET at levels 1, 2 and 3. A transistor is
// built from only the parts that it has: a channel, with or without Meyer's
// capacitances; the current and the charge of each bulk junction; and linear
// stamps for resistances and overlaps.
package mosfet

import (
	"fmt"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/mna"
)

// Type describes the MOSFET models.
var Type = kit.Type{
	Names: []string{"nmos", "pmos"}, Letters: "m", Pins: "drain gate source bulk", Summary: "MOSFET, levels 1, 2 and 3; for levels 8, 49, 14 and 54 see bsim3 and bsim4",
	Params: terminal.Specs[model, instance], Quantities: terminal.Names(quantities), New: newBuilder,
}

const supported = "MOSFETs have the types nmos and pmos, at levels 1, 2 and 3, 8 and 49 (BSIM3), and 14 and 54 (BSIM4)"

// Power refuses the power MOSFET by name, which would otherwise pass for a misspelling.
var Power = kit.Type{
	Names: []string{"vdmos", "vdmosn", "vdmosp"}, Letters: "m", Pins: "drain gate source [junction] [case]", Summary: "power MOSFET: not supported",
	Params: func() []param.Spec { return nil },
	New: func(*kit.Context) kit.Builder {
		return func(d *kit.Device) error {
			return d.Model.Pos.Wrap(fmt.Errorf("model %s: the type %s is not supported; %s", d.Model.Name, d.Model.Type, supported))
		}
	},
}

type processKey struct {
	model   *model
	thermal junction.Thermal
}

type builder struct {
	cards     *terminal.Cards[model, instance]
	wiring    *terminal.Wiring
	processes map[processKey]*process

	tied     terminal.Group[tiedBatch, *tiedBatch]
	level1   terminal.Group[level1Batch, *level1Batch]
	channels terminal.Group[channelBatch, *channelBatch]
	meyer    terminal.Group[meyerBatch, *meyerBatch]
}

func newBuilder(c *kit.Context) kit.Builder {
	b := &builder{
		cards:  terminal.NewCards[model, instance]([]float64{1, 2, 3}, supported, "nlev gdsnoi"),
		wiring: terminal.NewWiring(c), processes: map[processKey]*process{},
	}
	return b.add
}

func (b *builder) process(d *kit.Device, card *model, own *instance) (*process, error) {
	t, err := card.Thermal(d, own.Instance)
	if err != nil {
		return nil, err
	}
	key := processKey{card, t}
	if b.processes[key] == nil {
		terminal.WarnIdle(d, fmt.Sprint("at level ", card.Level), strings.Fields(idleParams[card.Level])...)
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
	if d.Pins[bulk] == d.Pins[source] && param.Given(own.VGS) {
		own.VBS = param.Or(own.VBS, 0)
	}
	var pins [4]mna.Index // behind meters and resistances
	if d.Probed {
		terminal.Offer(d, quantities, func(x []float64) operatingPoint { return m.solved(x, pins) })
		if m.storesCharge() {
			b.wiring.Meter(d, m.sign, "id", "ig", "is", "ib")
		}
	}
	copy(pins[:], d.Pins)
	pins[drain] = b.wiring.Behind(d, pins[drain], m.drain.resistance, "drain")
	pins[source] = b.wiring.Behind(d, pins[source], m.source.resistance, "source")
	if d.Noisy {
		m.offerNoise(d, p, pins)
	}

	drainJunction, sourceJunction := terminal.Sides(m.sign, pins[bulk], pins[drain]), terminal.Sides(m.sign, pins[bulk], pins[source])
	if simple, ok := m.channel.(*level1); ok && m.oxide.total == 0 && pins[bulk] == pins[source] {
		t := b.tied.Join(d, pins[:bulk]...)
		t.MarkOff(len(t.transistors), own.Off)
		t.transistors = append(t.transistors, newTied(m.sign, p.threshold(), simple))
		t.drains = append(t.drains, m.drain.Leak)
		t.guesses, t.knees = append(t.guesses, m.guess), append(t.knees, m.drain.Knee())
	} else {
		b.addChannel(d, m, pins, own.Off)
		b.wiring.AddLeak(d, drainJunction, m.drain.Leak)
		b.wiring.AddLeak(d, sourceJunction, m.source.Leak)
	}
	b.wiring.AddLayers(d, drainJunction, m.drain.Layers, m.sign*(own.VBS-own.VDS))
	b.wiring.AddLayers(d, sourceJunction, m.source.Layers, m.sign*own.VBS)
	addOverlaps(d, m, pins, own)
	return nil
}

func (b *builder) addChannel(d *kit.Device, m *device, pins [4]mna.Index, off bool) {
	var batch *channelBatch
	simple, isLevel1 := m.channel.(*level1)
	switch {
	case m.oxide.total != 0:
		meyer := b.meyer.Join(d, pins[:]...)
		batch, meyer.gates = &meyer.channelBatch, append(meyer.gates, gateHistory{oxide: m.oxide})
	case isLevel1:
		plain := b.level1.Join(d, pins[:]...)
		batch, plain.channels = &plain.channelBatch, append(plain.channels, signedLevel1{*simple, m.sign})
	default:
		batch = b.channels.Join(d, pins[:]...)
	}
	batch.MarkOff(len(batch.transistors), off)
	batch.transistors = append(batch.transistors, m.transistor)
}

// addOverlaps stamps the gate's constant capacitances, and starts all of the gate's charges from ic.
func addOverlaps(d *kit.Device, m *device, pins [4]mna.Index, own *instance) {
	var meyer gateValues
	if param.Given(own.VGS) {
		// This is the charge that the first step takes up on its way from zero bias.
		meyer = m.at(m.guess).meyer.mean(m.at(bias{}).meyer)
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
