package source

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/mna"
)

// pulse is PULSE(low high delay rise fall width period count).
type pulse struct {
	values                  []float64
	low, high, delay        float64
	rise, top, fall, period float64 // top is when the fall starts, within a period
	count, frequency        float64
}

func newPulse(values []float64) (waveform, error) {
	if len(values) > 3 && slices.Min(values[3:]) < 0 {
		return nil, errors.New("a pulse's rise, fall, width, period and count cannot be negative")
	}
	return &pulse{values: values, low: values[0], high: values[1], delay: valueOr(values, 2, 0), count: cmp.Or(valueOr(values, 7, 0), never)}, nil
}

// start takes the .tran step for an edge of zero, as every SPICE does.
func (p *pulse) start(step, stop float64) float64 {
	p.rise, p.fall = cmp.Or(valueOr(p.values, 3, 0), step), cmp.Or(valueOr(p.values, 4, 0), step)
	p.top = p.rise + valueOr(p.values, 5, stop)
	p.period = valueOr(p.values, 6, 0)
	if p.period == 0 {
		p.period, p.count = 2*(p.top+p.fall), 1
	}
	p.frequency = 1 / p.period
	return never
}

func (p *pulse) onset(cycle float64) float64 { return p.delay + cycle*p.period }

func (p *pulse) at(t float64) float64 {
	cycle := math.Floor((t - p.delay) * p.frequency)
	if t <= p.onset(cycle) {
		cycle--
	} else if t > p.onset(cycle+1) {
		cycle++
	}
	// Times are compared as nextBreak computes them, so a corner has its exact value.
	onset := p.onset(cycle)
	risen, top, fallen := onset+p.rise, onset+p.top, onset+(p.top+p.fall)
	switch {
	case cycle < 0 || cycle >= p.count:
		return p.low
	case t < risen:
		return p.low + (p.high-p.low)*(t-onset)/(risen-onset)
	case t <= top:
		return p.high
	case t < fallen:
		return p.high + (p.low-p.high)*(t-top)/(fallen-top)
	}
	return p.low
}

func (p *pulse) nextBreak(after float64) (float64, mna.Effect) {
	first := max(math.Floor((after-p.delay)/p.period)-1, 0)
	for k := range 4 {
		cycle := first + float64(k)
		onset := p.onset(cycle)
		switch cutShort := cycle > 0 && p.top+p.fall > p.period*(1+1e-12); {
		case cycle > p.count:
			return never, mna.None
		case onset > after && cutShort:
			return onset, mna.Jump
		case cycle == p.count:
			return never, mna.None
		}
		for _, offset := range [...]float64{0, p.rise, p.top, p.top + p.fall} {
			if offset < p.period && onset+offset > after {
				return onset + offset, p.effectAt(onset + offset)
			}
		}
	}
	return never, mna.None
}

// effectAt returns the effect of a corner at time t. An edge that time is too coarse for is a jump.
func (p *pulse) effectAt(t float64) mna.Effect {
	if min(p.rise, p.fall) <= stepping.TimeRounding*t {
		return mna.Jump
	}
	return mna.Corner
}
