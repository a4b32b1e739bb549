package expr

import "math"

const (
	// blockSize is the number of instances that one instruction handles at a time.
	blockSize = 64
	// fewInstances is the count below which looping over a block does not pay.
	fewInstances = 4
)

type block = [blockSize]float64

// Scratch returns the length of the scratch slice that Run needs.
func (p *Program) Scratch() int { return p.registers * blockSize }

// Run reads the input rows of the instances from number first on, and fills
// their output rows. Calls with separate scratch slices may run concurrently.
func (p *Program) Run(time float64, first int, in, out, scratch []float64) {
	width := len(p.outputs)
	count := len(out) / width
	if count < fewInstances {
		copy(scratch, p.fixed)
		for i := range count {
			p.runOne(time, first+i, in[i*p.inputs:], out[i*width:], scratch)
		}
		return
	}
	for r, number := range p.fixed {
		fill(scratch[r*blockSize:][:blockSize], number)
	}
	for i := 0; i < count; i += blockSize {
		p.runBlock(time, first+i, min(blockSize, count-i), in[i*p.inputs:], out[i*width:], scratch)
	}
}

func (p *Program) runOne(time float64, instance int, in, out, r []float64) {
	for k := range p.loads {
		switch l := &p.loads[k]; {
		case l.column != nil:
			r[l.register] = l.column[instance]
		case l.input == timeInput:
			r[l.register] = time
		default:
			r[l.register] = in[l.input]
		}
	}
	for code := p.code; len(code) > 0; code = code[1:] {
		if code = runCheap(code, r); len(code) == 0 {
			break
		}
		c := &code[0]
		r[c.result] = p.apply(c, r[c.a], r[c.b], r[c.c])
	}
	for k, register := range p.outputs {
		out[k] = r[register]
	}
}

// runCheap runs instructions up to the first that needs a call, and returns the
// rest. With no call in it, the loop keeps its variables in registers.
func runCheap(code []instruction, r []float64) []instruction {
	for k := range code {
		c := &code[k]
		a, b := r[c.a], r[c.b]
		if c.op == opMul {
			r[c.result] = a * b
			continue
		}
		switch c.op {
		case opAdd:
			a += b
		case opSub:
			a -= b
		case opDiv:
			a = divide(a, b)
		case opNeg:
			a = -a
		case opAbs:
			a = math.Abs(a)
		case opLess:
			a = truth(a < b)
		case opEqual:
			a = truth(a == b)
		case opSelect:
			a = choose(a, b, r[c.c])
		case opStep:
			a = step(a)
		case opMin:
			a = smaller(a, b)
		case opMax:
			a = larger(a, b)
		default:
			return code[k:]
		}
		r[c.result] = a
	}
	return nil
}

func (p *Program) apply(c *instruction, a, b, third float64) float64 {
	if c.op < opTable {
		return c.op.apply(a, b, third)
	}
	y, slope := p.tables[c.table].at(a)
	if c.op == opSlope {
		return slope
	}
	return y
}

func (p *Program) runBlock(time float64, first, count int, in, out, scratch []float64) {
	register := func(r int32) *block { return (*block)(scratch[int(r)*blockSize:]) }
	for _, l := range p.loads {
		switch r := register(l.register)[:count]; {
		case l.column != nil:
			copy(r, l.column[first:])
		case l.input == timeInput:
			fill(r, time)
		default:
			for i := range r {
				r[i] = in[i*p.inputs+l.input]
			}
		}
	}
	for k := range p.code {
		c := &p.code[k]
		p.execute(c, count, register(c.result), register(c.a), register(c.b), register(c.c))
	}
	width := len(p.outputs)
	for k, r := range p.outputs {
		for i, result := range register(r)[:count] {
			out[i*width+k] = result
		}
	}
}

// execute runs one instruction over the first count instances of a block.
func (p *Program) execute(c *instruction, count int, result, a, b, third *block) {
	if c.op <= lastCheap {
		executeCheap(c.op, count, result, a, b, third)
		return
	}
	for i := range result[:count] {
		result[i] = p.apply(c, a[i], b[i], third[i])
	}
}

// cheapInGo is the twin of the vector kernel, with the same results to the bit.
func cheapInGo(op opcode, count int, result, a, b, third *block) {
	switch out := result[:count]; op {
	case opAdd:
		for i := range out {
			out[i] = a[i] + b[i]
		}
	case opSub:
		for i := range out {
			out[i] = a[i] - b[i]
		}
	case opMul:
		for i := range out {
			out[i] = a[i] * b[i]
		}
	default:
		for i := range out {
			out[i] = op.apply(a[i], b[i], third[i])
		}
	}
}

func fill(values []float64, number float64) {
	for i := range values {
		values[i] = number
	}
}
