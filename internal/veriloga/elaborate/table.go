package elaborate

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

// tableModel is $table_model(x, "file" or xs, ys [, "control"]).
func (l *lowerer) tableModel(e *veriloga.Expr) Value {
	x, rest := l.real(e.Args[0]), slices.Clone(e.Args[1:])
	if slices.Contains(rest, nil) {
		e.Pos.Fail("an argument of $table_model() is missing")
	}
	control, column := "", 1
	last := len(rest) - 1
	if last > 0 && l.typeOf(rest[last]) == veriloga.String && (last > 1 || l.typeOf(rest[0]) == veriloga.String) {
		control, rest = l.textOf(rest[last]), rest[:last]
	}
	control, selector, hasSelector := strings.Cut(control, ";")
	if hasSelector {
		column, _ = strconv.Atoi(strings.TrimSpace(selector))
	}
	var points [][2]float64
	switch {
	case strings.Contains(control, ",") || len(rest) > 2 || len(rest) == 2 && l.typeOf(rest[1]) == veriloga.String:
		e.Pos.Fail("$table_model() in more than one dimension is not supported")
	case len(rest) == 1:
		points = l.readPoints(rest[0], column)
	default:
		xs, ys := l.staticList(rest[0]), l.staticList(rest[1])
		if len(xs) != len(ys) {
			e.Pos.Fail("the table has %d values of x, but %d of y", len(xs), len(ys))
		}
		for k := range xs {
			points = append(points, [2]float64{l.assume(xs[k]), l.assume(ys[k])})
		}
	}
	return l.interpolate(e.Pos, newTable(e.Pos, points, 2), strings.ToUpper(strings.TrimSpace(control)), x)
}

// interpolate reads a control string: a degree, and how to go on below and above the points.
func (l *lowerer) interpolate(pos veriloga.Pos, t *compiler.Table, control string, x Value) Value {
	degree, ends := byte('1'), control
	if control != "" && strings.IndexByte("123D", control[0]) >= 0 {
		degree, ends = control[0], control[1:]
	}
	if len(ends) > 2 || strings.Trim(ends, "CLES") != "" || degree == '2' {
		pos.Fail("the table's control string %q is not supported; it may have 1, 3 or D, and then up to two of C, L and E", control)
	}
	ends = cmp.Or(ends, "L")
	low, high := compiler.Known(t.X[0]), compiler.Known(t.X[len(t.X)-1])
	for side, outside := range [...]Value{l.Less(x, low), l.Less(high, x)} {
		switch end := ends[min(side, len(ends)-1)]; {
		case end == 'E':
			l.refuse(pos, outside, "the value lies outside the table")
		case end == 'C' || degree == 'D':
			x = l.Choose(outside, [...]Value{low, high}[side], x)
		}
	}
	places := &compiler.Table{X: t.X}
	switch degree {
	case '3':
		t.Curvatures = naturalSpline(t.X, t.Y)
	case 'D': // the nearest point
		for k := range t.X {
			places.Y = append(places.Y, float64(k))
		}
		x, t = l.Round(l.Lookup(places, x)), &compiler.Table{X: places.Y, Y: t.Y}
	}
	return l.Lookup(t, x)
}

// naturalSpline returns the second derivatives of the cubic spline that is straight at both ends.
func naturalSpline(x, y []float64) []float64 {
	n := len(x)
	curvatures, upper := make([]float64, n), make([]float64, n)
	for k := 1; k < n-1; k++ {
		before, after := x[k]-x[k-1], x[k+1]-x[k]
		pivot := 2*(before+after) - before*upper[k-1]
		upper[k] = after / pivot
		curvatures[k] = (6*((y[k+1]-y[k])/after-(y[k]-y[k-1])/before) - before*curvatures[k-1]) / pivot
	}
	for k := n - 2; k > 0; k-- {
		curvatures[k] -= upper[k] * curvatures[k+1]
	}
	return curvatures
}

// newTable sorts points, of which it needs so many.
func newTable(pos veriloga.Pos, points [][2]float64, least int) *compiler.Table {
	slices.SortStableFunc(points, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	t := &compiler.Table{}
	for k, p := range slices.Compact(points) {
		if k > 0 && !(p[0] > t.X[k-1]) {
			pos.Fail("the table has two values at %g", p[0])
		}
		t.X, t.Y = append(t.X, p[0]), append(t.Y, p[1])
	}
	if len(t.X) < least {
		pos.Fail("the table needs at least %d points, but has %d", least, len(t.X))
	}
	return t
}

// readPoints reads the first column of the named file, and one more. A # starts a comment.
func (l *lowerer) readPoints(name *veriloga.Expr, column int) (points [][2]float64) {
	path, text, err := l.scope.module.Open(l.textOf(name), name.Pos.File())
	if err != nil {
		name.Pos.Fail("%v", err)
	}
	for k, line := range strings.Split(text, "\n") {
		line, _, _ = strings.Cut(line, "#")
		fields := strings.FieldsFunc(line, func(r rune) bool { return r <= ' ' || r == ',' })
		if len(fields) == 0 {
			continue
		}
		if column < 1 || column >= len(fields) {
			name.Pos.Fail("%s:%d has no column %d", path, k+1, column+1)
		}
		var point [2]float64
		for j, field := range [...]string{fields[0], fields[column]} {
			number, ok := veriloga.ParseNumber(field)
			if !ok {
				name.Pos.Fail("%s:%d: %.40q is no number", path, k+1, field)
			}
			point[j] = number
		}
		points = append(points, point)
	}
	return points
}
