package vector

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/algebra"
)

// Scope gives the values of the names in an expression.
type Scope interface {
	// Vector finds a name such as out, tran1.v(out) or @r1[r].
	Vector(name string) (*Vector, error)
	// Parameter evaluates an expression of the deck's parameters.
	Parameter(text string) (float64, error)
	// Scale returns the axis of the current plot, or nil.
	Scale() *Vector
	// InDegrees reports whether angles are in degrees.
	InDegrees() bool
	// Caution is told of a fault that still gives a value.
	Caution(err error)
}

// Evaluator computes expressions. Its results may share elements with the scope's vectors.
type Evaluator struct {
	scope   Scope
	defined map[signature]definition
	random  *rand.Rand
}

type signature struct {
	name  string
	arity int
}

type definition struct {
	params []string
	body   *Expression
}

// NewEvaluator returns an Evaluator whose random numbers are the same in every run.
func NewEvaluator(scope Scope) *Evaluator {
	ev := &Evaluator{scope: scope, defined: map[signature]definition{}}
	ev.Seed(1)
	return ev
}

// Seed starts another sequence of random numbers.
func (ev *Evaluator) Seed(seed uint64) { ev.random = rand.New(rand.NewPCG(seed, 0)) }

// Define adds a function. One name may have several, with different numbers of parameters.
func (ev *Evaluator) Define(name string, params []string, body *Expression) {
	ev.defined[signature{name, len(params)}] = definition{params, body}
}

// Undefine removes the functions of a name, or all for "*".
func (ev *Evaluator) Undefine(name string) {
	for s := range ev.defined {
		if s.name == name || name == "*" {
			delete(ev.defined, s)
		}
	}
}

// Evaluate computes an expression, and gives up once ctx is done.
func (ev *Evaluator) Evaluate(ctx context.Context, e *Expression) (*Vector, error) {
	return frame{Evaluator: ev, ctx: ctx}.value(e)
}

// frame is the evaluation of one function's body.
type frame struct {
	*Evaluator
	ctx    context.Context
	params []string
	args   []*Vector
	depth  int
}

func (f frame) values(list []*Expression) (values []*Vector, err error) {
	values = make([]*Vector, len(list))
	for k, e := range list {
		if values[k], err = f.value(e); err != nil {
			return nil, err
		}
	}
	return values, nil
}

func (f frame) value(e *Expression) (*Vector, error) {
	f.depth++
	if f.depth > 4*maxDepth {
		return nil, errors.New("functions call each other too deeply")
	} else if err := f.ctx.Err(); err != nil {
		return nil, err
	}
	switch {
	case e.kind == number:
		return Scalar(e.value), nil
	case e.kind == reference:
		return f.lookup(e.name, e.name)
	case e.kind == probe:
		return f.probe(e)
	case e.kind == parameter:
		value, err := f.scope.Parameter(e.name)
		return Scalar(value), err
	case e.name == "?":
		return f.choose(e.args)
	}
	args, err := f.values(e.args)
	switch {
	case err != nil:
		return nil, err
	case e.kind == operator:
		return combine(e.name, args[0], args[1])
	case e.kind == between:
		return selectBetween(args[0], args[1:])
	case e.kind == index:
		return f.elements(args[0], args[1:])
	}
	if d, ok := f.defined[signature{e.name, len(args)}]; ok {
		f.params, f.args = d.params, args
		return f.value(d.body)
	}
	return f.builtin(e.name, args)
}

// lookup finds a function's parameter or else a vector.
func (f frame) lookup(param, name string) (*Vector, error) {
	k := slices.Index(f.params, param)
	if k >= 0 {
		return f.args[k], nil
	}
	return f.scope.Vector(name)
}

func (f frame) choose(args []*Expression) (*Vector, error) {
	condition, err := f.value(args[0])
	switch {
	case err != nil:
		return nil, err
	case condition.Len() != 1:
		return nil, fmt.Errorf("the condition before ? must be one number, not a vector of %d", condition.Len())
	case condition.IsTrue():
		return f.value(args[1])
	}
	return f.value(args[2])
}

// probeParts gives the function that each kind of probe applies.
var probeParts = map[string]string{
	"v": "", "vm": "mag", "vp": "ph", "vr": "real", "vi": "imag", "vdb": "db", "vg": "group_delay",
	"i": "", "ip": "ph", "ir": "real", "ii": "imag", "idb": "db",
}

