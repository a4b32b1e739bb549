package engine

import (
	"math"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/mna"
)

// A device's state has a far tighter tolerance than other charges, and would choose the step for the whole circuit. Where its rate is
// smooth it is instead integrated once more along the solved step, by Simpson's rule, and only what that leaves is held so tightly.
// The circuit is not solved again, so the correction itself must stay within the tolerance of an ordinary charge.

// smoothStates is a batch of such states.
type smoothStates struct {
	stepping.SmoothBatch
	inputs     []mna.Pair
	observed   []float64
	width, own int     // how many inputs an instance has, and which is its state
	states     []int32 // each instance's, among the lone states

	// For one block of instances: their inputs in the middle of the step, and those whose states are to be corrected.
	in      []float64
	inexact []inexactState
}

type inexactState struct {
	instance int
	doubt    float64 // of its drive in the middle of the step; it is large where another device has just switched
}

// rateBlock is how many instances are given their rates at a time.
const rateBlock = 64

// findSmoothStates loosens the tolerances of the states that will be corrected.
func (r *Transient) findSmoothStates() {
	for g := range private.Of(r.system).Groups() {
		batch, ok := g.Batch.(stepping.SmoothBatch)
		if !ok || r.method != trapezoidal {
			continue
		}
		own, isSmooth := batch.SmoothState()
		if !isSmooth {
			continue
		}
		d := smoothStates{SmoothBatch: batch, inputs: g.Inputs, observed: g.Rows.In, width: len(g.Shape.Inputs), own: own, states: make([]int32, g.Rows.Count)}
		if r.isSmooth == nil {
			r.isSmooth = make([]bool, r.system.Size())
		}
		for instance := range d.states {
			row := d.inputs[instance*d.width+own].P
			k, _ := r.loneIndexOf(row)
			d.states[instance], r.isSmooth[row] = int32(k), true
			r.tolerances.Change[row] *= smoothRelief
			r.tolerances.Floor[row] *= smoothRelief
			r.tolerances.Rest[row] *= smoothRelief
		}
		r.smooth = append(r.smooth, d)
	}
}

// smoothOf returns nil if a batch has no states that are corrected.
func (r *Transient) smoothOf(batch mna.Batch) *smoothStates {
	for k := range r.smooth {
		if r.smooth[k].SmoothBatch == batch {
			return &r.smooth[k]
		}
	}
	return nil
}

// toleranceOf returns the error that a charge may keep of a step of h.
func (in *integrator) toleranceOf(row mna.Index, change, h float64) float64 {
	tolerance := in.tolerances.Of(row, change, h)
	if in.isSmooth != nil && in.isSmooth[row] {
		return tolerance / smoothRelief
	}
	return tolerance
}

// withoutRelief holds the smooth states to their own tolerance, in an estimate that no correction follows.
func (in *integrator) withoutRelief(e estimate) estimate {
	for k := range in.smooth {
		d := &in.smooth[k]
		for own := d.own; own < len(d.inputs); own += d.width {
			row := d.inputs[own].P
			local := smoothRelief * math.Abs(in.errors.LocalOf(row))
			if local > e.ratio*in.tolerances.Rest[row] { // or the rest of its tolerance cannot matter
				ratio, _ := in.tolerances.ErrorsOf(&in.errors, row)
				e = e.orWorse(smoothRelief*ratio, row)
			}
		}
	}
	return e
}

// correctSmoothStates follows the estimate of a step of h that continues the past, and adds the errors that are left to it.
func (r *Transient) correctSmoothStates(e estimate, h float64) estimate {
	m, rate := r.middleOf(h), r.problem.rate
	for k := range r.smooth {
		d := &r.smooth[k]
		for first := 0; first < len(d.states); first += rateBlock {
			if !r.findInexact(d, first, &m) {
				continue
			}
			rates := d.Rates(first, d.in)
			for _, s := range d.inexact {
				state := int(d.states[s.instance])
				row, atMiddle := r.states[state].row, rates[s.instance-first]
				atEnd := rate*r.trial.q[row] + r.history[row]
				change, doubt := h/6*(r.slope[row]+4*atMiddle.Value+atEnd), h*(4./6)*atMiddle.Slope*s.doubt
				e = e.orWorse(r.correctState(state, change, doubt, h), row)
				d.observed[s.instance*d.width+d.own] = r.trial.x[row]
			}
		}
	}
	return e
}

