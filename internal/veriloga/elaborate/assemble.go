package elaborate

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/mna"
)

// assembler copies what the equations need from the lowerer's graph into their own. An
// unknown, an input or a kept variable comes into being when something that is needed reads it.
type assembler struct {
	*Equations
	l                  *lowerer
	copier, toPrevious *compiler.Copier

	merged      []int // for each node, one that it has collapsed into, or itself
	forms       []form
	pins        map[int]int // by net
	inputs      map[mna.Pins]int
	isDriven    map[int]bool // by net: some branch ends at it
	pending     []func()
	noisy       []Term // the terms that hold small signals, in the lowerer's graph
	predictions map[Value]prediction
	stateNames  []string // of the variables that integrals decide
	keptIn      []int    // the cell of each Kept
	// isSettled is set once the unknowns and kept variables are fixed, and isLacking if a value then needs another unknown.
	isSettled, isLacking bool
	isWatching           bool // what is added from now on serves only signals
}

func newAssembler(l *lowerer) *assembler {
	a := &assembler{l: l, pins: map[int]int{ground: mna.NoPin}, inputs: map[mna.Pins]int{}, isDriven: map[int]bool{}, predictions: map[Value]prediction{}}
	a.Equations = &Equations{Graph: &compiler.Graph{}, assembler: a}
	a.copier = l.CopyTo(a.Graph, a.replace)
	return a
}

func (a *assembler) copy(v Value) Value { return a.copier.Copy(v) }

// later puts off work that would copy a value in the midst of copying another.
func (a *assembler) later(work func()) { a.pending = append(a.pending, work) }

func (a *assembler) drain() {
	for len(a.pending) > 0 {
		work := a.pending[0]
		a.pending = a.pending[1:]
		work()
	}
}

func (a *assembler) assemble() *Equations {
	l := a.l
	for pin, net := range l.ports[:l.request.Connected] {
		a.pins[net], a.isDriven[net] = pin, true
	}
	a.findForms()
	a.addBranches()
	a.addHappenings()
	limited := a.limitedInputs()
	a.drain()
	a.addStimuli()
	a.drain()
	a.isWatching = true
	a.watch()
	a.drain()
	a.describeKept()
	a.warnOfStepCounting()
	a.addTimeThresholds()
	a.settleLimits(limited)
	for _, assumption := range l.assumptions {
		a.Assumptions = append(a.Assumptions, Assumption{a.copy(assumption.Value), assumption.Number})
	}
	a.Columns, a.isSettled = l.columns, true
	return a.Equations
}

// pin returns the pin of a net, and adds its unknown if that is new. An inner node that no branch ends at is at ground.
func (a *assembler) pin(number int) int {
	number = a.node(number)
	pin, found := a.pins[number]
	n := a.l.nets[number]
	switch {
	case found:
		return pin
	case n.kind == Node && !a.isDriven[number]:
		return mna.NoPin
	case a.isSettled:
		a.isLacking = true
		return mna.NoPin
	}
	u := Unknown{Kind: n.kind, Name: n.name, Pos: n.pos, Split: n.split, IsShort: n.kind == Source && n.sum == sum{}, IsLasting: n.kind == Integral && !a.isWatching, Across: a.pair(n.across), Varying: a.pair(n.varying)}
	for _, v := range n.values {
		u.Values = append(u.Values, a.copy(v))
	}
	pin = a.l.request.Connected + len(a.Unknowns)
	a.pins[number], a.Unknowns = pin, append(a.Unknowns, u)
	if n.lacksStart {
		a.Messages = append(a.Messages, Message{n.pos, Warning, one, []Piece{{Text: "this idt() has no initial condition, and starts from 0"}}})
	}
	own := mna.Pins{P: pin, N: mna.NoPin}
	a.later(func() {
		a.addStamp(Term{own, false, a.copy(n.own)}, own)
		a.addSum(own, n.sum)
	})
	return pin
}

func (a *assembler) pair(nets [2]int) mna.Pins { return mna.Pins{P: a.pin(nets[0]), N: a.pin(nets[1])} }

func (a *assembler) addStamp(t Term, in mna.Pins) {
	if !t.Value.Is(0) && in.P != in.N {
		a.Stamps = append(a.Stamps, Stamp{t, in})
	}
}

// addSum adds values of the lowerer's graph through two pins: as stamps if they are linear, and else as terms.
func (a *assembler) addSum(pins mna.Pins, s sum) {
	for k, v := range [...]Value{s.flow, s.charge} {
		t := Term{pins, k == 1, v}
		if v.Is(0) || pins.P == pins.N {
			continue
		}
		if a.l.Traits(v)&ofNoise != 0 {
			a.noisy = append(a.noisy, t)
		}
		if !a.addAsStamps(t) {
			t.Value = a.copy(v)
			a.addTerm(t)
		}
	}
}

