package compiler

import "github.com/pinch-sim/pinch/internal/native"

// A program that is run often becomes machine code, which keeps its values in the processor's registers and gives the same bits.

// kernelFor returns the machine code for so many instances, or nil while they are to be interpreted.
func (p *Program) kernelFor(instances int) *native.Kernel {
	lanes := native.Lanes(instances)
	return p.machineCode[lanes/vectorSize].Get(1+instances/BlockSize, func() *native.Kernel { return p.translate(lanes) })
}

// The parts of a kernel's frame.
const (
	inputRows, outputRows, globalValues native.Array = 0, 1, 2
	ownColumns, hoistedColumns          native.Table = 0, 1
)

func runKernel(kernel *native.Kernel, data *Data, first, count int, in, out []float64) {
	var f native.Frame
	f.Arrays[inputRows], f.Arrays[outputRows], f.Arrays[globalValues] = in, out, data.Globals[:]
	f.Tables[ownColumns], f.Tables[hoistedColumns], f.Row = data.Columns, data.Hoisted, first
	kernel.Run(&f, count)
}

// translation follows a program's registers while their instructions become machine code.
type translation struct {
	*native.Builder
	fixed  []float64      // the numbers in the first registers
	values []native.Value // by register
	// truths has the comparisons behind the values that are 0 or 1.
	truths map[native.Value]native.Condition
	// divisors has what divide makes of a value, for the innermost skip and those around it.
	divisors []map[native.Value]native.Value
}

// translate returns nil if some instruction has no machine code.
func (p *Program) translate(lanes int) *native.Kernel {
	t := translation{
		Builder: native.NewBuilder(lanes), fixed: p.fixed, values: make([]native.Value, p.registers),
		truths: map[native.Value]native.Condition{}, divisors: []map[native.Value]native.Value{{}},
	}
	for r, number := range p.fixed {
		t.values[r] = t.Constant(number)
		t.divisors[0][t.values[r]] = t.Constant(divisor(number))
	}
	inputs := t.LoadRows(inputRows, p.inputs)
	for _, l := range p.loads {
		switch l.Kind {
		case Input:
			t.values[l.register] = inputs[l.Index]
		case Global:
			t.values[l.register] = t.Load(globalValues, int(l.Index))
		case hoisted:
			t.values[l.register] = t.Column(hoistedColumns, int(l.Index))
		default:
			t.values[l.register] = t.Column(ownColumns, int(l.Index))
		}
	}
	if !t.follow(p.code) {
		return nil
	}
	outputs := make([]native.Value, len(p.outputs))
	for k, r := range p.outputs {
		outputs[k] = t.values[r]
	}
	t.StoreRows(outputRows, outputs)
	return t.Compile()
}

func (t *translation) follow(code []instruction) (ok bool) {
	for ; len(code) > 0; code = code[1:] {
		c := &code[0]
		a, b, third := t.values[c.a], t.values[c.b], t.values[c.c]
		switch c.op {
		case skip:
			needed := t.isTrue(a)
			if !c.holds {
				needed = needed.Not()
			}
			t.If(needed)
			t.divisors = append(t.divisors, map[native.Value]native.Value{})
			if !t.follow(code[1:][:c.table]) {
				return false
			}
			t.divisors = t.divisors[:len(t.divisors)-1]
			t.End()
			code = code[c.table:]
		case Sinh, BoundedSinh:
			t.values[c.result], t.values[c.c] = t.hyperbolic(a, c.op.ceiling())
		case Pow:
			if int(c.b) >= len(t.fixed) || isFewFactors(t.fixed[c.b]) {
				return false
			}
			t.values[c.result] = t.power(a, t.fixed[c.b])
		default:
			t.values[c.result], ok = t.apply(c.op, a, b, third)
			if !ok {
				return false
			}
		}
	}
	return true
}

// apply follows Op.apply.
func (t *translation) apply(op Op, a, b, c native.Value) (result native.Value, ok bool) {
	zero := t.Constant(0)
	switch op {
	case Add:
		result = t.Add(a, b)
	case Sub:
		result = t.Sub(a, b)
	case Mul:
		result = t.Mul(a, b)
	case mulAdd:
		result = t.Add(c, t.Mul(a, b))
	case mulSub:
		result = t.Sub(c, t.Mul(a, b))
	case Div:
		result = t.Div(a, t.divisor(b))
	case Neg:
		result = t.Neg(a)
	case Abs:
		result = t.Abs(a)
	case Less:
		result = t.truth(less(a, b))
	case Equal:
		result = t.truth(related(a, native.Equal, b))
	case Select:
		result = t.Choose(t.isTrue(a), b, c)
	case Step:
		result = t.Choose(less(zero, a), t.Constant(1), t.Choose(related(zero, native.Equal, a), t.Constant(0.5), zero))
	case Min:
		result = t.Choose(related(b, native.Unordered, b), b, t.Min(b, a))
	case Max:
		result = t.Choose(related(b, native.Unordered, b), b, t.Max(b, a))
	case Sqrt:
		result = t.Sqrt(t.Choose(less(t.Constant(roundoffBelowZero), a), t.Max(zero, a), a))
	case Exp:
		result = t.exponential(a, greatestExponent)
	case BoundedExp:
		result = t.exponential(a, maxExponent)
	case Log:
		result = t.logarithm(a)
	case Tanh:
		result = t.hyperbolicTangent(a)
	}
	return result, result != 0
}

func related(x native.Value, r native.Relation, y native.Value) native.Condition {
	return native.Condition{X: x, Relation: r, Y: y}
}

func less(x, y native.Value) native.Condition { return related(x, native.Less, y) }

func (t *translation) truth(c native.Condition) native.Value {
	v := t.Choose(c, t.Constant(1), t.Constant(0))
	t.truths[v] = c
	return v
}

func (t *translation) isTrue(v native.Value) native.Condition {
	if c, ok := t.truths[v]; ok {
		return c
	}
	return related(v, native.Unequal, t.Constant(0))
}

// divisor is shared, since a quotient's slopes all divide by the same value.
func (t *translation) divisor(v native.Value) native.Value {
	for _, known := range t.divisors {
		if known[v] != 0 {
			return known[v]
		}
	}
	safe := t.Choose(less(t.Abs(v), t.Constant(leastDivisor)), t.Constant(tinyDivisor), v)
	t.divisors[len(t.divisors)-1][v] = safe
	return safe
}
