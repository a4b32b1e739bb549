package module

import (
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
	"github.com/pinch-sim/pinch/mna"
)

// readers computes what the terms do not, each by a program that is compiled at its first use.
type readers struct {
	quantities []elaborate.Quantity
	places     map[string]int // by name
	byValue    map[compiler.Value]*reader
	settings   map[*veriloga.Symbol][]float64 // each instance's value of each real parameter
}

// reader computes some values for one instance at a time.
type reader struct {
	program
	inputs           []mna.Pins
	in, out, scratch []float64
}

func (b *Batch) newReader(values ...compiler.Value) *reader {
	e := b.equations
	r := &reader{program: b.newProgram(e.Graph, values, len(e.Inputs)), inputs: e.Inputs}
	r.in, r.out, r.scratch = make([]float64, len(r.inputs)), make([]float64, len(values)), make([]float64, r.Scratch(1))
	return r
}

func (b *Batch) readerOf(v compiler.Value) *reader {
	if b.byValue == nil {
		b.byValue = map[compiler.Value]*reader{}
	}
	if b.byValue[v] == nil {
		b.byValue[v] = b.newReader(v)
	}
	return b.byValue[v]
}

// read returns the values at the solution x. They last until the next call.
func (r *reader) read(at *moment, m *member, x []float64) []float64 {
	for k, pins := range r.inputs {
		pair := m.pair(pins)
		r.in[k] = x[max(pair.P, mna.Ground)] - x[max(pair.N, mna.Ground)] // an imposed equation has no unknown
	}
	r.run(at, m.instance, r.in, r.out, r.scratch)
	return r.out
}

// solved returns the moment of the latest solution.
func (b *Batch) solved(time float64) moment {
	if b.memory != nil {
		return b.memory.latest(time)
	}
	return b.momentAt(&mna.Point{Time: time, Transient: b.isTransient})
}

func (b *Batch) quantity(name string) *elaborate.Quantity {
	if b.places == nil {
		b.quantities, b.places = b.equations.Quantities(), map[string]int{}
		for k, q := range slices.Backward(b.quantities) {
			b.places[q.Name] = k
			dot := strings.LastIndexByte(q.Name, '.')
			if dot >= 0 {
				b.places["."+q.Name[dot+1:]] = k
			}
		}
	}
	k, found := b.places[name]
	if !found { // a block's variable may go by its own name
		k, found = b.places["."+name]
	}
	if !found {
		return nil
	}
	return &b.quantities[k]
}

// Static returns each instance's value of a parameter, or of a variable that does not change during a run. For any other name it returns nil.
func (b *Batch) Static(name string) []float64 {
	q := b.quantity(strings.ToLower(name))
	if q == nil {
		return nil
	}
	return b.staticValues(q)
}

func (b *Batch) staticValues(q *elaborate.Quantity) (values []float64) {
	v, ok := b.equations.Value(q)
	if !ok || !b.equations.IsStatic(v) {
		return nil
	}
	of := b.evaluate(v)
	for i := range b.members {
		values = append(values, of(i)[0])
	}
	return values
}

// quantities offers an instance's variables, parameters and nodes.
type quantities struct {
	module *veriloga.Module
	*member
}

func (q quantities) Find(name string) *kit.Offer {
	if q.batch == nil {
		return q.promise(name)
	}
	b, quantity := q.batch, q.batch.quantity(name)
	if quantity == nil {
		return b.portOffer(q.member, name)
	}
	v, ok := b.equations.Value(quantity)
	if !ok {
		return nil
	}
	r := b.readerOf(v)
	return &kit.Offer{Name: name, Unit: quantity.Unit, IsParameter: quantity.IsParameter, Read: func(time float64, x []float64) float64 {
		at := b.solved(time)
		return r.read(&at, q.member, x)[0]
	}}
}

// promise tells, before the circuit is finished, whether the module has a value that hides the element's power.
func (q quantities) promise(name string) *kit.Offer {
	hides := func(s *veriloga.Symbol) bool {
		return (s.Kind == veriloga.Variable || s.Kind == veriloga.Parameter) && s.Owner == nil && strings.EqualFold(s.Name, name)
	}
	if name == "i" || !slices.ContainsFunc(q.module.Symbols, hides) {
		return nil
	}
	return &kit.Offer{Name: name}
}

func (q quantities) Names() []string { return q.names(false) }

// States returns the names of what is saved when the deck has no .save.
func (q quantities) States() []string { return q.names(true) }

func (q quantities) names(onlyStates bool) (names []string) {
	b := q.batch
	if onlyStates && b.memory == nil && !slices.ContainsFunc(b.equations.Unknowns, func(u elaborate.Unknown) bool { return u.Kind == elaborate.Integral }) {
		return nil
	}
	b.quantity("")
	for k, quantity := range b.quantities {
		if (quantity.IsState || !onlyStates) && b.places[quantity.Name] == k {
			names = append(names, quantity.Name)
		}
	}
	return names
}

func (b *Batch) offerNoise() {
	if !b.family.context.Noisy {
		return
	}
	sources := b.equations.NoiseSources()
	var values []compiler.Value
	for _, s := range sources {
		values = append(values, s.Power, s.Exponent)
		for _, gain := range s.Gains {
			values = append(values, gain.Value)
		}
	}
	if values == nil {
		return
	}
	r, d := b.newReader(values...), b.device()
	for _, m := range b.members {
		d.ID = m.element
		d.OfferNoise(func(list []noise.Source, x []float64) []noise.Source {
			at := b.momentAt(&mna.Point{SmallSignal: true})
			values := r.read(&at, m, x)
			for k := range sources {
				list = append(list, m.noiseSource(&sources[k], values))
				values = values[2+len(sources[k].Gains):]
			}
			return list
		})
	}
}

// noiseSource takes a source's power, exponent and gains from values.
func (m *member) noiseSource(s *elaborate.NoiseSource, values []float64) noise.Source {
	source := noise.Source{Name: strings.ToLower(s.Name), Power: max(values[0], -values[0]), Exponent: values[1]}
	if s.Table != nil {
		source.Table = &noise.Table{Frequencies: s.Table.X, Densities: s.Table.Y, Logarithmic: s.IsLogarithmic}
	}
	for k, gain := range s.Gains {
		flow := noise.Flow{Pair: m.pair(gain.Pins), Gain: values[2+k]}
		if gain.IsCharge {
			flow.Gain, flow.Rate = 0, flow.Gain
		}
		source.Flows = append(source.Flows, flow)
	}
	return source
}
