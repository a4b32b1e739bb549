package elaborate

import (
	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/mna"
)

// Port is an instance by itself, as a two-terminal device whose states stand still. The inputs of its graph are the values of its pins.
type Port struct {
	Graph *compiler.Graph
	// Flow enters at the first pin, less what charges take.
	Flow Value
	// Free lists the unknowns that follow the first pin at once, and Residuals their equations.
	Free      []int
	Residuals []Value
}

// Port returns the instance between its first two pins.
func (e *Equations) Port() *Port {
	connected := e.assembler.l.request.Connected
	g, pins := &compiler.Graph{}, connected+len(e.Unknowns)
	valueOf := func(pin int) Value {
		if pin == mna.NoPin {
			return zero
		}
		return g.Load(compiler.Input, pin, ofInput)
	}
	across := func(p mna.Pins) Value { return g.Sub(valueOf(p.P), valueOf(p.N)) }
	copier := e.Graph.CopyTo(g, func(v compiler.Variable) (Value, bool) {
		if v.Kind != compiler.Input {
			return zero, false
		}
		return across(e.Inputs[v.Index]), true
	})
	rows, hasCharge := map[int]Value{}, map[int]bool{}
	var paths []mna.Pins
	add := func(t Term, v Value) {
		if t.IsCharge {
			hasCharge[t.P], hasCharge[t.N] = true, true
			return
		}
		rows[t.P], rows[t.N], paths = g.Add(rows[t.P], v), g.Sub(rows[t.N], v), append(paths, t.Pins)
	}
	for _, t := range e.Terms {
		add(t, copier.Copy(t.Value))
	}
	for _, s := range e.Stamps {
		add(s.Term, g.Mul(copier.Copy(s.Value), across(s.In)))
	}
	for k, u := range e.Unknowns {
		if u.Kind == Source {
			add(Term{Pins: u.Across}, valueOf(connected+k))
			rows[connected+k] = g.Add(rows[connected+k], across(u.Across))
		}
	}
	// A node with a charge holds a state, unless current flows to it from the first pin.
	p, isInPath := &Port{Graph: g, Flow: rows[0]}, reachedFrom(0, paths, connected)
	for pin := connected; pin < pins; pin++ {
		kind := e.Unknowns[pin-connected].Kind
		if kind == Source || kind == Flow || kind == Auxiliary || kind == Node && (isInPath[pin] || !hasCharge[pin]) {
			p.Free, p.Residuals = append(p.Free, pin), append(p.Residuals, rows[pin])
		}
	}
	return p
}

// reachedFrom marks the inner pins, those from firstInner on, that paths lead to without passing any other.
func reachedFrom(pin int, paths []mna.Pins, firstInner int) map[int]bool {
	reached := map[int]bool{pin: true}
	for count := 0; count < len(reached); {
		count = len(reached)
		for _, path := range paths {
			if reached[path.P] && path.N >= firstInner {
				reached[path.N] = true
			}
			if reached[path.N] && path.P >= firstInner {
				reached[path.P] = true
			}
		}
	}
	return reached
}
