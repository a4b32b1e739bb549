package neuron

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/spike"
	"github.com/pinch-sim/pinch/mna"
)

// firstSpikeParams describe the neuron of Ahmetovic (2018), which fires once:
//
//	dV/dt = E/(I + 1) + b      V(0) = 0
//
// E and I are the currents into two virtual grounds, times gain. A spike is a
// step that stays high, so each is the summed weight of the inputs that have fired.
type firstSpikeParams struct {
	Theta  float64 `name:"theta vth" default:"1" range:">0" doc:"threshold at which it fires"`
	B      float64 `default:"0.1" range:">=0" doc:"bias: the slope without input"`
	Gain   float64 `default:"1" unit:"1/A" doc:"weight that one ampere of input stands for"`
	Tau    float64 `default:"1" range:">0" unit:"s" doc:"unit of time of the slope"`
	VSpike float64 `default:"1" unit:"V" doc:"height of the output step"`
}

var firstSpikeType = kit.Type{
	Names: []string{"firstspike"}, Letters: "n", Pins: "exc inh out",
	Summary: "single-spike neuron with shunting inhibition: currents into two virtual grounds, a voltage step out",
	Params:  kit.SpecsOf[firstSpikeParams], Quantities: []string{"v", "exc", "inh", "spikes", "tlast"}, New: newFirstSpikeBuilder,
}

type firstSpike struct {
	firstSpikeParams
	history
	tolerance float64 // of V at the located crossing
}

// firstSpikeBatch has the pins V, the two input currents and the output current.
type firstSpikeBatch struct{ neurons []firstSpike }

func readFirstSpike(d *kit.Device, models *kit.Models[firstSpikeParams]) (firstSpike, error) {
	n := firstSpike{history: newHistory(d.ID, d.Live)}
	err := models.Instance(d, &n.firstSpikeParams)
	n.Gain, n.tolerance = n.Gain/d.Multiplier, crossingTolerance(d.Context, n.Theta)
	return n, err
}

func newFirstSpikeBuilder(c *kit.Context) kit.Builder {
	models, b := kit.NewModels[firstSpikeParams](), &firstSpikeBatch{}
	group := c.Group(b)
	return func(d *kit.Device) error {
		n, err := readFirstSpike(d, models)
		if err != nil {
			return err
		}
		v, exc, inh := d.InternalState("v", 0, n.Theta), spike.Drive(d, 0, "exc"), spike.Drive(d, 1, "inh")
		instance := d.Join(group, v, exc, inh, spike.Drive(d, 2, "out"))
		b.neurons = append(b.neurons, n)
		if d.Live != nil {
			d.Allow(b.control(models, instance, v))
		}
		if d.Probed {
			d.OfferState("v", "", unknown(v))
			d.Offer("exc", "", func(_ float64, x []float64) float64 { return b.neurons[instance].Gain * x[exc] })
			d.Offer("inh", "", func(_ float64, x []float64) float64 { return b.neurons[instance].Gain * x[inh] })
			offerHistory(d, func() history { return b.neurons[instance].history })
		}
		return nil
	}
}

func (b *firstSpikeBatch) Shape() mna.Shape {
	return mna.Shape{
		Inputs: []mna.Pins{sensed(0), sensed(1), sensed(2)},
		Terms:  []mna.Term{{Pins: driven(0), Reads: []int{1, 2}}, {Pins: driven(3)}},
	}
}

func (b *firstSpikeBatch) Eval(_ *mna.Point, rows mna.Rows) {
	clear(rows.Out)
	for i := range rows.Count {
		n, in, out := &b.neurons[rows.First+i], rows.In[3*i:][:3], rows.Out[4*i:][:4]
		if n.spikes > 0 {
			out[3] = n.VSpike
			continue
		}
		// Weights are not negative. A negative sum counts as none, which keeps I + 1 from zero.
		excitation, inhibition := n.Gain*in[1], n.Gain*in[2]
		shunt := 1 / (max(inhibition, 0) + 1)
		out[0], out[1] = (excitation*shunt+n.B)/n.Tau, n.Gain*shunt/n.Tau
		if inhibition > 0 {
			out[2] = -excitation * shunt * out[1]
		}
	}
}

func (b *firstSpikeBatch) Guard(_ *mna.Point, rows mna.Rows) {
	for i := range b.neurons {
		n := &b.neurons[i]
		rows.Out[i] = -1
		if n.spikes == 0 {
			rows.Out[i] = (rows.In[3*i] - n.Theta) / n.tolerance
		}
	}
}

func (b *firstSpikeBatch) Switch(at *mna.Point, instance int, _ []float64) mna.Event {
	n := &b.neurons[instance]
	n.record(at.Time)
	return mna.Event{Effect: mna.Jump, Sets: true, Pin: 0, Value: n.Theta}
}
