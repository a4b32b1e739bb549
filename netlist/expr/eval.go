package expr

import (
	"fmt"
	"math"
)

// Scope gives the values of the names in an expression.
type Scope interface {
	Value(name string) (float64, error)
}

// Evaluator computes expressions that hold no probe. It reuses its storage, so
// it serves one goroutine; a Scope may call back into it.
type Evaluator struct {
	Dialect Dialect
	graph   graph
	stack   []value
}

// Parameter evaluates tree as a .param does. A result that is not finite is an error.
func (e *Evaluator) Parameter(tree *Node, scope Scope) (float64, error) {
	return e.evaluate(tree, scope, true)
}

// Behavioural evaluates tree as part of a behavioural source, where ngspice
// gives powers of negative numbers and division by zero other meanings.
func (e *Evaluator) Behavioural(tree *Node, scope Scope) (float64, error) {
	return e.evaluate(tree, scope, false)
}

func (e *Evaluator) evaluate(tree *Node, scope Scope, parameter bool) (float64, error) {
	result, err := e.walk(tree, scope, parameter)
	if err == nil && (math.IsNaN(result) || math.IsInf(result, 0)) {
		err = fmt.Errorf("%.80s has no finite value", tree)
	}
	return result, err
}

func (e *Evaluator) walk(n *Node, scope Scope, parameter bool) (float64, error) {
	switch n.Kind {
	case Number:
		return n.Value, nil
	case Name:
		return scope.Value(n.Name)
	case Call:
		base := len(e.stack)
		defer func() { e.stack = e.stack[:base] }()
		for _, arg := range n.Args {
			number, err := e.walk(arg, scope, parameter)
			if err != nil {
				return 0, err
			}
			e.stack = append(e.stack, known(number))
		}
		e.graph.dialect, e.graph.Exact = e.Dialect, parameter
		result, err := e.graph.call(n.Name, e.stack[base:])
		number, _ := result.Number()
		return number, err
	}
	return 0, fmt.Errorf("%s changes during a run, but a fixed value is needed here", n)
}
