package netlist

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// binding is the value of a parameter in one instance. Parameters are evaluated
// when first used, so they may be defined in any order. It holds the inverted
// bits of the value, so that the two states before that take the places of NaNs that no arithmetic gives.
type binding uint64

const (
	unevaluated binding = iota
	evaluating
)

func bound(value float64) binding { return binding(^math.Float64bits(value)) }

func (b binding) isEvaluated() bool { return b > evaluating }
func (b binding) value() float64    { return math.Float64frombits(^uint64(b)) }

// bindParameters applies an instance's arguments, and the caller's changes, to its body.
func (in *instance) bindParameters() {
	c := in.circuit
	in.bindings = make([]binding, len(in.body.params))
	set := func(name string, value float64) bool {
		k, ok := in.body.paramIndex[name]
		if ok {
			in.bindings[k] = bound(value)
		}
		return ok
	}
	for _, arg := range in.arguments {
		set(arg.Key, arg.Value)
	}
	if c.outerWins && in.parent != nil {
		in.takeOuterParameters()
	}
	for _, k := range c.changeIndex.byTarget[changeTarget{ParameterChange, in.body.name}] {
		if set(c.changes[k].Key, c.changes[k].Values[0]) {
			c.changeUsed[k] = true
		}
	}
}

// undefinedError is the use of a name that no parameter has.
type undefinedError struct{ name string }

func (e undefinedError) Error() string { return fmt.Sprintf("parameter %q is not defined", e.name) }

// Value returns a parameter. As in ngspice, an instance sees those of its callers.
func (in *instance) Value(name string) (float64, error) {
	if name[0] == variateMark {
		return in.variate(name), nil
	}
	c := in.circuit
	circular := false
	for at := in; at != nil; at = at.parent {
		if k, ok := at.body.paramIndex[name]; ok {
			if at.bindings[k] != evaluating {
				return in.parameterOf(at, k)
			}
			circular = true // unless, as in r={2*r}, a caller has the name too
			if c.pending[len(c.pending)-1] != name {
				break
			}
		} else {
			k := slices.IndexFunc(at.arguments, func(a Arg) bool { return a.Key == name })
			if k >= 0 {
				return at.arguments[k].Value, nil
			}
		}
	}
	if circular {
		loop := c.pending[slices.Index(c.pending, name):]
		return 0, fmt.Errorf("circular parameters: %s -> %s", strings.Join(loop, " -> "), name)
	}
	return c.predefined(name)
}

// declares reports whether an instance or one of its callers has a parameter of its own.
func (in *instance) declares(name string) bool {
	for at := in; at != nil; at = at.parent {
		if _, declared := at.body.paramIndex[name]; declared || slices.ContainsFunc(at.arguments, func(a Arg) bool { return a.Key == name }) {
			return true
		}
	}
	return false
}

func (in *instance) hasParameter(name string) bool {
	if in.declares(name) {
		return true
	}
	_, err := in.circuit.predefined(name)
	_, undefined := err.(undefinedError)
	return !undefined
}

func (in *instance) parameter(k int) (float64, error) {
	c, b, p := in.circuit, &in.bindings[k], &in.body.params[k]
	if b.isEvaluated() {
		return b.value(), nil
	}
	var value float64
	*b, c.pending = evaluating, append(c.pending, p.name)
	err := p.parse()
	if len(c.pending) > maxParameterChain {
		err = fmt.Errorf("more than %d parameters depend on one another in a chain", maxParameterChain)
	} else if err == nil && p.inlined == nil {
		p.inlined, err = in.inlineParameter(p)
	}
	if err == nil {
		value, err = c.evaluator.Parameter(p.inlined, in)
	}
	if err == nil {
		value, err = in.ownVariations(p, value)
	}
	*b, c.pending = bound(value), c.pending[:len(c.pending)-1]
	if err != nil {
		*b = unevaluated
		return 0, p.pos.Wrap(fmt.Errorf("parameter %s: %w", p.name, err))
	}
	in.noteDraw(p.inlined, value, false)
	return value, nil
}

const maxParameterChain = 5000

