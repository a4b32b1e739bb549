package crossbar

import (
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// mixer speeds up an iteration x ← f(x) by Anderson's method: it combines the last few
// values of f so that their steps f(x) − x cancel as far as they can.
type mixer struct{ values, steps [][]float64 }

const (
	mixedSteps = 6
	// mixDamping, a part of each step's square, keeps steps that are nearly parallel from getting huge weights.
	mixDamping = 1e-8
)

// mix takes in x and f(x), and returns the next x.
func (m *mixer) mix(x, value []float64) []float64 {
	step := floats.SubTo(make([]float64, len(x)), value, x)
	if len(m.steps) > 0 && floats.Norm(step, 2) > floats.Norm(m.steps[len(m.steps)-1], 2) {
		*m = mixer{} // cells have met or left their bounds, so the past misleads
	}
	kept := max(len(m.steps)+1-mixedSteps, 0)
	m.values, m.steps = append(m.values[kept:], value), append(m.steps[kept:], step)

	// The weights that add up to 1 and give the shortest step are in proportion to P⁻¹·1, where P holds the steps' products.
	count := len(m.steps)
	products := mat.NewSymDense(count, nil)
	for i := range count {
		for j := range i {
			products.SetSym(i, j, floats.Dot(m.steps[i], m.steps[j]))
		}
		products.SetSym(i, i, (1+mixDamping)*floats.Dot(m.steps[i], m.steps[i]))
	}
	var factors mat.Cholesky
	var weights mat.VecDense
	if !factors.Factorize(products) || factors.SolveVecTo(&weights, mat.NewVecDense(count, slices.Repeat([]float64{1}, count))) != nil {
		*m = mixer{}
		return slices.Clone(value)
	}
	next := make([]float64, len(x))
	for k, value := range m.values {
		floats.AddScaled(next, weights.AtVec(k)/mat.Sum(&weights), value)
	}
	return next
}
