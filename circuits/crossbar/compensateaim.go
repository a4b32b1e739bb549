package crossbar

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// trial is an array that has been measured.
type trial struct {
	siemens []float64
	response
	scale float64 // the part of the wanted gains that it is taken to give
	error float64
}

// aim is the gains that an array should have, and what its cells can do about it. An output is a
// column or, if paired, the difference of two. It is named by its first column, and an entry by its first cell.
type aim struct {
	inputs    *moments
	wanted    []float64 // for each cell
	fixed     []bool    // the stuck and the open cells
	low, high float64
	columns   int
	paired    bool
}

// span is the least and the most that something can be.
type span struct{ low, high float64 }

func (s span) nearest(x float64) float64 { return min(max(x, s.low), s.high) }

// leastSlope stands in for that of a cell whose access device passes nothing.
const leastSlope = 1e-9

// slope returns how much a cell's gain grows with its conductance. The chord is too
// steep rather than too flat, whether the loss is in wires or in series, so a correction does not overshoot.
func (t *trial) slope(cell int) float64 {
	return min(max(t.gains[cell]/t.siemens[cell], leastSlope), 1)
}

// width returns the number of columns in an output.
func (a *aim) width() int {
	if a.paired {
		return 2
	}
	return 1
}

// entry returns the value that the cells or columns from k on give together.
func (a *aim) entry(values []float64, k int) float64 {
	if a.paired {
		return values[k] - values[k+1]
	}
	return values[k]
}

// cellReach returns the gains that a cell could have while the others stay as they are.
func (a *aim) cellReach(t *trial, cell int) span {
	gain := t.gains[cell]
	if a.fixed[cell] {
		return span{gain, gain}
	}
	return span{gain + t.slope(cell)*(a.low-t.siemens[cell]), gain + t.slope(cell)*(a.high-t.siemens[cell])}
}

// reach is cellReach for an entry.
func (a *aim) reach(t *trial, cell int) span {
	plus := a.cellReach(t, cell)
	if !a.paired {
		return plus
	}
	minus := a.cellReach(t, cell+1)
	return span{plus.low - minus.high, plus.high - minus.low}
}

// leastScale keeps a weight that is wholly out of reach from wiping out all others.
const leastScale = 1e-3

// headroom returns the largest scale, up to 1, at which every pair without a stuck cell can reach its weight.
func (a *aim) headroom(t *trial) float64 {
	scale := 1.0
	for cell := 0; a.paired && cell < len(a.wanted); cell += 2 {
		weight := a.entry(a.wanted, cell)
		if weight != 0 && !a.fixed[cell] && !a.fixed[cell+1] {
			scale = min(scale, a.reach(t, cell).nearest(weight)/weight)
		}
	}
	return max(scale, leastScale)
}

// fittedScale returns the scale at which the pairs without a stuck cell come closest to their weights.
func (a *aim) fittedScale(t *trial) float64 {
	var along, squares float64
	for cell := 0; a.paired && cell < len(a.wanted); cell += 2 {
		if !a.fixed[cell] && !a.fixed[cell+1] {
			weight := a.entry(a.wanted, cell)
			along += weight * a.entry(t.gains, cell)
			squares += weight * weight
		}
	}
	if !(along > 0) {
		return 1
	}
	return min(along/squares, 1)
}

// meanSquare returns that of an output whose gains and offset are given, over the typical inputs.
func (m *moments) meanSquare(gains []float64, offset float64) float64 {
	mean := floats.Dot(m.mean, gains) + offset
	return m.variance*floats.Dot(gains, gains) + mean*mean
}

// errorAt returns the root mean square error that the products should have, over that of the ideal ones.
func (a *aim) errorAt(t *trial, scale float64) float64 {
	rows := len(a.inputs.mean)
	ideals, misses := make([]float64, rows), make([]float64, rows)
	var ideal, missed float64
	for j := 0; j < a.columns; j += a.width() {
		for i := range rows {
			ideals[i] = scale * a.entry(a.wanted, i*a.columns+j)
			misses[i] = a.entry(t.gains, i*a.columns+j) - ideals[i]
		}
		ideal += a.inputs.meanSquare(ideals, 0)
		missed += a.inputs.meanSquare(misses, a.entry(t.offsets, j))
	}
	if ideal == 0 {
		return 0
	}
	return math.Sqrt(missed / ideal)
}

// corrected returns the conductances that would be best if no cell's change affected another.
func (a *aim) corrected(t *trial) []float64 {
	siemens, scale := make([]float64, len(t.siemens)), a.headroom(t)
	set := func(cell int, gain float64) {
		siemens[cell] = t.siemens[cell]
		if !a.fixed[cell] {
			siemens[cell] = span{a.low, a.high}.nearest(t.siemens[cell] + (gain-t.gains[cell])/t.slope(cell))
		}
	}
	misses := make([]span, len(a.inputs.mean))
	for j := 0; j < a.columns; j += a.width() {
		for i := range misses {
			reach, wanted := a.reach(t, i*a.columns+j), scale*a.entry(a.wanted, i*a.columns+j)
			misses[i] = span{reach.low - wanted, reach.high - wanted}
		}
		for i, miss := range a.inputs.leastMisses(misses, a.entry(t.offsets, j)) {
			cell := i*a.columns + j
			gain := scale*a.entry(a.wanted, cell) + miss
			if a.paired { // the lower the conductances, the less is lost in the wires
				minus := max(a.cellReach(t, cell+1).low, a.cellReach(t, cell).low-gain)
				set(cell+1, minus)
				gain += minus
			}
			set(cell, gain)
		}
	}
	return siemens
}

// leastMisses returns the misses of an output's gains, each within its span, that have the least meanSquare.
// So the cells that are free make up for the others, as far as the inputs have a mean. At the
// least, each miss is the nearest to −shift·mean, and the output's mean error is shift·variance.
func (m *moments) leastMisses(spans []span, offset float64) []float64 {
	const halvings = 45
	misses := make([]float64, len(spans))
	meanError := func(shift float64) float64 {
		for i, s := range spans {
			misses[i] = s.nearest(-shift * m.mean[i])
		}
		return floats.Dot(m.mean, misses) + offset
	}
	most := math.Abs(meanError(0)) / m.variance
	shifts := span{-most, most}
	for range halvings {
		middle := (shifts.low + shifts.high) / 2
		if meanError(middle) > middle*m.variance {
			shifts.low = middle
		} else {
			shifts.high = middle
		}
	}
	return misses
}

// outOfRange lists the cells that would need more, and those that would need less, than they can have.
func (a *aim) outOfRange(t *trial) (tooHigh, tooLow [][2]int) {
	const slack = 1e-4 // of the high conductance
	scale := a.headroom(t)
	for first := 0; first < len(a.wanted); first += a.width() {
		wanted := scale * a.entry(a.wanted, first)
		excess, cell := wanted-a.reach(t, first).nearest(wanted), first
		if a.paired && (a.fixed[first] || excess < 0 && !a.fixed[first+1]) {
			excess, cell = -excess, first+1
		}
		if a.fixed[cell] {
			continue
		}
		place := [2]int{cell / a.columns, cell % a.columns}
		if excess > slack*a.high*t.slope(cell) {
			tooHigh = append(tooHigh, place)
		} else if excess < -slack*a.high*t.slope(cell) {
			tooLow = append(tooLow, place)
		}
	}
	return tooHigh, tooLow
}
