package engine

import (
	"errors"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/vector"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/solver/internal/lu"
	"github.com/pinch-sim/pinch/solver/internal/split"
)

// problem is one nonlinear system:
//
//	F(x) + rate·Q(x) + history + damping·(x − anchor) = 0
//
// with the equations of held unknowns replaced by their values.
type problem struct {
	rate         float64
	history      []float64 // or nil
	damping      float64
	dampBranches bool
	iterations   int // the most to try
	// polish is how many more iterations to spend, once within tolerance, on
	// making the update negligible.
	polish int
	// predicted is set if the guess continues the solutions just before it.
	predicted bool
	// corrects is set if that is an operating point's, which lies where Newton's method converges quadratically.
	corrects bool
	// wary is set if the equations have jumps, past which no iteration can be foretold.
	wary bool
	// firstResidual receives the residual at the guess, unless it is nil.
	firstResidual []float64
}

// clamp fixes an unknown at an operating point.
type clamp struct {
	index mna.Index
	value float64
	// soft ties a node through a large conductance, where a branch needs its equation.
	soft bool
}

const softClampConductance = 1e10

// newton solves p from the guess in x. The Jacobian is exact, so the solution
// is as good as the devices' linearisation over the last update: after a good
// prediction one iteration is enough. On failure, e.failure tells why.
func (e *Engine) newton(x []float64, p *problem) bool {
	e.lap(nil)
	e.system.Observe(x)
	e.leapt = false
	// An iterative solve need not be much better than Newton's own last update.
	e.accuracy = split.Accuracy{Scale: x, Floor: e.updateFloor, Relative: e.options.RelTol, Part: 1e-2, Negligible: 1e-3}
	if p.polish > 0 {
		e.accuracy.Part, e.accuracy.Negligible = 1e-9, negligible/10
		e.linear.distrust()
	}
	if p.corrects { // the last update is within its tolerance
		e.accuracy.Part = negligible
	}
	polish, lastDrift := p.polish, 0.0
	isStep, mayRevise := p.polish == 0 && e.at.Step > 0, false
	for iteration := range p.iterations {
		if iteration >= 2 && e.ctx.Err() != nil {
			return false
		}
		var revised, limited bool
		if mayRevise {
			revised, limited = e.solveRevised(p)
		}
		if !revised {
			limited = e.linearize(x, p, isStep && (p.predicted || iteration > 0))
			if iteration == 0 {
				copy(p.firstResidual, e.residual)
			}
			if !e.solveLinear() && !e.solveWithoutOverflow(x, p) {
				return false
			}
		}
		update := progress(e.team.Subtract(x, e.residual, e.updateFloor, &e.bounds))
		e.leapt = e.leapt || update&leapt != 0
		if update&wild != 0 && slices.ContainsFunc(x, isNotFinite) {
			return e.blameOverflow(mna.Index(slices.IndexFunc(x, isNotFinite)))
		}
		e.system.Observe(x)
		drift := private.Of(e.system).Drift(e.options.RelTol, e.inputFloor)
		if iteration == 1 {
			e.curvature.measure(lastDrift, drift)
		}
		switch {
		case e.keptOff && update&beyondTolerance == 0 && iteration > 0:
			return true
		case limited, update&wild != 0 && !e.system.IsLinear():
		case p.polish == 0:
			if drift <= 1 || !p.wary && e.leavesLittle(drift, lastDrift, iteration == 0 && p.predicted) {
				return true
			}
		case update&beyondTolerance == 0 && drift <= 1:
			excess, _ := e.largestUpdate(x)
			if p.corrects && drift < lastDrift { // the next update would shrink by more than the last has
				excess *= drift / lastDrift
			}
			if polish == 0 || excess < negligible && iteration > 0 {
				return true
			}
			polish--
		}
		lastDrift = drift
		// What a revision rounds away shows in its update, and only whole equations repair it.
		mayRevise = isStep && !limited && update&wild == 0 && e.linear.split != nil && (!revised || e.movedLittle(drift))
	}
	return e.blameSlowest(x)
}

// solveLinear turns the residual into Newton's update.
func (e *Engine) solveLinear() bool {
	e.lap(&e.counts.Load)
	err := e.linear.factor()
	e.lap(&e.counts.Factor)
	if err == nil {
		err = e.linear.solve(e.residual, &e.accuracy)
	}
	e.lap(&e.counts.Resolve)
	return err == nil || e.blameMatrix(err)
}

