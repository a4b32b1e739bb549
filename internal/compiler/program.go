package compiler

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/native"
)

// Program computes values for many instances, each of which has a row of inputs
// and a row of outputs. What it computes never changes after Compile.
type Program struct {
	inputs    int
	fixed     []float64 // numbers, held in the first registers
	loads     []loading
	code      []instruction
	outputs   []int32 // a register each
	registers int
	tables    []*Table
	hoist     *Program // computes Data.Hoisted, or is nil

	machineCode [3]native.Deferred // for 1, 4 and 8 lanes
}

// loading fills a register before the code runs.
type loading struct {
	register int32
	Variable
}

// instruction computes a register from others. A skip instead passes over the
// next table instructions, unless the truth of register a equals holds.
// A Sinh or BoundedSinh also writes the cosh to register c, and stands for both.
type instruction struct {
	op              Op
	holds           bool
	table           int32
	result, a, b, c int32
}

// Width returns the length of a row of outputs.
func (p *Program) Width() int { return len(p.outputs) }

// Compile returns the program of some outputs, for rows of so many inputs. Whatever has
// no traits but the constant ones is left out, to be computed once by Hoist; 0 leaves nothing out.
func (g *Graph) Compile(outputs []Value, inputs int, constant Traits) *Program {
	p := &Program{inputs: inputs, tables: g.tables}
	steps, needed := slices.Clone(g.steps), g.ancestors(outputs...)
	if constant != 0 {
		values := hoistConstants(steps, outputs, constant)
		if len(values) > 0 {
			p.hoist = g.Compile(values, 0, 0)
			needed = (&Graph{steps: steps}).ancestors(outputs...)
		}
	}
	fuse(steps, needed, outputs)
	p.allocate(steps, outputs, findSkips(steps, outputs))
	return p
}

// Hoist returns what the program needs as Data.Hoisted, for count instances.
func (p *Program) Hoist(data *Data, count int) [][]float64 {
	if p.hoist == nil {
		return nil
	}
	width := p.hoist.Width()
	columns, values := make([][]float64, width), make([]float64, width*count)
	for k := range columns {
		columns[k] = values[k*count:][:count]
	}
	rows, scratch := make([]float64, width*min(count, BlockSize)), make([]float64, p.hoist.Scratch(count))
	for first := 0; first < count; first += BlockSize {
		out := rows[:width*min(BlockSize, count-first)]
		p.hoist.Run(data, first, nil, out, scratch)
		for k, value := range out {
			columns[k%width][first+k/width] = value
		}
	}
	return columns
}

// hoistConstants turns into loads the constant steps that others read, and returns their values.
func hoistConstants(steps []operation, outputs []Value, constant Traits) (values []Value) {
	read := make([]bool, len(steps)+1)
	for _, v := range outputs {
		read[v.step] = true
	}
	for k := int32(len(steps)); k > 0; k-- {
		switch o := &steps[k-1]; {
		case !read[k] || o.op == load:
		case o.traits&^constant == 0:
			*o = operation{op: load, kind: hoisted, index: int32(len(values))}
			values = append(values, Value{step: k})
		default:
			read[o.a.step], read[o.b.step], read[o.c.step] = true, true, true
		}
	}
	return values
}

// fuse joins each sum with a product that nothing else reads, which saves a pass over the block.
func fuse(steps []operation, needed []bool, outputs []Value) {
	readers := make([]int32, len(steps)+1)
	for _, v := range outputs {
		readers[v.step]++
	}
	for k := range steps {
		o := &steps[k]
		if needed[k+1] {
			readers[o.a.step]++
			readers[o.b.step]++
			readers[o.c.step]++
		}
	}
	isLoneProduct := func(v Value) bool { return v.step != 0 && readers[v.step] == 1 && steps[v.step-1].op == Mul }
	for k, o := range steps {
		if o.op == Add && !isLoneProduct(o.b) {
			o.a, o.b = o.b, o.a
		}
		if (o.op == Add || o.op == Sub) && isLoneProduct(o.b) {
			product := steps[o.b.step-1]
			steps[k] = operation{op: o.op - Add + mulAdd, a: product.a, b: product.b, c: o.a}
		}
	}
}

