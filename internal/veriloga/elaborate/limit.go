package elaborate

import (
	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

// Limiting moves the point at which the whole instance is linearised, and so never changes a solution.

// limit is the value that a probe should take in the next iteration.
type limit struct{ probe, value Value }

func (l *lowerer) limexp(exponent Value) Value {
	if l.Traits(exponent)&ofInput != 0 {
		l.exponents = append(l.exponents, l.Choose(l.active(), exponent, zero))
	}
	return l.Unary(compiler.BoundedExp, exponent)
}

func (l *lowerer) limit(e *veriloga.Expr) Value {
	probe, how := l.real(e.Args[0]), argument(e, 1)
	if how == nil || e.Args[0].Kind != veriloga.Potential {
		return probe
	}
	old := l.placeholder(placeholder{kind: previousOf, value: probe}, ofInput)
	limited, f := probe, how.Symbol
	if how.Kind == veriloga.StringLiteral {
		f = l.scope.module.Function(how.Name)
	}
	switch {
	case f != nil && f.Kind == veriloga.Function:
		limited = l.ownLimit(e, f, probe, old)
	case how.Name == "pnjlim" && len(e.Args) >= 4:
		thermal := l.optional(e, 2, one)
		limited = l.Mul(thermal, compress(&l.Graph, l.Div(probe, thermal), l.Div(old, thermal), zero))
		limited = l.Choose(l.And(l.Less(l.optional(e, 3, zero), probe), l.Less(l.Add(old, l.Add(thermal, thermal)), probe)), limited, probe)
	case how.Name == "fetlim", how.Name == "limvds":
		// Each iteration may take it twice as far from the threshold, and two volts more.
		reach := l.Mul(compiler.Known(2), l.Add(one, l.Abs(l.Sub(old, l.optional(e, 2, zero)))))
		limited = l.Clamp(probe, l.Sub(old, reach), l.Add(old, reach))
	}
	l.limits = append(l.limits, limit{probe, l.Choose(l.active(), limited, probe)})
	return probe
}

func (l *lowerer) ownLimit(e *veriloga.Expr, f *veriloga.Symbol, probe, old Value) Value {
	if len(f.Arguments) != len(e.Args) {
		e.Pos.Fail("%s() takes %d arguments, but $limit gives it %d", f.Name, len(f.Arguments), len(e.Args))
	}
	inputs := [][]operand{{realOf(probe)}, {realOf(old)}}
	for k := 2; k < len(e.Args); k++ {
		inputs = append(inputs, []operand{realOf(l.optional(e, k, zero))})
	}
	return l.inline(e.Pos, f, inputs).Value
}

// compress returns the exponent at which e^x is what its tangent promised, from old or from floor if that is higher.
func compress(g *compiler.Graph, x, old, floor Value) Value {
	base := g.Binary(compiler.Max, old, floor)
	return g.Choose(g.Less(base, x), g.Add(base, g.Unary(compiler.Log, g.Add(one, g.Sub(x, base)))), x)
}

// An exponent of limexp is free up to the knee, near where a junction starts to conduct, and to rise by freeRise.
const knee, freeRise = 20, 2

// previous returns a value of the second graph as it was at the last iteration.
// Until the number of inputs is settled, an input's previous value is a placeholder.
func (a *assembler) previous(v Value) Value {
	if a.toPrevious == nil {
		a.toPrevious = a.Graph.CopyTo(a.Graph, func(v compiler.Variable) (Value, bool) {
			return a.Graph.Load(compiler.Placeholder, int(v.Index), ofInput), v.Kind == compiler.Input
		})
	}
	return a.toPrevious.Copy(v)
}

// limitedInputs returns the inputs that are limited, by their numbers.
func (a *assembler) limitedInputs() map[int32]Value {
	g, limited := a.Graph, map[int32]Value{}
	for _, limit := range a.l.limits {
		input, value := a.copy(limit.probe), a.copy(limit.value)
		op, x, _, _ := g.Parts(input)
		if op == compiler.Neg {
			input, value = x, g.Neg(value)
		}
		if v, ok := g.Variable(input); ok && value != input {
			if earlier, found := limited[v.Index]; found {
				value = g.Choose(g.Equal(value, input), earlier, value)
			}
			limited[v.Index] = value
		}
	}
	parts := map[int32]Value{} // of its step that an input may take
	for _, exponent := range a.l.exponents {
		x := a.copy(exponent)
		old := a.previous(x)
		isSteep := g.Less(g.Add(g.Binary(compiler.Max, old, compiler.Known(knee)), compiler.Known(freeRise)), x)
		part := g.Choose(isSteep, g.Div(g.Sub(compress(g, x, old, compiler.Known(knee)), old), g.Sub(x, old)), one)
		for _, v := range g.Variables(x) {
			if earlier, found := parts[v.Index]; found && v.Kind == compiler.Input {
				parts[v.Index] = g.Binary(compiler.Min, earlier, part)
			} else if v.Kind == compiler.Input {
				parts[v.Index] = part
			}
		}
	}
	for k := range int32(len(a.Inputs)) {
		_, isLimited := limited[k]
		if part, found := parts[k]; found && !isLimited {
			now := a.input(int(k))
			old := a.previous(now)
			limited[k] = g.Choose(g.Less(part, one), g.Add(old, g.Mul(part, g.Sub(now, old))), now)
		}
	}
	return limited
}

// settleLimits sets Limited, once no more inputs will come.
func (a *assembler) settleLimits(limited map[int32]Value) {
	if len(limited) == 0 {
		return
	}
	settled := a.Graph.CopyTo(a.Graph, func(v compiler.Variable) (Value, bool) {
		if v.Kind != compiler.Placeholder {
			return zero, false
		}
		return a.Graph.Load(compiler.Input, len(a.Inputs)+int(v.Index), ofInput), true
	})
	for k := range a.Inputs {
		v, found := limited[int32(k)]
		if !found {
			v = a.input(k)
		}
		a.Limited = append(a.Limited, settled.Copy(v))
	}
}