// Physical constants, with the values that ngspice uses.
const (
	Boltzmann      = 1.38064852e-23   // J/K
	ElectronCharge = 1.6021766208e-19 // C
	ZeroCelsius    = 273.15           // K
)

func (c *Circuit) predefined(name string) (float64, error) {
	switch name {
	case "pi":
		return math.Pi, nil
	case "e":
		return math.E, nil
	case "boltz":
		return Boltzmann, nil
	case "echarge":
		return ElectronCharge, nil
	case "planck":
		return 6.62607015e-34, nil
	case "kelvin":
		return -ZeroCelsius, nil
	case "temper", "temp":
		return c.Options.Temp, nil
	case "gmin":
		return c.Options.Gmin, nil
	case "vt":
		if c.deck.dialect&expr.PSpice != 0 {
			return Boltzmann * (c.Options.Temp + ZeroCelsius) / ElectronCharge, nil
		}
	case "hertz":
		return 0, errors.New("values that depend on the frequency (hertz) are not supported")
	case "time":
		return 0, errors.New("time changes during a run, but a fixed value is needed here")
	}
	return 0, undefinedError{name}
}

// evaluate computes an expression that is used once.
func (in *instance) evaluate(tree *expr.Node) (float64, error) {
	inlined, err := in.inline(tree, "")
	if err != nil {
		return 0, err
	}
	return in.circuit.evaluator.Parameter(inlined, in)
}

// number computes a field that is used once.
func (in *instance) number(f field) (float64, error) {
	if f.literal {
		return f.number, nil
	}
	tree, err := f.expression()
	if err != nil {
		return 0, err
	}
	return in.evaluate(tree)
}

// enclosing returns the instance of the subcircuit within which in's is defined.
// Functions and models are looked for there, not in the caller.
func (in *instance) enclosing() *instance {
	at := in.parent
	for at != nil && at.body.subcircuit != in.body.parent {
		at = at.parent
	}
	return at
}

// Arg is a field of an element or model card, evaluated for one instance.
type Arg struct {
	Key   string  // "" for a value given by position
	Word  string  // the value as written, unless it is in braces or quotes
	Value float64 // the value, if IsNumber
	// IsNumber is false for a word that is neither a number nor a parameter.
	IsNumber bool
}

// Number returns the value, or an error if it is only a word.
func (a Arg) Number() (float64, error) {
	if !a.IsNumber {
		return 0, notANumber(a.Word)
	}
	return a.Value, nil
}

// callScope is where an X card's values are computed: the caller and, for a
// name that it lacks, the values that come earlier on the card.
type callScope struct {
	*instance
	earlier []Arg
}

func (s callScope) Value(name string) (float64, error) {
	k := slices.IndexFunc(s.earlier, func(a Arg) bool { return a.Key == name })
	if k >= 0 && !s.hasParameter(name) {
		return s.earlier[k].Value, nil
	}
	return s.instance.Value(name)
}

// callArgs evaluates the fields of an X card into args, which is empty.
func (in *instance) callArgs(args []Arg, fields []field) ([]Arg, error) {
	for k, f := range fields {
		more, err := in.appendArgs(args, fields[k:k+1])
		if _, undefined := err.(undefinedError); undefined {
			more = append(args, Arg{Key: f.key, IsNumber: true})
			more[k].Value, err = in.circuit.evaluator.Parameter(f.tree, callScope{in, args})
		}
		args = more
		if err != nil {
			return nil, err
		}
	}
	return args, nil
}

// appendArgs evaluates fields whose trees are already inlined.
func (in *instance) appendArgs(args []Arg, fields []field) ([]Arg, error) {
	for k := range fields {
		f := &fields[k]
		arg := Arg{Key: f.key, Word: f.word, Value: f.number, IsNumber: f.literal}
		if f.tree != nil {
			var err error
			arg.Value, err = in.circuit.evaluator.Parameter(f.tree, in)
			arg.IsNumber = err == nil
			if _, undefined := err.(undefinedError); err != nil && (f.word == "" || !undefined) {
				return nil, err
			}
			in.noteDraw(f.tree, arg.Value, false)
		}
		args = append(args, arg)
	}
	return args, nil
}
