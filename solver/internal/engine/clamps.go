package engine

import (
	"maps"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/mna"
)

// What an operating point holds fixed: by request, or because nothing else determines it.

func (e *Engine) clampAll(voltages map[mna.Index]float64) {
	for _, node := range slices.Sorted(maps.Keys(voltages)) {
		e.clampNode(node, voltages[node])
	}
}

func (e *Engine) clampNode(node mna.Index, voltage float64) {
	e.clamps, e.X[node] = append(e.clamps, clamp{node, voltage, e.isDriven(node)}), voltage
}

func (e *Engine) clampedUnknowns() []mna.Index {
	held := make([]mna.Index, len(e.clamps))
	for k, h := range e.clamps {
		held[k] = h.index
	}
	return held
}

// clampFloating gives a voltage to each group of nodes that only capacitors connect to the rest.
func (e *Engine) clampFloating(start Start, known map[mna.Index]float64) error {
	floating := e.system.Floating(false, e.clampedUnknowns(), slices.Sorted(maps.Keys(known)))
	if len(floating) == 0 {
		return nil
	}
	isolated := e.system.Floating(true, nil, nil)
	if len(isolated) > 0 {
		return e.fail(Failure{Cause: Floating, Unknown: isolated[0]})
	}
	for _, node := range floating {
		if !e.assume(node, start, known) {
			return e.fail(Failure{Cause: NoDCPath, Unknown: node})
		}
	}
	return nil
}

func (e *Engine) assume(node mna.Index, start Start, known map[mna.Index]float64) bool {
	voltage, given := known[node]
	if !given && start.Strict {
		return false
	}
	if !given {
		start.Assumed(node)
	}
	e.clampNode(node, voltage)
	return true
}

// clampUndetermined follows a singular matrix. It holds the capacitor nodes
// whose currents depend on nothing here, such as the state of a memristor at
// rest, and reports whether it found any.
func (e *Engine) clampUndetermined(start Start, known map[mna.Index]float64) bool {
	culprit, before := e.failure.Unknown, len(e.clamps)
	dynamic, pattern, kinds := e.system.Dynamic(), e.system.Pattern(), e.system.Kinds()
	for _, h := range e.clamps {
		dynamic[h.index] = false
	}
	e.linearize(e.X, e.direct(), false)
	for k, isDynamic := range dynamic {
		i := mna.Index(k)
		if isDynamic && kinds[i] == mna.Voltage && (i == culprit || e.linear.matrix[pattern.Slot(i, i)] == 0) && !e.isDriven(i) {
			e.assume(i, start, known)
		}
	}
	return len(e.clamps) > before && e.ctx.Err() == nil
}

// isDriven reports whether a node is an end of a branch that has a voltage equation.
func (e *Engine) isDriven(node mna.Index) bool {
	pattern, kinds := e.system.Pattern(), e.system.Kinds()
	return e.system.IsImposed(node) || slices.ContainsFunc(pattern.Col[pattern.RowStart[node]:pattern.RowStart[node+1]], func(col int32) bool {
		return kinds[col] == mna.Current && pattern.Slot(col, node) >= 0
	})
}

// releaseOverruled drops the clamps that a voltage source has won against, and reports whether there were any.
func (e *Engine) releaseOverruled(start Start) bool {
	before := len(e.clamps)
	e.clamps = slices.DeleteFunc(e.clamps, func(h clamp) bool {
		miss := e.X[h.index] - h.value
		lost := h.soft && max(miss, -miss) > e.options.VnTol+e.options.RelTol*max(h.value, -h.value)
		if lost {
			start.Overruled(h.index)
		}
		return lost
	})
	return len(e.clamps) < before
}

// openLoop is a loop of sources and inductors, and the inductor whose current is held at zero.
type openLoop struct {
	branches []mna.Index
	inductor mna.Index
}

// openLoops finds the loops without resistance, such as a sine source across a
// transformer. Any current may flow round one, so unless start is strict it is given none.
func (e *Engine) openLoops(start Start) (opened []openLoop, err error) {
	for {
		loop := e.system.Loop(false, e.clampedUnknowns())
		if loop == nil {
			return opened, nil
		}
		dynamic := e.system.Dynamic()
		k := slices.IndexFunc(loop, func(i mna.Index) bool { return dynamic[i] && e.system.Pattern().Slot(i, i) >= 0 })
		if k < 0 || start.Strict {
			return nil, e.fail(Failure{Cause: Loop, Branches: loop})
		}
		e.clamps, opened = append(e.clamps, clamp{index: loop[k]}), append(opened, openLoop{loop, loop[k]})
	}
}

// checkLoops refuses an opened loop whose voltages do not add up to zero.
func (e *Engine) checkLoops(opened []openLoop, start Start) error {
	if len(opened) == 0 {
		return nil
	}
	clear(e.residual)
	e.system.Assemble(e.X, 0, e.residual, nil)
	for _, loop := range opened {
		if math.Abs(e.residual[loop.inductor]) > e.options.VnTol {
			return e.fail(Failure{Cause: Loop, Branches: loop.branches})
		}
		start.Opened(loop.inductor)
	}
	return nil
}
