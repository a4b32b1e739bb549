package memristor

import (
	"cmp"
	"fmt"
	"maps"
	"sync"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// scope turns a model's text into trees. Its user says what stands for the
// unknowns, modes and parameters: inputs of a program, or nodes of a subcircuit.
type scope struct {
	texts     map[string]string
	trees     map[string]*expr.Node
	parameter func(name string) *expr.Node
}

// newScope defines the names of the port. If it has an inner voltage, u is left to the caller.
func newScope(eq *equations, hasInner bool, parameter func(string) *expr.Node) *scope {
	s := &scope{trees: map[string]*expr.Node{}, parameter: parameter, texts: map[string]string{
		"own": eq.resistance, "i": "terminal/(own + m0)", "v": "terminal - m0*i",
	}}
	if eq.current != "" {
		s.texts["i"], s.texts["series"] = eq.current, cmp.Or(eq.series, "0")
		s.texts["imbalance"] = "u + (series + m0)*i - terminal"
		if eq.series == "" {
			s.texts["v"] = "u"
		}
		if !hasInner {
			s.texts["u"] = "terminal"
		}
	}
	maps.Copy(s.texts, eq.where)
	return s
}

// hasInner reports whether the voltage across a nonlinear port needs an unknown of its own.
func (eq *equations) hasInner(hasM0 bool) bool {
	return eq.current != "" && (hasM0 || eq.series != "")
}

// bind defines a state by its unknown. The equations see it within its bounds.
func (s *scope) bind(st *state, stored *expr.Node) {
	s.trees["stored"] = stored
	if st.low != "" {
		s.trees["stored"] = s.parse(fmt.Sprintf("min(max(stored, %s), %s)", st.low, st.high))
	}
	s.trees[st.name] = s.parse(cmp.Or(st.value, "stored"))
	delete(s.trees, "stored")
	if st.label != "" {
		s.trees[st.label] = stored
	}
}

// rate returns the rate of a state's unknown.
func (s *scope) rate(st *state, stored *expr.Node) *expr.Node {
	s.trees["stored"] = stored
	defer delete(s.trees, "stored")
	return s.parse(st.rate)
}

// port returns r, g, i or power, for all the copies of an instance.
func (s *scope) port(eq *equations, quantity string) *expr.Node {
	if eq.current != "" && s.trees["own"] == nil {
		s.trees["own"] = s.chord(eq)
	}
	return s.parse(map[string]string{
		"r": "(own + m0)/copies", "g": "copies/(own + m0)", "i": "copies*i", "power": "copies*i*terminal",
	}[quantity])
}

// chord returns the resistance of a nonlinear port, v/i, which near zero is its slope.
func (s *scope) chord(eq *equations) *expr.Node {
	if eq.reported != "" {
		return s.parse(eq.reported)
	}
	aside := &scope{texts: s.texts, trees: maps.Clone(s.trees), parameter: s.parameter}
	maps.DeleteFunc(aside.trees, func(name string, _ *expr.Node) bool { return s.texts[name] != "" })
	aside.trees["u"] = s.parse("abs(u) < 1e-6 ? 1e-6 : u")
	return aside.parse("i == 0 ? 1e30 : series + u/i")
}

func (s *scope) parse(text string) *expr.Node { return s.resolve(mustParse(text)) }

// resolve returns a tree with its names replaced by their definitions.
func (s *scope) resolve(n *expr.Node) *expr.Node {
	if n.Kind != expr.Name {
		n, _ = n.MapArgs(func(arg *expr.Node) (*expr.Node, error) { return s.resolve(arg), nil })
		return n
	}
	if s.trees[n.Name] == nil {
		text := s.texts[n.Name]
		if text != "" {
			s.trees[n.Name] = s.parse(text)
		} else {
			s.trees[n.Name] = s.parameter(n.Name)
		}
	}
	return s.trees[n.Name]
}

// parsed remembers the tree of each text, which never changes. Every run of a sweep needs the same ones.
var parsed sync.Map

// mustParse reads a model's own text, which its tests cover.
func mustParse(text string) *expr.Node {
	if tree, ok := parsed.Load(text); ok {
		return tree.(*expr.Node)
	}
	tree, err := expr.Parse(text)
	if err != nil {
		panic(fmt.Sprintf("memristor: %s: %v", text, err))
	}
	parsed.Store(text, tree)
	return tree
}

// extent is where an unknown starts, how far it may go and how large it is, as expressions of the parameters.
type extent struct{ initial, low, high, scale *expr.Node }

func (st *state) extent() extent {
	e := extent{initial: mustParse(cmp.Or(st.initial, st.name+"0")), low: expr.Literal(-unbounded), high: expr.Literal(unbounded)}
	if st.low != "" {
		e.low, e.high = mustParse(st.low), mustParse(st.high)
	}
	e.scale = expr.Apply("-", e.high, e.low)
	if st.scale != "" {
		e.scale = mustParse(st.scale)
	}
	return e
}

// evaluate returns an unknown's initial value and bounds.
func (e *extent) evaluate(evaluator *expr.Evaluator, values expr.Scope) (initial float64, b bound, err error) {
	var numbers [4]float64
	for k, tree := range [...]*expr.Node{e.initial, e.low, e.high, e.scale} {
		if numbers[k], err = evaluator.Parameter(tree, values); err != nil {
			return 0, b, err
		}
	}
	b = bound{low: numbers[1], high: numbers[2], scale: numbers[3]}
	return b.clamp(numbers[0]), b, nil
}
