package compiler

// A formula of time is known in advance, so its corners can be found before a step passes them,
// and its bends can limit the step. Interval arithmetic does both without sampling, which could miss a narrow pulse.

// Timeline is some results as functions of one global variable, the time. Their inputs
// and the other globals count as unknown. It is never changed; a Survey evaluates it.
type Timeline struct {
	graph   Graph
	results []Value
	time    Value
	steps   []timeStep // by Value.step
	// Shared is set if every instance has the same functions.
	Shared bool
}

// timeStep is what a Timeline knows of a step of its graph.
type timeStep struct {
	timed, unknown bool // it depends on the time, and on what is unknown
	// level is zero at the step's corner, and is its phase if it is a sine. slope is the level's derivative by time.
	level, slope Value
	// bend is the step's second derivative, if it depends on the time alone and its readers do not.
	bend Value
	// exponent is set if the step is a TangentExp, whose parts intervals would enclose very badly.
	exponent Value
}

// NewTimeline returns nil if no result depends on the time, which is the Global of the given number.
func (g *Graph) NewTimeline(results []Value, time int) *Timeline {
	t := &Timeline{Shared: true}
	t.results = g.CopyTo(&t.graph, nil).CopyAll(results)
	for _, v := range t.graph.Variables(t.results...) {
		t.Shared = t.Shared && v.Kind != Column
		if v == (Variable{Global, int32(time)}) {
			t.time = t.loadOf(v)
		}
	}
	if t.time.IsKnown() {
		return nil
	}
	needed := t.graph.ancestors(t.results...)
	t.classify()
	for k, isNeeded := range needed {
		if isNeeded && t.steps[k].timed {
			t.differentiate(k)
		}
	}
	for _, result := range t.results {
		t.watchBend(result)
	}
	t.classify()
	return t
}

func (t *Timeline) loadOf(v Variable) Value {
	for k, o := range t.graph.steps {
		if o.op == load && o.kind == v.Kind && o.index == v.Index {
			return Value{step: int32(k + 1)}
		}
	}
	return zero
}

// classify adds the steps that the graph has gained.
func (t *Timeline) classify() {
	if t.steps == nil {
		t.steps = []timeStep{{}}
	}
	for k := len(t.steps); k <= len(t.graph.steps); k++ {
		o := &t.graph.steps[k-1]
		a, b, c := t.steps[o.a.step], t.steps[o.b.step], t.steps[o.c.step]
		s := timeStep{timed: a.timed || b.timed || c.timed, unknown: a.unknown || b.unknown || c.unknown}
		if o.op == load {
			s.timed = int32(k) == t.time.step
			s.unknown = !s.timed && o.kind != Column
		}
		t.steps = append(t.steps, s)
	}
}

func (t *Timeline) differentiate(k int) {
	g, o, s := &t.graph, t.graph.steps[k-1], &t.steps[k]
	switch o.op {
	case Less, Min, Max:
		s.level = g.Sub(o.a, o.b)
	case Step, Abs, Floor, Round, Sin, Cos, Tan:
		s.level = o.a
	}
	s.exponent, _ = g.exponentOf(Value{step: int32(k)})
	s.slope = g.Derivative(s.level, t.time)
	if s.unknown {
		t.watchBend(o.a)
		t.watchBend(o.b)
		t.watchBend(o.c)
	}
}

func (t *Timeline) watchBend(v Value) {
	s := &t.steps[v.step]
	if s.timed && !s.unknown {
		s.bend = t.graph.Derivative(t.graph.Derivative(v, t.time), t.time)
	}
}
