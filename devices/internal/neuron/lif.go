package neuron

import (
	"errors"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/spike"
	"github.com/pinch-sim/pinch/mna"
)

// lifParams describe the leaky integrate-and-fire neuron of Yang (2014, Eq. 100
// and Table 9): τm·du/dt = −u + R·i, for the current i into a virtual ground.
type lifParams struct {
	TauM     float64 `name:"taum tau" default:"10m" range:">0" unit:"s" doc:"membrane time constant"`
	R        float64 `default:"1meg" range:">0" unit:"Ω" doc:"membrane resistance"`
	Vth      float64 `default:"0.5" unit:"V" doc:"threshold at which it fires"`
	VReset   float64 `unit:"V" doc:"membrane voltage after a spike"`
	TRef     float64 `default:"4m" range:">=0" unit:"s" doc:"refractory time, for which u stays at vreset"`
	IRelease float64 `default:"unset" range:">0" unit:"A" doc:"if given, u also stays at vreset until the input has fallen below this"`
	VSpike   float64 `default:"1" unit:"V" doc:"height of the output pulse"`
	TSpike   float64 `default:"0.6m" range:">0" unit:"s" doc:"width of the output pulse"`
	U0       float64 `default:"unset" unit:"V" doc:"initial membrane voltage; vreset if not given"`
	spike.TraceParams
}

var lifType = kit.Type{
	Names: []string{"lif"}, Letters: "n", Pins: "in out [ypre] [ypost]",
	Summary: "leaky integrate-and-fire neuron: current into a virtual ground, voltage pulses and traces out",
	Params:  kit.SpecsOf[lifParams], Quantities: []string{"u", "i", "spikes", "tlast"}, New: newLIFBuilder,
}

type lif struct {
	// The times at which the refractory period and the pulse end, or Never outside them.
	restsUntil, firesUntil float64
	wake                   float64 // the first of these and of the traces' expiries
	blocked                bool    // until the input falls below IRelease
	tolerance              float64 // of u at a located crossing
	traces                 []spike.Trace
	history
	lifParams
}

// The pins of a lifBatch.
const (
	membranePin = iota
	inputPin
	outputPin
	preTracePin
	postTracePin
)

type lifBatch struct{ neurons []lif }

func readLIF(d *kit.Device, models *kit.Models[lifParams]) (lif, error) {
	n := lif{restsUntil: spike.Never, firesUntil: spike.Never, wake: spike.Never, history: newHistory(d.ID, d.Live)}
	if err := models.Instance(d, &n.lifParams); err != nil {
		return n, err
	}
	n.R, n.IRelease = n.R/d.Multiplier, n.IRelease*d.Multiplier
	n.tolerance = crossingTolerance(d.Context, n.Vth-n.VReset)
	if len(d.Pins) > 2 {
		pre, post := n.Traces()
		n.traces = []spike.Trace{pre, post}
	}
	return n, nil
}

func newLIFBuilder(c *kit.Context) kit.Builder {
	models, b := kit.NewModels[lifParams](), &lifBatch{}
	group := c.Group(b)
	return func(d *kit.Device) error {
		n, err := readLIF(d, models)
		if err != nil {
			return err
		}
		swing, initial := n.Vth-n.VReset, param.Or(n.U0, n.VReset)
		if swing <= 0 || initial >= n.Vth {
			return errors.New("vreset and u0 must be below vth")
		}
		u, in := d.InternalState("u", initial, swing), spike.Drive(d, 0, "in")
		out := spike.Drive(d, 1, "out")
		d.Drives(mna.Only(d.Pins[1]), out)
		instance := d.Join(group, u, in, out, spike.Drive(d, 2, "ypre"), spike.Drive(d, 3, "ypost"))
		b.neurons = append(b.neurons, n)
		if d.Live != nil {
			d.Allow(b.control(models, instance, u))
		}
		if d.Probed {
			d.OfferState("u", "V", unknown(u))
			d.Offer("i", "A", unknown(in))
			offerHistory(d, func() history { return b.neurons[instance].history })
		}
		return nil
	}
}

func (b *lifBatch) Shape() mna.Shape {
	return mna.Shape{
		Inputs: []mna.Pins{sensed(membranePin), sensed(inputPin)},
		Terms: []mna.Term{
			{Pins: driven(membranePin), Reads: []int{0, 1}},
			{Pins: driven(outputPin)}, {Pins: driven(preTracePin)}, {Pins: driven(postTracePin)},
		},
	}
}

func (b *lifBatch) Eval(at *mna.Point, rows mna.Rows) {
	clear(rows.Out)
	for i := range rows.Count {
		n, u, current, out := &b.neurons[rows.First+i], rows.In[2*i], rows.In[2*i+1], rows.Out[6*i:][:6]
		if n.restsUntil == spike.Never && !n.blocked {
			out[0], out[1], out[2] = (n.R*current-u)/n.TauM, -1/n.TauM, n.R/n.TauM
		}
		if n.firesUntil != spike.Never {
			out[3] = n.VSpike
		}
		for k := range n.traces {
			out[4+k] = n.traces[k].At(at.Time)
		}
	}
}

func (b *lifBatch) Start(_, _ float64) float64 {
	longest := math.Inf(1)
	for i := range b.neurons {
		n := &b.neurons[i]
		if n.traces != nil {
			longest = min(longest, n.LongestStep())
		}
	}
	return longest
}

func (b *lifBatch) Guard(at *mna.Point, rows mna.Rows) {
	horizon := spike.Horizon(at)
	for i := range b.neurons {
		n := &b.neurons[i]
		guard := (rows.In[2*i] - n.Vth) / n.tolerance
		if n.blocked {
			guard = (n.IRelease - rows.In[2*i+1]) * n.R / n.tolerance
		}
		if n.wake <= horizon {
			guard = max(guard, spike.Due)
		}
		rows.Out[i] = guard
	}
}

func (b *lifBatch) Switch(at *mna.Point, instance int, in []float64) (event mna.Event) {
	n, horizon := &b.neurons[instance], spike.Horizon(at)
	event.Effect = mna.Corner
	if in[0] > n.Vth {
		n.fire(at.Time)
		event = mna.Event{Effect: mna.Jump, Sets: true, Pin: membranePin, Value: n.VReset}
	}
	n.blocked = n.blocked && in[1] >= n.IRelease
	if n.firesUntil <= horizon {
		n.firesUntil, event.Effect = spike.Never, mna.Jump
	}
	if n.restsUntil <= horizon {
		n.restsUntil = spike.Never
	}
	n.wake = min(n.restsUntil, n.firesUntil)
	for k := range n.traces {
		n.traces[k].Expire(horizon)
		n.wake = min(n.wake, n.traces[k].Expiry())
	}
	return event
}

func (n *lif) fire(time float64) {
	n.record(time)
	n.restsUntil, n.firesUntil, n.blocked = time+n.TRef, time+n.TSpike, param.Given(n.IRelease)
	for k := range n.traces {
		n.traces[k].Add(time)
	}
}

func (b *lifBatch) NextBreak(after float64) (float64, mna.Effect) {
	first := math.Inf(1)
	for i := range b.neurons {
		first = spike.Earliest(first, b.neurons[i].wake, after)
	}
	return first, mna.None // Switch reports the effect
}
