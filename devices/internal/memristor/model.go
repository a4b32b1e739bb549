// Package memristor has the built-in memristors. A model is a struct of
// parameters that states its equations as SPICE expressions. They are compiled
// with their exact derivatives, so a model has no Jacobian to get wrong, and
// this package gives every model its bounds, events, series resistor, probes,
// saved states and ngspice form. To add one, write a file like cubic.go and list it
// in Types below, which the catalog of package devices takes in.
package memristor

import (
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Types describes the memristors.
var Types = []kit.Type{
	hpType, teamType, vteamType, pershinType, linaresType, yakopcicType, knowmType,
	binaryType, slopeType, delayedType, multistateType, cubicType, staircaseType, logisticType,
	berdanType, serbType, reramExpType, reramQuadType, stanfordType, asuType, marroneType, marroneSimpleType,
	foreignType,
}

// common holds the parameters of every memristor.
type common struct {
	R0     float64 `default:"unset" range:">0" unit:"Ω" doc:"initial resistance, m0 included, instead of the initial state"`
	M0     float64 `range:">=0" unit:"Ω" doc:"series resistor, which adds no node"`
	Freeze bool    `doc:"hold the states at their initial values"`
	KF     float64 `range:">=0" doc:"flicker noise kf·i^af/f^ef, beside the thermal noise of its resistance"`
	AF     float64 `default:"2" doc:"exponent of the current in that noise"`
	EF     float64 `default:"1" doc:"exponent of the frequency in it"`

	usedR0 bool // by ownR0 or levelOfR0
}

func (c *common) shared() *common       { return c }
func (c *common) list(string) []float64 { return nil }
func (c *common) variant() variant      { return variant{} }

func (c *common) windowedX() (x0 *float64, middle float64) { return nil, 0 }

// model is a pointer to a model's parameters.
type model[P any] interface {
	*P
	shared() *common
	// prepare checks the parameters against each other, and turns r0 into an initial state
	// by way of start, ownR0 or levelOfR0. If it does not, a card that gives r0 is refused.
	prepare(given cards) error
	// variant is equal for parameters that give equal equations.
	variant() variant
	// windowedX returns the initial state, if the variant depends on whether that is at an end of its range.
	windowedX() (x0 *float64, middle float64)
	equations() equations
	// list returns a parameter that is a list. The equations call its elements w_0, w_1 and so on.
	list(name string) []float64
}

type variant struct {
	name   string
	number int
	flags  [2]bool
}

// equations are expressions of the model's parameters, states and modes, the
// current i, the voltage v without m0, and the voltage terminal with it.
type equations struct {
	// An ohmic port has a resistance, of the states and modes alone.
	resistance string
	// Any other has a current, of these and the voltage u across it. The current
	// may grow e-fold in the voltage steepness, and flow through a further resistance series.
	current, steepness, series string
	// reported replaces u/i as the resistance that is probed.
	reported string

	states []state
	modes  []mode
	where  map[string]string // intermediate expressions, by name
}

type state struct {
	name, unit string
	rate       string // of the unknown, which it may call "stored"
	initial    string // of the unknown; by default the name followed by 0
	// low and high bound the unknown, if set. At a bound it rests until its rate
	// points inwards and, if that is set, leavesLow or leavesHigh (in volts) is positive.
	low, high             string
	leavesLow, leavesHigh string
	// confined is set if the rate vanishes at whichever bound it points to, so that no event is needed there.
	confined bool
	// smooth is set if the rate is continuous, and far from exponential in the voltage and the unknown.
	smooth bool
	// scale is the size of a large change in the unknown; high − low by default.
	scale string
	// value, if set, gives the state from an unknown that stands in for it, and label names that.
	value, label string
}

// mode is a flag that changes only at events, which are located in time.
type mode struct {
	name string
	// sets is positive when the flag is to be set. A change of 1 in it is a large one.
	sets string
	// A flag with a memory has an initial value, and either an expression that resets
	// it or, if followsSlope, is set while the expression sets rises and reset while it falls.
	// Any other flag tells whether sets is positive.
	initial, resets string
	followsSlope    bool
	// effect is Jump if the port changes with the flag, Corner if a rate does, and Stop for a mere kink in a rate.
	effect mna.Effect
}

func (m *mode) remembers() bool { return m.initial != "" }

// declaration is what a model says of itself, beside its parameters and equations.
type declaration struct {
	name, summary string
	states        []string
	// starts lists the parameters that set the initial state, as r0 does.
	starts  []string
	presets []preset
	// defaults replace those of the parameters.
	defaults []netlist.Arg
}

// portQuantities can be saved for every memristor. They include m0.
var portQuantities = []string{"r", "g", "i", "power", "energy"}

// define returns the type of the model P.
func define[P any, M model[P]](d declaration) kit.Type {
	return kit.Type{
		Names: []string{d.name}, Letters: "n", Pins: "p n", Summary: d.summary, Params: kit.SpecsOf[P],
		Quantities:  slices.Concat(d.states, portQuantities),
		New:         func(*kit.Context) kit.Builder { return newBuilder[P, M](&d).add },
		NewExporter: func() kit.Exporter { return newBuilder[P, M](&d).export },
	}
}

// ownR0 returns r0 without m0, which must lie between the resistances of two states.
func (c *common) ownR0(a, b float64) (float64, error) {
	c.usedR0 = true
	lowest, highest := min(a, b), max(a, b)
	if c.R0 < (lowest+c.M0)*(1-1e-12) || c.R0 > (highest+c.M0)*(1+1e-12) {
		return 0, fmt.Errorf("r0 is %g, but the resistance, m0 included, runs from %g to %g", c.R0, lowest+c.M0, highest+c.M0)
	}
	return min(max(c.R0-c.M0, lowest), highest), nil
}

// ordered returns an error unless one parameter is below another.
func ordered(lowName string, low float64, highName string, high float64) error {
	if low >= high {
		return fmt.Errorf("%s (%g) must be below %s (%g)", lowName, low, highName, high)
	}
	return nil
}
