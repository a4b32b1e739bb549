package source

import (
	"errors"
	"math"

	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/mna"
)

// transientNoise is TRNOISE(white step exponent flicker telegraph capture emission). White and
// flicker noise are sampled at each step and joined by straight lines. All start from 0.
type transientNoise struct {
	dice
	offset                                float64 // the source's DC value
	white, exponent, flicker              float64
	telegraphAmplitude, capture, emission float64
	grid

	samples   *recurrence // nil if there is neither white nor flicker noise
	telegraph *telegraph  // or nil
}

func newTransientNoise(v []float64, d dice) (*transientNoise, error) {
	at := func(k int) float64 { return valueOr(v, k, 0) }
	n := &transientNoise{
		dice: d, white: at(0), grid: grid{step: at(1)}, exponent: at(2), flicker: at(3),
		telegraphAmplitude: at(4), capture: at(5), emission: at(6),
	}
	switch {
	case n.step <= 0 && (n.white != 0 || n.flicker != 0):
		return nil, errors.New("trnoise needs a positive time step, its second value")
	case n.flicker != 0 && (n.exponent < 0 || n.exponent > 2):
		return nil, errors.New("the exponent of trnoise's flicker noise, its third value, must lie between 0 and 2")
	case n.telegraphAmplitude != 0 && (n.capture <= 0 || n.emission <= 0):
		return nil, errors.New("telegraph noise needs positive mean times of capture and of emission, the last two values of trnoise")
	}
	if n.exponent == 0 { // as in ngspice
		n.flicker = 0
	}
	n.draw(0, false)
	return n, nil
}

func (n *transientNoise) draw(run int, silent bool) {
	n.samples, n.telegraph = nil, nil
	if silent || n.silent {
		return
	}
	if n.white != 0 || n.flicker != 0 {
		n.samples = &recurrence{next: n.sampler(n.stream("white", run), n.stream("flicker", run))}
	}
	if n.telegraphAmplitude != 0 {
		dwells := n.stream("telegraph", run)
		n.telegraph = newTelegraph(func(k int64) float64 { return [2]float64{n.capture, n.emission}[k%2] * n.exponential(dwells, k) })
	}
}

func (n *transientNoise) sampler(white, flicker stream) func(k int64) float64 {
	var filter *flickerFilter
	if n.flicker != 0 {
		filter = newFlickerFilter(n.exponent)
	}
	return func(k int64) float64 {
		if k == 0 {
			filter.reset()
			return 0
		}
		value := n.white * n.normal(white, k)
		if filter != nil {
			value += n.flicker * filter.next(n.normal(flicker, k))
		}
		return value
	}
}

func (n *transientNoise) start(_, _ float64) float64 { return never }

func (n *transientNoise) add(dc float64) { n.offset += dc }

func (n *transientNoise) check(_, stop float64) *stepping.Finding {
	shortest := never
	if n.samples != nil {
		shortest = n.step
	}
	if n.telegraph != nil {
		shortest = min(shortest, n.capture+n.emission)
	}
	return checkChanges(shortest, stop)
}

func (n *transientNoise) at(t float64) float64 {
	value := n.offset
	if n.samples != nil && t > 0 {
		k := n.reached(t)
		before, after := n.samples.at(k-1), n.samples.at(k)
		value += after + (before-after)*(n.time(k)-t)/n.step
	}
	if n.telegraph != nil && n.telegraph.edgesBefore(t)%2 == 1 {
		value += n.telegraphAmplitude
	}
	return value
}

func (n *transientNoise) nextBreak(after float64) (first float64, effect mna.Effect) {
	first = never
	if n.samples != nil {
		first, effect = n.after(after), mna.Corner
	}
	if n.telegraph != nil {
		edge := n.telegraph.edges.at(n.telegraph.edgesBefore(math.Nextafter(after, never)))
		if edge <= first {
			return edge, mna.Jump
		}
	}
	return first, effect
}

// telegraph is the times at which a trap captures a carrier and emits it, in turn.
type telegraph struct {
	edges  recurrence
	cursor int64 // the last answer of edgesBefore
}

func newTelegraph(dwell func(k int64) float64) *telegraph {
	var time float64
	return &telegraph{edges: recurrence{next: func(k int64) float64 {
		if k == 0 {
			time = 0
		}
		time += dwell(k)
		return time
	}}}
}

func (g *telegraph) edgesBefore(t float64) int64 {
	if g.cursor > 0 && g.edges.at(g.cursor-1) >= t {
		g.cursor = max(g.cursor-int64(len(g.edges.latest))/2, 0)
		if g.cursor > 0 && g.edges.at(g.cursor-1) >= t {
			g.cursor = 0
		}
	}
	for g.edges.at(g.cursor) < t {
		g.cursor++
	}
	return g.cursor
}

// flickerFilter is Kasdin's (1 − 1/z)^−d, which gives white noise the spectrum 1/f^2d. Its impulse response is
//
//	h(k) = Γ(k + d)/(Γ(d)·k!) = sin(πd)/π · ∫ exp(−λ·(k + d))·(1 − exp(−λ))^−d dλ, from 0 to ∞.
//
// The trapezoidal rule in ln λ makes that a few decaying sums, so no history is kept.
type flickerFilter struct{ decays, weights, sums []float64 }

// The rates λ cover the 1e13 steps of the longest run, at a spacing that gives h to about 1e-4.
const (
	slowestLogRate, fastestLogRate = -32.0, 3.0
	logRateStep                    = 1.0
)

func newFlickerFilter(exponent float64) *flickerFilter {
	d, f := exponent/2, &flickerFilter{}
	for logRate := slowestLogRate; logRate <= fastestLogRate; logRate += logRateStep {
		rate := math.Exp(logRate)
		weight := math.Sin(math.Pi*d) / math.Pi * math.Exp(-rate*(1+d)) * math.Pow(-math.Expm1(-rate), -d) * rate * logRateStep
		f.decays, f.weights = append(f.decays, math.Exp(-rate)), append(f.weights, weight)
	}
	// The slower terms are a geometric series, and act as one that never decays. At d = 1 it is all: a random walk.
	slower := 1.0
	if d < 1 {
		slower = math.Sin(math.Pi*d) / math.Pi * logRateStep * math.Exp((1-d)*slowestLogRate) / math.Expm1((1-d)*logRateStep)
	}
	f.decays, f.weights = append(f.decays, 1), append(f.weights, slower)
	f.sums = make([]float64, len(f.decays))
	return f
}

func (f *flickerFilter) reset() {
	if f != nil {
		clear(f.sums)
	}
}

func (f *flickerFilter) next(in float64) float64 {
	out := in
	for k, sum := range f.sums {
		out += f.weights[k] * sum
		f.sums[k] = f.decays[k]*sum + in
	}
	return out
}
