package expr

import (
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/private"
)

// Program computes expressions, and their derivatives, for many instances that
// differ in their inputs and constants. It is never changed after Compile.
//
// Each instance has a row of inputs and a row of outputs. The outputs are, for
// each expression k in turn, its value and then its derivative with respect to
// each of the inputs Reads[k].
type Program struct {
	Reads [][]int

	shared
	code      *compiler.Program
	constants [][]float64
}

// Compile translates trees whose leaves are numbers, the name "time", inputs
// numbered below inputs, and constants. constants[k] holds constant k of every
// instance, and is kept; one that all instances share is folded into the code.
// The trees may share subtrees to any depth.
func Compile(trees []*Node, inputs int, constants [][]float64, dialect Dialect) (*Program, error) {
	t := newTranslator(constants, dialect)
	results, err := t.lowerAll(trees)
	if err != nil {
		return nil, err
	}
	linear, outputs, reads := t.Linearize(results, inputs)
	p := &Program{Reads: reads, code: linear.Compile(outputs, inputs, 0), constants: constants}
	*private.Of(p) = view{graph: &t.Graph, results: results, inputs: inputs, constants: constants}
	return p, nil
}

// Scratch returns the length of the scratch slice that Run needs for up to so many instances.
func (p *Program) Scratch(instances int) int { return p.code.Scratch(instances) }

// Run reads the input rows of the instances from number first on, and fills
// their output rows. Calls with separate scratch slices may run concurrently.
func (p *Program) Run(time float64, first int, in, out, scratch []float64) {
	data := compiler.Data{Columns: p.constants}
	data.Globals[timeGlobal] = time
	p.code.Run(&data, first, in, out, scratch)
}

const timeGlobal = 0

// slopeName is the name of the call that Slope makes. No deck can spell it.
const slopeName = "∂"

// Slope returns the tree of a derivative, for compiling. It is taken with respect to an input or another part of the tree.
func Slope(tree, by *Node) *Node { return Apply(slopeName, tree, by) }

// translator turns trees into a graph.
type translator struct {
	graph
	constants [][]float64
	lowered   map[*Node]value
}

func newTranslator(constants [][]float64, dialect Dialect) *translator {
	return &translator{graph: graph{dialect: dialect}, constants: constants, lowered: map[*Node]value{}}
}

func (t *translator) lower(n *Node) (value, error) {
	switch {
	case n.Kind == Number:
		return known(n.Value), nil
	case n.Kind == Input:
		return t.Load(compiler.Input, n.Index, 0), nil
	case n.Kind == Name && n.Name == "time":
		return t.Load(compiler.Global, timeGlobal, 0), nil
	case n.Kind == Constant:
		column := t.constants[n.Index]
		if slices.Min(column) == slices.Max(column) {
			return known(column[0]), nil
		}
		return t.Load(compiler.Column, n.Index, 0), nil
	case n.Kind == Call:
		result, found := t.lowered[n]
		if found {
			return result, nil
		}
		result, err := t.lowerCall(n)
		t.lowered[n] = result
		return result, err
	}
	return zero, fmt.Errorf("%s is not defined here", n)
}

func (t *translator) lowerCall(n *Node) (value, error) {
	args, err := t.lowerAll(n.Args)
	switch {
	case err != nil:
		return zero, err
	case n.Name == slopeName && len(args) == 2:
		return t.Derivative(args[0], args[1]), nil
	}
	return t.call(n.Name, args)
}

func (t *translator) lowerAll(trees []*Node) (results []value, err error) {
	results = make([]value, len(trees))
	for k, tree := range trees {
		if results[k], err = t.lower(tree); err != nil {
			return nil, err
		}
	}
	return results, nil
}
