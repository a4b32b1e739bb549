package compiler

import (
	"math"
	"slices"
)

// interval encloses the values that a step takes over a span of time. Rounding is monotonic,
// so the bounds need none of their own: they enclose what a program computes.
type interval struct{ low, high float64 }

var everything = interval{math.Inf(-1), math.Inf(1)}

func point(x float64) interval { return interval{x, x} }

func hull(a, b float64) interval {
	if a != a || b != b {
		return everything
	}
	return interval{min(a, b), max(a, b)}
}

func (a interval) join(b interval) interval { return interval{min(a.low, b.low), max(a.high, b.high)} }
func (a interval) isPoint() bool            { return a.low == a.high }
func (a interval) holds(x float64) bool     { return a.low <= x && x <= a.high }
func (a interval) magnitude() float64       { return max(-a.low, a.high) }

func (a interval) abs() interval { return interval{max(a.low, -a.high, 0), a.magnitude()} }

// enclose applies a primitive other than a select or a table.
func (op Op) enclose(a, b interval) interval {
	switch {
	case a.isPoint() && b.isPoint():
		value := op.apply(a.low, b.low, 0)
		return hull(value, value)
	case op == Abs:
		return a.abs()
	case op == Cosh || op == BoundedCosh:
		a = a.abs()
	case op == Sqrt || op == Log:
		a.low = max(a.low, 0)
	case op == Sin:
		return encloseCycle(op, a, math.Pi/2)
	case op == Cos:
		return encloseCycle(op, a, 0)
	case op == Equal && (a.high < b.low || b.high < a.low):
		return point(0)
	case op == Equal || op == Hash:
		return interval{0, 1}
	case op == Tan && passes(a, math.Pi/2, math.Pi), op == Div && b.holds(0), op == Atan2 && a.holds(0) && b.low <= 0:
		return everything
	case op == BitAnd || op == BitOr || op == BitXor || op == WrapMul:
		return everything
	}
	// What is left is monotonic in each operand, and so has its extremes at the corners.
	ends := hull(op.apply(a.low, b.low, 0), op.apply(a.high, b.high, 0))
	if b.isPoint() {
		return ends
	}
	return ends.join(hull(op.apply(a.low, b.high, 0), op.apply(a.high, b.low, 0)))
}

// passes reports whether an interval holds phase plus a multiple of period.
func passes(a interval, phase, period float64) bool {
	return !(phase+period*math.Ceil((a.low-phase)/period) > a.high)
}

// encloseCycle applies a sine or cosine, which has its peak at the given phase.
func encloseCycle(op Op, a interval, peak float64) interval {
	result := hull(op.apply(a.low, 0, 0), op.apply(a.high, 0, 0))
	if passes(a, peak, 2*math.Pi) {
		result.high = 1
	}
	if passes(a, peak+math.Pi, 2*math.Pi) {
		result.low = -1
	}
	return result
}

// knots returns the range of the points within an interval at which a table bends.
func (t *Table) knots(a interval) (first, end int) {
	inner := t.X[1 : len(t.X)-1]
	first, _ = slices.BinarySearch(inner, a.low)
	end, _ = slices.BinarySearch(inner, a.high)
	return first + 1, end + 1
}

func (t *Table) enclose(op Op, a interval) interval {
	result := hull(t.at(op, a.low), t.at(op, a.high))
	first, end := t.knots(a)
	switch {
	case first == end:
		return result
	case op == tableSlope || end-first > maxKnots:
		return everything
	}
	return result.join(interval{slices.Min(t.Y[first:end]), slices.Max(t.Y[first:end])})
}

// maxKnots keeps an enclosure cheap in a long table.
const maxKnots = 64
