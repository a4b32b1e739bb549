package mna

import (
	"math"

	"github.com/pinch-sim/pinch/internal/vector"
)

// One Newton iteration is Observe, Evaluate, Assemble, a linear solve, Observe
// again, and Drift to see whether the linearisation still holds.

// job holds the arguments of the parallel tasks, so that starting them allocates nothing.
type job struct {
	at                    *Point
	limit                 bool
	x, residual, jacobian []float64
	floor                 []float64
	rate, relative        float64
	span                  float64 // within which instances are bypassed
}

// Observe gathers the batches' inputs from x.
func (s *System) Observe(x []float64) {
	if s.unrolled != nil && s.observeUnrolled(x) {
		return
	}
	if s.runner == nil {
		s.gather(x, 0, len(s.inputs))
		return
	}
	s.job.x = x
	s.runner.Run(len(s.chunks), s.observe)
}

func (s *System) observeChunk(_, k int) {
	c := &s.chunks[k]
	from, to := c.group.span(c.first, c.count)
	s.gather(s.job.x, from, to)
}

func (s *System) gather(x []float64, from, to int) {
	inputs, unknowns := s.inputs[from:to], uncheck(x, s.Size())
	observed := s.observed[from:to][:len(inputs)]
	for k, in := range inputs {
		observed[k] = unknowns.across(in)
	}
}

// Rewind observes x and makes it the point that limiting starts from.
func (s *System) Rewind(x []float64) {
	s.Observe(x)
	copy(s.evaluated, s.observed)
	for _, g := range s.parts.groups {
		forget(g.tangentAt)
	}
}

// Evaluate computes every batch at the observed inputs, and reports whether any limited them.
func (s *System) Evaluate(at *Point, limit bool) (limited bool) {
	s.evaluated, s.previous = s.previous, s.evaluated
	s.revised = false
	s.job.at, s.job.limit = at, limit
	if s.runner != nil {
		s.runner.Run(len(s.chunks), s.evaluate)
	}
	for k := range s.chunks {
		if s.runner == nil {
			s.evaluateChunk(0, k)
		}
		limited = limited || s.chunks[k].limited
	}
	return limited
}

// span returns where the inputs of some instances lie.
func (g *Group) span(first, count int) (from, to int) {
	n := len(g.shape.Inputs)
	return g.firstIn + first*n, g.firstIn + (first+count)*n
}

func (s *System) evaluateChunk(worker, k int) {
	c := &s.chunks[k]
	if c.group.tangentAt != nil && s.job.span > 0 {
		c.limited = s.evaluateMoved(worker, c)
	} else {
		c.limited = s.evaluateRows(worker, c.group, c.first, c.count)
	}
}

func (s *System) evaluateRows(worker int, g *Group, first, count int) (limited bool) {
	from, to := g.span(first, count)
	rows := Rows{first, count, s.evaluated[from:to], s.outputs[g.firstOut+first*g.width:][:count*g.width], s.scratch[worker]}
	copy(rows.In, s.observed[from:to])
	if g.limiter != nil && s.job.limit {
		g.limiter.Limit(s.job.at, rows, s.previous[from:to])
		limited = !vector.Same(rows.In, s.observed[from:to])
	}
	g.batch.Eval(s.job.at, rows)
	if limited {
		s.extrapolate(g, first, count, s.evaluated, false)
	}
	if s.idle != nil {
		s.noteIdle(g, first, count)
	}
	if g.tangentAt != nil {
		s.noteTangents(g, first, count, limited)
	}
	return limited
}

// Assemble adds F + rate·Q at x to residual, and sets jacobian to G + rate·C,
// from the last evaluation. Either may be nil.
func (s *System) Assemble(x []float64, rate float64, residual, jacobian []float64) {
	if s.adjusted.stale {
		s.sumAdjusted()
	}
	if s.unrolled != nil && rate != 0 && residual != nil && jacobian != nil && s.assembleUnrolled(x, rate, residual, jacobian) {
		return
	}
	s.job.x, s.job.rate, s.job.residual, s.job.jacobian = x, rate, residual, jacobian
	if s.runner != nil {
		s.runner.Run(1+len(s.bands), s.assemble)
		return
	}
	s.assembleResidual()
	for k := range s.bands {
		s.assembleBand(&s.bands[k])
	}
}

func (s *System) assemblePart(_, part int) {
	if part == 0 {
		s.assembleResidual()
	} else {
		s.assembleBand(&s.bands[part-1])
	}
}

func (s *System) assembleResidual() {
	x, rate, residual := s.job.x, s.job.rate, s.job.residual
	if residual == nil {
		return
	}
	if rate != 0 { // first, to cancel the history's large charges before the currents are added
		s.addCharges(residual, x, rate)
	}
	sums := uncheck(residual, s.Size())
	s.resistive.add(sums, uncheck(x, s.Size()), 1)
	s.toF.add(sums, s.allOutputs(), 1, s.idle)
	residual[Ground] = 0
}

