package engine

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/vector"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/solver/internal/split"
)

// biased solves with the transpose of Newton's matrix at the operating point. It uses that matrix's
// factors if there are any, and iterates where Newton's method did, so it costs no more than one of its solves.
type biased struct {
	*Engine
	solveOnce func(b []float64, accuracy *split.Accuracy) error
	// subtract takes the transpose of the devices' terms times λ from a residual.
	subtract func(residual, lambda []float64)
}

// gains are the slopes of one output.
type gains struct {
	flows []float64 // by a flow that is added to each equation
	held  []float64 // by the value of each unknown that is held
}

func (e *Engine) newBiased() (*biased, error) {
	e.system.Observe(e.X)
	e.system.Evaluate(&e.at, false)
	e.assemble(e.X, &problem{})
	if err := e.linear.factor(); err != nil {
		return nil, e.failedMatrix(err)
	}
	terms := private.Of(e.system).Conductances(false)
	b := &biased{Engine: e, subtract: func(residual, lambda []float64) {
		for _, t := range terms {
			flow := t.Value * (lambda[t.Out.P] - lambda[t.Out.N])
			residual[t.In.P] -= flow
			residual[t.In.N] += flow
		}
	}}
	if e.linear.split == nil {
		b.solveOnce = func(x []float64, _ *split.Accuracy) error {
			e.linear.direct.SolveTransposed(x)
			return nil
		}
		return b, nil
	}
	pattern, values := transposed(e.system.Pattern(), e.linear.current)
	if slices.Equal(pattern.RowStart, e.linear.pattern.RowStart) && slices.Equal(pattern.Col, e.linear.pattern.Col) && vector.Same(values, e.linear.current) {
		b.solveOnce = e.linear.solve
		return b, nil
	}
	own := newLinearSolver(pattern, e.pool, e.counts)
	own.allowIteration(e.system.Kinds())
	copy(own.matrix, values)
	b.solveOnce = own.solve
	if err := own.factor(); err != nil {
		return nil, e.failedMatrix(err)
	}
	return b, nil
}

func (e *Engine) failedMatrix(err error) error {
	e.blameMatrix(err)
	return e.failed()
}

func transposed(p mna.Pattern, values []float64) (mna.Pattern, []float64) {
	t := mna.Pattern{RowStart: make([]int32, len(p.RowStart)), Col: make([]int32, len(p.Col))}
	for _, col := range p.Col {
		t.RowStart[col+1]++
	}
	for i := 1; i < len(t.RowStart); i++ {
		t.RowStart[i] += t.RowStart[i-1]
	}
	next, turned := slices.Clone(t.RowStart), make([]float64, len(p.Col))
	for row := range len(p.RowStart) - 1 {
		for slot := p.RowStart[row]; slot < p.RowStart[row+1]; slot++ {
			place := &next[p.Col[slot]]
			t.Col[*place], turned[*place] = int32(row), values[slot]
			*place++
		}
	}
	return t, turned
}

const (
	// A slope is the product of a difference of the solution and one of the adjoint, which across a wire
	// is a tiny part of it. So the adjoint is refined, as Newton's method refines the solution, until it moves by less than this part.
	adjointError = 1e-11
	// refinements is the most solves for one adjoint, and refinementError what an iteration may leave in each.
	refinements, refinementError = 5, 1e-7
)

// gainsOf returns those of the output objectiveᵀ·x.
func (b *biased) gainsOf(objective []float64) (gains, error) {
	n := len(objective)
	lambda, update := make([]float64, n), make([]float64, n)
	g := gains{flows: make([]float64, n), held: make([]float64, n)}
	accuracy := split.Accuracy{Scale: lambda, Floor: slices.Repeat([]float64{1}, n), Part: refinementError}
	for range refinements {
		for i := range update {
			update[i] = objective[i] - g.held[i]
		}
		b.subtract(update, g.flows)
		update[mna.Ground] = 0
		if err := b.solveOnce(update, &accuracy); err != nil {
			return g, b.failedMatrix(err)
		}
		var size, moved float64 // at the nodes, whose adjoints have one unit
		for i, kind := range b.system.Kinds() {
			lambda[i] += update[i]
			if kind == mna.Voltage {
				size, moved = max(size, math.Abs(lambda[i])), max(moved, math.Abs(update[i]))
			}
		}
		b.separate(g, lambda)
		accuracy.Negligible = adjointError * size / 10
		if moved <= adjointError*size {
			break
		}
	}
	for i := range g.flows {
		g.flows[i] = -g.flows[i]
	}
	return g, b.ctx.Err()
}

// separate parts λ into what weighs the devices' terms, and what weighs the clamps.
func (b *biased) separate(g gains, lambda []float64) {
	copy(g.flows, lambda)
	for _, h := range b.clamps {
		switch {
		case b.system.IsImposed(h.index):
		case h.soft:
			g.held[h.index] = softClampConductance * lambda[h.index]
		default:
			g.held[h.index], g.flows[h.index] = lambda[h.index], 0
		}
	}
}
