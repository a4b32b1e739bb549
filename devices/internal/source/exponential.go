package source

import (
	"cmp"
	"errors"
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// exponential is EXP(low high riseDelay riseTau fallDelay fallTau period count). The last two are
// LTspice's: the pulse comes again each period, on top of what is left of those before.
type exponential struct {
	values        []float64
	rise, fall    decay
	period, count float64
	takesNoDelay  bool // a rise delay of 0 is 0
}

// decay is 1 − exp(−(t − delay)/tau) from its delay on.
type decay struct{ delay, tau float64 }

func newExponential(v []float64, takesNoDelay bool) (waveform, error) {
	e := &exponential{values: v, period: valueOr(v, 6, 0), count: cmp.Or(valueOr(v, 7, 0), never), takesNoDelay: takesNoDelay}
	if min(valueOr(v, 3, 0), valueOr(v, 5, 0), e.period, e.count) < 0 {
		return nil, errors.New("an exponential's time constants, period and count cannot be negative")
	}
	return e, nil
}

// start takes the .tran step for a time of zero, as ngspice does.
func (e *exponential) start(step, _ float64) float64 {
	given := func(k int, otherwise float64) float64 { return cmp.Or(valueOr(e.values, k, 0), otherwise) }
	e.rise = decay{given(2, step), given(3, step)}
	if e.takesNoDelay {
		e.rise.delay = given(2, 0)
	}
	e.fall = decay{given(4, e.rise.delay+step), given(5, step)}
	return never
}

// begun returns how many repeats of a decay have begun by the time t.
func (e *exponential) begun(d decay, t float64) float64 {
	switch {
	case t < d.delay:
		return 0
	case e.period == 0:
		return 1
	}
	return min(math.Floor((t-d.delay)/e.period)+1, math.Ceil(e.count))
}

// sum adds up those repeats, as a geometric series.
func (e *exponential) sum(d decay, t float64) float64 {
	n := e.begun(d, t)
	if n <= 1 {
		return -n * math.Expm1(-max(t-d.delay, 0)/d.tau)
	}
	latest := math.Exp(-max(t-d.delay-(n-1)*e.period, 0) / d.tau)
	return n - latest*math.Expm1(-n*e.period/d.tau)/math.Expm1(-e.period/d.tau)
}

func (e *exponential) at(t float64) float64 {
	return e.values[0] + (e.values[1]-e.values[0])*(e.sum(e.rise, t)-e.sum(e.fall, t))
}

func (e *exponential) nextBreak(after float64) (first float64, effect mna.Effect) {
	first = never
	for _, d := range [...]decay{e.rise, e.fall} {
		begun := e.begun(d, after)
		for _, k := range [...]float64{max(begun-1, 0), begun, begun + 1} { // rounding may have miscounted
			t := d.delay + k*e.period
			if after < t && t < first && k < e.count {
				first, effect = t, mna.Corner
			}
		}
	}
	return first, effect
}
