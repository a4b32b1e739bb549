package table

import (
	"math"
	"testing"
)

func TestCurvesAreToldFromMatrices(t *testing.T) {
	noise := func(row, column float64) float64 { return math.Sin(1e3 * (row*row + 7*column*column + row*column)) }
	timeAnd := func(row, column float64) float64 {
		if column == 0 {
			return 1e-3 * row
		}
		return noise(row, column)
	}
	for name, c := range map[string]struct {
		rows, columns int
		value         func(row, column float64) float64
		areCurves     bool
	}{
		"weights":              {784, 10, noise, false},
		"a small square":       {2, 2, noise, false},
		"a tall IR drop":       {128, 8, func(row, column float64) float64 { return 0.2 - 1e-4*(row+column) }, false},
		"a square with a ramp": {16, 16, timeAnd, false},
		"equal columns":        {8, 8, func(row, _ float64) float64 { return row }, false},
		"waveforms":            {100, 6, timeAnd, true},
		"a measured loop":      {100, 2, func(row, column float64) float64 { return math.Sin(row/16) / (1 + 1e3*column) }, true},
		"wrdata":               {5, 6, func(row, column float64) float64 { return timeAnd(row, math.Mod(column, 2)) }, true},
	} {
		a := Array{Shape: []int{c.rows, c.columns}}
		for k := range c.rows * c.columns {
			a.Values = append(a.Values, c.value(float64(k/c.columns), float64(k%c.columns)))
		}
		if a.HoldsCurves() != c.areCurves {
			t.Errorf("%s: HoldsCurves is %v", name, !c.areCurves)
		}
	}
}