// allocator gives out registers. One is reused after its last reader, which keeps a block's registers in the cache.
type allocator struct {
	*Program
	lastReader  []int32 // by Value.step; 0 if unused
	ofStep      []int32
	ofNumber    map[uint64]int32
	free        []int32
	hyperbolics map[call]int32 // the step of each sinh and cosh that is needed
}

type call struct {
	op      Op
	operand Value
}

func (a *allocator) note(v Value, reader int32) {
	if v.step != 0 {
		a.lastReader[v.step] = max(a.lastReader[v.step], reader)
	} else if _, ok := a.ofNumber[math.Float64bits(v.number)]; !ok {
		a.ofNumber[math.Float64bits(v.number)] = int32(len(a.fixed))
		a.fixed = append(a.fixed, v.number)
	}
}

func (a *allocator) register(v Value) int32 {
	if v.step != 0 {
		return a.ofStep[v.step]
	}
	return a.ofNumber[math.Float64bits(v.number)]
}

// release frees the registers that step k is the last to read.
func (a *allocator) release(k int32, o *operation) {
	for _, operand := range [...]Value{o.a, o.b, o.c} {
		if operand.step != 0 && a.lastReader[operand.step] == k {
			a.free = append(a.free, a.ofStep[operand.step])
			a.lastReader[operand.step] = -1
		}
	}
}

// take returns a register that is free, or if fresh is set one that has never been used.
func (a *allocator) take(fresh bool) (register int32) {
	if fresh || len(a.free) == 0 {
		a.registers++
		return int32(a.registers - 1)
	}
	register, a.free = a.free[len(a.free)-1], a.free[:len(a.free)-1]
	return register
}

// write adds step k to the program. The steps up to reach never run without it.
func (a *allocator) write(k int32, o *operation, reach int32) {
	a.release(k, o)
	if a.ofStep[k] != 0 { // it came with its companion
		return
	}
	a.ofStep[k] = a.take(o.op == load) // loads all come before the code
	if o.op == load {
		a.loads = append(a.loads, loading{a.ofStep[k], Variable{o.kind, o.index}})
		return
	}
	c := instruction{op: o.op, table: o.index, result: a.ofStep[k], a: a.register(o.a), b: a.register(o.b), c: a.register(o.c)}
	if o.op.companion() != load {
		c.c = a.take(false)
		companion := a.hyperbolics[call{o.op.companion(), o.a}]
		if k < companion && companion <= reach {
			a.ofStep[companion] = c.c
		} else {
			a.free = append(a.free, c.c)
		}
	}
	if o.op == Cosh || o.op == BoundedCosh {
		c.op, c.result, c.c = o.op.companion(), c.c, c.result
	}
	a.code = append(a.code, c)
}

// allocate writes the steps that the outputs need into p.
func (p *Program) allocate(steps []operation, outputs []Value, skips []span) {
	end := int32(len(steps) + 1)
	a := allocator{Program: p, lastReader: make([]int32, end), ofStep: make([]int32, end), ofNumber: map[uint64]int32{}, hyperbolics: map[call]int32{}}
	for _, v := range outputs {
		a.note(v, end)
	}
	for k := end - 1; k > 0; k-- {
		o := &steps[k-1]
		if a.lastReader[k] != 0 {
			a.note(o.a, k)
			a.note(o.b, k)
			a.note(o.c, k)
			if o.op.companion() != load {
				a.hyperbolics[call{o.op, o.a}] = k
			}
		}
	}
	p.registers = len(p.fixed)
	type opened struct {
		at   int
		last int32
	}
	var open []opened
	for k := int32(1); k < end; k++ {
		if a.lastReader[k] == 0 {
			continue
		}
		for ; len(skips) > 0 && skips[0].first == k; skips = skips[1:] {
			open = append(open, opened{len(p.code), skips[0].last})
			p.code = append(p.code, instruction{op: skip, holds: skips[0].holds, a: a.ofStep[skips[0].condition]})
		}
		reach := end
		if len(open) > 0 {
			reach = open[len(open)-1].last
		}
		a.write(k, &steps[k-1], reach)
		for ; len(open) > 0 && open[len(open)-1].last == k; open = open[:len(open)-1] {
			at := open[len(open)-1].at
			p.code[at].table = int32(len(p.code) - 1 - at)
		}
	}
	for _, v := range outputs {
		p.outputs = append(p.outputs, a.register(v))
	}
}
