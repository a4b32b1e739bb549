package mna

import "github.com/pinch-sim/pinch/internal/native"

// extrapolate moves outputs along their derivatives from the inputs at which they stand to the observed ones.
func (s *System) extrapolate(g *Group, first, count int, standing []float64, chargesOnly bool) {
	from, to := g.span(first, count)
	observed, evaluated, n := s.observed[from:to], standing[from:to], len(g.shape.Inputs)
	outputs, offset := s.allOutputs(), int32(g.firstOut+first*g.width)
	code := g.extrapolation(count, chargesOnly)
	if code != nil {
		var f native.Frame
		f.Arrays[observedArray], f.Arrays[evaluatedArray], f.Arrays[outputArray] = observed, evaluated, s.outputs[offset:]
		code.Run(&f, count)
		return
	}
	evaluated = evaluated[:len(observed)]
	for t := range g.shape.Terms {
		term := &g.shape.Terms[t]
		if term.Charge || !chargesOnly {
			for k, read := range term.Reads {
				for in, out := uint(read), offset; in < uint(len(observed)); in, out = in+uint(n), out+int32(g.width) {
					*outputs.at(out) += *outputs.at(out + int32(1+k)) * (observed[in] - evaluated[in])
				}
			}
		}
		offset += int32(1 + len(term.Reads))
	}
}

// extrapolation returns the machine code that does so for one instance after the other, or nil.
func (g *Group) extrapolation(count int, chargesOnly bool) *native.Kernel {
	const instancesPerPass = 64
	code := &g.ofAllTerms
	if chargesOnly {
		code = &g.ofCharges
	}
	return code.Get(1+count/instancesPerPass, func() *native.Kernel {
		b := native.NewBuilder(1)
		b.SetRows(observedArray, len(g.shape.Inputs))
		b.SetRows(evaluatedArray, len(g.shape.Inputs))
		b.SetRows(outputArray, g.width)
		g.unrollExtrapolation(b, 0, 0, chargesOnly, make([]native.Value, g.width))
		return b.Compile()
	})
}

// unrollExtrapolation writes the code for the instance whose rows start at in and out. It notes the new values in outputs.
func (g *Group) unrollExtrapolation(b *native.Builder, in, out int, chargesOnly bool, outputs []native.Value) {
	moves := make([]native.Value, len(g.shape.Inputs))
	for _, term := range g.shape.Terms {
		if term.Charge || !chargesOnly {
			outputs[out] = b.Load(outputArray, out)
			for k, read := range term.Reads {
				if moves[read] == 0 {
					moves[read] = b.Sub(b.Load(observedArray, in+read), b.Load(evaluatedArray, in+read))
				}
				outputs[out] = b.Add(outputs[out], b.Mul(moves[read], b.Load(outputArray, out+1+k)))
			}
			b.Store(outputArray, out, outputs[out])
		}
		out += 1 + len(term.Reads)
	}
}
