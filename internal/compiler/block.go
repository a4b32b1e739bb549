package compiler

const (
	// BlockSize is the most instances that one instruction handles at a time.
	BlockSize = 64
	// fewInstances is the count below which looping over a block does not pay.
	fewInstances = 3
	// vectorSize is the number of instances that the vector kernel takes at once.
	vectorSize = 4
)

// lanesFor returns the length of the blocks for so many instances. Short blocks keep a large program in the cache.
func lanesFor(instances int) int {
	return min((instances+vectorSize-1)/vectorSize*vectorSize, BlockSize)
}

// blocks are registers that hold a value for each of so many lanes.
type blocks struct {
	values []float64
	lanes  int
}

func (b blocks) at(register int32) []float64 { return b.values[int(register)*b.lanes:][:b.lanes] }

func (p *Program) runBlock(data *Data, first, count int, in, out []float64, b blocks) {
	for _, l := range p.loads {
		switch r := b.at(l.register)[:count]; l.Kind {
		case Input:
			for i := range r {
				r[i] = in[i*p.inputs+int(l.Index)]
			}
		case Global:
			fill(r, data.Globals[l.Index])
		default:
			copy(r, data.column(l.Variable)[first:])
		}
	}
	p.execute(count, b)
	width := len(p.outputs)
	for k, r := range p.outputs {
		for i, result := range b.at(r)[:count] {
			out[i*width+k] = result
		}
	}
}

// execute runs the code over the first count lanes.
func (p *Program) execute(count int, registers blocks) {
	values := registers.values[:p.registers*registers.lanes] // the kernel checks no bounds
	for code := p.code; len(code) > 0; code = code[1:] {
		if code[0].op <= lastCheap {
			code = code[executeCheap(code, count, registers.lanes, values):]
			if len(code) == 0 {
				break
			}
		}
		c := &code[0]
		result, a, b := registers.at(c.result)[:count], registers.at(c.a)[:count], registers.at(c.b)[:count]
		switch c.op {
		case skip:
			if !anyIs(c.holds, a) {
				code = code[c.table:]
			}
		case Sqrt, Exp, BoundedExp, Log, Tanh:
			executeElementary(c.op, result, a)
		case Sinh, BoundedSinh:
			executeHyperbolic(result, registers.at(c.c)[:count], a, c.op.ceiling())
		case Pow:
			for i := range result {
				result[i] = power(a[i], b[i])
			}
		default:
			for i := range result {
				result[i] = p.apply(c, a[i], b[i])
			}
		}
	}
}

func anyIs(holds bool, conditions []float64) bool {
	for _, condition := range conditions {
		if (condition != 0) == holds {
			return true
		}
	}
	return false
}

// cheapInGo is the twin of the vector kernel, with the same results to the bit. It
// runs instructions up to the first that is not cheap, and returns how many.
func cheapInGo(code []instruction, count, lanes int, registers []float64) int {
	for k, c := range code {
		if c.op > lastCheap {
			return k
		}
		block := func(r int32) []float64 { return registers[int(r)*lanes:][:count] }
		out, a, b, third := block(c.result), block(c.a), block(c.b), block(c.c)
		switch c.op {
		case Add:
			for i := range out {
				out[i] = a[i] + b[i]
			}
		case Sub:
			for i := range out {
				out[i] = a[i] - b[i]
			}
		case Mul:
			for i := range out {
				out[i] = a[i] * b[i]
			}
		case mulAdd:
			for i := range out {
				out[i] = third[i] + float64(a[i]*b[i])
			}
		case mulSub:
			for i := range out {
				out[i] = third[i] - float64(a[i]*b[i])
			}
		default:
			for i := range out {
				out[i] = c.op.apply(a[i], b[i], third[i])
			}
		}
	}
	return len(code)
}

func fill(values []float64, number float64) {
	for i := range values {
		values[i] = number
	}
}
