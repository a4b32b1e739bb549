// Package memristor has the built-in memristors. A model is a struct of
// parameters that states its equations as SPICE expressions. They are compiled
// with their exact derivatives, so a model has no Jacobian to get wrong, and
// this package gives every model its bounds, series resistor and probes.
package memristor

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/netlist"
)

// Types describes the memristors.
var Types = []kit.Type{hpType}

// common holds the parameters of every memristor.
type common struct {
	R0 float64 `default:"unset" range:">0" unit:"Ω" doc:"initial resistance, m0 included, instead of the initial state"`
	M0 float64 `range:">=0" unit:"Ω" doc:"series resistor, which adds no node"`
}

func (c *common) shared() *common { return c }

// outOfReach is the error for an r0 that no state gives.
func (c *common) outOfReach(lowest, highest float64) error {
	return fmt.Errorf("r0 is %g, but the resistance, m0 included, runs from %g to %g", c.R0, lowest+c.M0, highest+c.M0)
}

// model is a pointer to a model's parameters.
type model[P any] interface {
	*P
	shared() *common
	// prepare checks the parameters against each other, and turns r0 into an initial state.
	prepare() error
	// variant is equal for parameters that give equal equations.
	variant() variant
	equations() equations
	// initial returns the first value of the unknown of state k.
	initial(k int) float64
}

type variant struct {
	name   string
	number int
}

// equations are expressions of the model's parameters, its states, the current i,
// and the voltage v across the memristor without m0.
type equations struct {
	resistance string // of the states alone
	states     []state
}

type state struct {
	name, unit string
	rate       string // of the unknown
	// low and high bound the state, if set. At a bound it rests until its rate
	// points inwards and, if that is set, leavesLow or leavesHigh (in volts) is positive.
	low, high             string
	leavesLow, leavesHigh string
	// scale is the size of a large change in the unknown; high − low by default.
	scale string
	// value, if set, gives the state from an unknown named "stored" that stands in for it.
	value string
}

// define returns the type of the model P.
func define[P any, M model[P]](name, summary string, states ...string) kit.Type {
	return kit.Type{
		Names: []string{name}, Letters: "n", Pins: "p n", Summary: summary, Params: kit.SpecsOf[P],
		Quantities: append(states, portQuantities...),
		New: func(*kit.Context) kit.Builder {
			b := &builder[P, M]{models: kit.NewModels[P](), families: map[variant]*family[P]{}}
			return b.add
		},
	}
}

// builder adds the instances of one model to one circuit.
type builder[P any, M model[P]] struct {
	models   *kit.Models[P]
	families map[variant]*family[P]
	params   P // of the instance being added
}

func (b *builder[P, M]) add(d *kit.Device) error {
	p := M(&b.params)
	if err := b.models.Instance(d, &b.params); err != nil {
		return err
	}
	if err := p.shared().chooseInitial(d); err != nil {
		return err
	}
	if err := p.prepare(); err != nil {
		return err
	}
	f := b.families[p.variant()]
	if f == nil {
		f = newFamily(d.Context, b.models.Schema, p.equations())
		b.families[p.variant()] = f
	}
	return f.add(d, &b.params, p.initial)
}

// chooseInitial settles between r0 and an initial state: an instance's overrides its model's.
func (c *common) chooseInitial(d *kit.Device) error {
	isResistance := func(a netlist.Arg) bool { return a.Key == "r0" }
	isState := func(a netlist.Arg) bool { return a.Key == "x0" }
	for _, args := range [...][]netlist.Arg{d.Args, d.Model.Args} {
		switch byResistance, byState := slices.ContainsFunc(args, isResistance), slices.ContainsFunc(args, isState); {
		case byResistance && byState:
			return errors.New("r0 and x0 both set the initial state; give one")
		case byState:
			c.R0 = math.NaN()
			return nil
		case byResistance:
			return nil
		}
	}
	return nil
}
