package compiler

// Derivative returns the derivative of v with respect to a variable or any other step.
// What has been worked out for one value serves for the next.
func (g *Graph) Derivative(v, by Value) Value {
	if by.step == 0 {
		return zero
	}
	if g.slopes == nil {
		g.slopes = map[int32]*memo{}
	}
	if g.slopes[by.step] == nil {
		g.slopes[by.step] = &memo{}
	}
	return g.derivative(v, by, g.slopes[by.step])
}

func (g *Graph) derivative(v, by Value, slopes *memo) Value {
	switch traits := g.Traits(by); {
	case v == by:
		return one
	case v.step < by.step || g.Traits(v)&traits != traits:
		return zero
	}
	slope, found := slopes.get(v.step)
	if !found {
		o := g.steps[v.step-1]
		slope = g.chain(o, v, g.derivative(o.a, by, slopes), g.derivative(o.b, by, slopes), g.derivative(o.c, by, slopes))
		slopes.set(v.step, slope)
	}
	return slope
}

// chain returns the derivative of an operation's result from those of its operands.
func (g *Graph) chain(o operation, result, da, db, dc Value) Value {
	if da.Is(0) && db.Is(0) && dc.Is(0) {
		return zero
	}
	a, b := o.a, o.b
	switch o.op {
	case Add:
		return g.Add(da, db)
	case Sub:
		return g.Sub(da, db)
	case Mul:
		if a == b {
			return g.Mul(g.Add(a, a), da)
		}
		return g.Add(g.Mul(da, b), g.Mul(a, db))
	case Div:
		return g.Div(g.Sub(da, g.Mul(result, db)), b)
	case Select:
		return g.Choose(a, db, dc)
	case Min:
		return g.Choose(g.Less(b, a), db, da)
	case Max:
		return g.Choose(g.Less(a, b), db, da)
	case Pow:
		byBase := g.Choose(a, g.Mul(b, g.Binary(Div, result, a)), g.Equal(b, one)) // see Sqrt
		return g.Add(g.Mul(byBase, da), g.Mul(g.Mul(result, g.Unary(Log, a)), db))
	case Atan2:
		return g.Div(g.Sub(g.Mul(b, da), g.Mul(a, db)), g.Add(g.Square(a), g.Square(b)))
	}
	return g.Mul(g.slope(o, result), da)
}

// slope is the derivative of a primitive of one operand.
func (g *Graph) slope(o operation, result Value) Value {
	a := o.a
	inverseRoot := func(radicand Value) Value { return g.Div(one, g.Unary(Sqrt, radicand)) }
	switch o.op {
	case Neg:
		return Known(-1)
	case Abs:
		return g.Choose(g.Negative(a), Known(-1), one)
	case Sqrt:
		// An infinite slope at zero would stall Newton's method there and pass for convergence.
		return g.Choose(result, g.Div(Known(0.5), result), zero)
	case Exp, BoundedExp:
		return result
	case Log:
		return g.Div(one, a)
	case Sin:
		return g.Unary(Cos, a)
	case Cos:
		return g.Neg(g.Unary(Sin, a))
	case Tan:
		return g.Add(one, g.Square(result))
	case Asin:
		return inverseRoot(g.Sub(one, g.Square(a)))
	case Acos:
		return g.Neg(inverseRoot(g.Sub(one, g.Square(a))))
	case Atan:
		return g.Div(one, g.Add(one, g.Square(a)))
	case Sinh, Cosh, BoundedSinh, BoundedCosh:
		return g.Unary(o.op.companion(), a)
	case Tanh:
		return g.Sub(one, g.Square(result))
	case Asinh:
		return inverseRoot(g.Add(g.Square(a), one))
	case Acosh:
		return inverseRoot(g.Sub(g.Square(a), one))
	case Atanh:
		return g.Div(one, g.Sub(one, g.Square(a)))
	case tableValue:
		return g.lookup(tableSlope, o.index, a)
	}
	return zero // comparisons, steps and rounding are piecewise constant
}
