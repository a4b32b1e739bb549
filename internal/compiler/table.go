package compiler

import "slices"

// Table is a function through two or more points of rising X, which runs on along its tangents beyond them.
type Table struct {
	X, Y []float64
	// Curvatures holds the second derivative at each point of a cubic spline, or is nil for straight lines.
	Curvatures []float64
}

func (t *Table) at(op Op, x float64) float64 {
	k, _ := slices.BinarySearch(t.X, x)
	k = min(max(k, 1), len(t.X)-1)
	slope := (t.Y[k] - t.Y[k-1]) / (t.X[k] - t.X[k-1])
	y := t.Y[k-1] + slope*(x-t.X[k-1])
	if t.Curvatures != nil {
		h, inside := t.X[k]-t.X[k-1], min(max(x, t.X[k-1]), t.X[k])
		a, b := (t.X[k]-inside)/h, (inside-t.X[k-1])/h
		bend := h / 6 * ((3*b*b-1)*t.Curvatures[k] - (3*a*a-1)*t.Curvatures[k-1])
		y += h*h/6*((a*a*a-a)*t.Curvatures[k-1]+(b*b*b-b)*t.Curvatures[k]) + bend*(x-inside)
		slope += bend
	}
	if op == tableSlope {
		return slope
	}
	return y
}

// Lookup returns the value of a table at x.
func (g *Graph) Lookup(t *Table, x Value) Value {
	if x.step == 0 {
		return Known(t.at(tableValue, x.number))
	}
	g.tables = append(g.tables, t)
	return g.lookup(tableValue, int32(len(g.tables)-1), x)
}

func (g *Graph) lookup(op Op, table int32, x Value) Value {
	if x.step == 0 {
		return Known(g.tables[table].at(op, x.number))
	}
	return g.record(operation{op: op, index: table, a: x})
}

// Interpolate is like Lookup, in points x0, y0, x1, y1, ... that need not be known.
func (g *Graph) Interpolate(x Value, points []Value) (y Value) {
	if !slices.ContainsFunc(points, func(v Value) bool { return v.step != 0 }) {
		t := &Table{}
		for k := 0; k < len(points); k += 2 {
			t.X, t.Y = append(t.X, points[k].number), append(t.Y, points[k+1].number)
		}
		return g.Lookup(t, x)
	}
	for k := 0; k+3 < len(points); k += 2 {
		x0, y0, x1, y1 := points[k], points[k+1], points[k+2], points[k+3]
		line := g.Add(y0, g.Mul(g.Div(g.Sub(y1, y0), g.Sub(x1, x0)), g.Sub(x, x0)))
		if k == 0 {
			y = line
		}
		y = g.Choose(g.Less(x0, x), line, y)
	}
	return y
}
