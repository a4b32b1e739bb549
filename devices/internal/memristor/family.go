package memristor

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// family is the instances that share one set of equations. It turns these into
// trees over the batch's inputs and a column of constants for each parameter
// that they use. The states of frozen instances are such constants too.
type family struct {
	batch
	equations
	form
	circuit   *netlist.Circuit
	key       string // equal for equal equations
	scope     *scope
	values    *parameters
	extents   []extent
	evaluator expr.Evaluator

	constants [][]float64
	getters   []func() float64 // one for each column of constants
	probes    []probe

	// For changes in place.
	changes    *changes
	terms      []*expr.Node
	compileAll func()
	retuned    func(instance int)

	groups []*mna.Group
	ports  []mna.Pair // of instances that are plain resistors, and have no group

	// Of multirate instances, which have none either.
	group *kit.Multirate
	own   []float64 // each state of each instance

	// The instance being added.
	copies   float64
	pins     []mna.Index
	initials []float64 // of each state, then of each mode
}

func newFamily(c *kit.Context, name string, eq equations, key form, values *parameters) *family {
	f := &family{equations: eq, form: key, values: values, initials: make([]float64, len(eq.states)+len(eq.modes))}
	f.circuit, f.key = c.Circuit, fmt.Sprint(name, " ", key)
	f.relTol, f.inner = c.Options.RelTol, eq.hasInner(key.hasM0)
	f.scope = newScope(&f.equations, f.inner, func(name string) *expr.Node { return f.constant(values.getter(name)) })
	f.scope.trees["copies"] = f.constant(func() float64 { return f.copies })
	f.scope.trees["terminal"] = f.newInput()
	if f.inner {
		f.scope.trees["u"] = f.newInput()
	}
	f.firstState = f.inputs
	stored := f.bindStates()
	f.bindModes()
	f.smooth = f.stateCount == 1 && f.flagCount == 0 && !f.inner && f.states[0].smooth
	f.defineProbes()

	terms := []*expr.Node{f.scope.parse("copies*i")}
	if f.inner {
		terms = append(terms, f.scope.parse("-imbalance"))
	}
	if !f.frozen {
		for k := range eq.states {
			terms = append(terms, f.scope.rate(&eq.states[k], stored[k]))
		}
	}
	if f.metered {
		terms = append(terms, f.scope.port(&f.equations, "power"))
	}
	switch {
	case f.multirate:
		f.separate(c, terms[0], terms[1:], stored)
	case f.frozen && !f.metered && eq.current == "":
		c.Later(f.stampLater(c))
	default:
		f.addGroups(c, terms)
	}
	return f
}

func (f *family) newInput() *expr.Node {
	f.inputs++
	return &expr.Node{Kind: expr.Input, Index: f.inputs - 1}
}

func (f *family) constant(get func() float64) *expr.Node {
	f.getters, f.constants = append(f.getters, get), append(f.constants, nil)
	return &expr.Node{Kind: expr.Constant, Index: len(f.constants) - 1}
}

// bindStates returns what stands for each state's unknown. The energy's input follows theirs.
func (f *family) bindStates() (stored []*expr.Node) {
	for k := range f.states {
		if f.frozen {
			stored = append(stored, f.constant(func() float64 { return f.initials[k] }))
		} else {
			stored = append(stored, f.newInput())
			f.stateCount++
		}
		f.rests = f.rests || !f.frozen && f.states[k].low != "" && !f.states[k].confined
		f.scope.bind(&f.states[k], stored[k])
		f.extents = append(f.extents, f.states[k].extent())
	}
	if f.metered {
		f.scope.trees["energy"] = f.newInput()
	}
	return stored
}

// bindModes makes each mode an input after the unknowns. It is read through a comparison, which has no derivative.
func (f *family) bindModes() {
	for k, m := range f.modes {
		switch {
		case !f.frozen:
			f.scope.trees[m.name] = expr.Apply(">", &expr.Node{Kind: expr.Input, Index: f.inputs + k}, expr.Literal(0))
			f.flagCount++
		case m.remembers():
			f.scope.trees[m.name] = f.constant(func() float64 { return f.initials[len(f.states)+k] })
		default:
			f.scope.texts[m.name] = "(" + m.sets + ") > 0"
		}
	}
}

// stampLater returns the function that makes frozen ohmic instances constant conductances.
func (f *family) stampLater(c *kit.Context) func() error {
	conductance := f.scope.port(&f.equations, "g")
	return func() error {
		program, n := f.compile("g", conductance), len(f.ports)
		g := make([]float64, n)
		program.Run(0, 0, make([]float64, n), g, make([]float64, program.Scratch(n)))
		for k, port := range f.ports {
			c.Conductance(port, port, g[k])
		}
		f.ports = nil
		return nil
	}
}

