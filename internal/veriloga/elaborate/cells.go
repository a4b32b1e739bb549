package elaborate

import (
	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

// cell holds a parameter, a variable, an element of an array or a sum of contributions.
type cell struct {
	value Value
	// level is how many conditions were open when a function's own variable was made. It is gone before they close.
	level int
	mark  int // for merging

	// The rest is for a cell that may be kept. It starts each evaluation as the placeholder kept, and a run as start.
	kept, start Value
	name        string
	symbol      *veriloga.Symbol
	isSeed      bool
	// isUnchecked keeps the error of an operator's own cell out of the choice of the step.
	isUnchecked bool
	// isExposed is set once what is read of it may hold a kept value, and isSurelyRead once it has been its own on any path.
	isExposed, isSurelyRead, isSetAfterRead bool
}

// change is a value of a cell.
type change struct {
	cell  int
	value Value
}

// variables is the state of the cells on the path being followed.
type variables struct {
	cells []cell
	trail []change // the earlier values, to go back to
	marks int
	// path holds the open conditions, and assumed what follows from them.
	path      []Value
	assumed   map[Value]bool
	isInitial bool // the path runs only at the start
}

func (l *lowerer) newCell(v Value) int {
	l.cells = append(l.cells, cell{value: v})
	return len(l.cells) - 1
}

// newKeptCell returns a cell whose value lasts from one step to the next.
func (l *lowerer) newKeptCell(name string, start Value) int {
	kept := l.placeholder(placeholder{kind: keptIn, number: len(l.cells)}, ofMemory)
	l.cells = append(l.cells, cell{value: kept, kept: kept, start: start, name: name})
	return len(l.cells) - 1
}

func (l *lowerer) set(index int, v Value) {
	c := &l.cells[index]
	if len(l.path) > c.level {
		l.trail = append(l.trail, change{index, c.value})
	}
	c.value, c.isSetAfterRead = v, c.isExposed
}

// peek returns a cell's value on the present path.
func (l *lowerer) peek(index int) Value {
	c := &l.cells[index]
	v := c.value
	for len(l.path) > 0 {
		op, condition, a, b := l.Parts(v)
		if op != compiler.Select {
			break
		}
		holds, isDecided := l.decide(condition)
		if !isDecided {
			break
		}
		v = b
		if holds {
			v = a
		}
	}
	if l.isInitial && v == c.kept {
		return c.start
	}
	return v
}

// get is peek, for the module's own reading.
func (l *lowerer) get(index int) Value {
	v, c := l.peek(index), &l.cells[index]
	if l.Traits(v)&ofMemory != 0 {
		op, condition, _, otherwise := l.Parts(v)
		c.isExposed = true
		c.isSurelyRead = c.isSurelyRead || v == c.kept || op == compiler.Select && otherwise == c.kept && l.Traits(condition) == ofMode
	}
	return v
}

// decide returns the truth of a condition, if it is known or follows from the path.
func (l *lowerer) decide(condition Value) (holds, isDecided bool) {
	const depth = 3 // of && and || to look into
	return l.decideWithin(condition, depth)
}

func (l *lowerer) decideWithin(condition Value, depth int) (holds, isDecided bool) {
	plain, same := l.Literal(condition)
	if plain.IsKnown() {
		return plain.Is(0) != same, true
	}
	holds, isDecided = l.assumed[plain]
	op, first, a, b := l.Parts(plain)
	if !isDecided && op == compiler.Select && depth > 0 {
		if picks, ok := l.decideWithin(first, depth-1); ok && picks {
			holds, isDecided = l.decideWithin(a, depth-1)
		} else if ok {
			holds, isDecided = l.decideWithin(b, depth-1)
		}
	}
	return holds == same, isDecided
}

// suppose notes the truth of a condition and of its parts, and appends those that are new.
func (l *lowerer) suppose(noted []Value, condition Value, holds bool) []Value {
	plain, same := l.Literal(condition)
	if _, found := l.assumed[plain]; found || plain.IsKnown() {
		return noted
	}
	holds = holds == same
	l.assumed[plain], noted = holds, append(noted, plain)
	switch op, first, a, b := l.Parts(plain); {
	case op != compiler.Select:
	case b.IsKnown() && b.Is(0) == holds:
		return l.suppose(l.suppose(noted, first, true), a, holds)
	case a.IsKnown() && a.Is(0) == holds:
		return l.suppose(l.suppose(noted, first, false), b, holds)
	}
	return noted
}

// follow runs body on the path where a condition holds. It returns the changes to the cells, and takes them back.
func (l *lowerer) follow(condition Value, body func()) (changes []change) {
	l.nest()
	before, noted := len(l.trail), l.suppose(nil, condition, true)
	l.path = append(l.path, condition)
	body()
	l.path = l.path[:len(l.path)-1]
	for _, plain := range noted {
		delete(l.assumed, plain)
	}
	l.marks++
	for _, earlier := range l.trail[before:] {
		c := &l.cells[earlier.cell]
		if c.mark != l.marks {
			changes = append(changes, change{earlier.cell, c.value})
			c.value, c.mark = earlier.value, l.marks
		}
	}
	l.trail = l.trail[:before]
	l.spend(len(changes))
	l.leave()
	return changes
}

// fork runs the side that a condition picks, or both, and then merges what they have changed.
func (l *lowerer) fork(condition Value, then, otherwise func()) {
	if holds, isDecided := l.decide(condition); isDecided && holds {
		then()
		return
	} else if isDecided {
		otherwise()
		return
	}
	first, second := l.follow(condition, then), l.follow(l.Not(condition), otherwise)
	others := make(map[int]Value, len(second))
	for _, c := range second {
		others[c.cell] = c.value
	}
	for _, c := range first {
		other, found := others[c.cell]
		if !found {
			other = l.peek(c.cell)
		}
		delete(others, c.cell)
		l.set(c.cell, l.Choose(condition, c.value, other))
	}
	for _, c := range second {
		if _, remains := others[c.cell]; remains {
			l.set(c.cell, l.Choose(condition, l.peek(c.cell), c.value))
		}
	}
}

func nothing() {}

// atStart runs what happens at the first point of an analysis. What is static and never changes again needs no keeping.
func (l *lowerer) atStart(body func()) {
	initial, outer := l.global(Initial), l.isInitial
	l.isInitial = true
	changes := l.follow(initial, body)
	l.isInitial = outer
	isSure := l.isStatic(l.reached())
	for _, c := range changes {
		cell := &l.cells[c.cell]
		isFixed := cell.symbol != nil && !cell.symbol.Varies || cell.kept.IsKnown()
		if !isSure || !isFixed || !l.isStatic(c.value) {
			c.value = l.Choose(initial, c.value, l.peek(c.cell))
		}
		l.set(c.cell, c.value)
	}
}

// reached returns 1 where the present path is taken, and else 0. Within atStart, it takes the start for granted.
func (l *lowerer) reached() Value {
	all := one
	for _, condition := range l.path {
		if !l.isInitial || condition != l.global(Initial) {
			all = l.And(all, condition)
		}
	}
	return all
}

// active is like reached, but takes nothing for granted.
func (l *lowerer) active() Value {
	if l.isInitial {
		return l.And(l.global(Initial), l.reached())
	}
	return l.reached()
}