func (a *assembler) addAsStamps(t Term) (ok bool) {
	rest, parts := a.l.linear(t.Value, ofInput|ofNoise)
	if !rest.Is(0) || slices.ContainsFunc(parts, func(p part) bool { return !a.isUnknown(a.l.placeholderOf(p.variable)) }) {
		return false
	}
	for _, part := range parts {
		switch p := a.l.placeholderOf(part.variable); p.kind {
		case potentialOf:
			a.addStamp(Term{t.Pins, t.IsCharge, a.copy(part.factor)}, a.pair(p.nets))
		case flowOf:
			factor := a.l.Div(part.factor, a.l.branches[p.number].scope.multiplier)
			a.addStamp(Term{t.Pins, t.IsCharge, a.copy(factor)}, a.pair(a.readFlow(p.number)))
		}
	}
	return true
}

// isUnknown reports whether a placeholder is an unknown times a static factor, which may be zero.
func (a *assembler) isUnknown(p *placeholder) bool {
	return p.kind == potentialOf || p.kind == smallSignal || p.kind == flowOf && a.forms[p.number].net != ground
}

// addTerm adds to a term through the same pins, if there is one.
func (a *assembler) addTerm(t Term) {
	const mostSearched = 64
	if t.Value.Is(0) {
		return
	}
	for k := max(len(a.Terms)-mostSearched, 0); k < len(a.Terms); k++ {
		switch other := &a.Terms[k]; {
		case other.IsCharge != t.IsCharge:
		case other.Pins == t.Pins:
			other.Value = a.Graph.Add(other.Value, t.Value)
			return
		case other.P == t.N && other.N == t.P:
			other.Value = a.Graph.Sub(other.Value, t.Value)
			return
		}
	}
	a.Terms = append(a.Terms, t)
}

func (l *lowerer) scaled(s sum, factor Value) sum {
	return sum{l.Mul(factor, s.flow), l.Mul(factor, s.charge)}
}

func (a *assembler) addBranches() {
	l := a.l
	var nonlinear []Value
	for k, b := range l.branches {
		f := &a.forms[k]
		if !f.isCollapsed && !f.isPotential.Is(0) {
			f.net = l.newNet(net{name: "flow(" + b.name + ")", kind: Source, across: b.nets, sum: l.scaled(f.potential, compiler.Known(-1))})
		}
		if !f.isPotential.IsKnown() { // either potential − its sum = 0, or flow − its sum = 0
			flow := l.Div(l.potential([2]int{f.net}), b.scope.multiplier)
			n := &l.nets[f.net]
			n.kind = Flow
			n.sum.flow = l.Choose(f.isPotential, l.Sub(l.potential(b.nets), f.potential.flow), l.Sub(flow, f.flow.flow))
			n.sum.charge = l.Neg(l.Choose(f.isPotential, f.potential.charge, f.flow.charge))
		}
		for _, v := range [...]Value{f.flow.flow, f.flow.charge, f.potential.flow, f.potential.charge} {
			rest, _ := l.linear(v, ofInput|ofNoise)
			if !rest.Is(0) && a.node(b.nets[0]) != a.node(b.nets[1]) {
				nonlinear = append(nonlinear, v)
			}
		}
	}
	a.copier.CopyAll(nonlinear) // in the order of the statements, which keeps each branch of an if together
	for k, b := range l.branches {
		switch f := &a.forms[k]; {
		case f.net != ground:
			flow := a.pair([2]int{f.net})
			if !f.isPotential.IsKnown() {
				a.addStamp(Term{a.pair(b.nets), false, one}, flow)
			}
		case !f.isCollapsed:
			a.addSum(a.pair(b.nets), l.scaled(f.flow, b.scope.multiplier))
		}
	}
	a.drain()
}

func (a *assembler) addHappenings() {
	l := a.l
	copyAll := func(values ...*Value) {
		for _, v := range values {
			*v = a.copy(*v)
		}
	}
	for _, c := range l.crossings {
		copyAll(&c.Value, &c.Direction, &c.Tolerance, &c.Enabled)
		a.Crossings = append(a.Crossings, c)
	}
	for _, t := range l.timers {
		copyAll(&t.Start, &t.Period, &t.Enabled)
		a.Timers = append(a.Timers, t)
	}
	for _, t := range l.transitions {
		copyAll(&t.Value, &t.Delay, &t.Rise, &t.Fall)
		t.Steps = a.Graph.Traits(t.Value)&(ofInput|ofState|ofTime) != 0 && a.isPiecewiseConstant(t.Value)
		a.Transitions = append(a.Transitions, t)
	}
	for _, m := range l.messages {
		m.When = a.copy(m.When)
		if m.When.Is(0) {
			continue
		}
		for k := range m.Pieces {
			copyAll(&m.Pieces[k].Value)
		}
		a.Messages = append(a.Messages, m)
	}
	a.LongestStep, a.Discontinuity = a.copy(l.cells[l.longestStep].value), a.copy(l.cells[l.discontinuity].value)
}

func (a *assembler) isPiecewiseConstant(v Value) bool {
	for k := range a.Inputs {
		if !a.Graph.Derivative(v, a.input(k)).Is(0) {
			return false
		}
	}
	return a.Graph.Derivative(v, a.time()).Is(0)
}

func (a *assembler) time() Value { return a.copy(a.l.global(Time)) }
