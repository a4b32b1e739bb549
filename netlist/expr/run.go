package expr

import "math"

const (
	// blockSize is the number of instances that one instruction handles at a time.
	blockSize = 64
	// fewInstances is the count below which looping over a block does not pay.
	fewInstances = 4
)

type block = [blockSize]float64

// Scratch returns the length of the scratch slice that Run needs for up to so many instances.
func (p *Program) Scratch(instances int) int {
	if instances < fewInstances {
		return p.registers
	}
	return p.registers * blockSize
}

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
		code = runCheap(code, r)
		if len(code) == 0 {
			break
		}
		c := &code[0]
		r[c.result] = p.apply(c, r[c.a], r[c.b])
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
		case opMulAdd:
			a = r[c.c] + float64(a*b)
		case opMulSub:
			a = r[c.c] - float64(a*b)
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

// apply computes an instruction that is not cheap.
func (p *Program) apply(c *instruction, a, b float64) float64 {
	if c.op < opTable {
		return c.op.apply(a, b, 0)
	}
	y, slope := p.tables[c.table].at(a)
	if c.op == opSlope {
		return slope
	}
	return y
}

func (p *Program) runBlock(time float64, first, count int, in, out, scratch []float64) {
	register := func(r int32) *block { return blockAt(scratch, r) }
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
	p.execute(count, scratch)
	width := len(p.outputs)
	for k, r := range p.outputs {
		for i, result := range register(r)[:count] {
			out[i*width+k] = result
		}
	}
}

func blockAt(registers []float64, r int32) *block { return (*block)(registers[int(r)*blockSize:]) }

// execute runs the code over the first count instances of a block of registers.
func (p *Program) execute(count int, registers []float64) {
	registers = registers[:p.Scratch(blockSize)]
	for code := p.code; len(code) > 0; code = code[1:] {
		if code[0].op <= lastCheap {
			code = code[executeCheap(code, count, registers):]
			if len(code) == 0 {
				break
			}
		}
		c := &code[0]
		result, a, b := blockAt(registers, c.result)[:count], blockAt(registers, c.a), blockAt(registers, c.b)
		if c.op == opPow {
			for i := range result {
				result[i] = power(a[i], b[i])
			}
			continue
		}
		for i := range result {
			result[i] = p.apply(c, a[i], b[i])
		}
	}
}

// cheapInGo is the twin of the vector kernel, with the same results to the bit. It
// runs instructions up to the first that is not cheap, and returns how many.
func cheapInGo(code []instruction, count int, registers []float64) int {
	for k, c := range code {
		out, a, b, third := blockAt(registers, c.result)[:count], blockAt(registers, c.a), blockAt(registers, c.b), blockAt(registers, c.c)
		switch {
		case c.op == opAdd:
			for i := range out {
				out[i] = a[i] + b[i]
			}
		case c.op == opSub:
			for i := range out {
				out[i] = a[i] - b[i]
			}
		case c.op == opMul:
			for i := range out {
				out[i] = a[i] * b[i]
			}
		case c.op == opMulAdd:
			for i := range out {
				out[i] = third[i] + float64(a[i]*b[i])
			}
		case c.op == opMulSub:
			for i := range out {
				out[i] = third[i] - float64(a[i]*b[i])
			}
		case c.op <= lastCheap:
			for i := range out {
				out[i] = c.op.apply(a[i], b[i], third[i])
			}
		default:
			return k
		}
	}
	return len(code)
}

func fill(values []float64, number float64) {
	for i := range values {
		values[i] = number
	}
}
