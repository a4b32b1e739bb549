package behavioral

import (
	"errors"
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/delay"
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/laplace"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// An operator is a function with a memory, such as delay(). It is built as a device of its
// own, whose arguments and result are unknowns that the formula sets and reads.
type operator struct {
	least, most int // arguments
	signals     int // how many of the first are unknowns even if they are fixed
	build       func(o *operation) (mna.Index, error)
}

var operators = map[string]operator{
	"delay": {2, 3, 1, buildDelay}, "absdelay": {2, 3, 1, buildDelay},
	"idt": {2, 3, 3, buildIntegral}, "sdt": {2, 3, 3, buildIntegral}, "idtmod": {1, 4, 2, buildWrappedIntegral},
	"laplace": {2, 2, 1, buildFilter},
}

// operatorBatches holds the operators of one circuit.
type operatorBatches struct {
	delays      delay.Lines
	integrators integrators
	filters     laplace.Filters
}

// isOperator leaves out the integrals that are plain states.
func isOperator(call *expr.Node) bool {
	if call.Name == "idt" || call.Name == "sdt" {
		return len(call.Args) > 2 || len(call.Args) == 2 && call.Args[1].Kind != expr.Constant
	}
	_, ok := operators[call.Name]
	return ok && call.Kind == expr.Call
}

// liftOperator takes a call whose arguments are lifted, makes an input of each signal among them, and returns its result.
func (f *form) liftOperator(call *expr.Node) (*expr.Node, error) {
	op := operators[call.Name]
	if len(call.Args) < op.least || len(call.Args) > op.most {
		return nil, fmt.Errorf("%s() takes %d to %d arguments, not %d", call.Name, op.least, op.most, len(call.Args))
	}
	for k, arg := range call.Args {
		isSignal := k < op.signals || arg.Kind != expr.Constant && call.Name != "laplace"
		if isSignal && arg.Kind != expr.Input {
			call.Args[k] = f.addAuxiliary(auxiliary{kind: argument}, arg)
		}
	}
	return f.addAuxiliary(auxiliary{kind: result, call: call}, nil), nil
}

// operation is one element's use of an operator.
type operation struct {
	*operatorBatches
	d      *kit.Device
	call   *expr.Node
	inputs []mna.Pins
	pins   []mna.Index
}

// signal returns argument k as a pair of unknowns. A missing one is 0.
func (o *operation) signal(k int) mna.Pair {
	if k >= len(o.call.Args) {
		return mna.Pair{}
	}
	in := o.inputs[o.call.Args[k].Index]
	if in.N == mna.NoPin {
		return mna.Only(o.pins[in.P])
	}
	return mna.Pair{P: o.pins[in.P], N: o.pins[in.N]}
}

// fixed returns argument k, or otherwise if it is missing, unless it varies.
func (o *operation) fixed(k int, otherwise float64) (value float64, isFixed bool) {
	switch {
	case k >= len(o.call.Args):
		return otherwise, true
	case o.call.Args[k].Kind == expr.Constant:
		return o.d.Formula.Constants[o.call.Args[k].Index], true
	}
	return 0, false
}

// buildDelay builds delay(x, time, longest).
func buildDelay(o *operation) (mna.Index, error) {
	time, isFixed := o.fixed(1, 0)
	longest, isBounded := o.fixed(2, math.Inf(1))
	switch {
	case !isBounded:
		return mna.Ground, fmt.Errorf("the longest time of %s() must be fixed", o.call.Name)
	case time < 0 || longest < 0:
		return mna.Ground, errors.New("a delay cannot be negative")
	}
	line := delay.Line{In: o.signal(0), Time: min(time, longest)}
	if !isFixed {
		line.Varying, line.Time = o.signal(1), longest
	}
	if !isFixed && line.Varying == (mna.Pair{}) { // v(0)
		line.Time = 0
	}
	return o.delays.Output(o.d, line), nil
}

// buildIntegral builds idt(x, initial, reset).
func buildIntegral(o *operation) (mna.Index, error) {
	return o.integrators.add(o.d, o.signal(0), o.signal(1), o.signal(2), math.Inf(-1), math.Inf(1)), nil
}

// buildWrappedIntegral builds idtmod(x, initial, modulus, offset).
func buildWrappedIntegral(o *operation) (mna.Index, error) {
	modulus, _ := o.fixed(2, 1)
	offset, isFixed := o.fixed(3, 0)
	if modulus <= 0 || !isFixed {
		return mna.Ground, errors.New("idtmod() needs a fixed, positive modulus and a fixed offset")
	}
	return o.integrators.add(o.d, o.signal(0), o.signal(1), mna.Pair{}, offset, offset+modulus), nil
}

// buildFilter builds laplace(x, H).
func buildFilter(o *operation) (mna.Index, error) {
	return o.filters.Output(o.d, laplace.Function{Tree: o.call.Args[1], Constants: o.d.Formula.Constants}, o.signal(0))
}
