package neuron

import (
	"errors"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/spike"
	"github.com/pinch-sim/pinch/mna"
)

func (b *lifBatch) Save() (restore func()) {
	return spike.SaveAll(b.neurons, func(n *lif) {
		n.traces = slices.Clone(n.traces)
		for k := range n.traces {
			n.traces[k].Detach()
		}
	})
}

// control lets a refractory period or a pulse that has begun end when it was due to.
func (b *lifBatch) control(models *kit.Models[lifParams], instance int, u mna.Index) kit.Control {
	return kit.Control{
		States: []string{"u"}, Starts: []string{"u0"},
		SetState: func(_ *kit.Device, _ string, value float64, set kit.StateSetter) error {
			set(u, value)
			return nil
		},
		Retune: func(d *kit.Device) error {
			to, err := readLIF(d, models)
			if err != nil {
				return err
			}
			if to.Vth <= to.VReset {
				return errors.New("vreset must be below vth")
			}
			n := &b.neurons[instance]
			n.lifParams, n.tolerance, n.blocked = to.lifParams, to.tolerance, n.blocked && param.Given(to.IRelease)
			for k := range n.traces {
				n.traces[k].Retune(to.traces[k])
				n.wake = min(n.wake, n.traces[k].Expiry())
			}
			return nil
		},
	}
}

func (b *firstSpikeBatch) Save() (restore func()) { return mna.Saved(b.neurons) }

// control lets a neuron whose potential is set fire again.
func (b *firstSpikeBatch) control(models *kit.Models[firstSpikeParams], instance int, v mna.Index) kit.Control {
	return kit.Control{
		States: []string{"v"},
		SetState: func(_ *kit.Device, _ string, value float64, set kit.StateSetter) error {
			n := &b.neurons[instance]
			n.history = newHistory(n.id, n.log)
			set(v, value)
			return nil
		},
		Retune: func(d *kit.Device) error {
			to, err := readFirstSpike(d, models)
			if err == nil {
				to.history = b.neurons[instance].history
				b.neurons[instance] = to
			}
			return err
		},
	}
}
