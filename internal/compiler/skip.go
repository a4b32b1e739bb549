package compiler

import "slices"

// A graph has selects but no branches. A step that reaches the outputs only through one
// side of selects on some condition is not needed where that condition picks the other side.
// Runs of such steps are skipped. Their registers then hold stale numbers, which no select picks.

// literal is a step and whether it is other than zero.
type literal struct {
	condition int32
	holds     bool
}

// region is a set of literals: the one with the latest condition, and the region of the rest.
type region struct {
	literal
	rest int32
}

// everywhere numbers the region without literals.
const everywhere = 0

// regions numbers sets of literals, so that equal sets have equal numbers.
type regions struct {
	list    []region
	numbers map[region]int32
	commons map[[2]int32]int32
}

// with returns a region with one more literal.
func (r *regions) with(number int32, l literal) int32 {
	switch outer := r.list[number]; {
	case outer.condition == l.condition:
		return number
	case outer.condition > l.condition:
		return r.with(r.with(outer.rest, l), outer.literal)
	}
	key := region{l, number}
	if r.numbers[key] == everywhere {
		r.numbers[key] = int32(len(r.list))
		r.list = append(r.list, key)
	}
	return r.numbers[key]
}

// common returns the region of the literals that two have in common.
func (r *regions) common(a, b int32) int32 {
	if a == b || a == everywhere || b == everywhere {
		return min(a, b)
	}
	shared, found := r.commons[[2]int32{a, b}]
	if found {
		return shared
	}
	switch x, y := r.list[a], r.list[b]; {
	case x.literal == y.literal:
		shared = r.with(r.common(x.rest, y.rest), x.literal)
	case x.condition > y.condition:
		shared = r.common(x.rest, b)
	default:
		shared = r.common(a, y.rest)
	}
	r.commons[[2]int32{a, b}] = shared
	return shared
}

// unused stands for the region of a step that no output needs.
const unused = -1

// of returns, by step, the literals that hold wherever the step is needed and whose conditions come before it.
func (r *regions) of(steps []operation, outputs []Value) []int32 {
	within := slices.Repeat([]int32{unused}, len(steps)+1)
	use := func(v Value, number int32) {
		if v.step == 0 {
			return
		}
		for r.list[number].condition >= v.step {
			number = r.list[number].rest
		}
		if within[v.step] != unused {
			number = r.common(within[v.step], number)
		}
		within[v.step] = number
	}
	for _, v := range outputs {
		use(v, everywhere)
	}
	for k := len(steps); k > 0; k-- {
		o, here := &steps[k-1], within[k]
		if here == unused {
			continue
		}
		use(o.a, here)
		for side, v := range [...]Value{o.b, o.c} {
			if o.op == Select && v.step > o.a.step {
				use(v, r.with(here, literal{o.a.step, side == 0}))
			} else {
				use(v, here)
			}
		}
	}
	return within
}

// span is a run of steps that is needed only where a literal holds.
type span struct {
	literal
	first, last int32
	cost        int
}

// Costs are counted in cheap instructions.
const (
	callCost       = 8
	minSkippedCost = 8
	// maxSkipDepth bounds the nesting of skips, and so the work of finding them.
	maxSkipDepth = 256
)

// findSkips returns the spans that are worth skipping, in order. They nest.
func findSkips(steps []operation, outputs []Value) (spans []span) {
	r := regions{list: []region{everywhere: {}}, numbers: map[region]int32{}, commons: map[[2]int32]int32{}}
	var open []int // indices into spans, the outermost first
	var wanted []literal
	current := int32(everywhere)
	for k, number := range r.of(steps, outputs) {
		if number == unused || steps[k-1].op == load {
			continue
		}
		if number != current {
			current, wanted = number, wanted[:0]
			for ; number != everywhere && len(wanted) < maxSkipDepth; number = r.list[number].rest {
				wanted = append(wanted, r.list[number].literal)
			}
			slices.Reverse(wanted)
			kept := 0
			for kept < min(len(open), len(wanted)) && spans[open[kept]].literal == wanted[kept] {
				kept++
			}
			open = open[:kept]
			for _, l := range wanted[kept:] {
				open, spans = append(open, len(spans)), append(spans, span{literal: l, first: int32(k)})
			}
		}
		cost := 1
		if steps[k-1].op > lastCheap {
			cost = callCost
		}
		for _, index := range open {
			spans[index].last = int32(k)
			spans[index].cost += cost
		}
	}
	return slices.DeleteFunc(spans, func(s span) bool { return s.cost < minSkippedCost })
}
