// Package leastsq minimises a sum of squares over the unit cube, and tells how well the minimum is determined.
// It is made for residuals that a simulation gives: they are costly, rough on a small scale, flat
// where a threshold is not reached, and sometimes not to be had.
//
// All work is done side by side, and no result depends on the order in which it ends.
package leastsq

import (
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
)

// Problem is a sum of squares.
type Problem struct {
	// Residuals returns nil where there are none. Any number of goroutines may call it at once.
	Residuals func(x []float64) []float64
	// Resolution is the norm of a change in the residuals that stands well clear of their roughness.
	// Each finite difference is made long enough to cause it.
	Resolution float64
}

// Point is a place in the cube with its residuals.
type Point struct {
	X, Residuals []float64
	// Cost is the sum of the squares, or +Inf.
	Cost float64
}

// At evaluates the place in the cube that is nearest to x.
func (p *Problem) At(x []float64) Point {
	at := Point{X: make([]float64, len(x)), Cost: math.Inf(1)}
	for k := range x {
		at.X[k] = inCube(x[k])
	}
	if floats.HasNaN(x) {
		return at
	}
	residuals := p.Residuals(at.X)
	cost := floats.Dot(residuals, residuals)
	if residuals != nil && cost < math.Inf(1) {
		at.Residuals, at.Cost = residuals, cost
	}
	return at
}

// Failed reports whether the point has no residuals.
func (p Point) Failed() bool { return p.Residuals == nil }

func inCube(x float64) float64 { return min(max(x, 0), 1) }

// Map calls f for 0 to n−1 side by side, and returns the results in order.
func Map[T any](n int, f func(k int) T) []T {
	results := make([]T, n)
	var calls sync.WaitGroup
	for k := range n {
		calls.Go(func() { results[k] = f(k) })
	}
	calls.Wait()
	return results
}

// The lengths of finite differences.
const (
	firstSpan    = 1e-3
	shortestSpan = 1e-9
	longestSpan  = 0.03
	// spanSlack is the factor by which a span may miss the right one before its difference is taken again.
	spanSlack   = 10
	spanRetries = 2
)

// differences takes the derivatives of a problem, and adapts its span for each coordinate as it goes.
type differences struct {
	*Problem
	spans   []float64
	central bool
}

func (p *Problem) differences(dimensions int, central bool) *differences {
	return &differences{p, slices.Repeat([]float64{firstSpan}, dimensions), central}
}

// jacobian returns a column of derivatives for each coordinate. That of held is zero.
func (d *differences) jacobian(at Point, held int) [][]float64 {
	return Map(len(at.X), func(k int) []float64 {
		if k == held {
			return make([]float64, len(at.Residuals))
		}
		for try := 0; ; try++ {
			span := d.spans[k]
			column := d.column(at, k, span)
			d.spans[k] = min(max(d.Resolution/floats.Norm(column, 2), shortestSpan, span/spanSlack/spanSlack), longestSpan)
			if try == spanRetries || d.spans[k] < span*spanSlack && d.spans[k] > span/spanSlack {
				return column
			}
		}
	})
}

// column is one-sided next to a face of the cube or to a place that fails, and zero between two such.
func (d *differences) column(at Point, k int, span float64) []float64 {
	beside := func(offset float64) Point {
		x := slices.Clone(at.X)
		x[k] += offset
		if x[k] != inCube(x[k]) {
			return at
		}
		moved := d.At(x)
		if moved.Failed() {
			return at
		}
		return moved
	}
	above, below := beside(span), at
	if d.central || above.X[k] == at.X[k] {
		below = beside(-span)
	}
	column := make([]float64, len(at.Residuals))
	if above.X[k] > below.X[k] {
		floats.Scale(1/(above.X[k]-below.X[k]), floats.SubTo(column, above.Residuals, below.Residuals))
	}
	return column
}
