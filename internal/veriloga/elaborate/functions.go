package elaborate

import (
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

var primitives = map[string]compiler.Op{
	"sqrt": compiler.Sqrt, "exp": compiler.BoundedExp, "ln": compiler.Log, "floor": compiler.Floor,
	"sin": compiler.Sin, "cos": compiler.Cos, "tan": compiler.Tan, "asin": compiler.Asin, "acos": compiler.Acos, "atan": compiler.Atan,
	"sinh": compiler.BoundedSinh, "cosh": compiler.BoundedCosh, "tanh": compiler.Tanh, "asinh": compiler.Asinh, "acosh": compiler.Acosh, "atanh": compiler.Atanh,
}

// voltsPerKelvin is k/q, from the values that constants.vams gives by default.
const voltsPerKelvin = 1.3806503e-23 / 1.602176462e-19

func returnsInteger(function string) bool {
	return strings.HasPrefix(function, "$dist_") ||
		slices.Contains([]string{"$rtoi", "$clog2", "$param_given", "$port_connected", "analysis", "$random", "$arandom", "$fopen"}, function)
}

// call runs one of the simulator's functions or tasks.
func (l *lowerer) call(e *veriloga.Expr) operand {
	if op, ok := primitives[e.Name]; ok {
		return realOf(l.Unary(op, l.real(e.Args[0])))
	}
	switch e.Name {
	case "abs":
		a := l.numeric(e.Args[0])
		return operand{l.Abs(a.Value), a.kind}
	case "min", "max":
		a, b, op := l.numeric(e.Args[0]), l.numeric(e.Args[1]), compiler.Min
		if e.Name == "max" {
			op = compiler.Max
		}
		return operand{l.Binary(op, a.Value, b.Value), commonType(a, b)}
	}
	for _, family := range [...]func(*veriloga.Expr) (Value, bool){l.mathematical, l.environment, l.analogOperator, l.smallSignal, l.random, l.task} {
		if v, ok := family(e); ok && returnsInteger(e.Name) {
			return integerOf(v)
		} else if ok {
			return realOf(v)
		}
	}
	e.Pos.Fail("the function %s is not supported", e.Name)
	return operand{}
}

func (l *lowerer) mathematical(e *veriloga.Expr) (v Value, ok bool) {
	arg := func(k int) Value { return l.real(e.Args[k]) }
	switch e.Name {
	case "log":
		v = l.Log10(arg(0))
	case "ln1p": // 2·atanh(x/(2 + x)) keeps the digits of a small x
		x := arg(0)
		small := l.Mul(compiler.Known(2), l.Unary(compiler.Atanh, l.Div(x, l.Add(compiler.Known(2), x))))
		v = l.Choose(l.Less(l.Abs(x), compiler.Known(0.5)), small, l.Unary(compiler.Log, l.Add(one, x)))
	case "expm1": // likewise tanh(x/2)·(e^x + 1)
		x := arg(0)
		v = l.Mul(l.Unary(compiler.Tanh, l.Mul(compiler.Known(0.5), x)), l.Add(l.Unary(compiler.BoundedExp, x), one))
	case "ceil":
		v = l.Ceil(arg(0))
	case "pow":
		v = l.power(arg(0), arg(1))
	case "hypot":
		v = l.Hypot(arg(0), arg(1))
	case "atan2":
		v = l.Binary(compiler.Atan2, arg(0), arg(1))
	case "$rtoi":
		v = l.Truncate(arg(0))
	case "$itor":
		v = arg(0)
	case "$clog2":
		v = l.Ceil(l.Div(l.Unary(compiler.Log, l.Sub(l.Binary(compiler.Max, arg(0), one), compiler.Known(0.25))), compiler.Known(math.Ln2)))
	case "limexp":
		v = l.limexp(arg(0))
	case "$limit":
		v = l.limit(e)
	case "$table_model":
		v = l.tableModel(e)
	default:
		return zero, false
	}
	return v, true
}

func (l *lowerer) environment(e *veriloga.Expr) (v Value, ok bool) {
	switch e.Name {
	case "$abstime", "$realtime":
		v = l.Div(l.now(), l.optional(e, 0, one))
	case "$temperature":
		v = l.number(l.request.Temperature)
	case "$vt":
		v = l.Mul(compiler.Known(voltsPerKelvin), l.optional(e, 0, l.number(l.request.Temperature)))
	case "$mfactor":
		v = l.scope.multiplier
	case "$param_given":
		s := symbolOf(e, veriloga.Parameter)
		v = l.And(truth(l.scope.given[s] != nil), l.Not(l.scope.omitted[s]))
	case "$port_connected":
		v = truth(!slices.Contains(l.scope.open, symbolOf(e, veriloga.Net)))
	case "$simparam":
		name := l.textOf(e.Args[0])
		number, found := l.request.Simulator[name]
		v = l.optional(e, 1, zero)
		if found {
			v = compiler.Known(number)
		} else if argument(e, 1) == nil {
			l.refuse(e.Pos, one, "$simparam knows no \""+name+"\", and is given no default")
		}
	case "analysis":
		v = l.analysis(e.Args)
	default:
		return zero, false
	}
	return v, true
}

func truth(holds bool) Value {
	if holds {
		return one
	}
	return zero
}

func symbolOf(call *veriloga.Expr, kind veriloga.SymbolKind) *veriloga.Symbol {
	arg := call.Args[0]
	if arg.Kind != veriloga.Reference || arg.Symbol.Kind != kind {
		call.Pos.Fail("%s() takes the name of a %s", call.Name, kind)
	}
	return arg.Symbol
}

func (l *lowerer) now() Value {
	if l.isInitial {
		return zero
	}
	return l.global(Time)
}

// analysis returns 1 in any of the named analyses.
func (l *lowerer) analysis(names []*veriloga.Expr) (found Value) {
	isStatic := l.And(l.Not(l.now()), l.Not(l.Or(l.global(AC), l.global(Noise))))
	for _, name := range names {
		if name == nil {
			continue
		}
		switch l.textOf(name) {
		case "tran":
			found = l.Or(found, l.global(Transient))
		case "static":
			found = l.Or(found, isStatic)
		case "ic":
			found = l.Or(found, l.And(l.global(Transient), isStatic))
		case "dc":
			found = l.Or(found, l.And(l.Not(l.global(Transient)), isStatic))
		case "ac":
			found = l.Or(found, l.global(AC))
		case "noise":
			found = l.Or(found, l.global(Noise))
		}
	}
	return found
}
