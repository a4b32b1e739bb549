package table

import (
	"math"
	"slices"
	"strings"
)

// AreOfOneKind reports whether columns have no names but for their numbers, as c1, c2 and c3 have.
func AreOfOneKind(names []string) bool {
	stem := func(name string) string { return strings.TrimRight(name, "0123456789") }
	return !slices.ContainsFunc(names, func(name string) bool { return stem(name) != stem(names[0]) || stem(name) == name })
}

// HoldsCurves tells whether a table without names is an axis and signals along it, rather than a matrix.
// It is if its first column sweeps, and is either repeated, as wrdata does, or long and unlike the others.
func (a Array) HoldsCurves() bool {
	const tall, fewColumns = 4, 3 // rows for each column; columns that are too few to be called alike
	if len(a.Shape) < 2 || a.Shape[1] < 2 {
		return true
	}
	rows, columns, axis := a.Shape[0], a.Shape[1], a.column(0)
	switch {
	case columns == 2:
		return rows > 2 && (rows >= tall*columns || sweeps(axis))
	case !sweeps(axis):
		return false
	case columns%2 == 0 && a.repeatsAxis(2) || columns%3 == 0 && columns > 3 && a.repeatsAxis(3):
		return true
	}
	return rows >= tall*columns && (columns <= fewColumns || !a.hasAlikeColumns())
}

func (a Array) column(k int) []float64 {
	values := make([]float64, a.Shape[0])
	for row := range values {
		values[row] = a.Values[row*a.Shape[1]+k]
	}
	return values
}

// repeatsAxis reports whether the first column recurs at a pitch, with something else between.
func (a Array) repeatsAxis(pitch int) bool {
	axis := a.column(0)
	return slices.Equal(a.column(pitch), axis) && !slices.Equal(a.column(a.Shape[1]-1), axis)
}

// sweeps reports whether values mostly move, and seldom turn back.
func sweeps(values []float64) bool {
	const stepsPerTurn = 4
	turns, moves, direction := 0, 0, 0.0
	for k := 1; k < len(values); k++ {
		step := values[k] - values[k-1]
		if step*direction < 0 {
			turns++
		}
		if step != 0 {
			moves, direction = moves+1, math.Copysign(1, step)
		}
	}
	return 2*moves >= len(values) && stepsPerTurn*turns < moves
}

// hasAlikeColumns reports whether each column is within a factor of 2 of the one before it, on average.
func (a Array) hasAlikeColumns() bool {
	sizes := make([]float64, a.Shape[1])
	for k, value := range a.Values {
		sizes[k%len(sizes)] += math.Abs(value)
	}
	for k := 1; k < len(sizes); k++ {
		if max(sizes[k], sizes[k-1]) > 2*min(sizes[k], sizes[k-1]) {
			return false
		}
	}
	return true
}
