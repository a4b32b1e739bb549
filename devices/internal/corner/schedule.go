package corner

import (
	"cmp"
	"math"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/mna"
)

// Schedule gives formulas of time what a source has: breakpoints at their corners, and a longest
// step between them. It is a batch with no terms, which the first of those formulas joins.
type Schedule struct {
	timeline *compiler.Timeline // nil if the time has been folded away
	data     compiler.Data
	survey   *compiler.Survey
	plans    []plan  // for each instance that differs
	all      stretch // what their stretches have in common
}

// plan is what is known of an instance's future.
type plan struct {
	// It has no corner after since and before corner.
	since, corner float64
	effect        mna.Effect
	stretch
}

// stretch is a time in which one longest step holds.
type stretch struct {
	from, until, step float64
	// reach is how far a step may go: until, or +Inf if that is a breakpoint.
	reach float64
}

// Follow sets the formulas, of so many instances. The timeline may be nil.
func (s *Schedule) Follow(timeline *compiler.Timeline, data compiler.Data, instances int) {
	s.timeline, s.data, s.plans = timeline, data, nil
	switch {
	case timeline == nil:
	case timeline.Shared:
		s.plans = make([]plan, 1)
	default:
		s.plans = make([]plan, instances)
	}
}

// Shape implements mna.Batch.
func (s *Schedule) Shape() mna.Shape { return mna.Shape{} }

// Eval implements mna.Batch.
func (s *Schedule) Eval(*mna.Point, mna.Rows) {}

// Start implements mna.Starter.
func (s *Schedule) Start(_, stop float64) float64 {
	if s.timeline != nil && s.survey == nil {
		s.survey = s.timeline.NewSurvey(&s.data, stop)
	}
	return math.Inf(1)
}

var effects = [...]mna.Effect{compiler.Smooth: mna.None, compiler.Kink: mna.Corner, compiler.Jump: mna.Jump}

// NextBreak implements mna.Scheduler.
func (s *Schedule) NextBreak(after float64) (first float64, effect mna.Effect) {
	first = math.Inf(1)
	for k := range s.plans {
		p := s.planAfter(k, after)
		if p.corner < first || p.corner == first && p.effect > effect {
			first, effect = p.corner, p.effect
		}
	}
	return first, effect
}

func (s *Schedule) planAfter(instance int, t float64) *plan {
	p := &s.plans[instance]
	if t < p.since || t >= p.corner {
		corner, kind := s.survey.NextCorner(instance, t)
		p.since, p.corner, p.effect = t, corner, effects[kind]
	}
	return p
}

// LongestStep implements stepping.Bounder.
func (s *Schedule) LongestStep(t float64) float64 {
	t += 2 * stepping.TimeRounding * t // past the corners that count as reached
	if !s.all.serves(t) {
		s.all = stretch{t, math.Inf(1), math.Inf(1), math.Inf(1)}
		for k := range s.plans {
			own := s.stretchFrom(k, t)
			s.all = stretch{t, min(s.all.until, own.until), min(s.all.step, own.step), min(s.all.reach, own.reach)}
		}
	}
	return min(s.all.step, s.all.reach-t)
}

// serves reports whether a stretch has room for a whole step from t, or still for half of itself.
func (s stretch) serves(t float64) bool {
	return s.from <= t && t < s.until && t+min(s.step, (s.until-s.from)/2) < s.reach
}

func (s *Schedule) stretchFrom(instance int, t float64) stretch {
	p := s.planAfter(instance, t)
	if p.serves(t) {
		return p.stretch
	}
	guess := math.Inf(1)
	if p.reach < p.corner {
		guess = cmp.Or(p.until-p.from, guess)
	}
	step, until := s.survey.Stride(instance, t, p.corner, guess)
	p.stretch = stretch{t, until, step, until}
	if until == p.corner {
		p.reach = math.Inf(1)
	}
	return p.stretch
}

// Save implements mna.Saver.
func (s *Schedule) Save() (restore func()) {
	all := s.all
	return mna.Together(mna.Saved(s.plans), func() { s.all = all })
}
