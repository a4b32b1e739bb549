package compiler

// Copier copies values from one graph into another, and may replace their variables on the way.
// What becomes known by that is folded.
type Copier struct {
	from, to *Graph
	replace  func(Variable) (Value, bool)
	copies   memo
}

// CopyTo returns a Copier into a graph that has no tables of its own. If replace is set, it
// may give the value in that graph which stands for a variable. It may itself call Copy.
func (g *Graph) CopyTo(to *Graph, replace func(Variable) (Value, bool)) *Copier {
	to.tables = g.tables
	return &Copier{from: g, to: to, replace: replace}
}

// CopyAll copies results, and keeps the order of the steps that they need.
func (c *Copier) CopyAll(results []Value) []Value {
	for k, marked := range c.from.ancestors(results...) {
		if marked {
			c.Copy(Value{step: int32(k)})
		}
	}
	copies := make([]Value, len(results))
	for k, result := range results {
		copies[k] = c.Copy(result)
	}
	return copies
}

// Copy returns the copy of a value.
func (c *Copier) Copy(v Value) Value {
	if v.step == 0 {
		return v
	}
	result, found := c.copies.get(v.step)
	if !found {
		result = c.rebuild(c.from.steps[v.step-1])
		c.copies.set(v.step, result)
	}
	return result
}

func (c *Copier) rebuild(o operation) Value {
	g := c.to
	if o.op == load {
		if c.replace != nil {
			if v, ok := c.replace(Variable{o.kind, o.index}); ok {
				return v
			}
		}
		return g.record(o)
	}
	a := c.Copy(o.a)
	switch {
	case o.op == Select && a.Is(0):
		return c.Copy(o.c)
	case o.op == Select && a.step == 0:
		return c.Copy(o.b)
	}
	b := c.Copy(o.b)
	switch o.op {
	case Add:
		return g.Add(a, b)
	case Sub:
		return g.Sub(a, b)
	case Mul:
		return g.Mul(a, b)
	case Neg:
		return g.Neg(a)
	case Equal:
		return g.Equal(a, b)
	case Select:
		return g.Choose(a, b, c.Copy(o.c))
	case tableValue, tableSlope:
		g.tables = c.from.tables
		return g.lookup(o.op, o.index, a)
	}
	return g.Binary(o.op, a, b)
}
