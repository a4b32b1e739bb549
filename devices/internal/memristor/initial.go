package memristor

import (
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/param"
)

// law is a function of resistance that is linear in a model's state.
type law func(resistance float64) float64

func linearR(r float64) float64 { return r }
func linearG(r float64) float64 { return 1 / r }

func exponentialR(r float64) float64 { return math.Log(r) }

// end is a state and its resistance.
type end struct{ state, resistance float64 }

// start sets an initial state from r0 if that is given, and checks that it lies between two ends.
// An unset state starts at the first.
func (c *common) start(name string, state *float64, f law, a, b end) error {
	low, high := min(a.state, b.state), max(a.state, b.state)
	if param.Given(c.R0) {
		r, err := c.ownR0(a.resistance, b.resistance)
		part := (f(r) - f(a.resistance)) / (f(b.resistance) - f(a.resistance))
		*state = min(max(a.state+part*(b.state-a.state), low), high)
		return err
	}
	*state = param.Or(*state, a.state)
	return within(name, *state, low, high)
}

func within(name string, value, low, high float64) error {
	if value < low || value > high {
		return fmt.Errorf("%s is %g, but must be at least %g and at most %g", name, value, low, high)
	}
	return nil
}

// insideEnds checks r0 for a state that no finite unknown takes to 0 or 1.
func (c *common) insideEnds(part float64) error {
	if part <= 0 || part >= 1 {
		return fmt.Errorf("r0 is %g, a limit that the resistance only approaches", c.R0)
	}
	return nil
}
