// Package compiler turns arithmetic into register programs with exact derivatives,
// which run over many instances at once. Behavioural sources, built-in memristors
// and Verilog-A modules all build a Graph, and all its work is linear in the graph's size.
package compiler

import (
	"iter"
	"math"
)

// Value is a number known now, or the result of a step of a Graph. The zero Value is the number 0.
type Value struct {
	step   int32 // 1 + index in Graph.steps, or 0 for a known number
	number float64
}

// Known returns the Value of a number.
func Known(number float64) Value { return Value{number: number} }

// Number returns the value, if it is known.
func (v Value) Number() (number float64, isKnown bool) { return v.number, v.step == 0 }

// IsKnown reports whether the value is a plain number.
func (v Value) IsKnown() bool { return v.step == 0 }

// Is reports whether the value is known to be number.
func (v Value) Is(number float64) bool { return v.step == 0 && v.number == number }

var zero, one = Known(0), Known(1)

// Kind tells where a program finds a variable.
type Kind uint8

// The kinds of variable.
const (
	Input       Kind = iota // in the instance's row of inputs
	Column                  // in Data.Columns
	Global                  // in Data.Globals
	Placeholder             // nowhere: a Copier must replace it
	hoisted                 // in Data.Hoisted
)

// Variable is a leaf of a graph.
type Variable struct {
	Kind  Kind
	Index int32
}

// Traits is a set of flags, whose meanings are the caller's. A variable is given
// them, and any other value has those of all the variables that it is computed from.
type Traits uint8

// operation is a primitive with its operands. For a load, kind and index
// name the variable; for a lookup, index numbers the table.
type operation struct {
	op      Op
	kind    Kind
	traits  Traits
	index   int32
	a, b, c Value
}

// Graph builds straight-line code. It folds known numbers and computes equal
// operations once, so a tree of known numbers is simply evaluated. The zero Graph is empty.
type Graph struct {
	// Exact folds without the allowances for Newton's method, so that 1/0 is seen to have no value.
	Exact bool

	steps   []operation
	buckets []int32 // a hash table of the steps, with linear probing
	tables  []*Table
	slopes  map[int32]*memo // by the step that they are taken with respect to
}

// Size returns the number of steps.
func (g *Graph) Size() int { return len(g.steps) }

// Values yields the steps that the graph has now, each after its operands.
func (g *Graph) Values() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		for k := range len(g.steps) {
			if !yield(Value{step: int32(k + 1)}) {
				return
			}
		}
	}
}

func (o *operation) hash() uint64 {
	const odd = 0x9e3779b97f4a7c15
	h := uint64(o.op) | uint64(o.kind)<<8 | uint64(o.index)<<16
	for _, v := range [...]Value{o.a, o.b, o.c} {
		h = (h ^ h>>32 + uint64(v.step) + math.Float64bits(v.number)) * odd
	}
	return (h ^ h>>32) * odd >> 32
}

// bucket returns where an operation is listed, or would be.
func (g *Graph) bucket(o *operation) *int32 {
	mask := uint64(len(g.buckets) - 1)
	for k := o.hash(); ; k++ {
		b := &g.buckets[k&mask]
		if *b == 0 || g.steps[*b-1] == *o {
			return b
		}
	}
}

func (g *Graph) record(o operation) Value {
	if 2*len(g.steps) >= len(g.buckets) {
		g.grow()
	}
	o.traits |= g.Traits(o.a) | g.Traits(o.b) | g.Traits(o.c)
	b := g.bucket(&o)
	if *b == 0 {
		g.steps = append(g.steps, o)
		*b = int32(len(g.steps))
	}
	return Value{step: *b}
}

func (g *Graph) grow() {
	g.buckets = make([]int32, max(64, 4*len(g.buckets)))
	g.steps = append(make([]operation, 0, len(g.buckets)/2), g.steps...)
	for k := range g.steps {
		*g.bucket(&g.steps[k]) = int32(k + 1)
	}
}

// Load returns the value of a variable, which must be given the same traits every time.
func (g *Graph) Load(kind Kind, index int, traits Traits) Value {
	return g.record(operation{op: load, kind: kind, index: int32(index), traits: traits})
}

// Traits returns those of the variables that a value is computed from.
func (g *Graph) Traits(v Value) Traits {
	if v.step == 0 {
		return 0
	}
	return g.steps[v.step-1].traits
}

// Parts returns the primitive that computes a value, and its operands. For a number or a variable it returns none of the exported primitives.
func (g *Graph) Parts(v Value) (op Op, a, b, c Value) {
	if v.step == 0 {
		return load, zero, zero, zero
	}
	o := &g.steps[v.step-1]
	return o.op, o.a, o.b, o.c
}

// Variable returns the variable that a value is, if it is one.
func (g *Graph) Variable(v Value) (Variable, bool) {
	if v.step == 0 {
		return Variable{}, false
	}
	o := &g.steps[v.step-1]
	return Variable{o.kind, o.index}, o.op == load
}

// Variables returns the variables that some results are computed from.
func (g *Graph) Variables(results ...Value) (variables []Variable) {
	for k, marked := range g.ancestors(results...)[1:] {
		o := &g.steps[k]
		if marked && o.op == load {
			variables = append(variables, Variable{o.kind, o.index})
		}
	}
	return variables
}

// ancestors marks, by Value.step, the steps that some results are computed from.
func (g *Graph) ancestors(results ...Value) []bool {
	marked, last := make([]bool, len(g.steps)+1), int32(0)
	for _, result := range results {
		marked[result.step], last = true, max(last, result.step)
	}
	for k := last; k > 0; k-- {
		o := &g.steps[k-1]
		if marked[k] {
			marked[o.a.step], marked[o.b.step], marked[o.c.step] = true, true, true
		}
	}
	return marked
}

// memo holds a value for some of the steps of a graph.
type memo struct {
	values []Value
	isSet  []bool
}

func (m *memo) get(step int32) (Value, bool) {
	if int(step) >= len(m.isSet) {
		return zero, false
	}
	return m.values[step], m.isSet[step]
}

func (m *memo) set(step int32, v Value) {
	if int(step) >= len(m.isSet) {
		more := 2*int(step) + 1 - len(m.isSet)
		m.values, m.isSet = append(m.values, make([]Value, more)...), append(m.isSet, make([]bool, more)...)
	}
	m.values[step], m.isSet[step] = v, true
}
