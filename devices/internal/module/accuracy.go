package module

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
	"github.com/pinch-sim/pinch/mna"
)

// A model that integrates by itself, as in x = x + rate·($abstime − before), takes Euler steps. Each is
// taken again in two halves, with the inputs interpolated. The difference is the step's
// error, and taking it out of the value that is kept makes the method one of second order (Richardson).

// Tolerances, in units of reltol.
const (
	levelShare  = 0.05 // of a variable's size
	changeShare = 5    // of its change in the step: what is left after extrapolation is about the square of this
	// A variable that its readers get one step late may move by this part of its size in a step, or its prediction miss by that:
	stateLagShare = 1  // if integrals decide it, for that error stays in them
	inputLagShare = 10 // if voltages do, which most often is to tell which way they go
)

// A variable's size counts as at least this part of its bounds or its peak.
const integralFloor, stateLagFloor = 0.02, 1e-3

const (
	// firstMovePart is the part of the .tran step within which a variable of unknown scale may leave zero unchecked.
	firstMovePart = 1e-4
	// negligible is an error below that of any physical quantity in SI units.
	negligible = 1e-22
)

// accuracy estimates the error of kept variables. Its slices have a row of all kept variables for each instance.
type accuracy struct {
	advance  program // computes the kept variables alone; its Program is nil if none integrates
	relative float64
	peaks    []float64 // the largest sizes so far, or those of the bounds

	halvedUntil          float64 // the end of the step that the rest belongs to, or 0
	midway               [][]float64
	midInputs            []float64
	first, second, still []float64 // the values after each half step, and after a step of no length
}

func isLagging(k *elaborate.Kept) bool { return k.Lags && k.IsRead }

func (m *memory) prepareAccuracy() {
	b, o := m.batch, m.batch.family.context.Options
	var next, scales []compiler.Value
	for _, k := range m.kept {
		next, scales = append(next, k.Next), append(scales, k.Scale)
	}
	const defaultTrTol = 7
	m.relative = o.RelTol * o.TrTol / defaultTrTol
	scale := b.evaluate(scales...)
	for i := range b.members {
		m.peaks = append(m.peaks, scale(i)...)
	}
	if !slices.ContainsFunc(m.kept, func(k elaborate.Kept) bool { return k.Integrates }) {
		return
	}
	m.advance = b.newProgram(b.equations.Graph, next, len(b.shape.Inputs))
	m.scratch = make([]float64, max(len(m.scratch), m.advance.Scratch(len(b.members))))
	m.midway, m.midInputs = slices.Clone(m.after), make([]float64, len(m.inputs))
	m.first, m.second, m.still = make([]float64, len(m.peaks)), make([]float64, len(m.peaks)), make([]float64, len(m.peaks))
	for _, k := range m.kept {
		if k.IsTimed || k.Lags { // a counter of steps or a seed must not take two
			m.midway[k.Column] = make([]float64, len(b.members))
		}
	}
}

func (m *memory) notePeaks() {
	for j, k := range m.kept {
		for i := 0; i < len(m.batch.members) && (k.Integrates || k.Lags); i++ {
			peak := &m.peaks[i*len(m.kept)+j]
			*peak = max(*peak, math.Abs(m.after[k.Column][i]))
		}
	}
}

// advanceTo computes the kept variables at a time from the given columns.
func (m *memory) advanceTo(time float64, from [][]float64, in, out []float64) {
	now := moment{columns: from}
	now.globals[elaborate.Time], now.globals[elaborate.Transient] = time, 1
	m.advance.run(&now, 0, in, out, m.scratch)
}

// halve takes the trial's step in two halves.
func (m *memory) halve(time float64, in []float64) {
	for k, end := range in {
		m.midInputs[k] = (m.inputs[k] + end) / 2
	}
	m.advanceTo((m.time+time)/2, m.after, m.midInputs, m.first)
	for j, k := range m.kept {
		for i := 0; i < len(m.batch.members) && (k.IsTimed || k.Lags); i++ {
			m.midway[k.Column][i] = m.first[i*len(m.kept)+j]
		}
	}
	m.advanceTo(time, m.midway, in, m.second)
	m.halvedUntil = time
}

