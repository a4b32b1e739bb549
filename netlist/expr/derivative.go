package expr

// slopeName is the name of the call that Slope makes. No deck can spell it.
const slopeName = "∂"

// Slope returns the tree of a derivative, for compiling. It is taken with respect to an input or another part of the tree.
func Slope(tree, by *Node) *Node { return Apply(slopeName, tree, by) }

// ancestors marks, by value.step, the steps that some results are computed from.
func (g *graph) ancestors(results ...value) []bool {
	marked := make([]bool, len(g.steps)+1)
	for _, result := range results {
		marked[result.step] = true
	}
	for k := len(g.steps); k > 0; k-- {
		o := &g.steps[k-1]
		if marked[k] {
			marked[o.a.step], marked[o.b.step], marked[o.c.step] = true, true, true
		}
	}
	return marked
}

// derivatives returns, for each marked step, its derivative with respect to the
// step variable. Steps come after their operands, so one pass applies the chain rule.
func (g *graph) derivatives(marked []bool, variable value) []value {
	slopes := make([]value, len(marked)) // by value.step; a known number's is zero
	for k := 1; k < len(marked); k++ {
		o, result := g.steps[k-1], value{step: int32(k)}
		da, db, dc := slopes[o.a.step], slopes[o.b.step], slopes[o.c.step]
		switch {
		case !marked[k]:
		case result == variable:
			slopes[k] = one
		case !da.is(0) || !db.is(0) || !dc.is(0):
			slopes[k] = g.chain(o, result, da, db, dc)
		}
	}
	return slopes
}

func (g *graph) chain(o operation, result, da, db, dc value) value {
	a, b := o.a, o.b
	switch o.op {
	case opAdd:
		return g.add(da, db)
	case opSub:
		return g.sub(da, db)
	case opMul:
		return g.add(g.mul(da, b), g.mul(a, db))
	case opDiv:
		return g.div(g.sub(da, g.mul(result, db)), b)
	case opSelect:
		return g.choose(a, db, dc)
	case opMin:
		return g.choose(g.less(b, a), db, da)
	case opMax:
		return g.choose(g.less(a, b), db, da)
	case opPow:
		byBase := g.mul(b, g.binary(opPow, a, g.sub(b, one)))
		byBase = g.choose(a, byBase, g.equal(b, one)) // see opSqrt
		return g.add(g.mul(byBase, da), g.mul(g.mul(result, g.unary(opLog, a)), db))
	case opAtan2:
		return g.div(g.sub(g.mul(b, da), g.mul(a, db)), g.add(g.square(a), g.square(b)))
	}
	return g.mul(g.slope(o, result), da)
}

// slope is the derivative of a primitive of one operand.
func (g *graph) slope(o operation, result value) value {
	a := o.a
	inverseRoot := func(radicand value) value { return g.div(one, g.unary(opSqrt, radicand)) }
	switch o.op {
	case opNeg:
		return known(-1)
	case opAbs:
		return g.choose(g.negative(a), known(-1), one)
	case opSqrt:
		// An infinite slope at zero would stall Newton's method there and pass for convergence.
		return g.choose(result, g.div(known(0.5), result), zero)
	case opExp:
		return result
	case opLog:
		return g.div(one, a)
	case opSin:
		return g.unary(opCos, a)
	case opCos:
		return g.neg(g.unary(opSin, a))
	case opTan:
		return g.add(one, g.square(result))
	case opAsin:
		return inverseRoot(g.sub(one, g.square(a)))
	case opAcos:
		return g.neg(inverseRoot(g.sub(one, g.square(a))))
	case opAtan:
		return g.div(one, g.add(one, g.square(a)))
	case opSinh:
		return g.unary(opCosh, a)
	case opCosh:
		return g.unary(opSinh, a)
	case opTanh:
		return g.sub(one, g.square(result))
	case opAsinh:
		return inverseRoot(g.add(g.square(a), one))
	case opAcosh:
		return inverseRoot(g.sub(g.square(a), one))
	case opAtanh:
		return g.div(one, g.sub(one, g.square(a)))
	case opTable:
		return g.record(operation{op: opSlope, index: o.index, a: a})
	}
	return zero // comparisons, steps and rounding are piecewise constant
}
