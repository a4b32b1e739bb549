package engine

import (
	"maps"
	"slices"

	"github.com/pinch-sim/pinch/mna"
)

// Start says how an operating point is to be found.
type Start struct {
	// Initial are the voltages of .ic. They are held if Transient; otherwise
	// only where nothing else determines the node.
	Initial   map[mna.Index]float64
	Transient bool
	// From, if set, is a nearby solution to start from.
	From []float64
	// Guesses are held for a first solution, and then released.
	Guesses map[mna.Index]float64
	// Strict refuses a node that has no DC path and no initial voltage. Otherwise it starts from zero.
	Strict bool
	// Assumed is told of each such node, and Overruled of each initial voltage that a source contradicts.
	Assumed, Overruled func(node mna.Index)
	// Crawling is told, once, if a transient's steps stay far too short.
	Crawling func(culprit mna.Index, t, step float64)
}

// OperatingPoint solves F(x) = 0 with every state at its initial value.
func (e *Engine) OperatingPoint(start Start) error {
	e.at.Transient = start.Transient
	for _, state := range e.system.States() {
		e.held = append(e.held, hold{index: state.Index, value: state.Initial})
	}
	known := map[mna.Index]float64{}
	e.system.InitialVoltages(func(node mna.Index, voltage float64) { known[node] = voltage })
	maps.Copy(known, start.Initial)
	for node, voltage := range start.Initial {
		e.X[node] = voltage
	}
	if start.Transient {
		e.holdAll(start.Initial)
	}
	if err := e.holdFloating(start, known); err != nil {
		return err
	}
	if loop := e.system.Loop(false); loop != nil {
		return e.fail(Failure{Cause: Loop, Branches: loop})
	}
	if e.at.Cold = start.From == nil; !e.at.Cold {
		e.restore(e.X, start.From)
	} else if len(start.Guesses) > 0 {
		kept := len(e.held)
		e.holdAll(start.Guesses)
		e.at.Cold = !e.newton(e.X, e.direct())
		e.held = e.held[:kept]
	}
	for {
		err := e.Resolve()
		if err == nil && !e.releaseOverruled(start) {
			return nil
		}
		if err != nil && (e.failure.Cause != Singular || !e.holdUndetermined(start, known)) {
			return err
		}
	}
}

func (e *Engine) direct() *problem {
	return &problem{iterations: max(e.options.Itl1, 100), polish: 6}
}

func (e *Engine) holdAll(voltages map[mna.Index]float64) {
	for _, node := range slices.Sorted(maps.Keys(voltages)) {
		e.holdNode(node, voltages[node])
	}
}

func (e *Engine) holdNode(node mna.Index, voltage float64) {
	e.held, e.X[node] = append(e.held, hold{node, voltage, e.isDriven(node)}), voltage
}

func (e *Engine) heldUnknowns() []mna.Index {
	held := make([]mna.Index, len(e.held))
	for k, h := range e.held {
		held[k] = h.index
	}
	return held
}

// holdFloating gives a voltage to each group of nodes that only capacitors connect to the rest.
func (e *Engine) holdFloating(start Start, known map[mna.Index]float64) error {
	floating := e.system.Floating(false, e.heldUnknowns(), slices.Sorted(maps.Keys(known)))
	if len(floating) == 0 {
		return nil
	}
	if isolated := e.system.Floating(true, nil, nil); len(isolated) > 0 {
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
	e.holdNode(node, voltage)
	return true
}

// holdUndetermined follows a singular matrix. It holds the capacitor nodes
// whose currents depend on nothing here, such as the state of a memristor at
// rest, and reports whether it found any.
func (e *Engine) holdUndetermined(start Start, known map[mna.Index]float64) bool {
	culprit, before := e.failure.Unknown, len(e.held)
	dynamic, pattern, kinds := e.system.Dynamic(), e.system.Pattern(), e.system.Kinds()
	for _, h := range e.held {
		dynamic[h.index] = false
	}
	e.linearize(e.X, e.direct())
	for k, isDynamic := range dynamic {
		i := mna.Index(k)
		if isDynamic && kinds[i] == mna.Voltage && (i == culprit || e.linear.matrix[pattern.Slot(i, i)] == 0) && !e.isDriven(i) {
			e.assume(i, start, known)
		}
	}
	return len(e.held) > before && e.ctx.Err() == nil
}

// isDriven reports whether a node is an end of a branch that has a voltage equation.
func (e *Engine) isDriven(node mna.Index) bool {
	pattern, kinds := e.system.Pattern(), e.system.Kinds()
	return e.system.IsImposed(node) || slices.ContainsFunc(pattern.Col[pattern.RowStart[node]:pattern.RowStart[node+1]], func(col int32) bool {
		return kinds[col] == mna.Current && pattern.Slot(col, node) >= 0
	})
}

// releaseOverruled drops the holds that a voltage source has won against, and reports whether there were any.
func (e *Engine) releaseOverruled(start Start) bool {
	before := len(e.held)
	e.held = slices.DeleteFunc(e.held, func(h hold) bool {
		miss := e.X[h.index] - h.value
		lost := h.soft && max(miss, -miss) > e.options.VnTol+e.options.RelTol*max(h.value, -h.value)
		if lost {
			start.Overruled(h.index)
		}
		return lost
	})
	return len(e.held) < before
}

// Resolve finds the operating point again from the last one, after a source has changed.
func (e *Engine) Resolve() error {
	for round := 0; ; round++ {
		if !e.solveStatic() {
			return e.failed()
		}
		if !e.anyGuardPositive(e.guards) {
			return nil
		}
		// Modes that all change at once can cycle, so later rounds change one at a time.
		if round > maxSwitchRounds/4 {
			first := slices.IndexFunc(e.guards, func(g float64) bool { return g > 0 })
			clear(e.guards[first+1:])
		}
		_, owner := e.system.Switch(&e.at, e.guards, func(i mna.Index, value float64) { e.X[i] = value })
		if round > maxSwitchRounds+2*len(e.guards) {
			return e.fail(Failure{Cause: Chatter, Owner: owner})
		}
	}
}

const maxSwitchRounds = 100

// anyGuardPositive sets guards for the observed solution.
func (e *Engine) anyGuardPositive(guards []float64) bool {
	if len(guards) == 0 {
		return false
	}
	e.system.Guards(&e.at, guards)
	return slices.ContainsFunc(guards, func(g float64) bool { return g > 0 })
}

// solveStatic tries Newton's method, and then each continuation from the same guess.
func (e *Engine) solveStatic() bool {
	guess, cold, p := slices.Clone(e.X), e.at.Cold, e.direct()
	if e.newton(e.X, p) {
		return true
	}
	first := e.failure
	for _, method := range []func([]float64, *problem) bool{e.gminStepping, e.sourceStepping, e.pseudoTransient} {
		if e.system.IsLinear() {
			break
		}
		e.restore(e.X, guess)
		if e.at.Cold = cold; method(e.X, p) {
			return true
		}
		cold = false // a cold start assumes that the supplies are on
	}
	if e.restore(e.X, guess); first.Cause == Singular || first.Cause == NotFinite {
		e.failure = first
	}
	return false
}

// Linearize evaluates every device at the solution, and fills q with the charges.
func (e *Engine) Linearize(q []float64) {
	e.system.Observe(e.X)
	e.system.Evaluate(&e.at, false)
	e.system.Charges(e.X, q)
	e.system.Commit(&e.at)
}
