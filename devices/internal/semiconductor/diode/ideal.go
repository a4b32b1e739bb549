package diode

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/mna"
)

type idealParams struct {
	Ron        float64 `default:"unset" range:">0" unit:"Ω" doc:"ideal diode: forward resistance; 1 if not given"`
	Roff       float64 `default:"unset" range:">0" unit:"Ω" doc:"ideal diode: resistance when off; 1/gmin if not given"`
	Vfwd       float64 `default:"unset" unit:"V" doc:"ideal diode: forward threshold; 0 if not given"`
	Vrev       float64 `default:"unset" unit:"V" doc:"ideal diode: reverse breakdown voltage; none if not given"`
	Rrev       float64 `default:"unset" range:">0" unit:"Ω" doc:"ideal diode: resistance in breakdown; ron if not given"`
	ILimit     float64 `default:"unset" range:">0" unit:"A" doc:"ideal diode: forward current limit"`
	RevILimit  float64 `default:"unset" range:">0" unit:"A" doc:"ideal diode: reverse current limit"`
	Epsilon    float64 `range:">=0" unit:"V" doc:"ideal diode: width of the rounded corner above vfwd"`
	RevEpsilon float64 `range:">=0" unit:"V" doc:"ideal diode: width of the rounded corner beyond vrev"`
}

// chosen reports whether the card asks for LTspice's ideal diode.
func (p *idealParams) chosen() bool {
	return param.Given(p.Ron) || param.Given(p.Roff) || param.Given(p.Vfwd) || param.Given(p.Vrev) || param.Given(p.Rrev)
}

// ideal is a piecewise linear diode.
type ideal struct {
	off              float64 // conductance
	forward, reverse ramp
}

// ramp is the current that flows, besides the leakage, beyond a threshold.
type ramp struct{ threshold, width, conductance, limit float64 }

func newIdeal(p *idealParams, size, gmin float64) ideal {
	off, ron := size/param.Or(p.Roff, 1/gmin), param.Or(p.Ron, 1)
	return ideal{
		off:     off,
		forward: ramp{param.Or(p.Vfwd, 0), p.Epsilon, size/ron - off, size * param.Or(p.ILimit, 0)},
		reverse: ramp{math.Abs(param.Or(p.Vrev, math.Inf(1))), p.RevEpsilon, size/param.Or(p.Rrev, ron) - off, size * param.Or(p.RevILimit, 0)},
	}
}

func (r *ramp) current(v float64) (i, g float64) {
	switch v -= r.threshold; {
	case v <= 0:
		return 0, 0
	case v < r.width:
		g = r.conductance * v / r.width
		i = g * v / 2
	default:
		i, g = r.conductance*(v-r.width/2), r.conductance
	}
	if r.limit == 0 {
		return i, g
	}
	share := math.Tanh(i / r.limit)
	return r.limit * share, g * (1 - share*share)
}

// limitStep stops a step that crosses the steep part of a limited ramp within
// that part. Newton's method would otherwise jump between the flat parts on either side.
func (r *ramp) limitStep(v, old float64) float64 {
	if r.limit == 0 {
		return v
	}
	span := r.limit / math.Abs(r.conductance)
	middle := r.threshold + r.width/2 + span/2
	if (v-middle)*(old-middle) < 0 && math.Abs(v-old) > span {
		return middle
	}
	return v
}

func (d *ideal) current(v float64) (i, g float64) {
	forward, gForward := d.forward.current(v)
	reverse, gReverse := d.reverse.current(-v)
	return d.off*v + forward - reverse, d.off + gForward + gReverse
}

type idealBatch struct{ diodes []ideal }

func (b *idealBatch) Shape() mna.Shape { return terminal.OnePort(false) }

func (b *idealBatch) Eval(_ *mna.Point, rows mna.Rows) {
	for k, v := range rows.In {
		rows.Out[2*k], rows.Out[2*k+1] = b.diodes[rows.First+k].current(v)
	}
}

func (b *idealBatch) Limit(at *mna.Point, rows mna.Rows, previous []float64) {
	if at.Cold {
		return
	}
	for k, v := range rows.In {
		d := &b.diodes[rows.First+k]
		rows.In[k] = -d.reverse.limitStep(-d.forward.limitStep(v, previous[k]), -previous[k])
	}
}
