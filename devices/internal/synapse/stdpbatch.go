package synapse

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/spike"
	"github.com/pinch-sim/pinch/mna"
)

// side chooses a trace, or a pin of the write port.
type side uint8

const (
	preSide side = iota
	postSide
)

type stdp struct {
	weight
	port
	sides
	km        float64
	ownTraces bool // if not, the traces stay empty and the write port gives vw

	traces     [2]spike.Trace
	selected   side
	latestPost float64
	// inward is +1 while a bounded w rests at 0, −1 while it rests at 1, and else 0.
	inward float64
}

// stdpBatch has the write port as two more pins and inputs, in the order of side.
type stdpBatch struct {
	spike.Clock
	synapses    []stdp
	tolerance   float64 // by which w may pass a bound before it is stopped
	longestStep float64
}

const (
	stdpInputs  = commonInputs + 2
	stdpOutputs = portOutputs + 3
)

func (b *stdpBatch) Shape() mna.Shape {
	shape := commonShape()
	shape.Inputs = append(shape.Inputs, mna.Pins{P: commonPins, N: mna.NoPin}, mna.Pins{P: commonPins + 1, N: mna.NoPin})
	shape.Terms = append(shape.Terms, mna.Term{Pins: mna.Pins{P: mna.NoPin, N: statePin}, Reads: []int{commonInputs, commonInputs + 1}})
	return shape
}

// rate returns the state's rate, as if it were free.
func (s *stdp) rate(time float64, in []float64) float64 {
	return s.km * (in[commonInputs+s.selected] + s.traces[s.selected].At(time))
}

func (b *stdpBatch) Eval(at *mna.Point, rows mna.Rows) {
	clear(rows.Out)
	for i := range rows.Count {
		s, in, out := &b.synapses[rows.First+i], rows.In[i*stdpInputs:], rows.Out[i*stdpOutputs:]
		g, slope := s.weight.conductance(in[stateInput])
		s.stamp(out, in[portInput], g, slope)
		if s.inward == 0 {
			out[portOutputs], out[portOutputs+1+s.selected] = s.rate(at.Time, in), s.km
		}
	}
}

func (b *stdpBatch) Start(_, _ float64) float64 { return b.longestStep }

// boundGuard is positive once w has passed a bound, or would have left the one that it rests at.
func (b *stdpBatch) boundGuard(at *mna.Point, s *stdp, in []float64) float64 {
	switch w := in[stateInput]; {
	case s.logistic:
		return -spike.Never
	case s.inward == 0:
		return max(-w, w-1) / b.tolerance
	}
	// The motion lost in this step must be small; less than rounding does not count.
	return s.inward*s.rate(at.Time, in)*at.Step/(0.01*b.tolerance) - 1e-9
}

func (s *stdp) expiry() float64 { return min(s.traces[preSide].Expiry(), s.traces[postSide].Expiry()) }

func (b *stdpBatch) Guard(at *mna.Point, rows mna.Rows) {
	horizon := spike.Horizon(at)
	for i := range b.synapses {
		s, in := &b.synapses[i], rows.In[i*stdpInputs:]
		rows.Out[i] = max(s.guard(in), b.boundGuard(at, s, in))
		if s.expiry() <= horizon {
			rows.Out[i] = max(rows.Out[i], spike.Due)
		}
	}
}

func (b *stdpBatch) Switch(at *mna.Point, instance int, in []float64) (event mna.Event) {
	s := &b.synapses[instance]
	if b.boundGuard(at, s, in) > 0 {
		event = s.meetBound(in[stateInput])
	}
	for k := range s.traces {
		if s.traces[k].Expire(spike.Horizon(at)) {
			event.Effect = mna.Corner
		}
	}
	pre, post := s.spikes(at, in)
	if pre {
		s.note(preSide, b.Now)
	}
	if post {
		s.note(postSide, b.Now)
	}
	if pre || post {
		event.Effect = mna.Corner
	}
	return event
}

// meetBound stops w at a bound, or lets it go.
func (s *stdp) meetBound(w float64) mna.Event {
	if s.inward != 0 {
		s.inward = 0
		return mna.Event{Effect: mna.Corner}
	}
	s.inward = -math.Copysign(1, w)
	return mna.Event{Effect: mna.Corner, Sets: true, Pin: statePin, Value: min(max(w, 0), 1)}
}

// note starts a spike's trace and selects the other side's. Coincident spikes
// count as pre and then post, whichever is seen first.
func (s *stdp) note(fired side, time float64) {
	if s.ownTraces {
		s.traces[fired].Add(time)
	}
	if fired == postSide {
		s.selected, s.latestPost = preSide, time
	} else if time != s.latestPost {
		s.selected = postSide
	}
}

func (b *stdpBatch) NextBreak(after float64) (float64, mna.Effect) {
	first := math.Inf(1)
	for i := range b.synapses {
		first = spike.Earliest(first, b.synapses[i].expiry(), after)
	}
	return first, mna.None // Switch reports the effect
}
