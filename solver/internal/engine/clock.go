package engine

import (
	"math"

	"github.com/pinch-sim/pinch/internal/stepping"
)

// instant is a time, finer than a float64 holds it: at t = 1000 s the next float
// lies 0.1 ps on, and a device can switch in less. The exact time is t − early.
// Devices and results see t, so what happens at t is never seen too soon.
type instant struct{ t, early float64 }

// after returns the instant that is h later.
func (i instant) after(h float64) instant {
	ahead := h - i.early
	t := i.t + ahead
	if h > fineSpan*i.t {
		return instant{t: t}
	}
	if t-i.t < ahead {
		t = math.Nextafter(t, math.Inf(1))
	}
	return instant{t, (t - i.t) - ahead}
}

// until returns how long it is from the instant to the time t.
func (i instant) until(t float64) float64 { return (t - i.t) + i.early }

// passed returns the latest float64 that is not after the instant.
func (i instant) passed() float64 {
	if i.early > 0 {
		return math.Nextafter(i.t, 0)
	}
	return i.t
}

// Time returns the time of the solution in X.
func (r *Transient) Time() float64 { return r.past[0].t }

// RepeatsTime reports whether the latest step was too short to change Time.
func (r *Transient) RepeatsTime() bool { return r.taken > 0 && r.Time() == r.before }

// Done reports whether the stop time has been reached.
func (r *Transient) Done() bool { return r.Time() >= r.spec.Stop-r.resolution() }

// gap returns the time to the next breakpoint.
func (r *Transient) gap() float64 { return r.past[0].until(r.breakTime) }

// resolution is the span within which breakpoints count as one.
func (r *Transient) resolution() float64 { return r.resolutionAt(r.Time()) }

func (r *Transient) resolutionAt(t float64) float64 {
	return max(stepping.TimeRounding*t, r.shortestStep())
}

func (r *Transient) shortestStep() float64 { return min(attosecond, shortestPart*r.maxStep) }

// visit makes an instant the one that devices see.
func (r *Transient) visit(at instant) {
	r.at.Time, r.pacers.clock.Early = at.t, at.early
}
