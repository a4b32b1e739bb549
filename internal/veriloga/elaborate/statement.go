package elaborate

import (
	"fmt"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

func (l *lowerer) statement(stmt veriloga.Stmt) {
	if stmt == nil {
		return
	}
	l.pos = stmt.Position()
	l.spend(1)
	switch s := stmt.(type) {
	case *veriloga.Block:
		for _, inner := range s.Stmts {
			l.statement(inner)
		}
	case *veriloga.Assign:
		l.assignment(s)
	case *veriloga.If:
		l.fork(l.real(s.Condition), func() { l.statement(s.Then) }, func() { l.statement(s.Else) })
	case *veriloga.Case:
		l.choice(l.expression(s.Subject), s.Items, s.Default)
	case *veriloga.While:
		l.loop(s.Pos, func(int) Value { return l.real(s.Condition) }, s.Body, 0, 0)
	case *veriloga.Repeat:
		count := l.Round(l.real(s.Count))
		l.loop(s.Pos, func(turn int) Value { return l.Less(compiler.Known(float64(turn)), count) }, s.Body, 0, 0)
	case *veriloga.Contribute:
		l.contribute(s.Target, l.real(s.Value))
	case *veriloga.Constrain:
		l.contribute(s.Target, l.Sub(l.real(s.Target), l.Sub(l.real(s.Left), l.real(s.Right))))
	case *veriloga.OnEvent:
		l.onEvent(s)
	case *veriloga.Task:
		l.expression(s.Call)
	}
}

func (l *lowerer) assignment(s *veriloga.Assign) {
	outer := l.assigning
	l.assigning = s.Target.Symbol
	if len(s.Target.Args) < len(s.Target.Symbol.Dimensions) {
		l.store(s.Target, l.list(s.Value)...)
	} else {
		l.store(s.Target, l.expression(s.Value))
	}
	l.assigning = outer
}

func (l *lowerer) choice(subject operand, items []veriloga.CaseItem, otherwise veriloga.Stmt) {
	for k, item := range items {
		matches := zero
		for _, e := range item.Values {
			matches = l.Or(matches, l.Equal(subject.Value, l.expression(e).Value))
		}
		if !matches.Is(0) {
			l.fork(matches, func() { l.statement(item.Body) }, func() { l.choice(subject, items[k+1:], otherwise) })
			return
		}
	}
	l.statement(otherwise)
}

// loop unrolls from a turn on. Each turn that the circuit decides on lies within the one before, and counts as open.
func (l *lowerer) loop(pos veriloga.Pos, goesOn func(turn int) Value, body veriloga.Stmt, turn, open int) {
	for ; ; turn++ {
		l.pos = pos
		l.spend(1)
		condition := goesOn(turn)
		holds, isDecided := l.decide(condition)
		switch {
		case !isDecided && l.isStatic(condition) && open == 0:
			holds = l.assume(l.Truth(condition)) != 0
		case !isDecided && open < maxOpenTurns:
			l.fork(condition, func() {
				l.statement(body)
				l.loop(pos, goesOn, body, turn+1, open+1)
			}, nothing)
			return
		case !isDecided:
			l.refuse(pos, condition, fmt.Sprintf("this loop has not ended after %d turns, the most for one whose end depends on the circuit", maxOpenTurns))
			return
		}
		if !holds {
			return
		}
		l.statement(body)
	}
}

// element is the cells from first on that a reference means where a condition holds.
type element struct {
	first int
	when  Value
}

// elements returns what a reference may mean, and how many cells that is.
func (l *lowerer) elements(e *veriloga.Expr) (choices []element, size int) {
	slot := l.slot(e.Symbol)
	choices, size = []element{{slot.first, one}}, sizeOf(slot.extents)
	for k, arg := range e.Args {
		extent, index := slot.extents[k], l.convert(l.expression(arg), veriloga.Integer, arg.Pos, "an index")
		size /= extent.size()
		low, high := compiler.Known(float64(min(extent.first, extent.last))), compiler.Known(float64(max(extent.first, extent.last)))
		l.refuse(e.Pos, l.Or(l.Less(index, low), l.Less(high, index)), fmt.Sprintf("an index of %s is outside [%d:%d]", e.Name, extent.first, extent.last))
		first, count := 0, extent.size()
		if number, isKnown := index.Number(); isKnown {
			count = 1
			if place, ok := extent.place(number); ok {
				first = place
			}
		}
		l.spend(count * len(choices))
		var finer []element
		for _, c := range choices {
			for place := first; place < first+count; place++ {
				finer = append(finer, element{c.first + place*size, l.And(c.when, l.Equal(index, compiler.Known(float64(extent.index(place)))))})
			}
		}
		choices = finer
	}
	return choices, size
}

// load returns the values of a parameter or variable, or of a part of one.
func (l *lowerer) load(e *veriloga.Expr) []operand {
	choices, size := l.elements(e)
	l.spend(size * len(choices))
	values := make([]operand, size)
	for k := range values {
		values[k].kind = l.slot(e.Symbol).kind
		for _, c := range choices {
			values[k].Value = l.Choose(c.when, l.get(c.first+k), values[k].Value)
		}
	}
	return values
}

func (l *lowerer) store(target *veriloga.Expr, values ...operand) {
	slot := l.slot(target.Symbol)
	if slot.extents == nil && len(values) == 1 {
		l.set(slot.first, l.convert(values[0], slot.kind, target.Pos, target.Name))
		return
	}
	choices, size := l.elements(target)
	if len(values) != size {
		target.Pos.Fail("%s holds %d values, but is given %d", target.Name, size, len(values))
	}
	l.spend(size * len(choices))
	for k, v := range values {
		for _, c := range choices {
			l.set(c.first+k, l.Choose(c.when, l.convert(v, slot.kind, target.Pos, target.Name), l.peek(c.first+k)))
		}
	}
}

// callOwn inlines one of the module's functions.
func (l *lowerer) callOwn(e *veriloga.Expr) operand {
	f := e.Symbol
	inputs := make([][]operand, len(e.Args))
	for k, arg := range e.Args {
		if f.Arguments[k].Direction&veriloga.Input != 0 {
			inputs[k] = l.list(arg)
		}
	}
	result := l.inline(e.Pos, f, inputs)
	for k, arg := range e.Args {
		if f.Arguments[k].Direction&veriloga.Output != 0 {
			l.store(arg, l.load(whole(e.Pos, f.Arguments[k]))...)
		}
	}
	return result
}

func whole(pos veriloga.Pos, s *veriloga.Symbol) *veriloga.Expr {
	return &veriloga.Expr{Kind: veriloga.Reference, Pos: pos, Name: s.Name, Symbol: s}
}

// inline runs a function on the values of its arguments, which are nil for an output.
func (l *lowerer) inline(pos veriloga.Pos, f *veriloga.Symbol, inputs [][]operand) operand {
	isRunning := &l.scope.slots[f.Index].isBusy
	if *isRunning {
		pos.Fail("the function %s calls itself, which an analog function may not", f.Name)
	}
	*isRunning = true
	l.nest()
	l.spend(len(f.Locals))
	for _, local := range f.Locals {
		if local.Kind == veriloga.Variable {
			slot := l.slot(local)
			for k, v := range l.firstValues(local, slot, nil) {
				l.cells[slot.first+k].value, l.cells[slot.first+k].level = v, len(l.path)
			}
		}
	}
	for k, values := range inputs {
		if values != nil {
			l.store(whole(pos, f.Arguments[k]), values...)
		}
	}
	l.statement(f.Body)
	l.leave()
	*isRunning = false
	result := l.slot(f.Result)
	return operand{l.get(result.first), result.kind}
}
