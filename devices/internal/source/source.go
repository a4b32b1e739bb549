// Package source has the independent sources V and I, and their waveforms.
package source

import (
	"math"
	"math/cmplx"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// waveform is a function of time. At a jump it has the value from before.
type waveform interface {
	// start fills in the defaults that depend on the .tran card, and returns
	// the longest step that follows the waveform, or +Inf.
	start(step, stop float64) float64
	at(t float64) float64
	nextBreak(after float64) (float64, mna.Effect)
}

// isStraight reports whether a waveform, which may be nil, is made of straight lines.
func isStraight(w waveform) bool {
	switch w.(type) {
	case nil, *pulse, *piecewise:
		return true
	}
	return false
}

var never = math.Inf(1)

// Sources is the batch of all a circuit's independent sources.
type Sources struct {
	group       *mna.Group
	sources     []source
	loads       loads
	compliances compliances
	instances   map[netlist.ElementID]int
	clock       *stepping.Clock // in a transient
}

type source struct {
	dc, factor float64
	flow       mna.Pair // which its value times factor is added to
	wave       waveform // or nil
	isSet      bool     // its value no longer comes from its card
}

// Add adds a V or an I.
func (b *Sources) Add(d *kit.Device) error {
	c := card{dc: math.NaN()}
	if err := c.read(d); err != nil {
		return err
	}
	s := source{dc: c.dc, factor: d.Multiplier, wave: c.wave}
	if wave, ok := s.wave.(random); ok {
		wave.add(param.Or(s.dc, 0))
	}
	if s.wave != nil {
		s.wave.start(1, 1) // no default changes the value at time zero
		s.dc = param.Or(s.dc, s.wave.at(0))
	}
	s.dc = param.Or(s.dc, 0)
	flow := d.Across(0, 1)
	if flow.P == flow.N && s.dc == 0 && s.wave == nil && c.series == 0 {
		c.series = 1 // it ties a node to itself, as "Vg gnd! 0 0" does, and carries no current
	}
	if c.parallel > 0 {
		d.Conductance(flow, flow, d.Multiplier/c.parallel)
	}
	d.Capacitance(flow, flow, d.Multiplier*c.capacitance)
	if d.Kind == 'v' {
		flow, s.factor = mna.Pair{N: c.addEquation(d, flow, s.wave)}, 1
		if c.compliance != nil {
			b.compliances.add(d, flow.N, c.compliance)
		}
	} else if c.isLoad {
		flow = b.loads.add(d, flow)
	}
	s.flow = flow
	if c.magnitude != 0 {
		d.Excite(flow, cmplx.Rect(s.factor*c.magnitude, radians(c.phase)))
	}
	if b.group == nil {
		b.group, b.instances = d.Group(b), map[netlist.ElementID]int{}
	}
	b.instances[d.ID] = d.Join(b.group, flow.P, flow.N)
	b.sources = append(b.sources, s)
	instance := len(b.sources) - 1
	if d.Probed { // a sweep changes it
		d.Offer("dc", map[byte]string{'v': "V", 'i': "A"}[d.Kind], func(float64, []float64) float64 { return b.sources[instance].dc })
	}
	d.OfferValue(c.magnitude, "", "acmag")
	d.OfferValue(c.phase, "", "acphase")
	return nil
}

// addEquation starts a voltage source's equation, and returns where its value goes. A supply's current is
// the sum of thousands, so it is left out unless it is read, or a running program may come to read it.
func (c *card) addEquation(d *kit.Device, across mna.Pair, wave waveform) mna.Index {
	d.NeedsCurrent = d.NeedsCurrent || c.series != 0 || c.compliance != nil || d.Live != nil
	equation := d.VoltageEquation(across)
	current := max(equation, mna.Ground) // an equation without an unknown has a negative index
	d.Conductance(mna.Only(current), mna.Only(current), -c.series/d.Multiplier)
	if c.series == 0 && c.compliance == nil && isStraight(wave) {
		d.Drives(across, current)
	}
	return equation
}

// Setter returns a function that makes a source constant, or nil if the element is no independent source.
func (b *Sources) Setter(element netlist.ElementID) func(value float64) {
	instance, ok := b.instances[element]
	if !ok {
		return nil
	}
	return func(value float64) {
		s := &b.sources[instance]
		s.dc, s.wave, s.isSet = value, nil, true
	}
}

// IsSet reports whether an element is a source whose Setter has been called.
func (b *Sources) IsSet(element netlist.ElementID) bool {
	instance, ok := b.instances[element]
	return ok && b.sources[instance].isSet
}

// Flow returns where an independent source's value enters the equations, and the factor on it.
func (b *Sources) Flow(element netlist.ElementID) (flow mna.Pair, factor float64, isSource bool) {
	instance, isSource := b.instances[element]
	if !isSource {
		return flow, 0, false
	}
	return b.sources[instance].flow, b.sources[instance].factor, true
}

// Shape implements mna.Batch.
func (b *Sources) Shape() mna.Shape {
	return mna.Shape{Terms: []mna.Term{{Pins: mna.Pins{P: 0, N: 1}}}}
}

// Eval implements mna.Batch.
func (b *Sources) Eval(at *mna.Point, rows mna.Rows) {
	for i := range rows.Out {
		s := &b.sources[rows.First+i]
		value := s.dc
		if s.wave != nil && at.Transient {
			value = b.valueAt(s.wave, at.Time)
		}
		rows.Out[i] = at.Sources * s.factor * value
	}
}

// SetClock implements stepping.Clocked.
func (b *Sources) SetClock(clock *stepping.Clock) { b.clock = clock }

// valueAt returns a waveform's value at the exact time, which may lie between t and the float64 before it.
func (b *Sources) valueAt(wave waveform, t float64) float64 {
	value := wave.at(t)
	if b.clock == nil || b.clock.Early == 0 {
		return value
	}
	before := math.Nextafter(t, 0)
	return value - (value-wave.at(before))*b.clock.Early/(t-before)
}

// Start implements mna.Starter.
func (b *Sources) Start(step, stop float64) float64 {
	longest := never
	for _, s := range b.sources {
		if s.wave != nil {
			longest = min(longest, s.wave.start(step, stop))
		}
	}
	return longest
}

// NextBreak implements mna.Scheduler.
func (b *Sources) NextBreak(after float64) (first float64, effect mna.Effect) {
	first = never
	for _, s := range b.sources {
		if s.wave == nil {
			continue
		}
		t, e := s.wave.nextBreak(after)
		if t < first || t == first && e > effect {
			first, effect = t, e
		}
	}
	return first, effect
}

func radians(degrees float64) float64 { return degrees * math.Pi / 180 }

// Save implements mna.Saver.
func (b *Sources) Save() (restore func()) { return mna.Saved(b.sources) }
