package netlist

import (
	"errors"
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/internal/memory"
)

// Element is one device of the expanded circuit. Walk reuses it and its slices.
type Element struct {
	ID  ElementID
	Pos Pos
	// Kind is the first letter of the name, in lower case.
	Kind  byte
	Nodes []NodeID
	// Controls are the other elements that an F, H, K or W names.
	Controls []ElementID
	Model    *Model
	// Args are the remaining fields in order. A later one overrides an earlier one.
	Args []Arg
	// Formula is set for an element of any kind that is given by an expression.
	Formula *Formula
	// Multiplier is the product of m= on the element and on the instances around it.
	Multiplier float64
}

// walker holds the storage that one element after another is read into.
type walker struct {
	visit   func(*Element) error
	card    card
	element Element
	formula Formula
	parsed  statement
}

// Walk calls visit for each element, and puts an error that it returns at the
// element's place. A Circuit can be walked once.
func (c *Circuit) Walk(visit func(*Element) error) error {
	w := walker{visit: visit}
	expected := cap(c.top.body.nodes.names)
	c.nodes, c.top.nodes = slices.Grow(c.nodes, expected), slices.Grow(c.top.nodes, expected)
	if err := w.walk(c.top); err != nil {
		return err
	}
	for id, connected := range c.connected {
		if !connected {
			return c.NodePos(NodeID(id)).Wrap(fmt.Errorf("there is no node %s: nothing is connected to it", c.NodeName(NodeID(id))))
		}
	}
	for _, in := range c.instances {
		if err := in.readNodeValues(); err != nil {
			return err
		}
	}
	c.trim()
	return c.checkChangesUsed()
}

// trim gives back the room that was kept for more.
func (c *Circuit) trim() {
	c.nodes, c.Initial, c.top.nodes = memory.Trimmed(c.nodes), memory.Trimmed(c.Initial), memory.Trimmed(c.top.nodes)
	c.top.body.nodes.names = memory.Trimmed(c.top.body.nodes.names)
}

func (w *walker) walk(in *instance) error {
	if err := in.readInitialCurrents(); err != nil {
		return err
	}
	for k := range in.body.elements.count() {
		w.card = in.body.elements.at(k)
		var err error
		if w.card.text[0] != 'x' || in.callsModule(w.card) {
			err = w.visitElement(in, k)
		} else if child, childErr := in.child(int32(k)); childErr != nil {
			return childErr
		} else {
			err = w.walk(child)
		}
		if err != nil {
			return in.blame(k, err)
		}
	}
	return nil
}

// blame puts err at element k, by name.
func (in *instance) blame(k int, err error) error {
	return in.body.elementPos(int32(k)).Wrap(fmt.Errorf("%s%s: %w", in.prefix(), in.body.elementName(int32(k)), err))
}

// statement returns element k parsed. Unless its body keeps it, it is parsed into scratch.
func (in *instance) statement(k int, scratch *statement) (*statement, error) {
	b := in.body
	if b.statements == nil {
		return scratch, in.parse(b.elements.at(k), scratch)
	}
	if b.statements[k] == nil {
		st := &statement{}
		remarks, err := in.circuit.noting(func() error { return in.parse(b.elements.at(k), st) })
		if err != nil {
			return nil, err
		}
		b.statements[k], st.remarks = st, remarks
	}
	b.statements[k].remarks.giveTo(in.circuit)
	return b.statements[k], nil
}

func (w *walker) visitElement(in *instance, k int) error {
	st, err := in.statement(k, &w.parsed)
	if err != nil {
		return err
	}
	c, e := in.circuit, &w.element
	e.ID, e.Pos, e.Kind = in.first+ElementID(k), w.card.pos(), st.kind
	e.Nodes, e.Controls, e.Model, e.Formula = e.Nodes[:0], e.Controls[:0], nil, nil
	for _, local := range st.nodes {
		id, err := in.node(local, e.ID)
		if err != nil {
			return err
		}
		c.connected[id] = true
		e.Nodes = append(e.Nodes, id)
	}
	for _, name := range st.controls {
		id, err := in.controllingElement(name)
		if err != nil {
			return err
		}
		e.Controls = append(e.Controls, id)
	}
	if st.formula != nil {
		e.Formula = &w.formula
		if err := st.formula.fill(e.Formula, in, e.ID); err != nil {
			return err
		}
	}
	if e.Args, err = in.appendArgs(e.Args[:0], st.fields); err != nil {
		return err
	}
	if amperes, ok := c.initialCurrents[e.ID]; ok {
		e.Args = append(e.Args, Arg{Key: initialCurrentKey, Value: amperes, IsNumber: true})
	}
	e.Args = in.changed(e.ID, e.Args)
	e.Multiplier = 1
	module := in.moduleOf(st.target)
	if module == nil || !module.HasParameter("m") {
		if e.Args, e.Multiplier, err = takeMultiplier(e.Args); err != nil {
			return err
		}
	}
	e.Multiplier *= in.multiplier
	if st.target != "" {
		if e.Model, err = in.model(st.target, e.Args); err != nil {
			return err
		}
	}
	return w.visit(e)
}