// linearize assembles the residual and the matrix at x. Devices at rest may be bypassed if nothing but x and the time has changed.
func (e *Engine) linearize(x []float64, p *problem, mayBypass bool) (limited bool) {
	e.counts.Iterations++
	span := 0.0
	if mayBypass {
		span = e.options.RelTol * bypassVoltage
	}
	limited = private.Of(e.system).EvaluateMoved(&e.at, span)
	e.at.Cold = false
	e.assemble(x, p)
	return limited
}

// solveRevised follows an iterative solve. If its update has unsettled only a few devices, it finds the next from those alone.
func (e *Engine) solveRevised(p *problem) (solved, limited bool) {
	system := private.Of(e.system)
	if !system.FindUnsettled(e.options.RelTol, e.inputFloor) {
		return false, false
	}
	e.counts.Iterations++
	e.linear.reopen(e.residual)
	limited = system.Revise(&e.at, p.rate, e.residual, e.linear.matrix)
	return e.solveLinear(), limited
}

// solveWithoutOverflow tries again after a failed solve, if only slopes were not finite. That of a
// quotient of vanishing signals overflows long before its value does, and Newton's method can do without it.
func (e *Engine) solveWithoutOverflow(x []float64, p *problem) bool {
	if e.failure.Cause != NotFinite || !private.Of(e.system).DropInfiniteSlopes() {
		return false
	}
	e.assemble(x, p)
	return e.solveLinear()
}

// assemble forms the residual and the matrix from the last evaluation.
func (e *Engine) assemble(x []float64, p *problem) {
	if p.history != nil {
		copy(e.residual, p.history)
	} else {
		clear(e.residual)
	}
	matrix := e.linear.matrix
	e.system.Assemble(x, p.rate, e.residual, matrix)
	if p.damping > 0 {
		e.system.Damp(p.damping, p.dampBranches, x, e.anchor, e.residual, matrix)
	}
	for _, h := range e.clamps {
		if e.system.IsImposed(h.index) {
			continue
		}
		pattern, weight := e.system.Pattern(), softClampConductance
		if !h.soft {
			clear(matrix[pattern.RowStart[h.index]:pattern.RowStart[h.index+1]])
			e.residual[h.index], weight = 0, 1
		}
		matrix[pattern.Slot(h.index, h.index)] += weight
		e.residual[h.index] += weight * (x[h.index] - h.value)
	}
}

// progress is what one update has done to the unknowns: which of the Engine's bounds it has exceeded.
type progress uint8

const (
	beyondTolerance progress = 1 << iota
	leapt
	// An update is wild if an unknown has more than doubled, by a volt or more. A device's slope
	// can be so steep, as that of v/|v| near zero, that its inputs hardly move meanwhile.
	wild
)

// updateBounds returns those bounds, each a part of an unknown's value plus so many absolute tolerances.
func updateBounds(relative float64) [3]vector.Bound {
	return [3]vector.Bound{{Part: relative, Floors: 1}, {Part: max(relative, 0.1), Floors: 1e3}, {Part: max(relative, 0.5), Floors: 1e6}}
}

// negligible is an update, in tolerances, that needs no polishing.
const negligible = 1e-4

// largestUpdate returns the largest part of the last update, in tolerances.
func (e *Engine) largestUpdate(x []float64) (largest float64, unknown mna.Index) {
	for i, step := range e.residual {
		tolerance := e.options.RelTol*math.Abs(x[i]) + e.updateFloor[i]
		if math.Abs(step) > largest*tolerance {
			largest, unknown = math.Abs(step)/tolerance, mna.Index(i)
		}
	}
	return largest, unknown
}

func isNotFinite(value float64) bool { return value-value != 0 }

func (e *Engine) blameMatrix(err error) bool {
	if singular, ok := errors.AsType[*lu.SingularError](err); ok {
		e.failure = Failure{Cause: Singular, Unknown: mna.Index(singular.Index)}
		return false
	}
	if overflow, ok := errors.AsType[*lu.NotFiniteError](err); ok {
		return e.blameOverflow(mna.Index(overflow.Row))
	}
	return e.blameOverflow(mna.Ground)
}

func (e *Engine) blameOverflow(unknown mna.Index) bool {
	e.failure = Failure{Cause: Overflow, Unknown: max(unknown, 1)}
	if owner, found := e.system.NotFinite(); found {
		e.failure = Failure{Cause: NotFinite, Owner: owner}
	}
	return false
}

func (e *Engine) blameSlowest(x []float64) bool {
	worst, unknown := e.largestUpdate(x)
	e.failure = Failure{Cause: Diverged, Unknown: max(unknown, 1)}
	drift, input := e.system.Drift(e.options.RelTol, e.inputFloor)
	if worst <= 1 && drift > 1 {
		e.failure = Failure{Cause: Unsettled, Owner: e.system.InputOwner(input)}
	}
	return false
}
