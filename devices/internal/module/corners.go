package module

import (
	"github.com/pinch-sim/pinch/devices/internal/corner"
	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
)

// A transistor model's many conditions join smoothly, and watching them would only cost time.
const maxWatchedSteps, maxWatchedConditions = 1500, 30

// isFormula reports whether the terms are small functions of the inputs and the time alone, as those of a behavioural source are.
// A model that brings a limiter of its own is a transistor, however small its card has made it.
func (b *Batch) isFormula() bool {
	return b.limit == nil && !b.equations.HasMemory() && b.equations.Graph.Size() <= maxWatchedSteps
}

func (b *Batch) formulaData() compiler.Data {
	data := compiler.Data{Columns: b.columns}
	data.Globals[elaborate.Transient] = 1
	return data
}

func (b *Batch) termValues() (values []compiler.Value) {
	for _, t := range b.equations.Terms {
		values = append(values, t.Value)
	}
	return values
}

// Watch is that of a stepping.Conditional.
func (b *Batch) Watch() stepping.Watch {
	if !b.isWatched && b.isFormula() {
		found := b.equations.Graph.FindConditions(b.termValues(), len(b.shape.Inputs), func(int) bool { return true })
		if len(found.List) <= maxWatchedConditions {
			b.watch = corner.NewWatch(found, b.formulaData(), elaborate.Time, len(b.members))
		}
	}
	b.isWatched = true
	return b.watch
}

// followTime gives the terms' functions of time their breakpoints and their longest step.
func (b *Batch) followTime() {
	if b.equations.HasMemory() || !b.equations.ReadsTime() {
		return
	}
	schedule, d := &corner.Schedule{}, b.device()
	d.ID = b.members[0].element
	d.Join(d.Group(schedule))
	schedule.Follow(b.equations.Graph.NewTimeline(b.termValues(), elaborate.Time), b.formulaData(), len(b.members))
}
