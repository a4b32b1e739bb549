package behavioral

import (
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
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

type auxiliary struct {
	isIntegral bool
	initial    int // the constant that an integral starts from, or -1 for zero
}

func (a auxiliary) add(d *kit.Device) mna.Index {
	if !a.isIntegral {
		slope := d.Internal(mna.Auxiliary, "ddt")
		d.Conductance(mna.Only(slope), mna.Only(slope), 1)
		return slope
	}
	initial := 0.0
	if a.initial >= 0 {
		initial = d.Formula.Constants[a.initial]
	}
	return d.InternalState("idt", initial, 0)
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

// lift replaces each ddt(a) by an unknown u with u − da/dt = 0, and each idt(a) by one with du/dt − a = 0.
func (f *form) lift(n *expr.Node) (*expr.Node, error) {
	call, err := n.MapArgs(f.lift)
	if err != nil || n.Kind != expr.Call {
		return call, err
	}
	aux := auxiliary{isIntegral: n.Name == "idt" || n.Name == "sdt", initial: -1}
	switch {
	case !aux.isIntegral && n.Name != "ddt":
		return call, nil
	case aux.isIntegral && len(n.Args) == 2 && n.Args[1].Kind == expr.Constant:
		aux.initial = n.Args[1].Index
	case aux.isIntegral && len(n.Args) != 1:
		return nil, fmt.Errorf("%s() takes an expression and, if wanted, a fixed initial value", n.Name)
	case len(n.Args) != 1:
		return nil, fmt.Errorf("ddt() takes 1 argument, not %d", len(n.Args))
	}
	pin := f.firstPin + len(f.auxiliaries)
	f.auxiliaries = append(f.auxiliaries, aux)
	f.terms = append(f.terms, mna.Term{Pins: mna.Pins{P: mna.NoPin, N: pin}, Charge: !aux.isIntegral})
	f.trees = append(f.trees, call.Args[0])
	f.inputs = append(f.inputs, mna.Pins{P: pin, N: mna.NoPin})
	return &expr.Node{Kind: expr.Input, Index: len(f.inputs) - 1}, nil
}

func readsTime(n *expr.Node) bool {
	return n.Kind == expr.Name && n.Name == "time" || n.Kind == expr.Call && slices.ContainsFunc(n.Args, readsTime)
}
