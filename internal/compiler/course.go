package compiler

import (
	"cmp"
	"math"
)

// Corner tells how a formula breaks within a span of time. Later kinds include earlier ones.
type Corner uint8

// The kinds of corner.
const (
	Smooth Corner = iota
	Kink          // its slope jumps
	Jump          // its value does
)

// course is what a step does over a span of time.
type course struct {
	interval
	corner Corner
	// pace is the least number of time steps in a second that follows it.
	pace float64
	// source is the step whose value this is, if a choice has only passed it on.
	source int32
}

func (c *course) inherit(from course) {
	c.corner = max(c.corner, from.corner)
	c.pace = max(c.pace, from.pace)
}

// isZero reports whether a factor shuts off the other, with all its corners and bends.
func (c *course) isZero() bool { return c.interval == point(0) && c.corner == Smooth }

// evaluation encloses the steps of a Timeline over one span, each when it is first needed.
type evaluation struct {
	*Survey
	span    interval
	courses []course
	stamps  []uint64 // a course is valid if its stamp is the present one
	stamp   uint64
}

func (e *evaluation) begin(span interval) {
	e.span = span
	e.stamp++
}

func (e *evaluation) of(v Value) course {
	if v.step == 0 {
		return course{interval: point(v.number)}
	}
	if e.stamps[v.step] != e.stamp {
		c := &e.courses[v.step]
		*c, e.stamps[v.step] = e.compute(v.step), e.stamp
		c.source = cmp.Or(c.source, v.step)
		if e.paced && e == &e.over {
			c.pace = max(c.pace, e.ownPace(v))
		}
	}
	return e.courses[v.step]
}

func (e *evaluation) compute(k int32) (result course) {
	o, s := &e.graph.steps[k-1], &e.steps[k]
	switch {
	case o.op == load && s.timed:
		return course{interval: e.span}
	case o.op == load && s.unknown:
		return course{interval: everything}
	case o.op == load:
		return course{interval: point(e.data.Columns[o.index][e.instance])}
	case o.op == Select:
		return e.choose(o)
	case !s.exponent.IsKnown() && !s.unknown:
		result = e.of(s.exponent)
		result.interval, result.source = hull(tangentExp(result.low), tangentExp(result.high)), 0
		return result
	}
	a, b := e.of(o.a), e.of(o.b)
	result.inherit(a)
	result.inherit(b)
	switch {
	case o.op == Mul && (a.isZero() || b.isZero()), o.op == Sub && a.source == b.source && a.source != 0:
		return course{}
	case s.unknown:
		result.interval = everything
	case o.op == Mul && o.a == o.b:
		result.interval = Mul.enclose(a.abs(), a.abs())
	case o.op == tableValue || o.op == tableSlope:
		table := e.graph.tables[o.index]
		result.interval = table.enclose(o.op, a.interval)
		first, end := table.knots(a.interval)
		if first < end {
			result.corner = max(result.corner, Kink)
		}
	default:
		result.interval = o.op.enclose(a.interval, b.interval)
		return e.withCorner(o, s, result, a, b)
	}
	return result
}

func tangentExp(a float64) float64 {
	return math.Exp(min(a, TangentLimit)) * (1 + max(a-TangentLimit, 0))
}

func (e *evaluation) choose(o *operation) (result course) {
	condition := e.of(o.a)
	switch {
	case condition.interval == point(0):
		result = e.of(o.c)
	case !condition.holds(0):
		result = e.of(o.b)
	default:
		result = e.of(o.b)
		other := e.of(o.c)
		result.interval, result.source = result.join(other.interval), 0
		result.inherit(other)
	}
	result.inherit(condition)
	return result
}

// withCorner adds an operation's own corner to its result. Where it has none, only the operand that counts is kept.
func (e *evaluation) withCorner(o *operation, s *timeStep, result, a, b course) course {
	level := Sub.enclose(a.interval, b.interval)
	if e == &e.over && result.corner == Smooth && o.op.breaksIn(level) {
		level = e.tighten(s, level)
	}
	breaks := o.op.breaksIn(level)
	switch o.op {
	case Less, Step, Floor, Round:
		result.interval = o.op.enclose(level, point(0))
		if breaks {
			result.corner = Jump
		}
	case Min, Max, Abs:
		if breaks {
			result.corner = max(result.corner, Kink)
		}
	case Equal:
		if result.corner == Smooth && !result.isPoint() { // for an instant at most
			return course{}
		}
	}
	switch {
	case o.op.isPiecewiseConstant() && result.isPoint():
		return course{interval: result.interval}
	case o.op.isPiecewiseConstant() && result.corner != Smooth:
		result.corner = Jump
	case breaks || o.op != Min && o.op != Max:
	case level.high < 0 == (o.op == Min):
		return a
	default:
		return b
	}
	return result
}

// breaksIn reports whether an operation has a corner among some values of its level.
func (op Op) breaksIn(level interval) bool {
	switch op {
	case Less, Min, Max, Abs:
		return level.low < 0 && level.high >= 0
	case Step, Floor, Round:
		return !op.enclose(level, point(0)).isPoint()
	}
	return false
}

// tighten returns a closer enclosure of a level. That of t − t·t/2, say, is far too wide, but if its slope keeps one sign its ends bound it.
func (e *evaluation) tighten(s *timeStep, level interval) interval {
	slope := e.of(s.slope)
	if e.span.high-e.span.low > e.blind && slope.low < 0 && slope.high > 0 {
		return level
	}
	return hull(e.atStart.of(s.level).low, e.atEnd.of(s.level).low)
}

// A waveform may stray from a straight line between steps by this part of its range, as a sine with StepsPerCycle does.
const maxSag = math.Pi * math.Pi / (4 * StepsPerCycle * StepsPerCycle)

// leastPart of a value stands in for its range, if that has been found smaller.
const leastPart = 0.01

// ownPace returns the steps in a second that a sine's phase, or a bend, asks for. The sag in a step of h is h²·f″/8.
func (e *evaluation) ownPace(v Value) (pace float64) {
	o, s := &e.graph.steps[v.step-1], &e.steps[v.step]
	if Sin <= o.op && o.op <= Tan && !e.steps[s.slope.step].unknown {
		pace = e.of(s.slope).magnitude() * StepsPerCycle / (2 * math.Pi)
	}
	bend := e.of(s.bend).magnitude()
	if bend > 0 {
		size := max(e.rangeOf(v), leastPart*e.courses[v.step].abs().low)
		pace = max(pace, math.Sqrt(bend/(8*maxSag*size)))
	}
	return pace
}
