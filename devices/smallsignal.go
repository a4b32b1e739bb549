package devices

import (
	"cmp"
	"fmt"
	"iter"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Input returns the port of an independent source.
func (v *view) Input(name string) (noise.Port, error) {
	n := v.network
	id, exists := n.Circuit.Element(name)
	flow, factor, isSource := n.sources.Flow(id)
	if !exists || !isSource {
		return noise.Port{}, fmt.Errorf("there is no independent source %s to be the input", name)
	}
	return noise.Port{Pair: flow, Flow: v.route(flow), IsBranch: n.isBranch(flow), Factor: factor}, nil
}

// Output returns the port of a voltage or a branch current, which must be among the signals given to Build.
func (v *view) Output(signal netlist.Signal) (noise.Port, error) {
	probe, err := v.network.probe(signal.Tree)
	if err == nil && !probe.IsLinear() {
		err = fmt.Errorf("the output must be a voltage, or the current of a source, which %s is not", signal.Name)
	}
	return noise.Port{Pair: probe.pair, Flow: v.route(probe.pair), IsBranch: v.network.isBranch(probe.pair)}, err
}

func (n *Network) isBranch(p mna.Pair) bool { return n.System.Kinds()[max(p.P, p.N)] == mna.Current }

func (v *view) route(flow mna.Pair) mna.Pair { return private.Of(v.network.System).Route(flow) }

// Noise returns the noise of each element at the solution x, if noise.Request was among the signals given to Build.
func (v *view) Noise(x []float64) iter.Seq2[netlist.ElementID, noise.Device] {
	return func(yield func(netlist.ElementID, noise.Device) bool) {
		emitters := v.network.context.Emitters
		slices.SortStableFunc(emitters, func(a, b kit.Emitter) int { return cmp.Compare(a.Element, b.Element) })
		for len(emitters) > 0 {
			id := emitters[0].Element
			device := noise.Device{Separator: emitters[0].Separator}
			for ; len(emitters) > 0 && emitters[0].Element == id; emitters = emitters[1:] {
				device.Sources = emitters[0].Emit(device.Sources, x)
			}
			for k := range device.Sources {
				flows := slices.Clone(device.Sources[k].Flows)
				for j := range flows {
					flows[j].Pair = v.route(flows[j].Pair)
				}
				device.Sources[k].Flows = flows
			}
			if !yield(id, device) {
				return
			}
		}
	}
}

// DrawNoise chooses the random numbers of the sources' waveforms; see source.Sources.Draw.
func (v *view) DrawNoise(run int, silent bool) { v.network.sources.Draw(run, silent) }