func (f frame) probe(e *Expression) (*Vector, error) {
	var ends []*Vector
	for _, name := range e.names {
		v, err := f.lookup(name, e.plot+e.name[:1]+"("+name+")")
		if err != nil && (name == "0" || name == "gnd") {
			v, err = Scalar(0), nil
		}
		if err != nil {
			return nil, err
		}
		ends = append(ends, v)
	}
	if len(ends) == 2 {
		difference, err := combine("-", ends[0], ends[1])
		if err != nil {
			return nil, err
		}
		ends = []*Vector{difference}
	}
	part := probeParts[e.name]
	if part != "" {
		return f.builtin(part, ends)
	}
	return ends[0], nil
}

func truth(b bool) float64 {
	if b {
		return 1
	}
	return 0
}

// ownOperators are those that only scripts have. One without a complex form works on real parts.
var ownOperators = map[string]algebra.Operator{
	",":  {Complex: func(a, b complex128) complex128 { return a + b*1i }},
	"%":  {Real: func(a, b float64) float64 { return math.Mod(math.Floor(math.Abs(a)), math.Floor(math.Abs(b))) }},
	"<":  {Real: func(a, b float64) float64 { return truth(a < b) }},
	">":  {Real: func(a, b float64) float64 { return truth(a > b) }},
	"<=": {Real: func(a, b float64) float64 { return truth(a <= b) }},
	">=": {Real: func(a, b float64) float64 { return truth(a >= b) }},
	"=":  relation(func(a, b complex128) bool { return a == b }),
	"<>": relation(func(a, b complex128) bool { return a != b }),
	"&":  relation(func(a, b complex128) bool { return a != 0 && b != 0 }),
	"|":  relation(func(a, b complex128) bool { return a != 0 || b != 0 }),
}

func relation(holds func(a, b complex128) bool) algebra.Operator {
	return algebra.Operator{
		Real:    func(a, b float64) float64 { return truth(holds(complex(a, 0), complex(b, 0))) },
		Complex: func(a, b complex128) complex128 { return complex(truth(holds(a, b)), 0) },
	}
}

func operatorNamed(name string) algebra.Operator {
	if op, ok := ownOperators[name]; ok {
		return op
	}
	return algebra.OperatorNamed(name)
}

// combinedUnits follows ngspice, to which even a product of voltages is a voltage.
var combinedUnits = map[[3]string]string{
	{"V", "*", "A"}: "W", {"A", "*", "V"}: "W", {"V", "*", "V"}: "V", {"A", "*", "A"}: "A", {"V", "/", "A"}: "Ω", {"A", "/", "V"}: "S",
}

// combine applies a binary operator to each pair of elements.
func combine(name string, a, b *Vector) (*Vector, error) {
	op, out := operatorNamed(name), &Vector{Re: make([]float64, max(a.Len(), b.Len())), Scale: a.Scale}
	if b.Len() > a.Len() || a.Scale == nil {
		out.Scale = b.Scale
	}
	for _, v := range []*Vector{b, a} {
		if v.Dims != nil && v.Len() == out.Len() {
			out.Dims = v.Dims
		}
	}
	out.Unit = combinedUnits[[3]string{a.Unit, name, b.Unit}]
	if op.Real == nil || op.Complex != nil && (a.Im != nil || b.Im != nil) {
		out.Im = make([]float64, out.Len())
	}
	for k := range out.Re {
		x, y := a.At(k), b.At(k)
		if name == "/" && y == 0 {
			return nil, errors.New("division by zero")
		} else if out.Im == nil {
			out.Re[k] = op.Real(real(x), real(y))
		} else {
			z := op.Complex(x, y)
			out.Re[k], out.Im[k] = real(z), imag(z)
		}
	}
	if !strings.Contains("+-*/^,", name) {
		out.Im = nil
	}
	return inRange(name, out, a, b)
}

// inRange refuses a result that is not a number, unless an argument was none.
func inRange(name string, result *Vector, args ...*Vector) (*Vector, error) {
	if result.hasNaN() && !slices.ContainsFunc(args, (*Vector).hasNaN) {
		return nil, fmt.Errorf("an argument of %s is out of range", name)
	}
	return result, nil
}
