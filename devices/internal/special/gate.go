package special

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

type gateParams struct {
	Vhigh float64 `default:"1"`
	Vlow  float64
	Ref   float64 `name:"ref vt" default:"unset"` // the threshold; midway if not given
	Vh    float64 `range:">=0"`
	Td    float64 `range:">=0"`
	Trise float64 `range:">=0"`
	Tfall float64 `default:"unset" range:">=0"`
	Rout  float64 `default:"1" range:">0"`
	Rhigh float64 `default:"unset" range:">0"`
	Rlow  float64 `default:"unset" range:">0"`
	Cout  float64 `range:">=0"`
	Tau   float64 `range:">=0"` // gives Cout as Tau/Rout
	IC    float64 // a flip-flop starts high if this is above the threshold
	// These tune LTspice's search for an edge, which here is always located.
	TripDT, TripDV float64
}

// gate has two outputs, each a voltage behind a resistance, that follow a rule of its inputs.
type gate struct {
	rule
	comparator
	used, high   levels
	state, start bool
	outputs      [2]output // the inverted one, and the direct one
	delay        float64
	vLow, vHigh  float64
	gLow, gHigh  float64
}

type gates struct {
	group *mna.Group
	gates []gate
}

func (b *gates) add(d *kit.Device, r rule, args []netlist.Arg) error {
	p, err := read[gateParams](args)
	if err != nil {
		return err
	}
	threshold := param.Or(p.Ref, (p.Vhigh+p.Vlow)/2)
	g := gate{
		rule: r, comparator: newComparator(d, threshold, p.Vh, math.Abs(p.Vhigh-p.Vlow)),
		start: p.IC != 0 && p.IC > min(threshold, 0.5), delay: p.Td, vLow: p.Vlow, vHigh: p.Vhigh,
		gLow: d.Multiplier / param.Or(p.Rlow, p.Rout), gHigh: d.Multiplier / param.Or(p.Rhigh, p.Rout),
	}
	for pin := range inputPins {
		if isUsed(d, pin) {
			g.used |= 1 << pin
		}
	}
	reference := d.Pins[common]
	if r.isDifferential {
		g.used, reference = pin1, d.Pins[1]
	}
	for k, pin := range [...]int{inverted, direct} {
		g.outputs[k] = output{rise: p.Trise, fall: param.Or(p.Tfall, p.Trise)}
		d.Capacitance(d.Across(pin, common), d.Across(pin, common), d.Multiplier*(p.Cout+p.Tau/p.Rout))
	}
	g.settle()
	if b.group == nil {
		b.group = d.Group(b)
	}
	d.Join(b.group, append(slices.Clip(d.Pins), reference)...)
	b.gates = append(b.gates, g)
	return nil
}

// settle sets the outputs at an operating point, where nothing has risen and there is no delay.
func (g *gate) settle() {
	g.state = g.next(inputs{used: g.used, high: g.high}, g.start)
	g.outputs[0].settle(!g.state)
	g.outputs[1].settle(g.state)
}

// A gate's pins are the element's, and then the node that its inputs refer to.
// Its inputs are those of the element's first seven pins.
const gateReference, gateInputs = common + 1, direct + 1

func (b *gates) Shape() (shape mna.Shape) {
	for pin := range inputPins {
		shape.Inputs = append(shape.Inputs, mna.Pins{P: pin, N: gateReference})
	}
	for _, pin := range [...]int{inverted, direct} {
		shape.Inputs = append(shape.Inputs, fromCommon(pin))
		shape.Terms = append(shape.Terms, mna.Term{Pins: fromCommon(pin), Reads: []int{pin}})
	}
	return shape
}

func (b *gates) Eval(at *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		g, in, out := &b.gates[rows.First+i], rows.In[gateInputs*i:], rows.Out[4*i:]
		for k := range g.outputs {
			level := g.outputs[k].at(at.Time)
			conductance := g.gLow + level*(g.gHigh-g.gLow)
			out[2*k] = conductance * (in[inverted+k] - g.vLow - level*(g.vHigh-g.vLow))
			out[2*k+1] = conductance
		}
	}
}

// inputGuard is positive once an input no longer has its level.
func (g *gate) inputGuard(pin int, v float64) float64 {
	if g.used>>pin&1 == 0 {
		return -math.MaxFloat32
	}
	return g.guard(v, g.high>>pin&1 != 0)
}

func (b *gates) Guard(_ *mna.Point, rows mna.Rows) {
	for i := range b.gates {
		rows.Out[i] = -math.MaxFloat32
		for pin, v := range rows.In[gateInputs*i:][:inputPins] {
			rows.Out[i] = max(rows.Out[i], b.gates[i].inputGuard(pin, v))
		}
	}
}

func (b *gates) Switch(at *mna.Point, instance int, in []float64) (event mna.Event) {
	g := &b.gates[instance]
	var changed levels
	for pin, v := range in[:inputPins] {
		if g.inputGuard(pin, v) > 0 {
			changed |= 1 << pin
		}
	}
	g.high ^= changed
	if at.Time == 0 {
		g.settle()
		return mna.Event{Effect: mna.Jump}
	}
	state := g.next(inputs{g.used, g.high, g.high & changed}, g.state)
	if state != g.state {
		g.state = state
		event.Effect = max(g.outputs[0].move(!state, at.Time, g.delay), g.outputs[1].move(state, at.Time, g.delay))
	}
	return event
}

func (b *gates) NextBreak(after float64) (first float64, effect mna.Effect) {
	first = math.Inf(1)
	for i := range b.gates {
		for k := range b.gates[i].outputs {
			t, e := b.gates[i].outputs[k].nextBreak(after)
			if t < first || t == first && e > effect {
				first, effect = t, e
			}
		}
	}
	return first, effect
}

func (b *gates) Save() (restore func()) {
	copyOf := func(gates []gate) []gate {
		gates = slices.Clone(gates)
		for i := range gates {
			for k := range gates[i].outputs {
				gates[i].outputs[k].edges = slices.Clone(gates[i].outputs[k].edges)
			}
		}
		return gates
	}
	kept := copyOf(b.gates)
	return func() { b.gates = copyOf(kept) }
}
