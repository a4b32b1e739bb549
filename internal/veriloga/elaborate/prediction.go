package elaborate

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/compiler"
)

// Many models end with such as gap = idt(...), and read gap further up. Those readers are one step behind,
// an error of first order that the author did not mean. So a variable that integrals alone
// decide is read as its present value. If a comparison tests it, that could leave a step without any
// solution, so it is read as what it would be if the integrals went on at the rates of the last step.

// integralOf returns the net of the state of a value that is the result of an idt(), or else ground.
func (l *lowerer) integralOf(v Value) int {
	p := l.placeholderOf(v)
	if p == nil || p.kind != potentialOf && p.kind != wholeIntegral || l.nets[p.nets[0]].kind != Integral {
		return ground
	}
	return p.nets[0]
}

// integralsOf returns the integrals that a value is computed from, if nothing else that changes enters it.
func (l *lowerer) integralsOf(v Value) (integrals []Value) {
	isPure := true
	walk(&l.Graph, v, func(v Value) bool {
		_, isVariable := l.Variable(v)
		if l.integralOf(v) != ground {
			integrals = append(integrals, v)
		} else if isVariable && !l.isStatic(v) {
			isPure = false
		}
		return isPure && !l.isStatic(v)
	})
	if !isPure {
		return nil
	}
	return integrals
}

// usesOfPast reports whether a comparison tests a cell's kept value, and whether the module sets it against the
// integrals, as to find a rate or a direction. It then means the last step's value, and no other.
func (l *lowerer) usesOfPast(c *cell, integrals []Value) (isTested, isMeant bool) {
	const past, present = 1, 2
	reads := map[Value]int{c.kept: past}
	for _, v := range integrals {
		reads[v] = present
	}
	for v := range l.Values() {
		op, a, b, third := l.Parts(v)
		both := reads[a] | reads[b] | reads[third]
		if both != 0 {
			reads[v] = both
		}
		isOpposed := reads[a] != 0 && reads[b] != 0 && reads[a]^reads[b] == past|present
		isRatio := op == compiler.Mul && (l.isReciprocal(a) || l.isReciprocal(b)) && (a == c.value || b == c.value || a == c.kept || b == c.kept)
		if isOpposed && (op == compiler.Add || op == compiler.Sub || op == compiler.Less || op == compiler.Equal || isRatio) {
			return true, true
		}
		isStep := op == compiler.Less && !l.signTests[v] || op == compiler.Equal || op == compiler.Floor
		isTested = isTested || isStep && reads[v]&past != 0 || op == compiler.Select && a == c.kept
	}
	return isTested, false
}

func (l *lowerer) isReciprocal(v Value) bool {
	op, _, _, _ := l.Parts(v)
	return op == compiler.Div
}

// prediction is an integral's value as foreseen from the last step, and by how much its state has missed that.
type prediction struct{ value, state, miss Value }

// predict returns the prediction of an integral, in the lowerer's graph.
func (a *assembler) predict(integral Value) prediction {
	if p, found := a.predictions[integral]; found {
		return p
	}
	l := a.l
	remember := func(next func(kept Value) Value) Value {
		c := &l.cells[l.newKeptCell("", zero)]
		c.value, c.isUnchecked = next(c.kept), true
		return c.kept
	}
	state, time, span := l.potential([2]int{l.integralOf(integral)}), l.global(Time), l.sinceLastStep(true)
	move := l.Sub(state, remember(func(Value) Value { return state }))
	rate := remember(func(kept Value) Value { return l.Choose(span, l.Div(move, span), kept) })
	last := remember(func(Value) Value { return integral })
	first := integral
	whole := l.placeholderOf(integral)
	if whole.kind == wholeIntegral {
		first = whole.by // the draw may read the variable that is being predicted
	}
	p := prediction{l.Choose(time, l.Add(last, l.Mul(rate, span)), first), state, l.Sub(move, l.Mul(rate, span))}
	a.predictions[integral] = p
	return p
}

// predicted returns what a cell is read as, if integrals alone decide it.
func (a *assembler) predicted(index int) (v Value, ok bool) {
	l, c := a.l, a.l.cells[index]
	if c.symbol == nil || l.Traits(c.value)&ofState == 0 {
		return zero, false
	}
	integrals := l.integralsOf(c.value)
	if integrals == nil {
		return zero, false
	}
	isTested, isMeant := l.usesOfPast(&c, integrals)
	if isMeant {
		return zero, false
	}
	a.stateNames = append(a.stateNames, c.name)
	if !isTested && !slices.ContainsFunc(integrals, func(v Value) bool { return l.placeholderOf(v).kind == wholeIntegral }) {
		return a.copy(c.value), true
	}
	for _, integral := range integrals {
		a.predict(integral)
	}
	foreseen := l.CopyTo(&l.Graph, func(v compiler.Variable) (Value, bool) {
		if v.Kind != compiler.Placeholder {
			return zero, false
		}
		return a.predictions[l.placeholders[v.Index].self].value, true
	}).Copy(c.value)
	k, _ := a.newKept(Kept{Name: c.name, Lags: true, IsPredicted: true, FollowsState: true, IsRead: true}, noCell)
	a.later(func() {
		g, next, lag := a.Graph, a.copy(c.value), zero
		for _, integral := range integrals {
			p := a.predictions[integral]
			lag = g.Add(lag, g.Mul(g.Derivative(next, a.copy(p.state)), a.copy(p.miss)))
		}
		a.Kept[k].Next, a.Kept[k].Lag, a.Kept[k].Scale = next, g.Abs(lag), a.boundsOf(next)
	})
	return a.copy(foreseen), true
}
