package main

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/solver"
)

// longestPulse stands for the thesis' 1000 pulses of 1 µs. The model has no
// relaxation, so a train acts as one pulse of its total length.
const longestPulse = 1e-3

// synapse is a fitted ReRAM with the weight w = max(0, c·(1/R − 1/Rc)).
type synapse struct {
	device      int
	rc, c       float64
	start       float64 // R, Ω
	raise, drop pulse

	resistance *solver.Signal
}

// pulse is a write voltage, under which dR/dt = speed·(limit − R)² while R moves towards the limit.
type pulse struct{ volts, speed, limit float64 }

// synapsesOf returns the thesis' four synapses. Its voltages that raise devices 3, 4 and 7
// (0.9, 1.5 and 1.5 V) cannot bring R to Rc, so those here are higher.
func synapsesOf(t task) []synapse {
	s := []synapse{
		{device: 3, rc: 16500, c: 119625, start: [...]float64{15246, 15845, 15434, 15790}[t], raise: pulse{volts: 1.1}, drop: pulse{volts: -0.85}},
		{device: 4, rc: 56000, c: 728000, start: [...]float64{53879, 53634, 53298, 53822}[t], raise: pulse{volts: 1.8}, drop: pulse{volts: -1.45}},
		{device: 5, rc: 7000, c: 37546, start: [...]float64{5859, 5763, 6069, 5754}[t], raise: pulse{volts: 1.3}, drop: pulse{volts: -1.3}},
		{device: 6, rc: 11500, c: 76666, start: [...]float64{10764, 11059, 9143, 10877}[t], raise: pulse{volts: 2.8}, drop: pulse{volts: -2.8}},
	}
	if t == xor {
		s[3].device, s[3].c, s[3].raise.volts, s[3].drop.volts = 7, 49500, 1.6, -1.3
	}
	return s
}

func (s *synapse) weight(r float64) float64 { return max(0, s.c*(1/r-1/s.rc)) }

// plan returns the pulse that the model expects to bring R from r to target, or as
// near as the longest pulse can, and the R that it expects then.
func (s *synapse) plan(r, target float64) (volts, seconds, reached float64) {
	p := s.raise
	if target < r {
		p = s.drop
	}
	gap := p.limit - r
	if target == r {
		return 0, 0, r
	} else if p.speed*gap <= 0 {
		return p.volts, longestPulse, r
	}
	seconds = (1/(p.limit-target) - 1/gap) / p.speed
	if seconds >= 0 && seconds <= longestPulse {
		return p.volts, seconds, target
	}
	return p.volts, longestPulse, p.limit - gap/(1+p.speed*gap*longestPulse)
}

// reramNeuron is the circuit of one neuron, whose input sources both read and write its synapses.
type reramNeuron struct {
	*circuit
	synapses []synapse
}

// reramSynapse takes the current of Rc from the device's, and passes on what is left, scaled, if it is positive.
const reramSynapse = `
ncell%[1]d in%[1]d sum%[1]d reram device=%[2]d r0=%[3]g
eminus%[1]d minus%[1]d 0 0 in%[1]d 1
rc%[1]d minus%[1]d sum%[1]d %[4]g
nsum%[1]d sum%[1]d w%[1]d amp rf=%[5]g
b%[1]d 0 exc%[6]s i=%[7]g*max(0,-v(w%[1]d))
`

func startReRAM(ctx context.Context, n network, synapses []synapse) (*reramNeuron, error) {
	deck := n.beginDeck(plainGain)
	deck.Model("reram", "reram_quad")
	deck.Model("amp", "summer")
	for k, s := range synapses {
		deck.Cards(fmt.Sprintf(reramSynapse, k, s.device, s.start, s.rc, s.c, neuronName(0, 0), unitConductance))
	}
	c, err := n.start(ctx, deck)
	if err != nil {
		return nil, err
	}
	for k := range synapses {
		if err := synapses[k].attach(c.Live, k); err != nil {
			return nil, errors.Join(err, c.Close())
		}
	}
	return &reramNeuron{c, synapses}, nil
}

// attach finds the device, and works out both pulses from its fitted parameters.
func (s *synapse) attach(live *solver.Live, k int) (err error) {
	parameter := func(name string) float64 {
		value, failure := live.Value(fmt.Sprintf("@ncell%d[%s]", k, name))
		err = errors.Join(err, failure)
		return value
	}
	for sign, p := range map[string]*pulse{"p": &s.raise, "n": &s.drop} {
		p.speed = parameter("a"+sign) * math.Expm1(math.Abs(p.volts)/parameter("t"+sign))
		p.limit = parameter("a0"+sign) + parameter("a1"+sign)*p.volts
	}
	if err == nil {
		s.resistance, err = live.Signal(fmt.Sprintf("@ncell%d[r]", k))
	}
	return err
}
