package special

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/mna"
)

// output is the level of a logic output over time, from 0 for low to 1 for high.
type output struct {
	rise, fall float64 // the times of a whole swing
	edges      []edge  // the one in force, and then those to come
}

// edge is a move from a level towards 0 or 1.
type edge struct{ start, from, to float64 }

func levelOf(high bool) float64 {
	if high {
		return 1
	}
	return 0
}

// settle gives the output a level that it has always had.
func (o *output) settle(high bool) {
	o.edges = append(o.edges[:0], edge{math.Inf(-1), levelOf(high), levelOf(high)})
}

func (o *output) swingTime(e edge) float64 {
	if e.to == 1 {
		return o.rise
	}
	return o.fall
}

func (o *output) end(e edge) float64 { return e.start + math.Abs(e.to-e.from)*o.swingTime(e) }

// inForce returns the number of the last edge that starts before t.
func (o *output) inForce(t float64) (k int) {
	for k+1 < len(o.edges) && o.edges[k+1].start < t {
		k++
	}
	return k
}

func (o *output) at(t float64) float64 {
	e := o.edges[o.inForce(t)]
	if t >= o.end(e) {
		return e.to
	}
	return e.from + math.Copysign((t-e.start)/o.swingTime(e), e.to-e.from)
}

// move starts an edge a delay after now, and returns its effect on the present.
func (o *output) move(high bool, now, delay float64) mna.Effect {
	e := edge{now + delay, o.at(now + delay), levelOf(high)}
	o.edges = append(slices.Delete(o.edges, 0, o.inForce(now)), e)
	switch {
	case delay > 0:
		return mna.None
	case o.swingTime(e) > 0:
		return mna.Corner
	}
	o.settle(high)
	return mna.Jump
}

// nextBreak returns the first start or end of an edge after a time.
func (o *output) nextBreak(after float64) (float64, mna.Effect) {
	for k, e := range o.edges {
		isCutShort := k+1 < len(o.edges) && o.edges[k+1].start <= o.end(e)
		switch {
		case e.start > after && o.swingTime(e) == 0:
			return e.start, mna.Jump
		case e.start > after:
			return e.start, mna.Corner
		case o.end(e) > after && !isCutShort:
			return o.end(e), mna.Corner
		}
	}
	return math.Inf(1), mna.None
}
