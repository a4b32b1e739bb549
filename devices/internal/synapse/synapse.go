// Package synapse has the synapses that learn from the times of spikes. Unlike
// a memristor's, their state is not moved by the port that reads it: two more
// pins tell them when the neurons on either side fire.
package synapse

import (
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/spike"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Types describes the synapses.
var Types = []kit.Type{stdpType, secondOrderType}

// common holds the parameters of every synapse.
type common struct {
	VtPre  float64 `default:"0.5" unit:"V" doc:"the pre pin marks a spike as it rises through this, or falls through it if negative"`
	VtPost float64 `default:"0.5" unit:"V" doc:"the same for the post pin"`
	R0     float64 `default:"unset" range:">0" unit:"Ω" doc:"initial resistance, m0 included, instead of the initial state"`
	M0     float64 `range:">=0" unit:"Ω" doc:"series resistor, which adds no node"`
	Freeze bool    `doc:"hold the state, for a run that only reads"`
}

// portQuantities can be saved for every synapse. They include m0.
var portQuantities = []string{"r", "g", "i", "power", "energy"}

// initialConductance returns what r0 leaves for the synapse itself, which must lie between two limits.
func (c *common) initialConductance(least, most float64) (float64, error) {
	const rounding = 1e-12
	low, high := 1/most+c.M0, 1/least+c.M0
	if c.R0 < low*(1-rounding) || c.R0 > high*(1+rounding) {
		return 0, fmt.Errorf("r0 is %g, but the resistance, m0 included, runs from %g to %g", c.R0, low, high)
	}
	return min(max(1/(c.R0-c.M0), least), most), nil
}

// initialKey returns which of the keys sets the initial state, or "". An instance's overrides its model's.
func initialKey(d *kit.Device, keys ...string) (key string, err error) {
	for _, args := range [...][]netlist.Arg{d.Args, d.Model.Args} {
		for _, arg := range args {
			if arg.Key == key || !slices.Contains(keys, arg.Key) {
				continue
			}
			if key != "" {
				return "", fmt.Errorf("%s and %s both set the initial state; give one", key, arg.Key)
			}
			key = arg.Key
		}
		if key != "" {
			break
		}
	}
	return key, nil
}

// The pins and inputs that every synapse's batch starts with.
const (
	plusPin = iota
	minusPin
	prePin
	postPin
	statePin
	energyPin // ground unless the energy is saved
	commonPins
)

const (
	portInput = iota
	stateInput
	preInput
	postInput
	commonInputs
)

// portOutputs is the width of the two terms of commonShape.
const portOutputs = 6

// commonShape has the read port's current and its power as terms.
func commonShape() mna.Shape {
	across, reads := mna.Pins{P: plusPin, N: minusPin}, []int{portInput, stateInput}
	return mna.Shape{
		Inputs: []mna.Pins{across, {P: statePin, N: mna.NoPin}, {P: prePin, N: mna.NoPin}, {P: postPin, N: mna.NoPin}},
		Terms:  []mna.Term{{Pins: across, Reads: reads}, {Pins: mna.Pins{P: mna.NoPin, N: energyPin}, Reads: reads}},
	}
}

// port is the read port: copies of a conductance in series with m0.
type port struct{ m0, copies float64 }

func (p port) conductance(own float64) float64 { return p.copies * own / (1 + p.m0*own) }

// stamp fills in the port's terms, from the synapse's own conductance and its slope against the state.
func (p port) stamp(out []float64, v, own, slope float64) {
	share := 1 / (1 + p.m0*own)
	g := p.copies * own * share
	out[0], out[1], out[2] = g*v, g, p.copies*share*share*slope*v
	out[3], out[4], out[5] = g*v*v, 2*g*v, out[2]*v
}

// state describes the one state of a synapse.
type state struct {
	label, unit               string
	initial, low, high, scale float64
}

// addPins adds the state, from a saved value if there is one, and returns the common pins.
func (s state) addPins(d *kit.Device) (pins [commonPins]mna.Index, err error) {
	if s.initial, err = d.Recall(s.label, s.initial, s.low, s.high); err != nil {
		return pins, err
	}
	copy(pins[:statePin], d.Pins)
	unknown := d.InternalState(s.label, s.initial, s.scale)
	pins[statePin] = unknown
	if d.Metered {
		pins[energyPin] = d.InternalState("energy", 0, 0)
	}
	read := func(_ float64, x []float64) float64 { return min(max(x[unknown], s.low), s.high) }
	d.Keep(s.label, read)
	if d.Probed {
		d.OfferState(s.label, s.unit, read)
	}
	return pins, nil
}

// offerPort makes the portQuantities available, given the port's conductance at a state.
func offerPort(d *kit.Device, pins [commonPins]mna.Index, conductance func(state float64) float64) {
	g := func(x []float64) float64 { return conductance(x[pins[statePin]]) }
	for power, quantity := range [...][2]string{{"g", "S"}, {"i", "A"}, {"power", "W"}} {
		d.Offer(quantity[0], quantity[1], func(_ float64, x []float64) float64 {
			return g(x) * math.Pow(x[pins[plusPin]]-x[pins[minusPin]], float64(power))
		})
	}
	d.Offer("r", "Ω", func(_ float64, x []float64) float64 { return 1 / g(x) })
	if d.Metered {
		d.Offer("energy", "J", func(_ float64, x []float64) float64 { return x[pins[energyPin]] })
	}
}

// sides watches the pre and post pins.
type sides struct{ pre, post spike.Detector }

func (c *common) sides(d *kit.Device) sides {
	return sides{spike.NewDetector(d.Context, c.VtPre), spike.NewDetector(d.Context, c.VtPost)}
}

func (s *sides) guard(in []float64) float64 {
	return max(s.pre.Guard(in[preInput]), s.post.Guard(in[postInput]))
}

// spikes reports which sides fire.
func (s *sides) spikes(at *mna.Point, in []float64) (pre, post bool) {
	return s.pre.Passes(at, in[preInput]), s.post.Passes(at, in[postInput])
}
