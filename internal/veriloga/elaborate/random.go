package elaborate

import (
	"math"
	"strings"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga"
)

// A draw is a hash of its seed and the Request's. The seed is a kept variable, so
// a draw is the same in every iteration of a step, and a rejected step uses none up.

// The seed goes through all 32-bit values, by the linear congruential generator of Numerical Recipes.
const seedMultiplier, seedIncrement = 1664525, 1013904223

// draw gives the independent variates of one call.
type draw struct {
	*lowerer
	key   Value
	count float64
}

// nextDraw advances the seed of a call.
func (l *lowerer) nextDraw(e *veriloga.Expr) *draw {
	advance := func(seed Value) Value {
		product := l.Binary(compiler.WrapMul, seed, compiler.Known(seedMultiplier))
		return l.Binary(compiler.BitOr, l.Add(product, compiler.Known(seedIncrement)), zero)
	}
	var seed Value
	arg := argument(e, 0)
	if arg != nil && arg.Kind == veriloga.Reference && arg.Symbol.Kind == veriloga.Variable {
		seed = l.real(arg)
		l.store(arg, integerOf(advance(seed)))
		l.cells[l.slot(arg.Symbol).first].isSeed = true
	} else {
		start := l.number(l.request.Stream)
		if arg != nil {
			start = l.static(arg, "a seed that is no variable")
		}
		cell := l.newKeptCell("", l.integerFrom(l.Binary(compiler.Hash, start, compiler.Known(float64(len(l.cells))))))
		seed, l.cells[cell].isSeed = l.peek(cell), true
		l.set(cell, advance(seed))
	}
	return &draw{lowerer: l, key: l.Binary(compiler.Hash, seed, compiler.Known(l.request.Seed))}
}

// integerFrom spreads a number between 0 and 1 over the 32-bit integers.
func (l *lowerer) integerFrom(uniform Value) Value {
	return l.Sub(l.Unary(compiler.Floor, l.Mul(uniform, compiler.Known(1<<32))), compiler.Known(1<<31))
}

func (d *draw) hash() Value {
	d.count++
	return d.Binary(compiler.Hash, d.key, compiler.Known(d.count))
}

// marked lets atMeans find a variate that is drawn as the analysis runs.
func (d *draw) marked(v Value, mean float64) Value {
	if d.isStatic(v) {
		return v
	}
	d.hasVariates = true
	return d.placeholder(placeholder{kind: variate, value: v, by: compiler.Known(mean)}, d.Traits(v))
}

// atMeans returns a value with each such variate at its mean.
func (l *lowerer) atMeans(v Value) Value {
	if !l.hasVariates {
		return v
	}
	if l.toMeans == nil {
		l.toMeans = l.CopyTo(&l.Graph, func(v compiler.Variable) (Value, bool) {
			if v.Kind != compiler.Placeholder {
				return zero, false
			}
			return l.placeholders[v.Index].by, l.placeholders[v.Index].kind == variate
		})
	}
	return l.toMeans.Copy(v)
}

func (d *draw) uniform() Value     { return d.marked(d.hash(), 0.5) }
func (d *draw) exponential() Value { return d.marked(d.Neg(d.Unary(compiler.Log, d.hash())), 1) }

// normal is the transform of Box and Muller.
func (d *draw) normal() Value {
	radius := d.Unary(compiler.Sqrt, d.Mul(compiler.Known(-2), d.Unary(compiler.Log, d.hash())))
	return d.marked(d.Mul(radius, d.Unary(compiler.Cos, d.Mul(compiler.Known(2*math.Pi), d.hash()))), 0)
}

// sumOf adds up as many variates as an argument says.
func (d *draw) sumOf(count *veriloga.Expr, variate func() Value) (sum, terms Value) {
	const most = 10_000
	n := math.Round(d.constant(count, "the order of a distribution"))
	if !(1 <= n && n <= most) {
		count.Pos.Fail("the order of a distribution must be from 1 to %d", most)
	}
	for range int(n) {
		sum = d.Add(sum, variate())
	}
	return sum, compiler.Known(n)
}

// poisson counts the terms of the distribution function that a uniform variate exceeds.
// For a large mean it is a rounded normal variate, with the first correction for skew.
func (d *draw) poisson(mean Value) Value {
	const largeMean, terms = 50, 110
	u, term := d.uniform(), d.Unary(compiler.BoundedExp, d.Neg(mean))
	count, total := zero, term
	for k := 1.0; k <= terms; k++ {
		count = d.Add(count, d.Less(total, u))
		term = d.Mul(term, d.Div(mean, compiler.Known(k)))
		total = d.Add(total, term)
	}
	z := d.normal()
	large := d.Add(d.Add(mean, d.Mul(z, d.Unary(compiler.Sqrt, mean))), d.Div(d.Sub(d.Square(z), one), compiler.Known(6)))
	return d.Choose(d.Less(mean, compiler.Known(largeMean)), count, d.Round(large))
}

func (l *lowerer) random(e *veriloga.Expr) (v Value, ok bool) {
	if e.Name == "$random" || e.Name == "$arandom" {
		return l.integerFrom(l.nextDraw(e).uniform()), true
	}
	prefix, distribution, ok := strings.Cut(e.Name, "dist_")
	if !ok {
		return zero, false
	}
	d, isWhole := l.nextDraw(e), prefix == "$"
	arg := func(k int) Value { return l.real(e.Args[k]) }
	square := func() Value { return l.Square(d.normal()) }
	switch distribution {
	case "uniform":
		low := arg(1)
		span := l.Sub(arg(2), low)
		if isWhole {
			return l.Add(low, l.Unary(compiler.Floor, l.Mul(l.Add(span, one), d.uniform()))), true
		}
		v = l.Add(low, l.Mul(span, d.uniform()))
	case "normal":
		v = l.Add(arg(1), l.Mul(arg(2), d.normal()))
	case "exponential":
		v = l.Mul(arg(1), d.exponential())
	case "poisson":
		v = d.poisson(arg(1))
	case "chi_square":
		v, _ = d.sumOf(e.Args[1], square)
	case "t":
		sum, terms := d.sumOf(e.Args[1], square)
		v = l.Div(d.normal(), l.Unary(compiler.Sqrt, l.Div(sum, terms)))
	case "erlang":
		sum, terms := d.sumOf(e.Args[1], d.exponential)
		v = l.Mul(arg(2), l.Div(sum, terms))
	}
	if isWhole {
		v = l.Round(v)
	}
	return v, true
}
