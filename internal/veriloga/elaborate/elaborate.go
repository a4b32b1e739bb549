// Package elaborate turns a Verilog-A module into equations, for given parameters.
//
// It runs the module's statements on symbols: an if becomes selects, loops unroll, calls and
// instances are inlined, and all that the parameters decide is folded. What can be settled only at the
// end, such as a potential between nodes that may yet collapse, stands in that first graph as a
// placeholder. Assembling then copies whatever the equations need into a second graph.
package elaborate

import (
	"math"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

// Limits, which end endless loops and recursion.
const (
	maxStatements = 2_000_000 // after loops are unrolled and calls inlined
	maxSteps      = 500_000   // of the graph
	maxDepth      = 1000      // of calls and of conditions that are not yet decided
	maxOpenTurns  = 200       // of a loop whose end depends on the circuit
	maxElements   = 100_000   // of an array or a bus
	maxInstances  = 10_000
	maxHierarchy  = 100
)

// Number is a value that all instances share, or else a column of them.
type Number struct {
	// Value is that of the instance which stands for all.
	Value  float64
	Varies bool
	Column int
}

// Setting is what a parameter is given: numbers, or a text.
type Setting struct {
	Numbers []Number
	Text    string
	// Omitted is 1 for an instance that takes the default instead.
	Omitted Number
}

// Request names a module and all that its instances are given.
type Request struct {
	Module   *veriloga.Module
	Settings map[*veriloga.Symbol]Setting
	// Temperature is in kelvins, and Stream picks an instance's own random numbers.
	Temperature, Multiplier, Stream Number
	// Columns is the number of columns that all these use.
	Columns int
	// Connected is the number of ports that have pins. The others are inner nodes.
	Connected int
	// Seed picks other random numbers, from any seed of the module's.
	Seed float64
	// Simulator holds the values of $simparam.
	Simulator map[string]float64
	// IsWatched tells the variables that must be readable, even if that takes another unknown or kept variable. It may be nil.
	IsWatched func(name string) bool
}

// lowerer runs statements on symbols.
type lowerer struct {
	compiler.Graph
	request    *Request
	pos        veriloga.Pos // of the statement at hand
	statements int
	depth      int
	scope      *scope
	scopes     []*scope
	texts      []string // a string's value is its index here

	samples     map[int]float64 // by column
	sampler     *compiler.Copier
	assumptions []Assumption

	variables
	circuit
	happenings
	placeholders []placeholder
	columns      int
	signTests    map[Value]bool // the comparisons within powers, which make no steps
	hasVariates  bool
	toMeans      *compiler.Copier
}

// Elaborate returns the equations of the instances that are like the one which stands for all.
func Elaborate(r *Request) (e *Equations, err error) {
	defer veriloga.Catch(&err)
	l := newLowerer(r)
	top := l.topScope()
	l.connect(top, nil)
	l.run(top)
	return newAssembler(l).assemble(), nil
}

// Parameters returns the value of each of a module's parameters that is one number, for the instance which stands for all.
func Parameters(r *Request) (values map[*veriloga.Symbol]float64, err error) {
	defer veriloga.Catch(&err)
	l := newLowerer(r)
	l.topScope()
	values = map[*veriloga.Symbol]float64{}
	for _, s := range r.Module.Symbols {
		if s.Kind == veriloga.Parameter && s.Owner == nil && s.Dimensions == nil {
			slot := l.slot(s)
			if slot.kind != veriloga.String {
				values[s] = l.sample(l.cells[slot.first].value)
			}
		}
	}
	return values, nil
}

func newLowerer(r *Request) *lowerer {
	l := &lowerer{request: r, pos: r.Module.Pos, texts: []string{""}, samples: map[int]float64{}, columns: r.Columns}
	l.signTests = map[Value]bool{}
	l.assumed, l.nets = map[Value]bool{}, []net{ground: {name: "ground"}}
	l.potentials, l.branchNumbers = map[[2]int]Value{}, map[branchKey]int{}
	l.sampler = l.CopyTo(&compiler.Graph{}, func(v compiler.Variable) (Value, bool) {
		return compiler.Known(l.samples[int(v.Index)]), true
	})
	l.longestStep, l.discontinuity = l.newCell(compiler.Known(math.Inf(1))), l.newCell(zero)
	return l
}

func (l *lowerer) number(n Number) Value {
	if !n.Varies {
		return compiler.Known(n.Value)
	}
	l.samples[n.Column] = n.Value
	return l.Load(compiler.Column, n.Column, OfInstance)
}

func (l *lowerer) isStatic(v Value) bool { return l.Traits(v)&^OfInstance == 0 }

// sample returns a static value for the instance which stands for all.
func (l *lowerer) sample(v Value) float64 {
	number, _ := l.sampler.Copy(v).Number()
	return number
}

// assume returns the number that a static value has, and leaves the instances that have another to equations of their own.
func (l *lowerer) assume(v Value) float64 {
	number := l.sample(v)
	if !v.IsKnown() {
		l.assumptions = append(l.assumptions, Assumption{v, number})
	}
	return number
}

// static returns the value of an expression that must not change during a run.
func (l *lowerer) static(e *veriloga.Expr, what string) Value {
	v := l.real(e)
	if !l.isStatic(v) {
		e.Pos.Fail("%s must not change during a run", what)
	}
	return v
}

func (l *lowerer) constant(e *veriloga.Expr, what string) float64 { return l.assume(l.static(e, what)) }

// spend counts work against the limits.
func (l *lowerer) spend(statements int) {
	l.statements += statements
	if l.statements > maxStatements || l.Size() > maxSteps {
		l.pos.Fail("with its loops unrolled the module has more than %d statements or %d operations; is a loop endless?", maxStatements, maxSteps)
	}
}

// nest counts one level of recursion, until leave.
func (l *lowerer) nest() {
	l.depth++
	if l.depth > maxDepth {
		l.pos.Fail("calls, conditions and turns of loops are nested more than %d deep", maxDepth)
	}
}

func (l *lowerer) leave() { l.depth-- }

func (l *lowerer) global(index int) Value {
	if index == Time {
		return l.Load(compiler.Global, Time, ofTime)
	}
	return l.Load(compiler.Global, index, ofMode)
}

// newColumn returns a column that the simulation sets as it runs.
func (l *lowerer) newColumn(traits compiler.Traits) (column int, v Value) {
	column = l.columns
	l.columns++
	return column, l.Load(compiler.Column, column, traits)
}

type placeholderKind uint8

const (
	potentialOf   placeholderKind = iota // between nets
	previousOf                           // the potential value, at the last iteration
	flowOf                               // of the branch number
	portFlowOf                           // into nets[0], from outside the scope
	keptIn                               // the cell number
	slopeOf                              // ddt(value)
	partialOf                            // of value, by the potential of nets[0], or else by another
	wholeIntegral                        // value, which is the state nets[0] and a sum of draws; by leaves out the latest draw
	variate                              // value, whose mean is by
	smallSignal                          // zero, but for its derivative
)

// placeholder is a variable of the first graph that assembling replaces.
type placeholder struct {
	kind      placeholderKind
	number    int
	nets      [2]int
	value, by Value
	self      Value
	scope     *scope
}

func (l *lowerer) placeholder(p placeholder, traits compiler.Traits) Value {
	p.self = l.Load(compiler.Placeholder, len(l.placeholders), traits)
	l.placeholders = append(l.placeholders, p)
	return p.self
}

// placeholderOf returns the placeholder that a value is, or nil.
func (l *lowerer) placeholderOf(v Value) *placeholder {
	if variable, ok := l.Variable(v); ok && variable.Kind == compiler.Placeholder {
		return &l.placeholders[variable.Index]
	}
	return nil
}

// walk visits v and what it is computed from, each once. It looks no further behind a value for which visit returns false.
func walk(g *compiler.Graph, v Value, visit func(Value) bool) {
	seen := map[Value]bool{}
	for pending := []Value{v}; len(pending) > 0; {
		v, pending = pending[len(pending)-1], pending[:len(pending)-1]
		if v.IsKnown() || seen[v] {
			continue
		}
		seen[v] = true
		if visit(v) {
			_, a, b, c := g.Parts(v)
			pending = append(pending, c, b, a)
		}
	}
}
