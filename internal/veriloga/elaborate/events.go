package elaborate

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/mna"
)

// happenings is all that statements ask for beside contributions. Its values are those of the first graph.
type happenings struct {
	crossings   []Crossing
	timers      []Timer
	transitions []Transition
	messages    []Message
	signals     []signal
	limits      []limit
	exponents   []Value // of limexp
	// The cells of $bound_step and $discontinuity.
	longestStep, discontinuity int
}

func (l *lowerer) onEvent(s *veriloga.OnEvent) {
	body := func() { l.statement(s.Body) }
	if s.IsInitial() && slices.ContainsFunc(s.Events, func(e *veriloga.Expr) bool { return e.Args == nil }) {
		l.atStart(body)
		return
	}
	happens := zero
	for _, e := range s.Events {
		happens = l.Or(happens, l.event(e))
	}
	l.fork(happens, body, nothing)
}

// event returns 1 at an event.
func (l *lowerer) event(e *veriloga.Expr) Value {
	enabled := func(k int) Value { return l.And(l.active(), l.optional(e, k, one)) }
	switch e.Name {
	case "cross":
		l.optional(e, 2, zero) // an event is always located more closely than a tolerance in time could ask
		return l.crossing(Crossing{Value: l.real(e.Args[0]), Direction: l.optional(e, 1, zero), Tolerance: l.optional(e, 3, zero), Enabled: enabled(4)})
	case "above":
		return l.crossing(Crossing{Value: l.real(e.Args[0]), Direction: one, Tolerance: l.optional(e, 2, zero), Enabled: enabled(3), IsAbove: true})
	case "timer":
		flag, happens := l.newColumn(ofMode)
		l.timers = append(l.timers, Timer{flag, l.real(e.Args[0]), l.optional(e, 1, zero), enabled(3)})
		return happens
	}
	happens := l.global(Initial)
	if e.Name == "final_step" {
		happens = l.global(Final)
	}
	if e.Args != nil {
		happens = l.And(happens, l.analysis(e.Args))
	}
	return happens
}

func (l *lowerer) crossing(c Crossing) (happens Value) {
	c.Flag, happens = l.newColumn(ofMode)
	l.crossings = append(l.crossings, c)
	return happens
}

// lastCrossing returns the time of the latest crossing, which is negative before the first.
func (l *lowerer) lastCrossing(e *veriloga.Expr) Value {
	happens := l.crossing(Crossing{Value: l.real(e.Args[0]), Direction: l.optional(e, 1, zero), Enabled: l.active()})
	last := l.newKeptCell("", compiler.Known(-1))
	l.set(last, l.Choose(happens, l.now(), l.peek(last)))
	return l.peek(last)
}

func (l *lowerer) transition(e *veriloga.Expr) Value {
	t := Transition{Value: l.real(e.Args[0]), Delay: l.optional(e, 1, zero)}
	if l.isStatic(t.Value) {
		return t.Value
	}
	otherwise := compiler.Known(l.scope.module.DefaultTransition)
	t.Rise = l.optional(e, 2, zero)
	t.Fall = l.optional(e, 3, t.Rise)
	t.Rise, t.Fall = l.Choose(t.Rise, t.Rise, otherwise), l.Choose(t.Fall, t.Fall, otherwise)
	t.Column = l.columns
	var ramp [rampColumns]Value
	for k := range ramp {
		_, ramp[k] = l.newColumn(ofMode)
	}
	v := t.Value
	t.Value = l.Choose(l.active(), v, ramp[RampTo])
	l.transitions = append(l.transitions, t)
	part := l.Clamp(l.Mul(l.Sub(l.global(Time), ramp[RampStart]), ramp[RampRate]), zero, one)
	return l.Choose(l.now(), l.Add(l.Mul(ramp[RampFrom], l.Sub(one, part)), l.Mul(ramp[RampTo], part)), v)
}

// task runs a task, which has no result.
func (l *lowerer) task(e *veriloga.Expr) (_ Value, ok bool) {
	switch e.Name {
	case "$bound_step":
		bound, longest := l.real(e.Args[0]), l.peek(l.longestStep)
		l.set(l.longestStep, l.Choose(l.Less(zero, bound), l.Binary(compiler.Min, longest, bound), longest))
	case "$discontinuity":
		order := l.optional(e, 0, zero)
		effect := l.Choose(order, l.Choose(l.Negative(order), zero, compiler.Known(float64(mna.Corner))), compiler.Known(float64(mna.Jump)))
		l.set(l.discontinuity, l.Binary(compiler.Max, l.peek(l.discontinuity), effect))
	default:
		return zero, l.messageTask(e)
	}
	return zero, true
}
