package special

import (
	"errors"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

type otaParams struct {
	G       float64 `default:"1"`
	Ref     float64 // the offset voltage
	Iout    float64 `name:"iout isrc isource" default:"10u" range:">0"`
	Isink   float64 `default:"unset"`
	Ioffset float64
	Linear  bool    // the current has no limit
	Asym    bool    // says that Isink differs
	Vhigh   float64 `default:"2"`
	Vlow    float64
	Rclamp  float64 `default:"1" range:">0"`
	Rout    float64 `default:"unset" range:">0"`
	Cout    float64 `range:">=0"`
	// Noise, which is not modelled.
	En, Enk, In, Ink, Incm, Incmk float64
}

// transconductor drives the current I·tanh(G·(v₂₁ + Ref)·v₃₄/I) out of pin 7, where I is the
// limit for its direction, and v₃₄ is 1 if unused. A clamp keeps the output between two voltages.
type transconductor struct {
	gain, offset     float64
	source, sink     float64 // the limits, or 0 for none
	bias             float64
	low, high, clamp float64
	isMultiplier     bool
}

type transconductors struct {
	group *mna.Group
	all   []transconductor
}

func (b *transconductors) add(d *kit.Device, args []netlist.Arg) error {
	p, err := read[otaParams](args)
	if err != nil {
		return err
	}
	if p.Vlow > p.Vhigh {
		return errors.New("vlow is above vhigh")
	}
	if d.Noisy && (p.En != 0 || p.In != 0 || p.Incm != 0) {
		d.Circuit.Warn(d.Pos, errors.New("the noise of an OTA is not modelled"))
	}
	m, out := d.Multiplier, d.Across(direct, common)
	t := transconductor{gain: m * p.G, offset: p.Ref, bias: m * p.Ioffset, low: p.Vlow, high: p.Vhigh, clamp: m / p.Rclamp, isMultiplier: isUsed(d, 2) || isUsed(d, 3)}
	if !p.Linear {
		t.source, t.sink = m*p.Iout, m*math.Abs(param.Or(p.Isink, p.Iout))
	}
	d.Conductance(out, out, param.Or(m/p.Rout, d.Options.Gmin))
	d.Capacitance(out, out, m*p.Cout)
	if b.group == nil {
		b.group = d.Group(b)
	}
	d.Join(b.group, d.Pins...)
	b.all = append(b.all, t)
	return nil
}

// The inputs are v₂₁, v₃₄ and the output's voltage.
const otaInputs = 3

func (b *transconductors) Shape() mna.Shape {
	return mna.Shape{
		Inputs: []mna.Pins{{P: 1, N: 0}, {P: 2, N: 3}, fromCommon(direct)},
		Terms:  []mna.Term{{Pins: fromCommon(direct), Reads: []int{0, 1, 2}}},
	}
}

func (b *transconductors) Eval(_ *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		t, in, out := &b.all[rows.First+i], rows.In[otaInputs*i:], rows.Out[(1+otaInputs)*i:]
		difference, factor, byFactor := in[0]+t.offset, 1.0, 0.0
		if t.isMultiplier {
			factor, byFactor = in[1], difference
		}
		current, slope := t.saturate(t.gain * difference * factor)
		excess := in[2] - min(max(in[2], t.low), t.high)
		out[0], out[1], out[2], out[3] = t.clamp*excess-current-t.bias, -slope*t.gain*factor, -slope*t.gain*byFactor, 0
		if excess != 0 {
			out[3] = t.clamp
		}
	}
}

func (t *transconductor) saturate(raw float64) (current, slope float64) {
	limit := t.source
	if raw < 0 {
		limit = t.sink
	}
	if limit == 0 {
		return raw, 1
	}
	share := math.Tanh(raw / limit)
	return limit * share, 1 - share*share
}

// Limit stops a step that leaps from one saturation to the other at the middle, where the gain is.
func (b *transconductors) Limit(at *mna.Point, rows mna.Rows, previous []float64) {
	for i := range rows.Count {
		t := &b.all[rows.First+i]
		now, before := rows.In[otaInputs*i]+t.offset, previous[otaInputs*i]+t.offset
		if !at.Cold && t.source > 0 && now*before < 0 && math.Abs(t.gain*(now-before)) > t.source {
			rows.In[otaInputs*i] = -t.offset
		}
	}
}