// findInexact prepares the block of instances from first on, and reports whether any of its states needs correcting.
func (r *Transient) findInexact(d *smoothStates, first int, m *middle) bool {
	end, errors, floors := min(first+rateBlock, len(d.states)), &r.errors, r.tolerances.Rest
	d.inexact = d.inexact[:0]
	for instance := first; instance < end; instance++ {
		row := d.inputs[instance*d.width+d.own].P
		if math.Abs(errors.LocalOf(row)) > uncorrected*floors[row] {
			d.inexact = append(d.inexact, inexactState{instance: instance})
		}
	}
	if len(d.inexact) == 0 {
		return false
	}
	d.in = append(d.in[:0], d.observed[first*d.width:end*d.width]...)
	for k := range d.inexact {
		s := &d.inexact[k]
		in, inputs := d.in[(s.instance-first)*d.width:], d.inputs[s.instance*d.width:]
		in[0], s.doubt = m.of(inputs[0])
		in[d.own], _ = m.of(inputs[d.own])
	}
	return true
}

// correctState gives a state the change that its rates along the trial's path add up to, give or take a doubt.
// It returns the error that is left, in tolerances.
func (r *Transient) correctState(k int, change, doubt, h float64) float64 {
	s, start, end := &r.states[k], r.past[0], r.trial
	decay := end.decays[k]
	move := (change - (end.q[s.row] - start.q[s.row])) / max(1+endShare*decay*h, leastDamping)
	end.q[s.row] += move
	end.x[s.row] += move * s.elastance
	r.history[s.row] -= (r.problem.rate + decay) * move // so that the slope is the rate there
	// The decay is that at a fixed voltage. The circuit's answer to the move can undo all of its effect.
	span := h * max(math.Abs(decay), math.Abs(start.decays[k]))
	return (math.Abs(move)*min(span, 1) + math.Abs(doubt)) / r.toleranceOf(s.row, change, h)
}

// movesSteadily reports whether an instance's state hardly bends in the step, so that no kink of its rate matters.
// Its signals are then only followed into their new pieces.
func (r *Transient) movesSteadily(p *path, c *conditional, instance int) bool {
	if !r.isSteady(p, r.states[c.smooth.states[instance]].row) {
		return false
	}
	for k := range c.conditions {
		signal := c.first + instance*len(c.conditions) + k
		r.pieces[signal].Below, r.pieces[signal].Above = c.conditions[k].Around(p.end.signals[signal])
	}
	return true
}

// gaussPlaces are those of the Gauss-Legendre rule with two points, (1 ∓ 1/√3)/2.
var gaussPlaces = [2]float64{0.21132486540518713, 0.7886751345948129}

// correctAtKinks integrates an instance's rate from each of its crossings to the next, and reports whether that is enough.
func (r *Transient) correctAtKinks(p *path, c *conditional, instance int) bool {
	in, early, mean := &r.inspection, 0.0, 0.0
	for k := range len(in.crossings) + 1 {
		late := in.endOfStretch(k)
		for _, place := range gaussPlaces {
			mean += (late - early) / 2 * in.termsAt(p, c, instance, early+place*(late-early))[0]
		}
		early = late
	}
	state, change := int(c.smooth.states[instance]), mean*p.h
	row := r.states[state].row
	missed := change - (p.end.q[row] - p.start.q[row])
	return math.Abs(missed) <= r.tolerances.Of(row, change, p.h) && r.correctState(state, change, 0, p.h) <= 1
}
