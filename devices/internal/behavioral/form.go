package behavioral

import (
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// form is a formula taken apart into terms. Each ddt() and idt() in it becomes
// an unknown with an equation of its own, under the solver's error control.
type form struct {
	inputs      []mna.Pins
	terms       []mna.Term
	trees       []*expr.Node // of the terms
	auxiliaries []auxiliary
	firstPin    int // of the auxiliaries
}

// auxiliary is an unknown u that stands for a part of a formula.
type auxiliary struct {
	kind    auxiliaryKind
	initial int        // the constant that an integral starts from, or -1 for zero
	call    *expr.Node // of a result
}

type auxiliaryKind uint8

const (
	derivative auxiliaryKind = iota // u − da/dt = 0
	integral                        // du/dt − a = 0
	argument                        // u − a = 0, for an operator to read
	result                          // of an operator, which gives its equation
)

// add makes the unknown for the element that o is building.
func (a auxiliary) add(o operation) (mna.Index, error) {
	d, label := o.d, "ddt"
	switch a.kind {
	case result:
		o.call = a.call
		return operators[a.call.Name].build(&o)
	case integral:
		initial := 0.0
		if a.initial >= 0 {
			initial = d.Formula.Constants[a.initial]
		}
		return d.InternalState("idt", initial, 0), nil
	case argument:
		label = "argument"
	}
	u := d.Internal(mna.Auxiliary, label)
	d.Conductance(mna.Only(u), mna.Only(u), 1)
	return u, nil
}

func (f *form) read(formula *netlist.Formula) error {
	for k := range formula.Inputs {
		f.inputs = append(f.inputs, mna.Pins{P: 2 + 2*k, N: 3 + 2*k})
	}
	f.firstPin = 2 + 2*len(formula.Inputs)
	tree := formula.Tree
	isCharge := tree.Kind == expr.Call && tree.Name == "ddt" && len(tree.Args) == 1
	if isCharge {
		tree = tree.Args[0]
	}
	tree, err := f.lift(tree)
	factor := &expr.Node{Kind: expr.Constant, Index: len(formula.Constants)}
	f.terms = append(f.terms, mna.Term{Pins: mna.Pins{P: 0, N: 1}, Charge: isCharge})
	f.trees = append(f.trees, expr.Apply("*", factor, tree))
	return err
}

// lift replaces each ddt(), idt() and operator by an auxiliary unknown.
func (f *form) lift(n *expr.Node) (*expr.Node, error) {
	call, err := n.MapArgs(f.lift)
	if err != nil || n.Kind != expr.Call {
		return call, err
	}
	isIntegral := n.Name == "idt" || n.Name == "sdt"
	switch {
	case isOperator(call):
		return f.liftOperator(call)
	case !isIntegral && n.Name != "ddt":
		return call, nil
	case isIntegral && len(n.Args) == 2:
		return f.addAuxiliary(auxiliary{kind: integral, initial: n.Args[1].Index}, call.Args[0]), nil
	case len(n.Args) != 1:
		return nil, fmt.Errorf("%s() takes 1 argument, not %d", n.Name, len(n.Args))
	case isIntegral:
		return f.addAuxiliary(auxiliary{kind: integral, initial: -1}, call.Args[0]), nil
	}
	return f.addAuxiliary(auxiliary{kind: derivative}, call.Args[0]), nil
}

// addAuxiliary returns the input that reads a new unknown. The tree a enters its equation, unless it is nil.
func (f *form) addAuxiliary(aux auxiliary, a *expr.Node) *expr.Node {
	pin := f.firstPin + len(f.auxiliaries)
	f.auxiliaries = append(f.auxiliaries, aux)
	if a != nil {
		f.terms = append(f.terms, mna.Term{Pins: mna.Pins{P: mna.NoPin, N: pin}, Charge: aux.kind == derivative})
		f.trees = append(f.trees, a)
	}
	f.inputs = append(f.inputs, mna.Pins{P: pin, N: mna.NoPin})
	return &expr.Node{Kind: expr.Input, Index: len(f.inputs) - 1}
}

func readsTime(n *expr.Node) bool {
	return n.Kind == expr.Name && n.Name == "time" || n.Kind == expr.Call && slices.ContainsFunc(n.Args, readsTime)
}
