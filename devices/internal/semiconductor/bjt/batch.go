package bjt

import (
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/dual"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/mna"
)

// The pins of a batch. The first three lie behind the series resistances.
const (
	collector = iota
	base
	emitter
	outerBase
	delayInput // the equation that the forward current enters to be delayed
	pinCount
)

// features tells which terms the transistors of a batch have beyond their three currents.
type features struct{ charges, varyingBase, delay bool }

type batch struct {
	features
	terminal.Off
	transistors []transistor
	layers      []junction.Depletion // each transistor's at the emitter, and then at the collector
}

func (b *batch) Shape() mna.Shape {
	be, bc, both := mna.Pins{P: base, N: emitter}, mna.Pins{P: base, N: collector}, []int{0, 1}
	s := mna.Shape{
		Inputs: []mna.Pins{be, bc},
		Terms:  []mna.Term{{Pins: mna.Pins{P: collector, N: emitter}, Reads: both}, {Pins: be, Reads: []int{0}}, {Pins: bc, Reads: []int{1}}},
	}
	if b.charges {
		s.Scratch = 3 * len(b.layers)
		s.Terms = append(s.Terms, mna.Term{Pins: be, Charge: true, Reads: both}, mna.Term{Pins: bc, Charge: true, Reads: []int{1}})
	}
	if b.varyingBase {
		across := mna.Pins{P: outerBase, N: base}
		s.Inputs, s.Terms = append(s.Inputs, across), append(s.Terms, mna.Term{Pins: across, Reads: []int{0, 1, 2}})
	}
	if b.delay {
		s.Terms = append(s.Terms, mna.Term{Pins: mna.Pins{P: mna.NoPin, N: delayInput}, Reads: both})
	}
	return s
}

func (b *batch) inputs() int {
	if b.varyingBase {
		return 3
	}
	return 2
}

func (b *batch) add(q transistor) {
	b.transistors = append(b.transistors, q)
	if b.charges {
		b.layers = append(b.layers, q.emitter.layer, q.collector.layer)
	}
}

// depletion returns the rows' depletion charges, which it keeps in their scratch slice.
func (b *batch) depletion(rows mna.Rows) []float64 {
	inputs, v, out := b.inputs(), rows.Scratch[:2*rows.Count], rows.Scratch[2*rows.Count:]
	for k := range rows.Count {
		sign := b.transistors[rows.First+k].sign
		v[2*k], v[2*k+1] = sign*rows.In[inputs*k], sign*rows.In[inputs*k+1]
	}
	junction.Charges(b.layers[2*rows.First:], v, out)
	return out
}

func (b *batch) Eval(_ *mna.Point, rows mna.Rows) {
	var s state
	var depletion []float64
	if b.charges {
		depletion = b.depletion(rows)
	}
	out, inputs := rows.Out[:0], b.inputs()
	for k := range rows.Count {
		q, in := &b.transistors[rows.First+k], rows.In[inputs*k:]
		q.bias(&s, q.sign*in[0], q.sign*in[1])
		transport, delayed := s.transport(), dual.Number{}
		if b.delay {
			transport, delayed = s.reverse.Mul(s.perCharge).Times(-1), s.forward.Mul(s.perCharge)
		}
		out = append(out, q.sign*transport.V, transport.D0, transport.D1, q.sign*s.ibe.V, s.ibe.D0, q.sign*s.ibc.V, s.ibc.D1)
		if b.charges {
			qbe, qbc := q.charges(&s, (*layerCharges)(depletion[4*k:]))
			out = append(out, q.sign*qbe.V, qbe.D0, qbe.D1, q.sign*qbc.V, qbc.D1)
		}
		if b.varyingBase {
			i := dual.Number{V: q.sign * in[2], D2: 1}.Div(q.baseResistance(&s))
			out = append(out, q.sign*i.V, i.D0, i.D1, i.D2)
		}
		if b.delay {
			out = append(out, q.sign*delayed.V, delayed.D0, delayed.D1)
		}
	}
}

func (b *batch) Limit(at *mna.Point, rows mna.Rows, previous []float64) {
	inputs, transistors := b.inputs(), b.transistors[rows.First:][:rows.Count]
	if at.Cold {
		clear(rows.In)
		for k := range transistors {
			rows.In[inputs*k] = transistors[k].sign * transistors[k].emitter.knee.Critical
		}
	}
	b.ClampOff(rows)
	if at.Cold {
		return
	}
	for k := range transistors {
		q, in, old := &transistors[k], rows.In[inputs*k:][:inputs], previous[inputs*k:]
		vbe, vbc := q.sign*q.emitter.knee.Limit(q.sign*in[0], q.sign*old[0]), q.sign*q.collector.knee.Limit(q.sign*in[1], q.sign*old[1])
		if vbe != in[0] || vbc != in[1] {
			// Far from the solution the base resistance is best taken as constant, which it is at no current.
			clear(in)
			in[0], in[1] = vbe, vbc
		}
	}
}
