package engine

import (
	"math"
	"math/cmplx"
	"slices"

	"github.com/pinch-sim/pinch/internal/sensitivity"
	"github.com/pinch-sim/pinch/mna"
)

const (
	// The slopes at a value and at twice that are extrapolated to 0. If they differ by more than
	// the part openingError, which leaves about its square, a value that is smaller by openingFactor is tried.
	openingError, openingFactor = 1e-3, 1e-2
	openings                    = 9
	// Two solutions may differ by the part solutionError of an output's size without a cause, and their slopes by slopeError.
	solutionError, slopeError = 1e-8, 1e-13
)

// fillCollapse puts the slopes by a collapse's numbers in their places. They stay NaN if they have no limit, or the outputs jump.
func (e *Engine) fillCollapse(rows []Row, c sensitivity.Collapse, outputs []sensitivity.Output, frequencies []float64) error {
	value, unknowns := sensitivity.ZeroProbe, 0
	for range openings {
		near, size := e.openedSlopes(c, value, outputs, frequencies)
		far, _ := e.openedSlopes(c, 2*value, outputs, frequencies)
		switch {
		case near == nil || far == nil:
		case unknowns != 0 && size != unknowns: // a model's own threshold has collapsed it again
			return nil
		case isStraight(rows, near, far, value):
			for i, row := range rows {
				for k, number := range c.Numbers {
					row.Slopes[number] = 2*near[i].Slopes[k] - far[i].Slopes[k]
				}
			}
			return nil
		default:
			unknowns = size
		}
		value *= openingFactor
	}
	return e.ctx.Err()
}

// isStraight reports whether the outputs go along a line from 0, through a value, to twice that.
func isStraight(collapsed, near, far []Row, value float64) bool {
	for i, row := range collapsed {
		var sum complex128
		var sizes, gaps float64
		for k, slope := range near[i].Slopes {
			sum += slope
			sizes += cmplx.Abs(slope)
			gaps += cmplx.Abs(slope - far[i].Slopes[k])
		}
		miss := cmplx.Abs(near[i].output - row.output - complex(value, 0)*sum)
		allowed := openingError * value * sizes
		if value*gaps > allowed+slopeError*row.size || miss > allowed+solutionError*row.size {
			return false
		}
	}
	return true
}

// openedSlopes solves the circuit in which a collapse's numbers have a value. It returns nil if that fails.
func (e *Engine) openedSlopes(c sensitivity.Collapse, value float64, outputs []sensitivity.Output, frequencies []float64) (rows []Row, unknowns int) {
	opened, err := c.Open(value)
	if err != nil || e.ctx.Err() != nil {
		return nil, 0
	}
	next := New(e.ctx, opened.System, e.options, e.pool, e.counts)
	if next.startBeside(e, opened.Unknowns) != nil {
		return nil, 0
	}
	m, err := opened.Model(next.Bias(frequencies))
	if err != nil {
		return nil, 0
	}
	outputs = slices.Clone(outputs)
	for i := range outputs {
		outputs[i] = slices.Clone(outputs[i])
		for k, part := range outputs[i] {
			outputs[i][k].Of = mna.Pair{P: opened.Unknowns[part.Of.P], N: opened.Unknowns[part.Of.N]}
		}
	}
	if rows, err = next.Slopes(m, outputs, frequencies); err != nil {
		return nil, 0
	}
	return rows, opened.System.Size()
}

// startBeside finds the operating point next to that of another engine, whose unknowns have the given counterparts.
func (e *Engine) startBeside(other *Engine, counterparts []mna.Index) error {
	from, known := make([]float64, len(e.X)), make([]bool, len(e.X))
	for i, counterpart := range counterparts {
		from[counterpart], known[counterpart] = other.X[i], true
	}
	from[mna.Ground] = 0
	e.joinNewNodes(from, known)
	ignore := func(mna.Index) {}
	start := Start{From: from, Initial: map[mna.Index]float64{}, Assumed: ignore, Overruled: ignore, Opened: ignore}
	for _, h := range other.clamps {
		if other.system.Kinds()[h.index] == mna.Voltage {
			start.Initial[counterparts[h.index]] = h.value
		}
	}
	if err := e.OperatingPoint(start); err != nil {
		return err
	}
	for _, state := range other.system.States() {
		if counterparts[state.Index] != mna.Ground {
			e.HoldState(counterparts[state.Index], other.X[state.Index])
		}
	}
	return e.Resolve()
}

// joinNewNodes gives each node that is not known the voltage of the neighbour that it is tied to most strongly,
// so that a latch stays as it was.
func (e *Engine) joinNewNodes(x []float64, known []bool) {
	pattern, kinds := e.system.Pattern(), e.system.Kinds()
	constants := e.linear.matrix // no batch has been evaluated yet
	e.system.Assemble(nil, 0, nil, constants)
	for i, kind := range kinds {
		strongest := 0.0
		for slot := pattern.RowStart[i]; slot < pattern.RowStart[i+1] && kind == mna.Voltage && !known[i]; slot++ {
			neighbour := pattern.Col[slot]
			if known[neighbour] && kinds[neighbour] == mna.Voltage && math.Abs(constants[slot]) > strongest {
				x[i], strongest = x[neighbour], math.Abs(constants[slot])
			}
		}
	}
}
