package leastsq

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Effort says how far a descent goes.
type Effort struct {
	Iterations int
	// Gain is the part of the cost that a step must promise to remove.
	Gain float64
	// Enough is a cost below which nothing more is wanted.
	Enough float64
	// Central takes central differences, which cost twice as much and find the floor of a narrow valley.
	Central bool
}

// The trust region, whose radius is a length in the unit cube.
const (
	firstRadius   = 0.1
	largestRadius = 0.3
	// A step that gains less than poorShare of its promise shrinks the region, and one that gains goodShare widens it.
	poorShare, goodShare = 0.25, 0.6
	triesPerJacobian     = 7
	// mostSmallGains is the number of steps in a row that may gain less than Effort.Gain.
	mostSmallGains = 3
	// leastDamping, as a part of the largest curvature, keeps the normal equations solvable.
	leastDamping = 1e-14
)

const noneHeld = -1

// Descend goes downhill by Levenberg and Marquardt's method, which gonum lacks. The damping is the same
// for all coordinates, so one that hardly matters stays where it is and does not run off to a bound.
func (p *Problem) Descend(from Point, effort Effort) Point {
	return p.differences(len(from.X), effort.Central).descend(from, effort, noneHeld)
}

func (d *differences) descend(at Point, effort Effort, held int) Point {
	radius, smallGains := firstRadius, 0
	for range effort.Iterations {
		if at.Failed() || at.Cost <= effort.Enough || smallGains == mostSmallGains {
			break
		}
		model := newLinearModel(at, d.jacobian(at, held), effort.Gain*at.Cost)
		boldest, _ := model.stepWithin(largestRadius)
		if model.gainOf(boldest) <= effort.Gain*at.Cost {
			break
		}
		var next Point
		next, radius = d.improve(model, radius)
		if next.Cost >= at.Cost {
			break
		}
		smallGains++
		if at.Cost-next.Cost > effort.Gain*at.Cost {
			smallGains = 0
		}
		at = next
	}
	return at
}

// improve shrinks the trust region until a step lowers the cost, and returns the radius for the next.
func (p *Problem) improve(m *linearModel, radius float64) (Point, float64) {
	for range triesPerJacobian {
		step, damping := m.stepWithin(radius)
		length, promise := floats.Norm(step, 2), m.gainOf(step)
		next := p.At(floats.AddTo(make([]float64, len(step)), m.X, step))
		if !next.Failed() && m.Cost-next.Cost < goodShare*promise {
			next = p.bend(m, step, next, damping)
		}
		switch gain := m.Cost - next.Cost; {
		case gain <= 0 || gain < poorShare*promise:
			radius = length / 3
		case gain > goodShare*promise:
			radius = min(max(radius, 2*length), largestRadius)
		}
		if next.Cost < m.Cost {
			return next, radius
		}
	}
	return m.Point, radius
}

// bend follows a curved valley. What the linear model failed to foretell of a straight step is
// the residuals' curvature along it, and a second solution with the same matrix takes that out.
func (p *Problem) bend(m *linearModel, step []float64, straight Point, damping float64) Point {
	unforeseen := floats.SubTo(make([]float64, len(m.Residuals)), straight.Residuals, m.residualsAfter(step))
	correction := m.solve(straight.X, project(m.jacobian, unforeseen), damping)
	if floats.Norm(correction, 2) > floats.Norm(step, 2) {
		return straight
	}
	floats.Add(correction, straight.X)
	bent := p.At(correction)
	if bent.Cost < straight.Cost {
		return bent
	}
	return straight
}

// linearModel is r + J·step about a point.
type linearModel struct {
	Point
	jacobian [][]float64
	gradient []float64     // Jᵀr
	normal   *mat.SymDense // JᵀJ
	damping  float64       // the least
}

func newLinearModel(at Point, jacobian [][]float64, damping float64) *linearModel {
	normal := gram(jacobian)
	damping = max(damping, leastDamping*mat.Max(normal), math.SmallestNonzeroFloat32)
	return &linearModel{at, jacobian, project(jacobian, at.Residuals), normal, damping}
}

// project returns the product of each column with a vector.
func project(columns [][]float64, vector []float64) []float64 {
	products := make([]float64, len(columns))
	for k, column := range columns {
		products[k] = floats.Dot(column, vector)
	}
	return products
}

// gram returns the products of the columns with each other.
func gram(columns [][]float64) *mat.SymDense {
	var products []float64
	for _, column := range columns {
		products = append(products, project(columns, column)...)
	}
	return mat.NewSymDense(len(columns), products)
}

// combine returns the sum of the columns, each times its weight.
func combine(columns [][]float64, weights []float64) []float64 {
	sum := make([]float64, len(columns[0]))
	for k, column := range columns {
		floats.AddScaled(sum, weights[k], column)
	}
	return sum
}

func (m *linearModel) residualsAfter(step []float64) []float64 {
	residuals := combine(m.jacobian, step)
	floats.Add(residuals, m.Residuals)
	return residuals
}

func (m *linearModel) gainOf(step []float64) float64 {
	vector := mat.NewVecDense(len(step), step)
	return -2*floats.Dot(m.gradient, step) - mat.Inner(vector, m.normal, vector)
}

// stepWithin raises the damping until the step is short enough.
func (m *linearModel) stepWithin(radius float64) (step []float64, damping float64) {
	for damping = m.damping; ; damping *= 2 {
		step = m.solve(m.X, m.gradient, damping)
		if !(floats.Norm(step, 2) > radius) {
			return step, damping
		}
	}
}

// solve returns the step from x with (JᵀJ + damping)·step = −gradient.
// A coordinate that would leave the cube stops on its face, and the others are solved for again.
func (m *linearModel) solve(x, gradient []float64, damping float64) []float64 {
	step, stopped := make([]float64, len(x)), make([]bool, len(x))
	for k := range x {
		stopped[k] = x[k] == 0 && gradient[k] > 0 || x[k] == 1 && gradient[k] < 0
	}
	for again := true; again; {
		m.solveFree(step, stopped, gradient, damping)
		again = false
		for k := range x {
			end := x[k] + step[k]
			if !stopped[k] && (end < 0 || end > 1) {
				step[k], stopped[k], again = inCube(end)-x[k], true, true
			}
		}
	}
	return step
}

// solveFree fills in the step's coordinates that have not stopped.
func (m *linearModel) solveFree(step []float64, stopped []bool, gradient []float64, damping float64) {
	n := len(step)
	matrix, right := mat.NewSymDense(n, nil), slices.Clone(step)
	for i := range n {
		if stopped[i] {
			matrix.SetSym(i, i, 1)
			continue
		}
		right[i] = -gradient[i]
		for j := range n {
			if stopped[j] {
				right[i] -= m.normal.At(i, j) * step[j]
			} else {
				matrix.SetSym(i, j, m.normal.At(i, j))
			}
		}
		matrix.SetSym(i, i, m.normal.At(i, i)+damping)
	}
	var factors mat.Cholesky
	if factors.Factorize(matrix) {
		_ = factors.SolveVecTo(mat.NewVecDense(n, step), mat.NewVecDense(n, right)) // a poor step is found out by its cost
	}
}
