package spike

import (
	"errors"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

// Save implements mna.Saver.
func (c *Clock) Save() (restore func()) {
	kept := *c
	return func() { *c = kept }
}

// SaveAll returns a function that puts instances back as they are now.
// detach must give an instance its own copy of each slice that changes in place.
func SaveAll[T any](instances []T, detach func(*T)) (restore func()) {
	copyAll := func(to, from []T) {
		copy(to, from)
		for k := range to {
			detach(&to[k])
		}
	}
	kept := make([]T, len(instances))
	copyAll(kept, instances)
	return func() { copyAll(instances, kept) }
}

// Detach stops the trace from sharing memory with its copies.
func (r *Trace) Detach() { r.marks = slices.Clone(r.marks) }

// Retune takes the parameters of another trace. Past spikes keep their heights.
func (r *Trace) Retune(to Trace) {
	to.marks, to.latest = r.marks, r.latest
	*r = to
	r.sum()
}

// Retune takes the threshold of another Detector.
func (d *Detector) Retune(to Detector) { d.threshold, d.perVolt = to.threshold, to.perVolt }

func (b *sourceBatch) Save() (restore func()) {
	return mna.Together(b.Clock.Save(), SaveAll(b.sources, func(s *source) {
		s.running, s.requests = slices.Clone(s.running), slices.Clone(s.requests)
	}))
}

func (b *sourceBatch) control(models *kit.Models[sourceParams], instance int) kit.Control {
	return kit.Control{Starts: []string{"seed", "delay"}, Retune: func(d *kit.Device) error {
		var p sourceParams
		if err := models.Instance(d, &p); err != nil {
			return err
		}
		to, err := newSource(d, &p)
		if err != nil {
			return err
		}
		s := &b.sources[instance]
		if len(to.segments) != len(s.segments) {
			return errors.New("a list of several values cannot be changed")
		}
		if len(s.running) > 0 && !slices.Equal(s.segments, to.segments) {
			return errors.New("the shape cannot be changed while a spike lasts")
		}
		if err := s.train.retune(to.train.trainParams, b.Now); err != nil {
			return err
		}
		s.segments, s.gain, s.base = to.segments, to.gain, to.base
		s.trigger.Retune(to.trigger)
		s.findWake()
		return nil
	}}
}

// retune takes another chance or rate. A Poisson process has no memory, so it starts afresh.
func (t *train) retune(to trainParams, now float64) error {
	same := func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) }
	if !slices.Equal(t.Times, to.Times) || !same(t.Period, to.Period) || !same(t.Until, to.Until) || t.Count != to.Count {
		return errors.New("of a train only rate and prob can be changed; a program can fire the source at any time instead")
	}
	t.Prob = to.Prob
	if !same(t.Rate, to.Rate) {
		t.Rate, t.next = to.Rate, max(now, t.Delay)
		t.findNext()
	}
	return nil
}
