package mosfet

import (
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/junction"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/mna"
)

// tied is the commonest transistor and the cheapest: level 1 with no Meyer
// capacitance, and the bulk tied to the source. Its channel and its one
// junction lie between the same two nodes, and make one term.
type tied struct {
	sign, vto float64
	squareLaw
	// When the drain acts as the source, the threshold falls by bodySlope for each volt up to bodyRange.
	bodySlope, bodyRange float64
}

func newTied(sign, vto float64, l *level1) tied {
	_, slope := l.threshold(0)
	return tied{sign, vto, l.squareLaw, slope, 2 * l.phi}
}

// reversed returns the channel's current and its derivatives for vds < 0.
func (t *tied) reversed(vgs, vds float64) (id, gm, gds float64) {
	vbd, slope := -vds, t.bodySlope
	if vbd >= t.bodyRange {
		vbd, slope = t.bodyRange, 0
	}
	von := t.vto - float64(t.bodySlope*vbd)
	id, gm, gds = t.current(vgs-vds-von, -vds)
	return -id, -gm, gds + float64(gm*(1+slope))
}

type tiedBatch struct {
	terminal.Off
	transistors []tied
	drains      []junction.Leak
	guesses     []bias
	knees       []junction.Knee
}

func (b *tiedBatch) Shape() mna.Shape {
	return mna.Shape{
		Inputs: []mna.Pins{gateSource, drainSource}, Terms: []mna.Term{{Pins: drainSource, Reads: []int{0, 1}}},
		Scratch: 3 * len(b.transistors),
	}
}

func (b *tiedBatch) Eval(_ *mna.Point, rows mna.Rows) {
	transistors := b.transistors[rows.First:][:rows.Count]
	in, out := rows.In[:2*rows.Count], rows.Out[:3*rows.Count]
	vbd, leaks := rows.Scratch[:rows.Count], rows.Scratch[rows.Count:][:2*rows.Count]
	if junction.InLanes(rows.Count) {
		drainBiasAVX2(transistors, in, vbd)
		junction.Currents(b.drains[rows.First:], vbd, leaks)
		tiedAVX2(transistors, in, out, leaks)
		return
	}
	for k := range transistors {
		t := &transistors[k]
		vgs, vds := t.sign*in[2*k], t.sign*in[2*k+1]
		leak, gLeak := b.drains[rows.First+k].Current(-vds)
		var id, gm, gds float64
		if vds < 0 {
			id, gm, gds = t.reversed(vgs, vds)
		} else {
			id, gm, gds = t.current(vgs-t.vto, vds)
		}
		out[3*k], out[3*k+1], out[3*k+2] = t.sign*(id-leak), gm, gds+gLeak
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
	for k := 0; ; k++ {
		k = junction.NextMoved(rows.In, previous, 2*k, junction.NeverLimited) / 2
		if k == rows.Count {
			return
		}
		i := rows.First + k
		t, in, old := &b.transistors[i], rows.In[2*k:], previous[2*k:]
		vgs, vds := junction.LimitChannel(t.sign*in[0], t.sign*in[1], t.sign*old[0], t.sign*old[1], t.vto)
		in[0], in[1] = t.sign*vgs, -t.sign*b.knees[i].Limit(-vds, -t.sign*old[1])
	}
}