func (in *instance) changed(id ElementID, args []Arg) []Arg {
	c := in.circuit
	if len(c.changeIndex.leaves) == 0 {
		return args
	}
	name := in.body.elementName(int32(id - in.first))
	if !c.changeIndex.leaves[leafOf(name)] {
		return args
	}
	path := in.prefix() + name
	return c.appendChanges(args, ElementChange, path, name[:1]+"."+path)
}

func isMultiplier(a Arg) bool { return a.Key == "m" }

// takeMultiplier removes m= from args.
func takeMultiplier(args []Arg) (rest []Arg, m float64, err error) {
	m, rest = 1, args
	for k := range args {
		if isMultiplier(args[k]) {
			if m, err = args[k].Number(); err == nil && m <= 0 {
				err = fmt.Errorf("m is %g, but must be positive", m)
			}
			rest = nil
		}
	}
	if rest == nil {
		rest = slices.DeleteFunc(args, isMultiplier)
	}
	return rest, m, err
}

// child returns the instance that the X element k makes. It is made when first
// needed, which is before its card if a hierarchical name reaches into it.
func (in *instance) child(k int32) (*instance, error) {
	call, _ := slices.BinarySearch(in.body.calls, k)
	c, place := in.circuit, int(in.firstChild)+call
	switch child := c.children[place]; {
	case child == nil:
	case child.index == 0: // it is still being made
		return nil, in.blame(int(k), errors.New("a pin is connected to a node inside the instance itself"))
	default:
		return child, nil
	}
	child := &instance{circuit: c, parent: in, call: in.first + ElementID(k)}
	c.children[place] = child
	if err := child.instantiate(int(k)); err != nil {
		c.children[place] = nil
		return nil, in.blame(int(k), err)
	}
	c.register(child)
	return child, nil
}

// callScratch is where one X card after another is read. Garbage between the instances would leave holes in the heap.
type callScratch struct {
	statement
	passed
}

func (in *instance) instantiate(k int) error {
	c, parent := in.circuit, in.parent
	scratch := c.spare // absent while a hierarchical pin makes one instance within another
	c.spare = nil
	if scratch == nil {
		scratch = &callScratch{}
	}
	defer func() { c.spare = scratch }()
	st, err := parent.statement(k, &scratch.statement)
	if err != nil {
		return err
	}
	def := parent.body.find(st.target)
	if def == nil {
		if parent.hasModel(st.target) {
			return fmt.Errorf("%s is a model, not a subcircuit; a built-in device's name starts with N", st.target)
		}
		return fmt.Errorf("unknown subcircuit %q", st.target)
	}
	in.passed = &scratch.passed
	if in.arguments, err = parent.callArgs(in.arguments[:0], st.fields); err != nil {
		return err
	}
	in.arguments = parent.changed(in.call, in.arguments)
	if err := c.chooseBody(in, def); err != nil {
		return err
	}
	if len(st.nodes) != in.body.ports {
		return fmt.Errorf("has %d pins, but subcircuit %s has %d (%s)", len(st.nodes), def.name, in.body.ports, def.pos)
	}
	in.nodes = make([]NodeID, 0, len(in.body.nodes.names))
	for port, local := range st.nodes {
		id, err := parent.node(local, in.call)
		if err != nil {
			return err
		}
		c.connected[id] = true
		if in.body.nodes.names[port] == "0" {
			id = Ground
		}
		in.nodes = append(in.nodes, id)
	}
	return in.checkArguments(parent.body.elementPos(int32(k)))
}

// checkArguments sets the multiplier, unless m is one of the subcircuit's own parameters, and drops those that have been bound.
func (in *instance) checkArguments(pos Pos) error {
	in.multiplier = in.parent.multiplier
	var undeclared []Arg
	for _, arg := range in.arguments {
		_, declared := in.body.paramIndex[arg.Key]
		if !declared {
			undeclared = append(undeclared, arg)
		}
		switch {
		case arg.Key == "":
			return errors.New("values after the subcircuit's name must be name=value")
		case declared, in.circuit.deck.isLTspice() && in.body.mentions(arg.Key):
		case !isMultiplier(arg):
			in.circuit.Warn(pos, fmt.Errorf("subcircuit %s declares no parameter %s", in.body.name, arg.Key))
		case arg.Value <= 0:
			return fmt.Errorf("m is %g, but must be positive", arg.Value)
		default:
			in.multiplier = in.parent.multiplier * arg.Value
		}
	}
	if undeclared == nil && in.multiplier == 1 {
		in.passed = in.circuit.top.passed
	} else {
		in.passed = &passed{undeclared, in.multiplier}
	}
	return nil
}
