package engine

import (
	"math"

	"github.com/pinch-sim/pinch/internal/transfer"
	"github.com/pinch-sim/pinch/mna"
)

// transferError is the part of the largest unknown of its kind by which a solution without Newton's refinement may be off.
const transferError = 1e-8

// ForbidIteration leaves every matrix to the direct solver. It must come before the first solution.
func (e *Engine) ForbidIteration() { e.linear.voltages = nil }

// Transfer returns a linear circuit as a function of some of its sources, which must all be 1 at the operating point.
// It returns nil if there are no factors, or if that function misses the operating point: because another
// source is not zero, or because the factors round away a small conductance beside a large one.
func (e *Engine) Transfer(inputs []transfer.Input) *transfer.Circuit {
	if !e.linear.directValid || !e.system.IsLinear() || len(e.guards) > 0 {
		return nil
	}
	c := &transfer.Circuit{Entries: e.linear.direct.Stats().Entries, Inputs: inputs, Runner: e.pool}
	c.Solve, c.Equation, c.Unknown = e.linear.direct.Many()
	x := make([]float64, len(e.X))
	for _, in := range inputs {
		x[in.Flow.P] -= in.Factor
		x[in.Flow.N] += in.Factor
	}
	x[mna.Ground] = 0
	e.linear.direct.Solve(x)
	var largest, missed [math.MaxUint8 + 1]float64
	for i, kind := range e.system.Kinds() {
		largest[kind] = max(largest[kind], math.Abs(e.X[i]))
		missed[kind] = max(missed[kind], math.Abs(x[i]-e.X[i]))
	}
	for kind := range missed {
		if !(missed[kind] <= transferError*largest[kind]) {
			return nil
		}
	}
	return c
}
