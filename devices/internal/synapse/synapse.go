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
var portQuantities = []string{"r", "g", "i", "power"}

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
	commonPins
)

const (
	portInput = iota
	stateInput
	preInput
	postInput
	commonInputs
)

// commonShape has the read port's current as its one term.
func commonShape() mna.Shape {
	across := mna.Pins{P: plusPin, N: minusPin}
	return mna.Shape{
		Inputs: []mna.Pins{across, {P: statePin, N: mna.NoPin}, {P: prePin, N: mna.NoPin}, {P: postPin, N: mna.NoPin}},
		Terms:  []mna.Term{{Pins: across, Reads: []int{portInput, stateInput}}},
	}
}

// port is the read port: copies of a conductance in series with m0.
type port struct{ m0, copies float64 }

func (p port) conductance(own float64) float64 { return p.copies * own / (1 + p.m0*own) }

// stamp fills in the current's term, from the synapse's own conductance and its slope against the state.
func (p port) stamp(out []float64, v, own, slope float64) {
	share := 1 / (1 + p.m0*own)
	g := p.copies * own * share
	out[0], out[1], out[2] = g*v, g, p.copies*share*share*slope*v
}

// offer makes the portQuantities available.
func (p port) offer(d *kit.Device, own func(x []float64) float64) {
	across := d.Across(plusPin, minusPin)
	for power, quantity := range [...][2]string{{"g", "S"}, {"i", "A"}, {"power", "W"}} {
		d.Offer(quantity[0], quantity[1], func(_ float64, x []float64) float64 {
			return p.conductance(own(x)) * math.Pow(x[across.P]-x[across.N], float64(power))
		})
	}
	d.Offer("r", "Ω", func(_ float64, x []float64) float64 { return 1 / p.conductance(own(x)) })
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
