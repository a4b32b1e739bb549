package engine

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/mna"
)

// Where Newton's method fails from the guess at hand, these lead it to the
// solution through a series of easier problems.

// stepIterations bounds Newton's method on one problem of a pseudo-transient.
const stepIterations = 50

// A stride that is wide and takes many iterations has lost its way, and shorter ones get there sooner.
const wideStride, wideIterations = 0.002, 25

// follow solves the problems that set(s) gives as s goes from 0 to 1, each from
// the solution of the last, in strides that adapt to how well that goes.
func (e *Engine) follow(x []float64, p *problem, set func(s float64)) bool {
	set(0)
	if !e.newton(x, p) {
		return false
	}
	solved, most := slices.Clone(x), p.iterations
	for s, stride, tries := 0.0, 0.05, 0; s < 1; tries++ {
		if stride < 1e-6 || tries > 500 || e.ctx.Err() != nil {
			return false
		}
		set(min(s+stride, 1))
		p.iterations = most
		if stride > wideStride {
			p.iterations = wideIterations
		}
		if e.newton(x, p) {
			s, stride = min(s+stride, 1), min(1.5*stride, 0.1)
			copy(solved, x)
		} else {
			stride /= 4
			e.restore(x, solved)
		}
	}
	return true
}

func (e *Engine) restore(x, from []float64) {
	copy(x, from)
	e.system.Rewind(x)
}

// gminStepping ties every node to ground through a conductance that falls from 10 mS to 10 fS.
func (e *Engine) gminStepping(x []float64, target *problem) bool {
	p := problem{iterations: target.iterations}
	e.anchor = make([]float64, len(x))
	return e.follow(x, &p, func(s float64) { p.damping = 1e-2 * math.Pow(1e-12, s) }) && e.newton(x, target)
}

// sourceStepping raises the independent sources from zero.
func (e *Engine) sourceStepping(x []float64, target *problem) bool {
	reached := e.follow(x, &problem{iterations: target.iterations}, func(s float64) { e.at.Sources = s * s })
	e.at.Sources = 1
	return reached && e.newton(x, target)
}

// pseudoTransient gives every node and every controlled voltage a lag, and
// follows the circuit as it relaxes, in ever longer implicit steps. Unlike the
// other two it passes folds, where the solution followed so far ceases to exist:
// this is how a comparator with positive feedback jumps within a time step.
func (e *Engine) pseudoTransient(x []float64, target *problem) bool {
	p := *target
	p.damping, p.dampBranches, p.iterations, p.polish = firstDamping, true, stepIterations, 1
	e.anchor = append(e.anchor[:0], x...)
	before := slices.Clone(x)
	for tries := 0; p.damping > lastDamping; tries++ {
		if tries > maxRelaxations || p.damping > maxDamping || e.ctx.Err() != nil {
			return false
		}
		if e.newton(x, &p) && !e.turnsBack(before, e.anchor, x) {
			p.damping /= dampingFall
			copy(before, e.anchor)
			copy(e.anchor, x)
		} else {
			p.damping *= dampingRise
			e.restore(x, e.anchor)
		}
	}
	return e.newton(x, target)
}

// The conductances of a pseudo-transient, in siemens. The largest must outweigh the slope of any exponential.
const (
	firstDamping, lastDamping, maxDamping = 1e9, 1e-14, 1e110
	dampingFall, dampingRise              = 2, 8
	maxRelaxations                        = 2000
)

// turnsBack reports whether the node voltages go from a to b to c in opposite
// directions. An implicit step longer than the time constant of a growing mode
// does that: it leads back to the balance from which the circuit runs away.
func (e *Engine) turnsBack(a, b, c []float64) bool {
	var product, first, second, size float64
	for i, kind := range e.system.Kinds() {
		if kind == mna.Voltage {
			u, v := b[i]-a[i], c[i]-b[i]
			product, first, second, size = product+u*v, first+u*u, second+v*v, size+b[i]*b[i]
		}
	}
	const noise = 1e-24 // of the squared size
	return product < -0.9*math.Sqrt(first*second) && min(first, second) > noise*size
}
