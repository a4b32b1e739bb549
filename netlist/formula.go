package netlist

import (
	"fmt"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// Formula is the voltage or current of a behavioural element. Its tree holds no
// names but "time" and no numbers: elements whose formulas have the same Key
// differ only in Inputs and Constants, and can share one compiled program.
type Formula struct {
	Key       string
	Tree      *expr.Node
	IsVoltage bool
	Inputs    []Input
	Constants []float64
}

// Input is a signal that a formula reads: the voltage from Plus to Minus or, if
// IsCurrent, the current through Element.
type Input struct {
	Plus, Minus NodeID
	Element     ElementID
	IsCurrent   bool
}

// template is a formula as its card gives it, before any instance.
type template struct {
	key       string
	tree      *expr.Node
	isVoltage bool
	probes    []probe
	constants []*expr.Node
}

// probe is a pair of nodes within a body, or the name of an element.
type probe struct {
	plus, minus int32
	element     string
}

// setFormula makes the statement a behavioural source.
func (p *parser) setFormula(isVoltage bool, tree *expr.Node) error {
	if p.transfer != nil {
		tree = expr.Apply("laplace", tree, p.transfer)
		p.drop("window", "nfft", "mtol", "maxf", "delf") // these tune a convolution, and here there is none
	}
	tree, err := p.shaped(tree)
	if err != nil {
		return err
	}
	tree = p.inRole(tree)
	t := templater{template: &template{isVoltage: isVoltage}, in: p.in, pos: p.pos, slots: map[string]*expr.Node{}}
	t.tree = t.abstract(tree)
	if t.tree == nil {
		t.tree = t.constant(tree)
	}
	t.key = t.tree.String()
	p.formula, p.nodes, p.controls = t.template, p.nodes[:2], nil
	return t.err
}

type templater struct {
	*template
	in    *instance
	pos   Pos
	slots map[string]*expr.Node // by the text that they replace
	err   error
}

// abstract replaces probes by inputs and the largest fixed subtrees by
// constants. It returns nil if all of n is fixed.
func (t *templater) abstract(n *expr.Node) *expr.Node {
	switch {
	case n.Kind == expr.Probe:
		return t.input(n)
	case n.Kind != expr.Call && variesItself(n):
		return n
	case n.Kind != expr.Call:
		return nil
	}
	call, fixed := expr.Apply(n.Name, make([]*expr.Node, len(n.Args))...), !variesItself(n)
	for k, arg := range n.Args {
		call.Args[k] = t.abstract(arg)
		fixed = fixed && call.Args[k] == nil
	}
	if fixed {
		return nil
	}
	for k, arg := range call.Args {
		if arg == nil {
			call.Args[k] = t.constant(n.Args[k])
		}
	}
	return call
}

func (t *templater) constant(n *expr.Node) *expr.Node {
	text := n.String()
	if t.slots[text] == nil {
		t.slots[text] = &expr.Node{Kind: expr.Constant, Index: len(t.constants)}
		t.constants = append(t.constants, n)
	}
	return t.slots[text]
}

func (t *templater) input(n *expr.Node) *expr.Node {
	text, in := n.String(), t.in
	if n.Name == "i" {
		in.circuit.senses = append(in.circuit.senses, sense{t.pos, in.body, n.Args[0].Name})
	}
	if t.slots[text] != nil {
		return t.slots[text]
	}
	var p probe
	switch n.Name {
	case "v":
		minus := "0"
		if len(n.Args) == 2 {
			minus = n.Args[1].Name
		}
		p.plus, _ = in.body.nodes.add(n.Args[0].Name)
		p.minus, _ = in.body.nodes.add(minus)
	case "i":
		p.element = n.Args[0].Name
	default:
		t.err = fmt.Errorf("%s can be saved, but an element cannot depend on it", text)
	}
	t.slots[text] = &expr.Node{Kind: expr.Input, Index: len(t.probes)}
	t.probes = append(t.probes, p)
	return t.slots[text]
}

// fill gives f the signals and values of one instance.
func (t *template) fill(f *Formula, in *instance, reader ElementID) error {
	*f = Formula{Key: t.key, Tree: t.tree, IsVoltage: t.isVoltage, Inputs: f.Inputs[:0], Constants: f.Constants[:0]}
	for _, p := range t.probes {
		var input Input
		var err error
		input.IsCurrent = p.element != ""
		if input.IsCurrent {
			input.Element, err = in.controllingElement(p.element)
		} else if input.Plus, err = in.node(p.plus, reader); err == nil {
			input.Minus, err = in.node(p.minus, reader)
		}
		if err != nil {
			return err
		}
		f.Inputs = append(f.Inputs, input)
	}
	for _, tree := range t.constants {
		value, err := in.circuit.evaluator.Behavioural(tree, in)
		if err != nil {
			return err
		}
		f.Constants = append(f.Constants, value)
	}
	return nil
}