// addGroups adds the batch, and another for its modes. They are compiled once all constants are known.
func (f *family) addGroups(c *kit.Context, terms []*expr.Node) {
	var steepness *expr.Node
	limited := &limitedBatch{batch: &f.batch}
	if f.steepness == "" {
		f.groups = append(f.groups, c.Group(&f.batch))
	} else {
		f.groups, steepness = append(f.groups, c.Group(limited)), f.scope.parse(f.steepness)
	}
	releases := make([][]*expr.Node, f.stateCount)
	for k, st := range f.states[:f.stateCount] {
		if st.leavesLow != "" {
			releases[k] = []*expr.Node{f.scope.parse(st.leavesLow), f.scope.parse(st.leavesHigh)}
		}
	}
	var margins []*expr.Node
	watcher := &modeBatch{batch: &f.batch, modes: f.modes[:f.flagCount]}
	for k := range watcher.modes {
		margins = append(margins, f.margin(&watcher.modes[k]))
	}
	if slices.ContainsFunc(watcher.modes, func(m mode) bool { return m.followsSlope }) {
		f.groups = append(f.groups, c.Group(&turnBatch{modeBatch: watcher}))
	} else if margins != nil {
		f.groups = append(f.groups, c.Group(watcher))
	}
	var steepnessOf *reader
	f.terms, f.saveConstants = terms, f.saveFamily
	f.compileAll = func() {
		f.program, f.releases = f.compile("terms", terms...), nil
		for k, trees := range releases {
			f.releases = append(f.releases, f.newReader("release "+f.states[k].name, trees...))
		}
		watcher.margins = f.newReader("margins", margins...)
		if steepness != nil {
			steepnessOf = f.newReader("steepness", steepness)
		}
	}
	f.retuned = func(instance int) {
		if steepnessOf != nil {
			limited.steepness[instance] = steepnessOf.read(instance, make([]float64, f.inputs))[0]
		}
	}
	c.Later(func() error {
		f.compileAll()
		if steepnessOf != nil {
			limited.prepare(steepnessOf, f.instances)
		}
		return nil
	})
}

// compile returns the program of the trees that a purpose names within the family.
func (f *family) compile(purpose string, trees ...*expr.Node) *expr.Program {
	program, err := f.circuit.Compile(f.key+purpose, trees, f.inputs+f.flagCount, f.constants, 0)
	if err != nil {
		panic(fmt.Sprintf("memristor: %v", err))
	}
	return program
}

func (f *family) add(d *kit.Device) error {
	instance := f.instances
	f.instances++
	f.copies, f.pins = d.Multiplier, append(f.pins[:0], d.Pins...)
	if f.inner {
		f.pins = append(f.pins, d.Internal(mna.Auxiliary, "inner voltage"))
	}
	for k := range f.states {
		if err := f.addState(d, k); err != nil {
			return err
		}
	}
	if f.metered {
		f.pins = append(f.pins, d.InternalState("energy", 0, 0))
	}
	for k := range f.modes {
		if err := f.addMode(d, k); err != nil {
			return err
		}
	}
	for _, group := range f.groups {
		d.Join(group, f.pins...)
	}
	switch port := (kit.Port{Element: d.ID, Pair: d.Across(0, 1)}); {
	case f.multirate:
		f.group.Ports = append(f.group.Ports, port)
	case f.groups == nil:
		f.ports = append(f.ports, port.Pair)
	case f.canSeparate():
		d.Candidates = append(d.Candidates, port)
	}
	for k, get := range f.getters {
		f.constants[k] = append(f.constants[k], get())
	}
	if d.Probed {
		f.offer(d, instance)
	}
	return nil
}

func (f *family) addState(d *kit.Device, k int) error {
	label := cmp.Or(f.states[k].label, f.states[k].name)
	initial, limits, err := f.extents[k].evaluate(&f.evaluator, f.values)
	if err == nil {
		initial, err = d.Recall(label, initial, limits.low, limits.high)
	}
	f.initials[k] = initial
	if err != nil {
		return err
	}
	switch {
	case f.multirate:
		f.own, f.bounds = append(f.own, initial), append(f.bounds, limits)
	case !f.frozen:
		f.pins, f.bounds = append(f.pins, d.InternalState(label, initial, limits.scale)), append(f.bounds, limits)
	}
	if d.Memory != nil {
		d.Keep(label, f.stateReading(k))
	}
	return nil
}

// stateReading reads the unknown of a state of the instance being added, within its bounds.
func (f *family) stateReading(k int) kit.Reading {
	if f.frozen {
		initial := f.initials[k]
		return func(float64, []float64) float64 { return initial }
	}
	place := (f.instances-1)*f.stateCount + k
	limits := f.bounds[place]
	if f.multirate {
		return func(float64, []float64) float64 { return limits.clamp(f.own[place]) }
	}
	pin := f.pins[1+f.firstState+k]
	return func(_ float64, x []float64) float64 { return limits.clamp(x[pin]) }
}

func (f *family) addMode(d *kit.Device, k int) error {
	m, place, initial := &f.modes[k], len(f.flags), 0.0
	if m.remembers() {
		var err error
		if initial, err = d.Recall(m.name, f.values.getter(m.initial)(), 0, 1); err != nil {
			return err
		}
		d.Keep(m.name, func(float64, []float64) float64 {
			if f.frozen {
				return initial
			}
			return f.flags[place]
		})
	}
	f.initials[len(f.states)+k] = initial
	if !f.frozen {
		f.flags = append(f.flags, initial)
	}
	return nil
}
