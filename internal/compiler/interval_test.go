package compiler

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestIntervalsEncloseEveryValue(t *testing.T) {
	random := rand.New(rand.NewPCG(4, 5))
	draw := func() (within interval, x float64) {
		centre, radius := 4*random.NormFloat64(), math.Exp(2*random.NormFloat64()-1)
		return interval{centre - radius, centre + radius}, centre + radius*(2*random.Float64()-1)
	}
	for op := Add; op < tableValue; op++ {
		if op == Select || op == mulAdd || op == mulSub {
			continue
		}
		for range 2000 {
			a, x := draw()
			b, y := draw()
			if op == Pow {
				a, x = a.abs(), math.Abs(x)
			}
			value, enclosure := op.apply(x, y, 0), op.enclose(a, b)
			if value == value && !enclosure.holds(value) {
				t.Fatalf("primitive %d of %g in %v and %g in %v is %g, outside %v", op, x, a, y, b, value, enclosure)
			}
		}
	}
}

func TestConditionsShareTheirSignals(t *testing.T) {
	var g Graph
	v := g.Load(Input, 0, 0)
	above := g.Binary(Max, g.Sub(g.TangentExp(v, TangentLimit), Known(math.E)), zero) // v > 1
	within := g.Less(g.Abs(g.Sub(g.Mul(Known(2), v), Known(8))), Known(2))            // 3 < v < 5
	found := g.FindConditions([]Value{g.Square(v), g.Add(above, within)}, 1, func(int) bool { return true })
	if len(found.List) != 1 || !slices.Equal(found.List[0].Thresholds, []float64{1, 3, 4, 5}) || !slices.Equal(found.Results, []int{1}) {
		t.Errorf("found the conditions %+v in the results %v", found.List, found.Results)
	}
}
