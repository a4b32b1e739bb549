package expr

import (
	"errors"
	"fmt"
	"slices"
)

// table is a piecewise-linear function whose end segments run on for ever.
type table struct{ x, y []float64 }

func (t table) at(x float64) (y, slope float64) {
	k, _ := slices.BinarySearch(t.x, x)
	k = min(max(k, 1), len(t.x)-1)
	slope = (t.y[k] - t.y[k-1]) / (t.x[k] - t.x[k-1])
	return t.y[k-1] + slope*(x-t.x[k-1]), slope
}

// checkPoints checks a list x0, y0, x1, y1, ... as far as its numbers are known.
func checkPoints(points []value) error {
	if len(points)%2 != 0 {
		return errors.New("the last x has no y")
	}
	for k := 2; k < len(points); k += 2 {
		before, x := points[k-2], points[k]
		if before.step|x.step == 0 && !(x.number > before.number) {
			return fmt.Errorf("x values must rise, but %g follows %g", x.number, before.number)
		}
	}
	return nil
}

// lookup interpolates in two or more points.
func (g *graph) lookup(x value, points []value) value {
	if slices.ContainsFunc(points, func(v value) bool { return v.step != 0 }) {
		return g.lookupInVariables(x, points)
	}
	var t table
	for k := 0; k < len(points); k += 2 {
		t.x, t.y = append(t.x, points[k].number), append(t.y, points[k+1].number)
	}
	if x.step == 0 {
		y, _ := t.at(x.number)
		return known(y)
	}
	g.tables = append(g.tables, t)
	return g.record(operation{op: opTable, index: int32(len(g.tables) - 1), a: x})
}

// lookupInVariables tries each segment in turn, for points that differ between instances.
func (g *graph) lookupInVariables(x value, points []value) (y value) {
	for k := 0; k+3 < len(points); k += 2 {
		x0, y0, x1, y1 := points[k], points[k+1], points[k+2], points[k+3]
		line := g.add(y0, g.mul(g.div(g.sub(y1, y0), g.sub(x1, x0)), g.sub(x, x0)))
		if k == 0 {
			y = line
		}
		y = g.choose(g.less(x0, x), line, y)
	}
	return y
}

// clampedLookup is table(x, points...), which keeps its end values outside the points.
func (g *graph) clampedLookup(args []value) value {
	points := args[1:]
	if len(points) == 2 {
		return points[1]
	}
	return g.lookup(g.clamp(args[0], points[0], points[len(points)-2]), points)
}
