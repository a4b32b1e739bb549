package elaborate

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/compiler"
)

// warnOfStepCounting finds a state that moves by an amount for each step, as in x = x + rate·dt with a parameter dt. No choice of steps makes that converge.
func (a *assembler) warnOfStepCounting() {
	g := a.Graph
	betweenEvents := g.CopyTo(g, func(v compiler.Variable) (Value, bool) {
		return zero, v == compiler.Variable{Kind: compiler.Global, Index: Initial} ||
			v.Kind == compiler.Column && (slices.ContainsFunc(a.Crossings, func(c Crossing) bool { return c.Flag == int(v.Index) }) ||
				slices.ContainsFunc(a.Timers, func(t Timer) bool { return t.Flag == int(v.Index) }))
	})
	if slices.ContainsFunc(a.Kept, func(k Kept) bool { return k.IsTimed }) {
		return
	}
	for k, kept := range a.Kept {
		if a.keptIn[k] == noCell || !kept.IsRead || !kept.IsLasting || a.l.cells[a.keptIn[k]].symbol == nil {
			continue
		}
		c, own := &a.l.cells[a.keptIn[k]], a.keptValue(&kept)
		counts := false
		a.outcomes(betweenEvents.Copy(kept.Next), func(v Value) {
			op, _, _, _ := g.Parts(v)
			counts = counts || (op == compiler.Add || op == compiler.Sub) && a.dependsOn(v, own) && !a.isPiecewiseConstant(v)
		})
		if counts && (c.isSurelyRead || !holds(g, kept.Next, own, false)) {
			text := kept.Name + " moves by an amount for each time step without reading $abstime, so the result depends on the steps; use idt(), or multiply its rate by the time since the last step"
			a.Messages = append(a.Messages, Message{c.symbol.Pos, Warning, a.copy(a.l.And(a.l.global(Transient), a.l.global(Initial))), []Piece{{Text: text}}})
			return
		}
	}
}

// addTimeThresholds makes a step land on each time at which a comparison of $abstime changes the terms.
func (a *assembler) addTimeThresholds() {
	if !a.HasMemory() { // the times are then known beforehand, as those of a behavioural source are
		return
	}
	g := a.Graph
	atZero := g.CopyTo(g, func(v compiler.Variable) (Value, bool) {
		return zero, v == compiler.Variable{Kind: compiler.Global, Index: Time}
	})
	moves := func(v Value) bool {
		return slices.ContainsFunc(a.Kept, func(k Kept) bool {
			own := a.keptValue(&k)
			return (k.Integrates || !holds(g, k.Next, own, false)) && a.dependsOn(v, own)
		})
	}
	var comparisons []Value
	for _, t := range a.Terms {
		walk(g, t.Value, func(v Value) bool {
			op, _, _, _ := g.Parts(v)
			if op == compiler.Less && g.Traits(v)&(ofTime|ofInput|ofState) == ofTime && !slices.Contains(comparisons, v) {
				comparisons = append(comparisons, v)
			}
			return g.Traits(v)&ofTime != 0
		})
	}
	for _, comparison := range comparisons {
		_, left, right, _ := g.Parts(comparison)
		margin := g.Sub(left, right)
		slope := g.Derivative(margin, a.time())
		if g.Traits(slope)&ofTime == 0 && !moves(margin) {
			a.Timers = append(a.Timers, Timer{Flag: -1, Start: g.Neg(g.Binary(compiler.Div, atZero.Copy(margin), slope)), Enabled: slope})
		}
	}
}
