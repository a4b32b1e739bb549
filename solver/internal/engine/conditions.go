package engine

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/internal/vector"
	"github.com/pinch-sim/pinch/mna"
)

// The error estimate sees a formula only at the ends of steps. Between them a signal may pass a threshold
// and return, or pass two and the window between. So each sample keeps the signals that formulas compare,
// and an instance whose signals come to a threshold within a step is looked at more closely; see crossing.go.

// conditional is a batch that has conditions.
type conditional struct {
	stepping.Watch
	conditions []stepping.Condition
	terms      []mna.Term // that they bear on
	inputs     []mna.Pair // of all instances
	rows       mna.Rows
	first      int // of its signals among a sample's
	// flow returns the equations at two pins of an instance.
	flow      func(instance int, pins mna.Pins) mna.Pair
	evaluated func() []float64
	// jumps is set if its terms can, and bare if the first instance has one that feeds no charge.
	jumps, bare bool
	part        float64       // of its size, by which such a term may stray from a straight line
	smooth      *smoothStates // or nil
}

// findConditions asks the batches for their conditions. If these are new, a restart must follow.
func (r *Transient) findConditions() {
	var found []conditional
	count := 0
	for g := range private.Of(r.system).Groups() {
		batch, ok := g.Batch.(stepping.Conditional)
		if !ok || batch.Watch() == nil {
			continue
		}
		c := conditional{Watch: batch.Watch(), inputs: g.Inputs, rows: g.Rows, first: count, flow: g.Flow, evaluated: g.Evaluated}
		conditions, terms := c.Conditions()
		for _, k := range terms {
			c.terms = append(c.terms, g.Shape.Terms[k])
			c.bare = c.bare || r.chargeFedBy(g.Flow(0, g.Shape.Terms[k].Pins)) == mna.Ground
		}
		c.conditions = conditions
		c.jumps = slices.ContainsFunc(conditions, func(c stepping.Condition) bool { return c.Jumps })
		c.part, c.smooth = kinkPart, r.smoothOf(g.Batch)
		if slices.ContainsFunc(conditions, func(c stepping.Condition) bool { return c.Jumps || c.Smooth }) {
			c.part = deviationPart
		}
		found = append(found, c)
		count += len(conditions) * c.rows.Count
	}
	if slices.EqualFunc(found, r.conditionals, func(a, b conditional) bool { return a.Watch == b.Watch }) {
		return
	}
	for _, s := range append(r.past[:], r.trial) {
		s.signals = make([]float64, count)
	}
	r.conditionals, r.pieces, r.passages = found, make([]vector.Span, count), map[int]passage{}
	r.problem.wary = slices.ContainsFunc(found, func(c conditional) bool { return c.jumps && c.bare })
	r.noteSignals(r.past[0])
}

// noteSignals gives a sample the signals of the observed solution.
func (r *Transient) noteSignals(s *sample) {
	for k := range r.conditionals {
		c := &r.conditionals[k]
		c.Signals(s.t, 0, c.rows.In, s.signals[c.first:][:len(c.conditions)*c.rows.Count])
	}
}

// straddler returns a signal that Newton's last update, small as it was, has taken across a jump. The formula's value
// is then that of the other side. It matters where that is a result in itself, and wherever a crossing is being located.
func (r *Transient) straddler(s *sample, locating bool) (signal int, found bool) {
	for k := range r.conditionals {
		c := &r.conditionals[k]
		if !c.jumps || !c.bare && !locating {
			continue
		}
		in, width := &r.inspection, len(c.conditions)
		in.out = append(in.out[:0], s.signals[c.first:][:width*c.rows.Count]...)
		c.Signals(s.t, 0, c.evaluated(), in.out)
		for j, before := range in.out {
			condition, after := &c.conditions[j%width], s.signals[c.first+j]
			below, above := condition.Around(before)
			if condition.Jumps && after != before && (after <= below || after >= above || before == below) && !r.chatters(c.first+j) {
				return c.first + j, true
			}
		}
	}
	return 0, false
}

// settleSignals gives a solved sample its signals. If one straddles a jump, Newton's method goes on first.
func (r *Transient) settleSignals(s *sample, locating bool) (solved bool) {
	r.noteSignals(s)
	if _, found := r.straddler(s, locating); !found {
		return true
	}
	r.problem.firstResidual = nil
	solved = r.newton(s.x, &r.problem)
	r.noteSignals(s)
	if signal, found := r.straddler(s, locating); found { // neither side has a solution
		r.passages[signal] = passage{returns: chatterReturns, step: r.taken}
	}
	return solved
}

// cutAtConditions returns the cut that the formulas ask of the trial, if any.
func (r *Transient) cutAtConditions(p *path) cut {
	first := noCut
	signals := vector.Arcs{From: p.start.signals, To: p.end.signals, Third: p.third.signals, EndWeight: p.endWeight, ThirdWeight: p.thirdWeight}
	for k := range r.conditionals {
		c := &r.conditionals[k]
		width := len(c.conditions)
		end := c.first + width*c.rows.Count
		for at := signals.NextLeaving(c.first, r.pieces[:end]); at < end; {
			instance := (at - c.first) / width
			found := r.inspect(p, c, instance)
			if found.part < first.part {
				first = found
			}
			at = signals.NextLeaving(c.first+(instance+1)*width, r.pieces[:end])
		}
	}
	return first
}
