package special

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

type samplerParams struct {
	Vhigh float64 `default:"10"`
	Vlow  float64 `default:"-10"`
	Vt    float64 `name:"vt ref" default:"0.5"`
	Rout  float64 `default:"1k" range:">0"`
	Cout  float64 `range:">=0"`
}

// sampler is a sample-and-hold of the voltage from pin 1 to pin 2. It takes a
// sample as pin 3 rises, and follows its input while pin 4 is high.
type sampler struct {
	comparator
	low, high, conductance float64
	isClocked, isTracking  bool // the levels of pins 3 and 4
	held                   float64
}

type samplers struct {
	group    *mna.Group
	samplers []sampler
}

func (b *samplers) add(d *kit.Device, args []netlist.Arg) error {
	p, err := read[samplerParams](args)
	if err != nil {
		return err
	}
	d.Capacitance(d.Across(direct, common), d.Across(direct, common), d.Multiplier*p.Cout)
	if b.group == nil {
		b.group = d.Group(b)
	}
	d.Join(b.group, d.Pins...)
	b.samplers = append(b.samplers, sampler{comparator: newComparator(d, p.Vt, 0, 1), low: p.Vlow, high: p.Vhigh, conductance: d.Multiplier / p.Rout})
	return nil
}

// The inputs of a sampler.
const (
	sampledInput = iota
	clockInput
	trackInput
	samplerOutput
	samplerInputs
)

func (b *samplers) Shape() mna.Shape {
	return mna.Shape{
		Inputs: []mna.Pins{{P: 0, N: 1}, fromCommon(2), fromCommon(3), fromCommon(direct)},
		Terms:  []mna.Term{{Pins: fromCommon(direct), Reads: []int{sampledInput, samplerOutput}}},
	}
}

func (b *samplers) Eval(_ *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		s, in, out := &b.samplers[rows.First+i], rows.In[samplerInputs*i:], rows.Out[3*i:]
		v := s.held
		if s.isTracking {
			v = in[sampledInput]
		}
		limited := min(max(v, s.low), s.high)
		out[0], out[1], out[2] = s.conductance*(in[samplerOutput]-limited), 0, s.conductance
		if s.isTracking && limited == v {
			out[1] = -s.conductance
		}
	}
}

func (b *samplers) Guard(_ *mna.Point, rows mna.Rows) {
	for i := range b.samplers {
		s, in := &b.samplers[i], rows.In[samplerInputs*i:]
		rows.Out[i] = max(s.guard(in[clockInput], s.isClocked), s.guard(in[trackInput], s.isTracking))
	}
}

func (b *samplers) Switch(at *mna.Point, instance int, in []float64) mna.Event {
	s := &b.samplers[instance]
	clockChanges := s.guard(in[clockInput], s.isClocked) > 0
	if at.Time > 0 && (s.isTracking || clockChanges && !s.isClocked) {
		s.held = in[sampledInput]
	}
	s.isClocked = s.isClocked != clockChanges
	s.isTracking = s.isTracking != (s.guard(in[trackInput], s.isTracking) > 0)
	return mna.Event{Effect: mna.Jump}
}

func (b *samplers) Save() (restore func()) { return mna.Saved(b.samplers) }
