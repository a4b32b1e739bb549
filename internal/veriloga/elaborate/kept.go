package elaborate

import "github.com/pinch-sim/pinch/internal/compiler"

// isNeverKept reports whether a cell's kept value is only ever read while it is still its first.
// That is so if it is written before it is read, save where the parameters rule out writing it at all.
func (a *assembler) isNeverKept(c *cell) bool {
	if c.value == c.kept || c.isSetAfterRead || c.symbol == nil {
		return c.value == c.kept
	}
	return !holds(&a.l.Graph, c.value, c.kept, true)
}

// holds reports whether selects can pass the kept value on unchanged: by any conditions, or if isDynamic by one that is not static.
func holds(g *compiler.Graph, next, kept Value, isDynamic bool) bool {
	seen := map[Value]bool{}
	var passes func(v Value) bool
	passes = func(v Value) bool {
		op, condition, first, second := g.Parts(v)
		if op != compiler.Select || seen[v] || g.Traits(v)&ofMemory == 0 {
			return v == kept && !isDynamic
		}
		seen[v] = true
		if isDynamic && g.Traits(condition)&^OfInstance != 0 {
			return holds(g, v, kept, false)
		}
		return passes(first) || passes(second)
	}
	return passes(next)
}

// kept returns the value that a cell starts an evaluation with.
func (a *assembler) kept(index int) Value {
	c := &a.l.cells[index]
	start, next := a.copy(c.start), c.value
	if a.isSettled || a.isNeverKept(c) {
		return start
	}
	if v, ok := a.predicted(index); ok {
		return v
	}
	k, v := a.newKept(Kept{Name: c.name, Start: start, IsLasting: !a.isWatching}, index)
	a.later(func() {
		next := a.copy(next)
		a.Kept[k].Next = next
	})
	return v
}

// noCell stands for the cell of a Kept that assembling itself needs.
const noCell = -1

func (a *assembler) newKept(kept Kept, cell int) (number int, v Value) {
	kept.Column, v = a.l.newColumn(ofMemory)
	a.Kept, a.keptIn = append(a.Kept, kept), append(a.keptIn, cell)
	return len(a.Kept) - 1, a.copy(v)
}

func (a *assembler) keptValue(k *Kept) Value {
	return a.Graph.Load(compiler.Column, k.Column, ofMemory)
}

// columnsOf returns the columns that some values depend on.
func (a *assembler) columnsOf(values []Value) map[int]bool {
	columns := map[int]bool{}
	for _, v := range a.Graph.Variables(values...) {
		if v.Kind == compiler.Column {
			columns[int(v.Index)] = true
		}
	}
	return columns
}

// describeKept tells what kind of memory each kept variable is.
func (a *assembler) describeKept() {
	if len(a.Kept) == 0 {
		return
	}
	var terms, times []Value
	for _, t := range a.Terms {
		terms = append(terms, t.Value)
	}
	for _, t := range a.Timers {
		times = append(times, t.Start)
	}
	isRead, isTime := a.columnsOf(terms), a.columnsOf(times)
	steps := map[int]Value{}
	for k := range a.Kept {
		if a.keptIn[k] == noCell {
			continue
		}
		kept, c := a.Kept[k], &a.l.cells[a.keptIn[k]]
		own := a.keptValue(&kept)
		slope, isStamp := a.Graph.Derivative(kept.Next, a.time()), a.isTimeStamp(kept.Next)
		kept.IsRead, kept.IsTimed = isRead[kept.Column], !slope.Is(0) && !c.isUnchecked
		kept.Integrates = kept.IsTimed && a.buildsOn(kept.Next, own)
		kept.Lags = c.isSurelyRead && !kept.IsTimed && !a.dependsOn(kept.Next, own) && a.Graph.Traits(kept.Next)&(ofInput|ofState) != 0
		kept.IsLasting = kept.IsLasting && kept.Name != "" && !c.isSeed && !isTime[kept.Column] && !isStamp && !kept.Lags
		kept.Scale = a.boundsOf(kept.Next)
		if kept.Lags {
			kept.FollowsState, kept.Lag = a.Graph.Traits(kept.Next)&ofInput == 0, a.lagOf(kept.Next, steps)
		}
		a.Kept[k] = kept
	}
}

func (a *assembler) dependsOn(v, kept Value) (found bool) {
	walk(a.Graph, v, func(v Value) bool {
		found = found || v == kept
		return !found && a.Graph.Traits(v)&ofMemory != 0
	})
	return found
}

// outcomes calls visit for each value that selects and bounds may pass on as v.
func (a *assembler) outcomes(v Value, visit func(Value)) {
	seen := map[Value]bool{}
	var follow func(v Value)
	follow = func(v Value) {
		if seen[v] {
			return
		}
		seen[v] = true
		switch op, first, second, third := a.Graph.Parts(v); op {
		case compiler.Select:
			follow(second)
			follow(third)
		case compiler.Min, compiler.Max:
			follow(first)
			follow(second)
		default:
			visit(v)
		}
	}
	follow(v)
}

// buildsOn reports whether the next value is computed from the kept one, and not merely that or another.
func (a *assembler) buildsOn(next, kept Value) (found bool) {
	a.outcomes(next, func(v Value) { found = found || v != kept && a.dependsOn(v, kept) })
	return found
}

// isTimeStamp reports whether a value may be the time, plus or minus something.
func (a *assembler) isTimeStamp(next Value) (found bool) {
	a.outcomes(next, func(v Value) { found = found || a.Graph.Derivative(v, a.time()).Is(1) })
	return found
}

// boundsOf returns the largest size among the static values that a variable may take.
func (a *assembler) boundsOf(next Value) (scale Value) {
	var bounds []Value
	a.outcomes(next, func(v Value) {
		if a.IsStatic(v) {
			bounds = append(bounds, v)
		}
	})
	for _, bound := range bounds {
		scale = a.Graph.Binary(compiler.Max, scale, a.Graph.Abs(bound))
	}
	return scale
}

// roundingNoise is a change of an input that solving the equations may cause by itself.
const roundingNoise = 1e-12

// lagOf returns how far a value has moved with the inputs since the last step. Unlike the
// difference from the kept value, it leaves out jumps, which no shorter step would make smaller.
func (a *assembler) lagOf(next Value, steps map[int]Value) (lag Value) {
	g := a.Graph
	for k := range a.Inputs {
		input := a.input(k)
		slope := g.Derivative(next, input)
		if slope.Is(0) {
			continue
		}
		if _, found := steps[k]; !found {
			_, before := a.newKept(Kept{Next: input}, noCell)
			steps[k] = g.Sub(input, before)
			if g.Traits(input) == ofInput {
				steps[k] = g.Choose(g.Less(g.Abs(steps[k]), compiler.Known(roundingNoise)), zero, steps[k])
			}
		}
		lag = g.Add(lag, g.Mul(slope, steps[k]))
	}
	return g.Abs(lag)
}
