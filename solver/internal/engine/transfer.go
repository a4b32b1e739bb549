package engine

import (
	"math"

	"github.com/pinch-sim/pinch/internal/multi"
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
// The branches are pairs of nodes whose conductances will vary.
func (e *Engine) Transfer(inputs []transfer.Input, branches []mna.Pair) *transfer.Circuit {
	if !e.linear.directValid || !e.system.IsLinear() || len(e.guards) > 0 {
		return nil
	}
	var sources []multi.Source
	add := func(input int, flow mna.Pair, factor float64) {
		for _, s := range [...]multi.Source{{Input: int32(input), Row: flow.P, Weight: -factor}, {Input: int32(input), Row: flow.N, Weight: factor}} {
			if s.Row != mna.Ground {
				sources = append(sources, s)
			}
		}
	}
	for k, in := range inputs {
		add(k, in.Flow, in.Factor)
	}
	x := make([]float64, len(e.X))
	for _, s := range sources {
		x[s.Row] += s.Weight
	}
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
	for k, branch := range branches {
		add(len(inputs)+k, branch, 1)
	}
	many := e.linear.direct.Many(sources)
	return &transfer.Circuit{Solve: many.Solve, Entries: e.linear.direct.Stats().Entries, Unknown: many.Position, Inputs: len(inputs), Branches: branches, Runner: e.pool}
}
