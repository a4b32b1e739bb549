package spike

import (
	"math"
	"slices"
)

// TraceParams describe the traces of Yang (2014, Eq. 95-99). A spike at t₀ leaves
//
//	k(t − t₀) = (e^(−(t−t₀)/τ) − e^(−T/τ))/(1 − e^(−T/τ))
//
// until t₀ + T. The pre trace is apre·Σk, and the post trace −apost·Σk.
type TraceParams struct {
	Interaction string  `choices:"all nearest" doc:"spikes that a trace remembers, all or only the latest"`
	APre        float64 `default:"1" unit:"V" doc:"height of the pre trace"`
	APost       float64 `default:"1" unit:"V" doc:"depth of the post trace"`
	TauPre      float64 `default:"20m" range:">0" unit:"s" doc:"time constant of the pre trace"`
	TauPost     float64 `default:"20m" range:">0" unit:"s" doc:"time constant of the post trace"`
	TTrace      float64 `default:"80m" range:">0" unit:"s" doc:"time after a spike at which its trace reaches zero"`

	// Retention loss, Eq. 104.
	Forget  bool    `doc:"scale each post trace by exp(−(f − fmid)/fscale), so that slow firing depresses"`
	FMid    float64 `default:"6.75" doc:"rate f at which that factor is 1"`
	FScale  float64 `default:"1.76" range:">0" doc:"rise in f that divides the factor by e"`
	FMin    float64 `default:"5" range:">=0" doc:"least f, and that of the first spike"`
	FWindow float64 `default:"50m" range:">0" unit:"s" doc:"f is this time over the last interval between spikes"`
}

// Traces returns a pre trace and a post trace that no spike has reached.
func (p *TraceParams) Traces() (pre, post Trace) {
	newTrace := func(height, tau float64) Trace {
		return Trace{height: height / -math.Expm1(-p.TTrace/tau), tau: tau, length: p.TTrace, nearest: p.Interaction == "nearest", latest: -Never}
	}
	pre, post = newTrace(p.APre, p.TauPre), newTrace(-p.APost, p.TauPost)
	if p.Forget {
		post.forgetting = &forgetting{p.FMid, p.FScale, p.FMin, p.FWindow}
	}
	return pre, post
}

// LongestStep returns a step that follows the traces' curves.
func (p *TraceParams) LongestStep() float64 { return min(p.TauPre, p.TauPost) / stepsPerTau }

const stepsPerTau = 4

type forgetting struct{ mid, scale, least, window float64 }

func (f *forgetting) factor(interval float64) float64 {
	return math.Exp((f.mid - max(f.least, f.window/interval)) / f.scale)
}

// Trace is the sum of what recent spikes have left. However many they are, that
// is decaying·e^(−(t−latest)/τ) − offset.
type Trace struct {
	height, tau, length float64
	nearest             bool
	forgetting          *forgetting // or nil

	marks                    []mark // the oldest first
	latest, decaying, offset float64
}

type mark struct{ time, height float64 }

// At returns the trace's value at a time up to Expiry.
func (r *Trace) At(time float64) float64 {
	if len(r.marks) == 0 {
		return 0
	}
	return r.decaying*math.Exp((r.latest-time)/r.tau) - r.offset
}

// Add starts the trace of a spike.
func (r *Trace) Add(time float64) {
	height := r.height
	if r.forgetting != nil {
		height *= r.forgetting.factor(time - r.latest)
	}
	if r.nearest {
		r.marks = r.marks[:0]
	}
	r.marks, r.latest = append(r.marks, mark{time, height}), time
	r.sum()
}

// Expiry returns the time at which the oldest spike's trace ends, or Never.
func (r *Trace) Expiry() float64 {
	if len(r.marks) == 0 {
		return Never
	}
	return r.marks[0].time + r.length
}

// Expire drops the spikes whose traces have ended, and reports whether there were any.
func (r *Trace) Expire(horizon float64) bool {
	if r.Expiry() > horizon {
		return false
	}
	r.marks = slices.DeleteFunc(r.marks, func(m mark) bool { return m.time+r.length <= horizon })
	r.sum()
	return true
}

func (r *Trace) sum() {
	r.decaying, r.offset = 0, 0
	for _, m := range r.marks {
		r.decaying += m.height * math.Exp((m.time-r.latest)/r.tau)
		r.offset += m.height
	}
	r.offset *= math.Exp(-r.length / r.tau)
}
