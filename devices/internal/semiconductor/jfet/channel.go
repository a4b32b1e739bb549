package jfet

import (
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/mna"
)

// transistor is a channel and the currents of its gate. Its equations are those of an n-channel device.
type transistor struct {
	sign              float64 // −1 for a p-channel device
	vto, beta, lambda float64
	square, cube      float64 // b and (1 − b)/(pb − vto)
	gate              junction.Law
	knee              junction.Knee
	gmin              float64
}

// pinched returns P = b·u² + (1 − b)·u³/(pb − vto) and its derivative, where u
// is the gate's voltage above threshold at one end of the channel.
func (t *transistor) pinched(v float64) (p, slope float64) {
	u := max(v-t.vto, 0)
	return u * u * (t.square + t.cube*u), u * (2*t.square + 3*t.cube*u)
}

// channel returns Parker and Skellern's drain current, β·(1 + λ|vds|)·(P(vgs) − P(vgd)), and its derivatives.
func (t *transistor) channel(vgs, vds float64) (id, gm, gds float64) {
	atSource, bySource := t.pinched(vgs)
	atDrain, byDrain := t.pinched(vgs - vds)
	lambda := t.lambda
	if vds < 0 {
		lambda = -lambda
	}
	gain := t.beta * (1 + lambda*vds)
	return gain * (atSource - atDrain), gain * (bySource - byDrain), gain*byDrain + t.beta*lambda*(atSource-atDrain)
}

func (t *transistor) gateCurrent(v float64) (i, g float64) {
	i, g = t.gate.Current(v)
	return i + t.gmin*v, g + t.gmin
}

// The pins, in the order of an element's nodes.
const (
	drain = iota
	gate
	source
)

type batch struct {
	terminal.Off
	transistors []transistor
}

func (b *batch) Shape() mna.Shape {
	gs, gd := mna.Pins{P: gate, N: source}, mna.Pins{P: gate, N: drain}
	return mna.Shape{
		Inputs: []mna.Pins{gs, gd},
		Terms:  []mna.Term{{Pins: mna.Pins{P: drain, N: source}, Reads: []int{0, 1}}, {Pins: gs, Reads: []int{0}}, {Pins: gd, Reads: []int{1}}},
	}
}

func (b *batch) Eval(_ *mna.Point, rows mna.Rows) {
	out := rows.Out[:0]
	for k := range rows.Count {
		t := &b.transistors[rows.First+k]
		p := t.at(t.sign*rows.In[2*k], t.sign*rows.In[2*k+1])
		out = append(out, t.sign*p.id, p.gm+p.gds, -p.gds, t.sign*p.igs, p.ggs, t.sign*p.igd, p.ggd)
	}
}

func (b *batch) Limit(at *mna.Point, rows mna.Rows, previous []float64) {
	transistors := b.transistors[rows.First:]
	if at.Cold {
		for k := range rows.In {
			rows.In[k] = -transistors[k/2].sign
		}
	}
	b.ClampOff(rows)
	if at.Cold {
		return
	}
	for k, v := range rows.In {
		t := &transistors[k/2]
		old := t.sign * previous[k]
		rows.In[k] = t.sign * junction.LimitAround(t.knee.Limit(t.sign*v, old), old, t.vto)
	}
}
