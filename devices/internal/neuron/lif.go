// Package neuron has the built-in spiking neurons.
package neuron

import (
	"errors"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
)

// lifParams describe the leaky integrate-and-fire neuron of Yang (2014, Eq. 100
// and Table 9): τm·du/dt = −u + R·i, for the current i into a virtual ground.
type lifParams struct {
	TauM   float64 `name:"taum tau" default:"10m" range:">0" unit:"s" doc:"membrane time constant"`
	R      float64 `default:"1meg" range:">0" unit:"Ω" doc:"membrane resistance"`
	Vth    float64 `default:"0.5" unit:"V" doc:"threshold at which it fires"`
	VReset float64 `unit:"V" doc:"membrane voltage after a spike"`
	TRef   float64 `default:"4m" range:">=0" unit:"s" doc:"refractory time, for which u stays at vreset"`
	VSpike float64 `default:"1" unit:"V" doc:"height of the output pulse"`
	TSpike float64 `default:"0.6m" range:">0" unit:"s" doc:"width of the output pulse"`
	U0     float64 `default:"unset" unit:"V" doc:"initial membrane voltage; vreset if not given"`
}

// Types describes the neurons.
var Types = []kit.Type{{
	Names: []string{"lif"}, Letters: "n", Pins: "in out",
	Summary: "leaky integrate-and-fire neuron: current into a virtual ground, voltage pulses out",
	Params:  kit.SpecsOf[lifParams], Quantities: []string{"u", "i", "spikes"}, New: newLIFBuilder,
}}

type lif struct {
	lifParams
	tolerance float64 // of u at a located crossing
	// The times at which the refractory period and the pulse end, or +Inf outside them.
	restsUntil, firesUntil float64
	spikes                 int
}

// The pins of a lifBatch.
const (
	membranePin = iota
	inputCurrentPin
	outputCurrentPin
)

type lifBatch struct{ neurons []lif }

var never = math.Inf(1)

func newLIFBuilder(c *kit.Context) kit.Builder {
	models, b := kit.NewModels[lifParams](), &lifBatch{}
	group := c.Group(b)
	return func(d *kit.Device) error {
		n := lif{restsUntil: never, firesUntil: never}
		if err := models.Instance(d, &n.lifParams); err != nil {
			return err
		}
		swing, initial := n.Vth-n.VReset, param.Or(n.U0, n.VReset)
		if swing <= 0 || initial >= n.Vth {
			return errors.New("vreset and u0 must be below vth")
		}
		n.R /= d.Multiplier
		n.tolerance = 0.01 * c.Options.RelTol * swing
		u, in, out := d.InternalState("u", initial, swing), d.Internal(mna.Current, "in"), d.Internal(mna.Current, "out")
		d.Branch(in, mna.Only(d.Pins[0]))
		d.Branch(out, mna.Only(d.Pins[1]))
		instance := d.Join(group, u, in, out)
		b.neurons = append(b.neurons, n)
		if d.Probed {
			d.OfferState("u", "V", func(_ float64, x []float64) float64 { return x[u] })
			d.Offer("i", "A", func(_ float64, x []float64) float64 { return x[in] })
			d.Offer("spikes", "", func(float64, []float64) float64 { return float64(b.neurons[instance].spikes) })
		}
		return nil
	}
}

func (b *lifBatch) Shape() mna.Shape {
	membrane := mna.Pins{P: membranePin, N: mna.NoPin}
	return mna.Shape{
		Inputs: []mna.Pins{membrane, {P: inputCurrentPin, N: mna.NoPin}},
		Terms:  []mna.Term{{Pins: membrane, Reads: []int{0, 1}}, {Pins: mna.Pins{P: mna.NoPin, N: outputCurrentPin}}},
	}
}

func (b *lifBatch) Eval(_ *mna.Point, rows mna.Rows) {
	clear(rows.Out)
	for i := range rows.Count {
		n, u, current, out := &b.neurons[rows.First+i], rows.In[2*i], rows.In[2*i+1], rows.Out[4*i:][:4]
		if n.restsUntil == never {
			out[0], out[1], out[2] = (u-n.R*current)/n.TauM, 1/n.TauM, -n.R/n.TauM
		}
		if n.firesUntil != never {
			out[3] = n.VSpike
		}
	}
}

func (b *lifBatch) Guard(at *mna.Point, rows mna.Rows) {
	for i := range b.neurons {
		n := &b.neurons[i]
		rows.Out[i] = (rows.In[2*i] - n.Vth) / n.tolerance
		if min(n.restsUntil, n.firesUntil) <= at.Time+at.Resolution {
			rows.Out[i] = max(rows.Out[i], 1) // a breakpoint, so it needs no locating
		}
	}
}

func (b *lifBatch) Switch(at *mna.Point, instance int, in []float64) (event mna.Event) {
	n := &b.neurons[instance]
	if in[0] > n.Vth {
		n.spikes++
		n.restsUntil, n.firesUntil = at.Time+n.TRef, at.Time+n.TSpike
		event = mna.Event{Effect: mna.Jump, Sets: true, Pin: membranePin, Value: n.VReset}
	} else if n.firesUntil <= at.Time+at.Resolution {
		n.firesUntil, event.Effect = never, mna.Jump
	}
	if n.restsUntil <= at.Time+at.Resolution {
		n.restsUntil, event.Effect = never, max(event.Effect, mna.Corner)
	}
	return event
}

func (b *lifBatch) NextBreak(after float64) (float64, mna.Effect) {
	first := never
	for i := range b.neurons {
		for _, t := range [...]float64{b.neurons[i].restsUntil, b.neurons[i].firesUntil} {
			if t > after {
				first = min(first, t)
			}
		}
	}
	return first, mna.None // Switch reports the effect
}
