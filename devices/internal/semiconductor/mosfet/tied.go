package mosfet

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/mna"
)

// tied is the commonest transistor and the cheapest: level 1 with no Meyer
// capacitance, and the bulk tied to the source. Its channel and its one
// junction lie between the same two nodes, and make one term.
type tied struct {
	sign, vto, gmin float64
	squareLaw
	drain junction.Law
	body  *body // needed only when the drain acts as the source
}

type tiedBatch struct {
	terminal.Off
	transistors []tied
	guesses     []bias
	knees       []junction.Knee
}

func (b *tiedBatch) Shape() mna.Shape {
	return mna.Shape{Inputs: []mna.Pins{gateSource, drainSource}, Terms: []mna.Term{{Pins: drainSource, Reads: []int{0, 1}}}}
}

func (b *tiedBatch) Eval(_ *mna.Point, rows mna.Rows) {
	transistors := b.transistors[rows.First:][:rows.Count]
	for k := range transistors {
		t, in, out := &transistors[k], rows.In[2*k:2*k+2], rows.Out[3*k:3*k+3]
		vgs, vds := t.sign*in[0], t.sign*in[1]
		leak, gLeak := t.drain.Shockley(-vds)
		var id, gm, gds float64
		if vds >= 0 {
			id, gm, gds = t.current(vgs-t.vto, vds)
		} else {
			von, slope := t.body.threshold(-vds)
			id, gm, gds = t.current(vgs-vds-von, -vds)
			id, gm, gds = -id, -gm, gds+gm*(1+slope)
		}
		out[0], out[1], out[2] = t.sign*(id-leak+t.gmin*vds), gm, gds+gLeak+t.gmin
	}
}

func (b *tiedBatch) Limit(at *mna.Point, rows mna.Rows, previous []float64) {
	if at.Cold {
		for k, v := range b.guesses[rows.First:][:rows.Count] {
			sign := b.transistors[rows.First+k].sign
			rows.In[2*k], rows.In[2*k+1] = sign*v.vgs, sign*v.vds
		}
	}
	b.ClampOff(rows)
	if at.Cold {
		return
	}
	const small = 0.01 // V; less than any limit
	previous = previous[:len(rows.In)]
	for k := 1; k < len(rows.In); k += 2 {
		if math.Abs(rows.In[k-1]-previous[k-1])+math.Abs(rows.In[k]-previous[k]) < small {
			continue
		}
		i := rows.First + k/2
		t, in, old := &b.transistors[i], rows.In[k-1:], previous[k-1:]
		vgs, vds := junction.LimitChannel(t.sign*in[0], t.sign*in[1], t.sign*old[0], t.sign*old[1], t.vto)
		in[0], in[1] = t.sign*vgs, -t.sign*b.knees[i].Limit(-vds, -t.sign*old[1])
	}
}
