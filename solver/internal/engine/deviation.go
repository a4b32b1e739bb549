package engine

import (
	"math"

	"github.com/pinch-sim/pinch/mna"
)

// inspection is the storage for looking at one instance within a step.
type inspection struct {
	crossings []crossing
	inputs    []arc
	in, out   []float64
	terms     []termDeviation
}

// termDeviation holds a term against the straight line between its ends, which is what the step takes it for.
type termDeviation struct {
	from, to, size float64
	// Its distance from that line: the largest, and the mean as the insides and the edges of the stretches between crossings give it.
	largest float64
	means   [2]float64
}

const inside, edges = 0, 1

// traceInputs finds the arcs of an instance's inputs, and returns the most that one moves.
func (in *inspection) traceInputs(p *path, c *conditional, instance int) (move float64) {
	width := len(c.inputs) / c.rows.Count
	in.inputs = in.inputs[:0]
	for _, pair := range c.inputs[instance*width:][:width] {
		a := p.arcOf(pair.P, pair.N)
		in.inputs, move = append(in.inputs, a), max(move, math.Abs(a.to-a.from))
	}
	return move
}

// endOfStretch returns the place of a crossing, or after the last the step's end.
func (in *inspection) endOfStretch(k int) float64 {
	if k < len(in.crossings) {
		return in.crossings[k].place
	}
	return 1
}

// sample adds the terms at a place, which stands for a width of the step.
func (in *inspection) sample(p *path, c *conditional, instance int, place, width float64, kind int) {
	for k, value := range in.termsAt(p, c, instance, place) {
		t := &in.terms[k]
		distance := math.Abs(value - t.from - place*(t.to-t.from))
		t.means[kind] += width * distance
		t.largest = max(t.largest, distance)
		t.size = max(t.size, math.Abs(value))
	}
}

// deviation returns, in tolerances, how far an instance's terms stray from straight lines. It
// takes so many samples between each crossing and the next, so that no stretch is left out.
func (r *Transient) deviation(p *path, c *conditional, instance, samples int) (ratio float64) {
	in := &r.inspection
	in.terms = in.terms[:0]
	for _, value := range in.termsAt(p, c, instance, 0) {
		in.terms = append(in.terms, termDeviation{from: value})
	}
	for k, value := range in.termsAt(p, c, instance, 1) {
		t := &in.terms[k]
		t.to, t.size = value, max(math.Abs(t.from), math.Abs(value))
	}
	early := 0.0
	for k := range len(in.crossings) + 1 {
		late := in.endOfStretch(k)
		width := late - early
		for j := 0; j < samples && width > 0; j++ {
			in.sample(p, c, instance, early+(float64(j)+sampleOffset)*width/float64(samples), width/float64(samples), inside)
		}
		if k > 0 {
			in.sample(p, c, instance, early+edgePart*width, width/2, edges)
		}
		if k < len(in.crossings) {
			in.sample(p, c, instance, late-edgePart*width, width/2, edges)
		}
		early = late
	}
	for k, term := range c.terms {
		ratio = max(ratio, r.termError(&in.terms[k], c.flow(instance, term.Pins), term.Charge, c.part, p.h))
	}
	return ratio
}

func (in *inspection) termsAt(p *path, c *conditional, instance int, place float64) []float64 {
	in.in = in.in[:0]
	for _, a := range in.inputs {
		in.in = append(in.in, a.at(place))
	}
	in.out = append(in.out[:0], make([]float64, len(c.terms))...)
	c.Terms(p.timeAt(place), instance, in.in, in.out)
	return in.out
}

// termError returns a term's deviation in tolerances. Where it feeds a charge, its
// area counts against that charge's tolerance. Anywhere else it is the waveform itself, and may stray by a part of its size.
func (r *Transient) termError(t *termDeviation, flow mna.Pair, isCharge bool, part, h float64) float64 {
	fed := r.chargeFedBy(flow)
	row := max(flow.P, flow.N)
	switch {
	case row == mna.Ground:
		return 0
	case isCharge:
		return t.largest / r.tolerances.Of(fed, t.to-t.from, h)
	case fed != mna.Ground:
		ratio := max(t.means[inside], t.means[edges]) * h / r.tolerances.Of(fed, r.trial.q[fed]-r.past[0].q[fed], h)
		if ratio > countedCorner {
			r.countCorner(fed)
		}
		return ratio
	case r.system.Kinds()[row] == mna.Voltage && !r.system.IsImposed(row): // a sum of currents
		return t.largest / (part*t.size + deviationFloors*r.options.AbsTol)
	}
	return t.largest / (part*t.size + deviationFloors*r.options.VnTol)
}

// chargeFedBy returns the equation at either end of a flow that has a charge, or else ground.
func (r *Transient) chargeFedBy(flow mna.Pair) mna.Index {
	for _, row := range [...]mna.Index{flow.P, flow.N} {
		if r.hasCharge(row) {
			return row
		}
	}
	return mna.Ground
}

// feedsSteadyCharges reports whether an instance's terms all feed charges that hardly bend in the step.
func (r *Transient) feedsSteadyCharges(p *path, c *conditional, instance int) bool {
	for _, term := range c.terms {
		fed := r.chargeFedBy(c.flow(instance, term.Pins))
		if fed == mna.Ground || !r.isSteady(p, fed) {
			return false
		}
	}
	return true
}

// isSteady reports whether one charge does. A corner between the ends of a step shows there, and its error is at most twice that bend.
func (r *Transient) isSteady(p *path, row mna.Index) bool {
	q := p.arc(p.start.q[row], p.end.q[row], p.third.q[row])
	return 2*math.Abs(q.bend) <= countedCorner*r.toleranceOf(row, q.to-q.from, p.h)
}
