package spike

import (
	"math"

	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/mna"
)

// sourceBatch holds spike sources. An instance's pins are its current and its
// trigger. A step costs a comparison for each source at rest, however long its train.
type sourceBatch struct {
	Clock
	group     *mna.Group
	triggered bool
	sources   []source
}

func (b *sourceBatch) Shape() mna.Shape {
	shape := mna.Shape{Terms: []mna.Term{{Pins: mna.Pins{P: mna.NoPin, N: 0}}}}
	if b.triggered {
		shape.Inputs = []mna.Pins{{P: 1, N: mna.NoPin}}
	}
	return shape
}

func (b *sourceBatch) Eval(at *mna.Point, rows mna.Rows) {
	for i := range rows.Out {
		s := &b.sources[rows.First+i]
		rows.Out[i] = at.Sources * (s.base + s.gain*s.shapeAt(at.Time))
	}
}

// Start keeps the solver's instant after an edge, which is a small part of a
// step, far shorter than the segments of a spike that the edge may trigger.
func (b *sourceBatch) Start(_, _ float64) float64 {
	const segmentsPerStep = 1000
	longest := math.Inf(1)
	for i := range b.sources {
		longest = min(longest, b.sources[i].longestStep())
		if b.triggered {
			longest = min(longest, segmentsPerStep*b.sources[i].shortestSegment())
		}
	}
	return longest
}

// Check implements stepping.Checker, for the spikes of each source's own train.
func (b *sourceBatch) Check(_, stop float64) (findings []stepping.Finding) {
	for i := range b.sources {
		s := &b.sources[i]
		finding := stepping.CheckPulse(s.train.latestBy(stop), s.segments[len(s.segments)-1].end, 0, 0)
		if finding != nil {
			finding.Instance = i
			findings = append(findings, *finding)
		}
	}
	return findings
}

// sourceHorizon keeps a spike at time zero out of the operating point.
func sourceHorizon(at *mna.Point) float64 {
	if at.Step == 0 {
		return -Never
	}
	return Horizon(at)
}

func (b *sourceBatch) Guard(at *mna.Point, rows mna.Rows) {
	horizon := sourceHorizon(at)
	for i := range b.sources {
		s, guard := &b.sources[i], -1.0
		if b.triggered {
			guard = s.trigger.Guard(rows.In[i])
		}
		if s.wake <= horizon {
			guard = max(guard, Due)
		}
		rows.Out[i] = guard
	}
}

func (b *sourceBatch) Switch(at *mna.Point, instance int, in []float64) mna.Event {
	s, horizon := &b.sources[instance], sourceHorizon(at)
	before, due := s.shapeAt(b.Now), s.wake <= horizon
	s.advance(horizon)
	if b.triggered && s.trigger.Passes(at, in[0]) {
		s.fire(b.Now)
		s.findWake()
	} else if !due {
		return mna.Event{}
	}
	if s.shapeAt(b.Now) != before {
		return mna.Event{Effect: mna.Jump}
	}
	return mna.Event{Effect: mna.Corner}
}

// NextBreak leaves the effect to Switch, except at time zero, where the solver
// consults no guard unless it is told of a jump.
func (b *sourceBatch) NextBreak(after float64) (float64, mna.Effect) {
	first := math.Inf(1)
	for i := range b.sources {
		s := &b.sources[i]
		if s.wake > after {
			first = Earliest(first, s.wake, after)
		} else { // a spike is about to start
			first = Earliest(first, s.wake+s.segments[0].end, after)
		}
	}
	if after < 0 {
		return first, mna.Jump
	}
	return first, mna.None
}