func (s *System) assembleBand(b *band) {
	rate, jacobian := s.job.rate, s.job.jacobian
	if jacobian == nil {
		return
	}
	own, g, entries := jacobian[b.from:b.to], s.linearG[b.from:b.to], uncheck(jacobian, len(s.linearG))
	if b.denseC != nil {
		vector.Combine(own, 1, g, rate, b.denseC)
	} else {
		copy(own, g)
	}
	if rate != 0 {
		for _, c := range b.linearC {
			*entries.at(c.slot) += rate * c.value
		}
		b.addOwnC(entries, rate)
		b.toC.add(entries, s.allOutputs(), rate, s.idle)
	}
	b.toG.add(entries, s.allOutputs(), 1, s.idle)
}

// Capacitances sets c to the matrix C of the last evaluation.
func (s *System) Capacitances(c []float64) {
	clear(c)
	for _, b := range s.bands {
		for _, entry := range b.linearC {
			c[entry.slot] = entry.value
		}
		copy(c[b.from:], b.denseC)
		b.addOwnC(uncheck(c, len(s.linearG)), 1)
		b.toC.add(uncheck(c, len(s.linearG)), s.allOutputs(), 1, s.idle)
	}
}

// SmallSignal sets g to the G of an AC analysis, and returns the phasors that it adds to F.
func (s *System) SmallSignal(g []float64) []complex128 {
	s.Assemble(nil, 0, nil, g)
	s.addStamps(g, s.parts.acConductances)
	phasors := make([]complex128, s.Size())
	for _, e := range s.parts.excitations {
		phasors[e.out.P] += e.phasor
		phasors[e.out.N] -= e.phasor
	}
	phasors[Ground] = 0
	return phasors
}

// Charges sets q to Q at the observed x, to first order from the last
// evaluation. These are the charges that Newton's last step balanced, so none is
// lost. It may be called once for each evaluation.
func (s *System) Charges(x, q []float64) {
	if s.unrolled != nil && s.chargesUnrolled(x, q) {
		return
	}
	for _, g := range s.parts.groups {
		if g.tangentAt != nil {
			s.followTangents(g, 0, len(g.owners), s.evaluated)
		} else if g.hasCharge {
			s.extrapolate(g, 0, len(g.owners), s.evaluated, true)
		}
	}
	clear(q)
	s.addCharges(q, x, 1)
	q[Ground] = 0
}

// Drift returns how far the inputs have moved since the last evaluation, in
// units of relative·|input| + floor[input], and which input has moved most.
func (s *System) Drift(relative float64, floor []float64) (largest float64, input int) {
	for k, now := range s.observed {
		drift := math.Abs(now-s.evaluated[k]) / (relative*math.Abs(now) + floor[k])
		if drift > largest {
			largest, input = drift, k
		}
	}
	return largest, input
}

// linearizedAt returns the inputs from which Newton's last update has started.
func (s *System) linearizedAt() []float64 {
	if s.revised {
		return s.previous
	}
	return s.evaluated
}

func (s *System) driftChunk(_, k int) {
	c := &s.chunks[k]
	from, to := c.group.span(c.first, c.count)
	c.drift = vector.Drift(s.observed[from:to], s.linearizedAt()[from:to], s.job.floor[from:to], s.job.relative)
}

// Observed returns the inputs that were last observed.
func (s *System) Observed() []float64 { return s.observed }

// NotFinite returns the owner of an instance whose last evaluation had no finite value.
func (s *System) NotFinite() (owner int32, found bool) {
	for _, g := range s.parts.groups {
		for k, value := range s.outputs[g.firstOut:][:len(g.owners)*g.width] {
			if math.IsNaN(value) || math.IsInf(value, 0) {
				return g.owners[k/g.width], true
			}
		}
	}
	return 0, false
}

// Damp ties each node to its value in anchor through the conductance g. With
// branches, it also ties each state, and slows every branch's voltage by the factor 1/(1+g).
func (s *System) Damp(g float64, branches bool, x, anchor, residual, jacobian []float64) {
	for i, kind := range s.parts.kinds {
		if kind == Voltage || kind == State && branches {
			residual[i] += g * (x[i] - anchor[i])
			jacobian[s.pattern.Slot(Index(i), Index(i))] += g
		}
	}
	if !branches {
		return
	}
	for _, br := range s.parts.branches {
		if br.across.P == br.across.N {
			continue
		}
		eachEntry(Only(br.current), br.across, func(row, col Index, sign float64) {
			residual[row] += sign * g * (x[col] - anchor[col])
			jacobian[s.pattern.Slot(row, col)] += sign * g
		})
	}
}
