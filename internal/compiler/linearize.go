package compiler

import (
	"math"
	"slices"
)

// partial is the derivative of a step with respect to one input.
type partial struct {
	input int
	slope Value
}

// linearizer carries derivatives forward through a graph.
type linearizer struct {
	*Graph
	partials [][]partial // by step, in the order of the inputs
	uses     []int32     // of each step
	store    []partial   // free room for further lists
}

// Linearize returns a new graph with each result's value, followed by its derivative with respect to each
// of the inputs reads[k]. A step's derivatives come right after it, so that few values are alive at a time.
func (g *Graph) Linearize(results []Value, inputs int) (linear *Graph, outputs []Value, reads [][]int) {
	needed := g.ancestors(results...)
	l := linearizer{Graph: &Graph{}, partials: make([][]partial, len(g.steps)+1), uses: g.countUses(needed, results)}
	copier := g.CopyTo(l.Graph, nil)
	for k, marked := range needed {
		if !marked || k == 0 {
			continue
		}
		o, result := g.steps[k-1], copier.Copy(Value{step: int32(k)})
		if o.op == load && o.kind == Input {
			l.partials[k] = []partial{{int(o.index), one}}
			continue
		}
		a, b, c := o.a.step, o.b.step, o.c.step
		o.a, o.b, o.c = copier.Copy(o.a), copier.Copy(o.b), copier.Copy(o.c)
		switch {
		case (o.op == Add || o.op == Sub) && l.isRunningSum(a, b):
			l.partials[k] = l.accumulate(l.partials[a], l.partials[b], func(sum, term Value) Value { return l.chain(o, result, sum, term, zero) })
		case o.op == Add && l.isRunningSum(b, a):
			l.partials[k] = l.accumulate(l.partials[b], l.partials[a], func(sum, term Value) Value { return l.chain(o, result, term, sum, zero) })
		default:
			l.partials[k] = l.combine(o, result, [...][]partial{l.partials[a], l.partials[b], l.partials[c]})
		}
	}
	reads = make([][]int, len(results))
	for k, result := range results {
		outputs = append(outputs, copier.Copy(result))
		for _, p := range l.partials[result.step] {
			outputs, reads[k] = append(outputs, p.slope), append(reads[k], p.input)
		}
	}
	return l.Graph, outputs, reads
}

func (g *Graph) countUses(needed []bool, results []Value) []int32 {
	uses := make([]int32, len(g.steps)+1)
	for k, o := range g.steps {
		if k+1 < len(needed) && needed[k+1] {
			uses[o.a.step]++
			uses[o.b.step]++
			uses[o.c.step]++
		}
	}
	for _, result := range results {
		uses[result.step]++
	}
	return uses
}

// isRunningSum reports whether a step has more derivatives than the term that is added to it, and no other use.
func (l *linearizer) isRunningSum(sum, term int32) bool {
	return l.uses[sum] == 1 && len(l.partials[sum]) > len(l.partials[term])
}

// accumulate changes a sum's derivatives in place, and only those that the term has. So a sum of N terms takes N steps, not N².
func (l *linearizer) accumulate(sum, term []partial, add func(sum, term Value) Value) []partial {
	for _, p := range term {
		at, found := slices.BinarySearchFunc(sum, p.input, func(q partial, input int) int { return q.input - input })
		if !found {
			sum = slices.Insert(sum, at, partial{p.input, zero})
		}
		sum[at].slope = add(sum[at].slope, p.slope)
		if sum[at].slope.Is(0) {
			sum = slices.Delete(sum, at, at+1)
		}
	}
	return sum
}

// storeLength is the least number of derivatives that room is made for at a time.
const storeLength = 256

// combine applies the chain rule for each input that any operand depends on.
func (l *linearizer) combine(o operation, result Value, operands [3][]partial) []partial {
	most := len(operands[0]) + len(operands[1]) + len(operands[2])
	if cap(l.store) < most {
		l.store = make([]partial, 0, max(most, storeLength))
	}
	list := l.store
	for len(operands[0])+len(operands[1])+len(operands[2]) > 0 {
		input := math.MaxInt
		for _, rest := range operands {
			if len(rest) > 0 {
				input = min(input, rest[0].input)
			}
		}
		var d [3]Value
		for j, rest := range operands {
			if len(rest) > 0 && rest[0].input == input {
				d[j], operands[j] = rest[0].slope, rest[1:]
			}
		}
		slope := l.chain(o, result, d[0], d[1], d[2])
		if !slope.Is(0) {
			list = append(list, partial{input, slope})
		}
	}
	l.store = list[len(list):]
	return slices.Clip(list)
}
