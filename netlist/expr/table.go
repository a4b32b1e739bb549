package expr

import (
	"errors"
	"fmt"
)

// checkPoints checks a list x0, y0, x1, y1, ... as far as its numbers are known.
func checkPoints(points []value) error {
	if len(points)%2 != 0 {
		return errors.New("the last x has no y")
	}
	for k := 2; k < len(points); k += 2 {
		before, isBeforeKnown := points[k-2].Number()
		if x, isKnown := points[k].Number(); isKnown && isBeforeKnown && !(x > before) {
			return fmt.Errorf("x values must rise, but %g follows %g", x, before)
		}
	}
	return nil
}

// clampedLookup is table(x, points...), which keeps its end values outside the points.
func (g *graph) clampedLookup(args []value) value {
	points := args[1:]
	if len(points) == 2 {
		return points[1]
	}
	return g.Interpolate(g.Clamp(args[0], points[0], points[len(points)-2]), points)
}
