package elaborate

import (
	"math"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

// analogOperator runs an operator that has a past.
func (l *lowerer) analogOperator(e *veriloga.Expr) (v Value, ok bool) {
	switch e.Name {
	case "ddt":
		v = l.slope(l.real(e.Args[0]))
	case "ddx":
		v = l.partial(e)
	case "idt":
		v = l.integral(e, l.optional(e, 2, zero))
	case "idtmod":
		v = l.integral(e, zero)
		if argument(e, 2) != nil {
			modulus, offset := l.real(e.Args[2]), l.optional(e, 3, zero)
			v = l.Sub(v, l.Mul(modulus, l.Unary(compiler.Floor, l.Binary(compiler.Div, l.Sub(v, offset), modulus))))
		}
	case "transition":
		v = l.transition(e)
	case "slew":
		v = l.slew(e)
	case "absdelay", "delay":
		v = l.delay(e)
	case "last_crossing":
		v = l.lastCrossing(e)
	case "laplace_nd", "laplace_np", "laplace_zd", "laplace_zp":
		v = l.laplace(e)
	default:
		return zero, false
	}
	return v, true
}

func (l *lowerer) slope(v Value) Value {
	if l.isStatic(v) {
		return zero
	}
	return l.placeholder(placeholder{kind: slopeOf, value: v}, ofSlope|ofInput)
}

func (l *lowerer) partial(e *veriloga.Expr) Value {
	v, by := l.real(e.Args[0]), e.Args[1]
	p := placeholder{kind: partialOf, value: v}
	switch {
	case by.Kind != veriloga.Potential && by.Kind != veriloga.Flow:
		by.Pos.Fail("ddx() differentiates by such as V(a) or I(b)")
	case l.Traits(v)&ofInput == 0:
		return zero
	case by.Kind == veriloga.Potential && l.netsBetween(by)[1] == ground:
		p.nets = l.netsBetween(by)
	default:
		p.by = l.probe(by)
	}
	return l.placeholder(p, l.Traits(v))
}

// unknown adds an unknown that an operator needs, and returns its net.
func (l *lowerer) unknown(e *veriloga.Expr, n net) [2]int {
	n.name, n.pos = l.scope.prefix+e.Name, e.Pos
	if n.kind == Integral && l.assigning != nil && l.assigning.Owner == nil {
		n.name, n.symbol = l.scope.prefix+l.assigning.Block+l.assigning.Name, l.assigning
	}
	return [2]int{l.newNet(n)}
}

// asUnknown returns two nets whose potential is v.
func (l *lowerer) asUnknown(e *veriloga.Expr, v Value) [2]int {
	p := l.placeholderOf(v)
	if p != nil && p.kind == potentialOf {
		return p.nets
	}
	return l.unknown(e, net{kind: Auxiliary, own: one, sum: l.separateCharge(l.Neg(v))})
}

// integral is a state. Where its start is not static or it may be reset, a kept offset is added to it.
func (l *lowerer) integral(e *veriloga.Expr, reset Value) Value {
	rate, start := l.Choose(l.active(), l.real(e.Args[0]), zero), l.optional(e, 1, zero)
	drift := l.atMeans(rate)
	n := net{kind: Integral, sum: sum{flow: l.Neg(drift)}, values: []Value{zero}, lacksStart: argument(e, 1) == nil && e.Name == "idt"}
	if l.isStatic(start) {
		n.values[0] = start
	} else {
		reset = l.Or(reset, l.global(Initial))
	}
	nets := l.unknown(e, n)
	state := l.potential(nets)
	if reset.Is(0) && drift == rate {
		return state
	}
	offset := l.newKeptCell(l.nets[nets[0]].name+".offset", zero)
	added := l.peek(offset)
	if drift != rate { // a draw for each step has no error that a shorter step would lessen, so it is summed apart
		added = l.Add(added, l.Mul(l.Sub(rate, drift), l.sinceLastStep(true)))
	}
	l.cells[offset].isUnchecked = true
	l.set(offset, l.Choose(reset, l.Sub(start, state), added))
	whole := l.Choose(reset, start, l.Add(state, added))
	if !reset.Is(0) {
		return whole
	}
	return l.placeholder(placeholder{kind: wholeIntegral, nets: nets, value: whole, by: l.Add(state, l.cells[offset].kept)}, l.Traits(whole))
}

// sinceLastStep returns the time that has passed since the last accepted step; see cell.isUnchecked.
func (l *lowerer) sinceLastStep(isUnchecked bool) Value {
	before := l.newKeptCell("", zero)
	l.cells[before].value, l.cells[before].isUnchecked = l.global(Time), isUnchecked
	return l.Sub(l.global(Time), l.cells[before].kept)
}

func (l *lowerer) slew(e *veriloga.Expr) Value {
	v := l.real(e.Args[0])
	if argument(e, 1) == nil {
		return v
	}
	rise := l.Abs(l.real(e.Args[1]))
	fall, span, last := l.Abs(l.optional(e, 2, rise)), l.sinceLastStep(false), l.newKeptCell("", zero)
	from := l.get(last)
	v = l.Choose(l.now(), l.Clamp(v, l.Sub(from, l.Mul(fall, span)), l.Add(from, l.Mul(rise, span))), v)
	l.set(last, v)
	return v
}

func (l *lowerer) delay(e *veriloga.Expr) Value {
	v, time := l.real(e.Args[0]), l.real(e.Args[1])
	if time.Is(0) || l.isStatic(v) {
		return v
	}
	n := net{kind: Delayed, across: l.asUnknown(e, v), values: []Value{time}}
	if l.isStatic(time) {
		l.refuse(e.Pos, l.Negative(time), "the delay is negative")
	} else {
		n.varying, n.values[0] = l.asUnknown(e, time), compiler.Known(math.Inf(1))
		longest := argument(e, 2)
		if longest != nil {
			n.values[0] = l.static(longest, "the longest delay")
		}
	}
	return l.potential(l.unknown(e, n))
}

// laplace filters by a ratio of polynomials, each given by its coefficients (n, d) or its roots (z, p).
func (l *lowerer) laplace(e *veriloga.Expr) Value {
	n := net{kind: Filtered, across: l.asUnknown(e, l.real(e.Args[0]))}
	for k, form := range strings.TrimPrefix(e.Name, "laplace_") {
		var numbers []Value
		list := argument(e, 1+k)
		if list != nil {
			numbers = l.staticList(list)
		}
		if form == 'z' || form == 'p' {
			numbers = l.withRoots(e.Pos, numbers)
		}
		n.split, n.values = len(n.values), append(n.values, numbers...)
	}
	return l.potential(l.unknown(e, n))
}

func (l *lowerer) staticList(e *veriloga.Expr) (values []Value) {
	for _, v := range l.list(e) {
		if !l.isStatic(v.Value) || v.kind == veriloga.String {
			e.Pos.Fail("this list must hold numbers that do not change during a run")
		}
		values = append(values, v.Value)
	}
	return values
}

// withRoots returns the coefficients of the product of 1 − s/root, or of s for a root at 0. Roots are pairs of a real and an imaginary part.
func (l *lowerer) withRoots(pos veriloga.Pos, parts []Value) (coefficients []Value) {
	const mostRoots = 64
	if len(parts)%2 != 0 || len(parts) > 2*mostRoots {
		pos.Fail("a filter takes up to %d roots, each as its real and its imaginary part", mostRoots)
	}
	product := []complex128{1}
	for pair := range slices.Chunk(parts, 2) {
		constant, linear := complex128(0), complex128(1)
		root := complex(l.assume(pair[0]), l.assume(pair[1]))
		if root != 0 {
			constant, linear = 1, -1/root
		}
		product = append(product, 0)
		for k := len(product) - 1; k > 0; k-- {
			product[k] = constant*product[k] + linear*product[k-1]
		}
		product[0] *= constant
	}
	for _, c := range product {
		if math.Abs(imag(c)) > 1e-6*math.Abs(real(c)) {
			pos.Fail("each complex root of a filter needs its conjugate")
		}
		coefficients = append(coefficients, compiler.Known(real(c)))
	}
	return coefficients
}
