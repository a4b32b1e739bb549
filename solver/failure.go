package solver

import (
	"errors"
	"fmt"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver/internal/engine"
)

// ConvergenceError tells that a circuit has no solution, or none that was found.
type ConvergenceError struct {
	// Time is when a transient failed; it is 0 for an operating point.
	Time float64
	// Culprit is the node or device that is most at fault, and Pos its card.
	Culprit string
	Pos     netlist.Pos
	// Cause and Remedy are sentences for people.
	Cause, Remedy string
}

func (e *ConvergenceError) Error() string {
	return (&netlist.Error{Pos: e.Pos, Err: errors.New(e.Cause)}).Error() + "\n  " + e.Remedy
}

// explanations gives each cause's words, for its time or place and its culprit, and a remedy.
var explanations = map[engine.Cause][2]string{
	engine.Diverged: {"no convergence %s: %s moves most",
		"Check the models and expressions there for a pole, a jump or a missing solution, and bound them with limit() or max()."},
	engine.Unsettled: {"no convergence %s: the inputs of %s do not settle",
		"Check its model or expression for a jump, and write that as a steep slope, with tanh() or limit()."},
	engine.NotFinite: {"no convergence %s: %s has no finite value",
		"Look for the root or logarithm of a negative number, or an overflow. Bound the argument with max() or limit()."},
	engine.Overflow: {"no convergence %s: %s grows beyond all bounds",
		"Look for positive feedback or a negative resistance that nothing limits, and add the limit."},
	engine.Singular: {"singular matrix %s: nothing determines %s",
		"Look for an ideal amplifier without feedback, a node that only current sources feed, or sources that contradict each other. Add a resistor there, or try .options rshunt=1e12."},
	engine.Floating: {"singular matrix %s: %s is floating, with no path to ground",
		"Check the node's spelling and that the circuit has a node 0. Otherwise connect it to ground through a large resistor, or use .options rshunt=1e12."},
	engine.NoDCPath: {"singular matrix %s: %s is floating, with no DC path to ground",
		"Give it a voltage with .ic, or connect it to ground through a large resistor."},
	engine.Loop: {"singular matrix %s: a loop of voltage sources or inductors runs through %s",
		"Remove one of them, or put a small resistor in the loop."},
	engine.StepTooSmall: {"no convergence %s: the time step is too small to follow %s",
		"The solution may grow without bound there. Add the resistance or the limit that the real circuit has."},
	engine.Runaway: {"no convergence %s: the time step is too small to follow %s",
		"Its state may grow without bound there. Check its parameters, or add the series resistance that the real circuit has."},
	engine.Chatter: {"no convergence %s: %s keeps switching, as each state brings about the other",
		"Give it hysteresis or a bandwidth, or put a capacitor on its control node."},
}

// explain puts an engine's failure into words, and returns any other error as it is.
func (r *run) explain(err error) error {
	failure, ok := errors.AsType[*engine.Failure](err)
	if !ok {
		return err
	}
	e := &ConvergenceError{Time: failure.Time}
	switch circuit := r.network.Circuit; failure.Cause {
	case engine.Unsettled, engine.NotFinite, engine.Chatter, engine.Runaway:
		owner := netlist.ElementID(failure.Owner)
		e.Culprit, e.Pos = circuit.ElementName(owner), circuit.ElementPos(owner)
	case engine.Loop:
		names := make([]string, len(failure.Branches))
		for k, branch := range failure.Branches {
			names[k], e.Pos = r.network.Describe(branch)
		}
		e.Culprit = strings.Join(names, ", ")
	default:
		e.Culprit, e.Pos = r.network.Describe(failure.Unknown)
	}
	when := "at the operating point"
	switch {
	case failure.Stepping || r.analysis.Transient.UIC:
		when = fmt.Sprintf("at time %.9g s", failure.Time)
	case r.analysis.Kind == "tran":
		when += " (time 0)"
	case r.where != "":
		when = r.where[1:]
	}
	words := explanations[failure.Cause]
	e.Cause, e.Remedy = fmt.Sprintf(words[0], when, e.Culprit), words[1]
	if !failure.Stepping && dependsOnGuess(failure.Cause) {
		e.Remedy += " If the circuit does have an operating point, give a guess near it with .nodeset."
	}
	return e
}

// dependsOnGuess reports whether another first guess may cure a failure. A time step has none but the solution before it.
func dependsOnGuess(cause engine.Cause) bool {
	return cause == engine.Diverged || cause == engine.Unsettled || cause == engine.NotFinite
}