// tolerance returns the error allowed to an integrating variable in a step between two values.
func (m *memory) tolerance(place int, from, to float64) float64 {
	size := max(math.Abs(from), math.Abs(to), integralFloor*m.peaks[place])
	return m.relative*(levelShare*size+changeShare*math.Abs(to-from)) + negligible
}

// StepError is that of a stepping.Estimator.
func (m *memory) StepError(at *mna.Point, rows mna.Rows) (largest float64, instance int) {
	if m.advance.Program == nil && m.atLags == m.atCrossings || at.Time <= m.time {
		return 0, 0
	}
	results, isShort := m.results(at, rows.In), at.Step <= firstMovePart*m.step
	if m.advance.Program != nil {
		m.halve(at.Time, rows.In)
	}
	hasStill, lag := false, m.atLags
	for j := range m.kept {
		k := &m.kept[j]
		for i := 0; i < rows.Count && (k.Integrates || isLagging(k)); i++ {
			place, from, to := i*len(m.kept)+j, m.after[k.Column][i], results[i*m.width+j]
			ratio := 0.0
			switch {
			case isShort && m.peaks[place] == 0:
			case !k.Integrates:
				ratio = m.lagError(k, place, to, results[i*m.width+lag])
			default:
				// The halves' moves differ by as much as their sum does from the whole, unless a bound has cut both short.
				estimate := max(math.Abs(m.second[place]-to), math.Abs(m.second[place]-2*m.first[place]+from))
				tolerance := m.tolerance(place, from, to) / 2
				if estimate > tolerance && !hasStill {
					m.advanceTo(m.time, m.after, rows.In, m.still)
					hasStill = true
				}
				leap := math.Abs(m.still[place] - from)
				if estimate > tolerance && leap > 0 { // which no shorter step would avoid
					estimate = min(estimate, math.Abs(estimate-leap))
				}
				ratio = estimate / tolerance
			}
			if ratio > largest {
				largest, instance = ratio, i
			}
		}
		if isLagging(k) {
			lag++
		}
	}
	return largest, instance
}

// lagError returns a lag in tolerances. The solver expects an error to grow as the square of the step, which only that of a prediction does.
func (m *memory) lagError(k *elaborate.Kept, place int, value, lag float64) float64 {
	allowed := inputLagShare * max(math.Abs(value), m.peaks[place])
	if k.FollowsState {
		allowed = stateLagShare * max(math.Abs(value), stateLagFloor*m.peaks[place])
	}
	ratio := lag / (m.relative*allowed + negligible)
	if k.IsPredicted {
		return ratio
	}
	return ratio * ratio
}

// extrapolate takes the error out of the results of a step that has been halved. The correction
// is made halfway, so that the model's own statements, with their bounds, give the value that is kept.
func (m *memory) extrapolate(at *mna.Point, in, results []float64) {
	if m.halvedUntil != at.Time || at.Time == 0 {
		return
	}
	m.halvedUntil = 0
	each := func(visit func(column, instance, place int, from float64, whole *float64)) {
		for j, k := range m.kept {
			for i := 0; i < len(m.batch.members) && k.Integrates; i++ {
				place, from, whole := i*len(m.kept)+j, m.after[k.Column][i], &results[i*m.width+j]
				if math.Abs(m.second[place]-*whole) <= m.tolerance(place, from, *whole) {
					visit(k.Column, i, place, from, whole)
				}
			}
		}
	}
	each(func(column, instance, place int, from float64, whole *float64) {
		first, second := m.first[place], m.second[place]
		m.midway[column][instance] = min(max(first+(second-*whole), min(from, first, second)), max(from, first, second))
	})
	m.advanceTo(at.Time, m.midway, in, m.still)
	each(func(_, _, place int, _ float64, whole *float64) { *whole = m.still[place] })
}
