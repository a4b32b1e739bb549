package memristor

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// turnBatch serves a single mode that follows the slope of a signal. The mode's
// margin is that signal, signed so that it rises when the flag is to change. The
// flag changes once the margin has risen from its lowest value. A step could
// straddle that low point unseen, so one is also made to land on it.
type turnBatch struct {
	*modeBatch
	paths []path
}

// path is what is known of an instance's margin since its flag last changed.
type path struct {
	points              int
	time, value, lowest float64
	step, slope         float64 // of the last step
}

func (b *turnBatch) Shape() mna.Shape {
	b.paths = make([]path, len(b.batch.flags))
	return b.modeBatch.Shape()
}

// guards returns how far the margin has risen, and how far it seems to have risen within the present step.
func (b *turnBatch) guards(at *mna.Point, instance int, in []float64) (risen, passed float64) {
	p := &b.paths[instance]
	if p.points == 0 || at.Step == 0 {
		return -1, -1
	}
	value := b.margins.read(instance, in)[0]
	tolerance := eventShare * b.batch.relTol * (0.01 + 0.1*math.Abs(value))
	risen, passed = (value-p.lowest)/tolerance-1, -1
	h := at.Time - p.time
	if p.points > 1 && h > 0 {
		// The parabola through the last three values lies slope²/(4·bend) above its low point.
		chord := (value - p.value) / h
		bend := (chord - p.slope) / (h + p.step)
		slope := chord + bend*h
		if slope > 0 && bend > 0 && slope < 2*bend*h {
			passed = slope*slope/(4*bend)/tolerance - 1
		}
	}
	return risen, passed
}

func (b *turnBatch) Guard(at *mna.Point, rows mna.Rows) {
	for i := range rows.Count {
		risen, passed := b.guards(at, i, rows.In[i*b.batch.inputs:])
		rows.Out[i] = max(risen, passed)
	}
}

func (b *turnBatch) Switch(at *mna.Point, instance int, in []float64) mna.Event {
	risen, _ := b.guards(at, instance, in)
	if risen <= 0 {
		return mna.Event{}
	}
	b.paths[instance] = path{} // the jump that the change itself causes is no slope
	return mna.Event{Effect: b.flip(instance, 0)}
}

func (b *turnBatch) Commit(at *mna.Point, rows mna.Rows) {
	for i := range b.paths {
		p, value := &b.paths[i], b.margins.read(i, rows.In[i*b.batch.inputs:])[0]
		if p.points == 0 || at.Time <= p.time {
			*p = path{points: 1, time: at.Time, value: value, lowest: value}
			continue
		}
		h := at.Time - p.time
		*p = path{2, at.Time, value, min(p.lowest, value), h, (value - p.value) / h}
	}
}
