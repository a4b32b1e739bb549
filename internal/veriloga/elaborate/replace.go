package elaborate

import (
	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/mna"
)

// replace gives the value of a placeholder in the Equations' graph.
func (a *assembler) replace(v compiler.Variable) (Value, bool) {
	if v.Kind != compiler.Placeholder {
		return zero, false
	}
	switch p := a.l.placeholders[v.Index]; p.kind {
	case potentialOf:
		return a.across(a.pair(p.nets)), true
	case previousOf:
		return a.previous(a.copy(p.value)), true
	case flowOf:
		return a.flow(p.number), true
	case portFlowOf:
		return a.portFlow(&p), true
	case keptIn:
		return a.kept(p.number), true
	case slopeOf:
		return a.measured("ddt", Auxiliary, sum{charge: p.value}), true
	case wholeIntegral, variate:
		return a.copy(p.value), true
	case partialOf:
		return a.partial(&p), true
	}
	return zero, true
}

// across returns the input that is the difference of two pins.
func (a *assembler) across(pins mna.Pins) Value {
	if pins.P == pins.N {
		return zero
	}
	if k, found := a.inputs[mna.Pins{P: pins.N, N: pins.P}]; found {
		return a.Graph.Neg(a.input(k))
	}
	k, found := a.inputs[pins]
	if !found {
		k = len(a.Inputs)
		a.inputs[pins], a.Inputs = k, append(a.Inputs, pins)
	}
	return a.input(k)
}

func (a *assembler) input(k int) Value {
	traits := ofInput
	own := a.Inputs[k].P - a.l.request.Connected
	if own >= 0 && a.Unknowns[own].Kind == Integral {
		traits = ofState
	}
	return a.Graph.Load(compiler.Input, k, traits)
}

// measured returns a new unknown that equals a sum.
func (a *assembler) measured(name string, kind UnknownKind, s sum) Value {
	return a.across(a.pair([2]int{a.l.newNet(net{name: name, kind: kind, own: one, sum: a.l.scaled(s, compiler.Known(-1))})}))
}

// readFlow returns the net of the unknown that is a branch's flow.
func (a *assembler) readFlow(branch int) [2]int {
	net := a.forms[branch].net
	pin := a.pin(net)
	if pin != mna.NoPin {
		u := &a.Unknowns[pin-a.l.request.Connected]
		a.isLacking = a.isLacking || a.isSettled && !u.IsRead && u.Kind == Source && a.MayImpose(u)
		a.isLacking = a.isLacking || a.isSettled && u.IsShort
		if !a.isSettled {
			u.IsRead, u.IsShort = true, false
		}
	}
	return [2]int{net}
}

// MayImpose reports whether a source may take over the equation of its node, and so have no unknown.
func (e *Equations) MayImpose(u *Unknown) bool {
	return !u.IsRead && u.Across.N == mna.NoPin && u.Across.P >= e.assembler.l.request.Connected
}

// flow returns that of one copy of a branch.
func (a *assembler) flow(branch int) Value {
	b, f := &a.l.branches[branch], &a.forms[branch]
	if f.net != ground {
		return a.Graph.Div(a.across(a.pair(a.readFlow(branch))), a.copy(b.scope.multiplier))
	}
	return a.valueOf("flow("+b.name+")", f.flow, b.probe)
}

// valueOf returns the value of a sum of flows, which the given probe reads. It
// takes an unknown only if the sum has a charge or depends on that probe.
func (a *assembler) valueOf(name string, s sum, probe Value) Value {
	if s.charge.Is(0) && !a.mayRead(s.flow, probe, map[Value]bool{}) {
		return a.copy(s.flow)
	}
	return a.measured(name, Flow, s)
}

// mayRead reports whether copying v could come to a probe of a flow.
func (a *assembler) mayRead(v, probe Value, seen map[Value]bool) (found bool) {
	l := a.l
	walk(&l.Graph, v, func(v Value) bool {
		p := l.placeholderOf(v)
		if p == nil || found || seen[v] {
			return !found && l.Traits(v)&ofInput != 0
		}
		seen[v] = true
		switch p.kind {
		case flowOf:
			found = v == probe || a.forms[p.number].net == ground && a.mayRead(a.forms[p.number].flow.flow, probe, seen)
		case portFlowOf:
			found = true
		case partialOf, wholeIntegral, variate:
			found = a.mayRead(p.by, probe, seen) || a.mayRead(p.value, probe, seen)
		}
		return false
	})
	return found
}

// portFlow adds up the flows that leave a port's node through the branches of its scope.
func (a *assembler) portFlow(p *placeholder) Value {
	l, port := a.l, a.node(p.nets[0])
	var total sum
	for k, b := range l.branches {
		sign := l.Sub(truth(a.node(b.nets[0]) == port), truth(a.node(b.nets[1]) == port))
		if sign.Is(0) || !p.scope.contains(b.scope) {
			continue
		}
		part := l.scaled(a.forms[k].flow, l.Mul(sign, b.scope.multiplier))
		if a.forms[k].net != ground {
			part = sum{flow: l.Mul(sign, l.potential(a.readFlow(k)))}
		}
		total = sum{l.Add(total.flow, part.flow), l.Add(total.charge, part.charge)}
	}
	return a.valueOf("flow(<"+l.nets[p.nets[0]].name+">)", l.scaled(total, l.Div(one, p.scope.multiplier)), p.self)
}

// partial is ddx(). By a node's potential, it sums over the inputs that the node is an end of.
func (a *assembler) partial(p *placeholder) (total Value) {
	g, v := a.Graph, a.copy(p.value)
	if g.Size() > 2*maxSteps && !a.isSettled {
		a.l.request.Module.Pos.Fail("with its ddx() worked out the module has more than %d operations", 2*maxSteps)
	}
	if !p.by.IsKnown() {
		by := a.copy(p.by)
		op, x, _, _ := g.Parts(by)
		if op == compiler.Neg {
			return g.Neg(g.Derivative(v, x))
		}
		return g.Derivative(v, by)
	}
	pin := a.pin(p.nets[0])
	for k, in := range a.Inputs {
		sign := g.Sub(truth(in.P == pin), truth(in.N == pin))
		if !sign.Is(0) && pin != mna.NoPin {
			total = g.Add(total, g.Mul(sign, g.Derivative(v, a.input(k))))
		}
	}
	return total
}
