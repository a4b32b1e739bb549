package compiler

import "math"

// Data is what a program reads beside its rows of inputs.
type Data struct {
	Globals [MaxGlobals]float64
	// Columns[k] holds Column k of every instance.
	Columns [][]float64
	// Hoisted is the result of the program's Hoist.
	Hoisted [][]float64
}

// MaxGlobals is the number of variables of kind Global.
const MaxGlobals = 8

func (d *Data) column(v Variable) []float64 {
	if v.Kind == hoisted {
		return d.Hoisted[v.Index]
	}
	return d.Columns[v.Index]
}

// Scratch returns the length of the scratch slice that Run needs for up to so many instances.
func (p *Program) Scratch(instances int) int {
	if instances < fewInstances {
		return p.registers
	}
	return p.registers * lanesFor(instances)
}

// Run reads the input rows of the instances from number first on, and fills
// their output rows. Calls with separate scratch slices may run concurrently.
func (p *Program) Run(data *Data, first int, in, out, scratch []float64) {
	width := len(p.outputs)
	if width == 0 {
		return
	}
	count := 1
	if len(out) != width { // a lone instance would feel the division
		count = len(out) / width
	}
	kernel := p.kernelFor(count)
	if kernel != nil {
		runKernel(kernel, data, first, count, in, out)
		return
	}
	if count < fewInstances {
		copy(scratch, p.fixed)
		for i := range count {
			p.runOne(data, first+i, in[i*p.inputs:], out[i*width:], scratch)
		}
		return
	}
	b := blocks{scratch, lanesFor(count)}
	for r, number := range p.fixed {
		fill(b.at(int32(r)), number)
	}
	for i := 0; i < count; i += b.lanes {
		p.runBlock(data, first+i, min(b.lanes, count-i), in[i*p.inputs:], out[i*width:], b)
	}
}

func (p *Program) runOne(data *Data, instance int, in, out, r []float64) {
	for _, l := range p.loads {
		switch l.Kind {
		case Input:
			r[l.register] = in[l.Index]
		case Global:
			r[l.register] = data.Globals[l.Index]
		default:
			r[l.register] = data.column(l.Variable)[instance]
		}
	}
	for code := p.code; len(code) > 0; code = code[1:] {
		code = runCheap(code, r)
		if len(code) == 0 {
			break
		}
		switch c := &code[0]; {
		case c.op == Sinh || c.op == BoundedSinh:
			r[c.result], r[c.c] = hyperbolic(r[c.a], c.op.ceiling())
		case c.op != skip:
			r[c.result] = p.apply(c, r[c.a], r[c.b])
		case (r[c.a] != 0) != c.holds:
			code = code[c.table:]
		}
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
		if c.op == Mul {
			r[c.result] = a * b
			continue
		}
		switch c.op {
		case Add:
			a += b
		case Sub:
			a -= b
		case mulAdd:
			a = r[c.c] + float64(a*b)
		case mulSub:
			a = r[c.c] - float64(a*b)
		case Div:
			a = divide(a, b)
		case Neg:
			a = -a
		case Abs:
			a = math.Abs(a)
		case Less:
			a = truth(a < b)
		case Equal:
			a = truth(a == b)
		case Select:
			a = choose(a, b, r[c.c])
		case Step:
			a = step(a)
		case Min:
			a = smaller(a, b)
		case Max:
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
	if c.op < tableValue {
		return c.op.apply(a, b, 0)
	}
	return p.tables[c.table].at(c.op, a)
}
