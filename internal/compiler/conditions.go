package compiler

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/stepping"
)

// Conditions tells where some results have corners as their inputs change. It is never changed.
type Conditions struct {
	List []stepping.Condition
	// Results numbers those that depend on a condition.
	Results []int
	// Signals computes each condition's signal, and Terms those results.
	Signals, Terms *Program
}

// StepsPerCycle is the least number of steps in the period of a sine.
const StepsPerCycle = 40

// FindConditions returns the conditions on the inputs that isWatched picks, among rows of so many.
func (g *Graph) FindConditions(results []Value, inputs int, isWatched func(input int) bool) *Conditions {
	f := conditionFinder{Graph: &Graph{}, places: map[signalKey]int{}}
	results = g.CopyTo(f.Graph, nil).CopyAll(results)
	needed := f.ancestors(results...)
	// A step varies if it follows a watched input continuously, and is conditional if a condition lies on its way.
	varies, conditional := make([]bool, len(needed)), make([]bool, len(needed))
	for k := 1; k < len(needed); k++ {
		o := f.steps[k-1]
		switch {
		case !needed[k]:
		case o.op == load:
			varies[k] = o.kind == Input && isWatched(int(o.index))
		default:
			operands := varies[o.a.step] || varies[o.b.step]
			if o.op == Select {
				operands = varies[o.b.step] || varies[o.c.step]
			}
			varies[k] = operands && !o.op.isPiecewiseConstant()
			conditional[k] = operands && f.note(o) || conditional[o.a.step] || conditional[o.b.step] || conditional[o.c.step]
		}
	}
	c := &Conditions{List: f.list}
	var terms []Value
	for k, result := range results {
		if conditional[result.step] {
			c.Results, terms = append(c.Results, k), append(terms, result)
		}
	}
	if len(terms) > 0 && len(f.signals) > 0 {
		c.Signals, c.Terms = f.Compile(f.signals, inputs, 0), f.Compile(terms, inputs, 0)
	}
	return c
}

func (op Op) isPiecewiseConstant() bool {
	switch op {
	case Less, Equal, Step, Floor, Round, BitAnd, BitOr, BitXor, WrapMul, Hash, tableSlope:
		return true
	}
	return false
}

type conditionFinder struct {
	*Graph
	list    []stepping.Condition
	signals []Value
	places  map[signalKey]int // in both
}

type signalKey struct {
	signal  Value
	spacing float64
}

// note adds the corners of an operation, and reports whether it has any.
func (f *conditionFinder) note(o operation) bool {
	jumps := o.op.isPiecewiseConstant()
	switch o.op {
	case Min:
		return !o.b.Is(TangentLimit) && f.addThreshold(f.Sub(o.a, o.b), 0, jumps)
	case Less, Max:
		return f.addThreshold(f.Sub(o.a, o.b), 0, jumps)
	case Step, Abs:
		return f.addThreshold(o.a, 0, jumps)
	case Tanh, Atan: // a step, written smoothly
		f.addThreshold(o.a, -shoulder, jumps)
		f.addThreshold(o.a, shoulder, jumps)
	case tableValue:
		x := f.tables[o.index].X
		for _, knot := range x[1 : len(x)-1] {
			f.addThreshold(o.a, knot, jumps)
		}
	case Floor:
		f.find(o.a, 1).Jumps = true
	case Round:
		f.find(f.Add(o.a, Known(0.5)), 1).Jumps = true
	case Sin, Cos, Tan:
		f.find(o.a, 2*math.Pi/StepsPerCycle).Smooth = true
	default:
		return false
	}
	return true
}

// shoulder is where tanh has all but ended its step.
const shoulder = 4

func (f *conditionFinder) find(signal Value, spacing float64) *stepping.Condition {
	key := signalKey{signal, spacing}
	k, found := f.places[key]
	if !found {
		k, f.places[key] = len(f.list), len(f.list)
		f.list, f.signals = append(f.list, stepping.Condition{Spacing: spacing}), append(f.signals, signal)
	}
	return &f.list[k]
}

// addThreshold adds the solutions of v = level, and reports whether there are any.
func (f *conditionFinder) addThreshold(v Value, level float64, jumps bool) bool {
	signal, level := f.solveFor(v, level)
	if signal.IsKnown() || level-level != 0 {
		return false
	}
	op, a, b, _ := f.Parts(signal)
	if op == Mul && a == b {
		op, level = Abs, math.Sqrt(level)
	}
	if op == Abs && level > 0 {
		above := f.addThreshold(a, level, jumps)
		return f.addThreshold(a, -level, jumps) || above
	}
	if op == Abs {
		return level == 0 && f.addThreshold(a, 0, jumps)
	}
	c := f.find(signal, 0)
	c.Jumps = c.Jumps || jumps
	k, found := slices.BinarySearch(c.Thresholds, level)
	if !found {
		c.Thresholds = slices.Insert(c.Thresholds, k, level)
	}
	return true
}

// solveFor undoes the monotonic operations in the equation v = level, so that conditions
// share their signals, which are mostly plain inputs. The level is NaN if there is no solution.
func (g *Graph) solveFor(v Value, level float64) (Value, float64) {
	for {
		op, a, b, _ := g.Parts(v)
		if op != Sub && op != Div && b.IsKnown() {
			a, b = b, a // the number first
		}
		exponent, isExp := g.exponentOf(v)
		switch {
		case isExp:
			v, level = exponent, math.Log(level)
		case op == Neg:
			v, level = b, -level
		case op == Sub && b.IsKnown():
			v, level = a, level+b.number
		case !a.IsKnown():
			return v, level
		case op == Sub:
			v, level = b, a.number-level
		case op == Add:
			v, level = b, level-a.number
		case op == Mul:
			v, level = b, level/a.number
		case op == Max && level > a.number, op == Min && level < a.number:
			v = b
		default:
			return v, level
		}
	}
}

// exponentOf returns a if v is TangentExp(a, TangentLimit).
func (g *Graph) exponentOf(v Value) (a Value, ok bool) {
	op, first, second, _ := g.Parts(v)
	for _, factor := range [...]Value{first, second} {
		inner, limited, _, _ := g.Parts(factor)
		bound, a, limit, _ := g.Parts(limited)
		if op == Mul && inner == Exp && bound == Min && limit.Is(TangentLimit) && g.TangentExp(a, TangentLimit) == v {
			return a, true
		}
	}
	return zero, false
}
