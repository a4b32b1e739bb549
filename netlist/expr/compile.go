package expr

import (
	"fmt"
	"slices"
)

// Program computes expressions, and their derivatives, for many instances that
// differ in their inputs and constants. It is never changed after Compile.
//
// Each instance has a row of inputs and a row of outputs. The outputs are, for
// each expression k in turn, its value and then its derivative with respect to
// each of the inputs Reads[k].
type Program struct {
	Reads [][]int

	inputs    int
	fixed     []float64 // numbers, held in the first registers
	loads     []load
	code      []instruction
	outputs   []int32 // a register each
	registers int
	tables    []table
}

// load fills a register before the code runs: with an instance's constant if
// column is set, else with an input, or with the time if input is timeInput.
type load struct {
	register int32
	input    int
	column   []float64
}

const timeInput = -1

type instruction struct {
	op              opcode
	table           int32
	result, a, b, c int32
}

// Compile translates trees whose leaves are numbers, the name "time", inputs
// numbered below inputs, and constants. constants[k] holds constant k of every
// instance, and is kept; one that all instances share is folded into the code.
func Compile(trees []*Node, inputs int, constants [][]float64, dialect Dialect) (*Program, error) {
	c := newCompiler(inputs, constants, dialect)
	results, err := c.lowerAll(trees)
	if err != nil {
		return nil, err
	}
	p := &Program{inputs: inputs, Reads: make([][]int, len(trees))}
	rows := make([][]value, len(trees))
	needed := c.ancestors(results...)
	for input := range inputs {
		slopes := c.derivatives(needed, c.variable(input))
		for k, result := range results {
			slope := slopes[result.step]
			if !slope.is(0) {
				p.Reads[k], rows[k] = append(p.Reads[k], input), append(rows[k], slope)
			}
		}
	}
	var outputs []value
	for k, result := range results {
		outputs = append(append(outputs, result), rows[k]...)
	}
	c.allocate(p, outputs)
	return p, nil
}

type compiler struct {
	graph
	inputs    int
	constants [][]float64
	lowered   map[*Node]value // of calls, if the trees share so much that walking each in full would not end
}

func newCompiler(inputs int, constants [][]float64, dialect Dialect) *compiler {
	return &compiler{graph: graph{dialect: dialect, seen: map[operation]value{}}, inputs: inputs, constants: constants}
}

// variable is the time, an input or, from number c.inputs on, a constant.
func (c *compiler) variable(number int) value {
	return c.record(operation{op: opLoad, index: int32(number)})
}

func (c *compiler) lower(n *Node) (value, error) {
	switch {
	case n.Kind == Number:
		return known(n.Value), nil
	case n.Kind == Input:
		return c.variable(n.Index), nil
	case n.Kind == Name && n.Name == "time":
		return c.variable(timeInput), nil
	case n.Kind == Constant:
		column := c.constants[n.Index]
		if slices.Min(column) == slices.Max(column) {
			return known(column[0]), nil
		}
		return c.variable(c.inputs + n.Index), nil
	case n.Kind == Call:
		result, found := c.lowered[n]
		if found {
			return result, nil
		}
		result, err := c.lowerCall(n)
		if c.lowered != nil {
			c.lowered[n] = result
		}
		return result, err
	}
	return zero, fmt.Errorf("%s is not defined here", n)
}

func (c *compiler) lowerCall(n *Node) (value, error) {
	args, err := c.lowerAll(n.Args)
	switch {
	case err != nil:
		return zero, err
	case n.Name == slopeName && len(args) == 2:
		return c.derivatives(c.ancestors(args[0]), args[1])[args[0].step], nil
	}
	return c.call(n.Name, args)
}

func (c *compiler) lowerAll(trees []*Node) (results []value, err error) {
	results = make([]value, len(trees))
	for k, tree := range trees {
		if results[k], err = c.lower(tree); err != nil {
			return nil, err
		}
	}
	return results, nil
}

// fuse joins each sum with a product that nothing else reads, which saves a pass over the block.
func (c *compiler) fuse(outputs []value) {
	readers := make([]int, len(c.steps)+1)
	for _, v := range outputs {
		readers[v.step]++
	}
	for k, needed := range c.ancestors(outputs...)[1:] {
		o := &c.steps[k]
		if needed {
			readers[o.a.step]++
			readers[o.b.step]++
			readers[o.c.step]++
		}
	}
	isLoneProduct := func(v value) bool { return v.step != 0 && readers[v.step] == 1 && c.steps[v.step-1].op == opMul }
	for k, o := range c.steps {
		if o.op == opAdd && !isLoneProduct(o.b) {
			o.a, o.b = o.b, o.a
		}
		if (o.op == opAdd || o.op == opSub) && isLoneProduct(o.b) {
			product := c.steps[o.b.step-1]
			c.steps[k] = operation{op: o.op - opAdd + opMulAdd, a: product.a, b: product.b, c: o.a}
		}
	}
}

// allocate writes the steps that the outputs need into p. A register is reused
// after its last reader, which keeps a block's registers in the first-level cache.
func (c *compiler) allocate(p *Program, outputs []value) {
	c.fuse(outputs)
	lastReader := make([]int, len(c.steps)+1) // by value.step; 0 if unused
	registerOfNumber := map[float64]int32{}
	note := func(v value, reader int) {
		if v.step != 0 {
			lastReader[v.step] = max(lastReader[v.step], reader)
		} else if _, ok := registerOfNumber[v.number]; !ok {
			registerOfNumber[v.number] = int32(len(p.fixed))
			p.fixed = append(p.fixed, v.number)
		}
	}
	for _, v := range outputs {
		note(v, len(c.steps)+1)
	}
	for k := len(c.steps); k > 0; k-- {
		o := c.steps[k-1]
		if lastReader[k] != 0 {
			note(o.a, k)
			note(o.b, k)
			note(o.c, k)
		}
	}

	registerOfStep := make([]int32, len(c.steps)+1)
	register := func(v value) int32 {
		if v.step != 0 {
			return registerOfStep[v.step]
		}
		if r, ok := registerOfNumber[v.number]; ok {
			return r
		}
		return int32(slices.IndexFunc(p.fixed, func(x float64) bool { return x != x })) // NaN is no map key
	}
	p.registers = len(p.fixed)
	var free []int32
	for index, o := range c.steps {
		k := index + 1
		if lastReader[k] == 0 {
			continue
		}
		for _, operand := range [...]value{o.a, o.b, o.c} {
			if operand.step != 0 && lastReader[operand.step] == k {
				free = append(free, registerOfStep[operand.step])
				lastReader[operand.step] = -1
			}
		}
		if len(free) == 0 || o.op == opLoad { // loads all come before the code
			free = append(free, int32(p.registers))
			p.registers++
		}
		registerOfStep[k], free = free[len(free)-1], free[:len(free)-1]
		switch {
		case o.op != opLoad:
			p.code = append(p.code, instruction{o.op, o.index, registerOfStep[k], register(o.a), register(o.b), register(o.c)})
		case int(o.index) >= c.inputs:
			p.loads = append(p.loads, load{register: registerOfStep[k], column: c.constants[int(o.index)-c.inputs]})
		default:
			p.loads = append(p.loads, load{register: registerOfStep[k], input: int(o.index)})
		}
	}
	for _, v := range outputs {
		p.outputs = append(p.outputs, register(v))
	}
	p.tables = c.tables
}
