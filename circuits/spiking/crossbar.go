package spiking

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"

	"github.com/pinch-sim/pinch/circuits/internal/decimal"
	"github.com/pinch-sim/pinch/circuits/internal/modelcard"
	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// crossbar is a Crossbar being built.
type crossbar struct {
	Crossbar
	*deck
	from, to layer
	inverted map[int]bool // the rows that have an inverter
}

func (c Crossbar) checkConductances() error {
	if c.Conductances == nil {
		return errors.New("it has no conductances")
	}
	for s := range c.synapses {
		if !(s.ohms > 0) || math.IsInf(s.ohms, 0) {
			return fmt.Errorf("the conductance in row %d, column %d has no finite resistance above 0", s.row+1, s.column+1)
		}
	}
	return nil
}

func (c *crossbar) check() error {
	switch err := c.checkConductances(); {
	case c.from.kind == "" || c.to.kind == "":
		return errors.New("the network has no such layer")
	case c.to.kind == "spike":
		return errors.New("spike sources have no input")
	case c.crossbars[c.name()]:
		return errors.New("another crossbar joins the same layers")
	case c.Rule > AntiSTDP:
		return fmt.Errorf("there is no rule %d", c.Rule)
	case c.Rule == Fixed && c.Model+c.Shape != "":
		return errors.New("it has a Model or Shape, but no Rule to learn by")
	case err != nil:
		return err
	}
	rows, columns := c.Conductances.Dims()
	if rows != c.from.Size || columns != c.to.Size {
		return fmt.Errorf("it has %d × %d conductances, but its layers need %d × %d", rows, columns, c.from.Size, c.to.Size)
	}
	return modelcard.CheckLine("shape", c.Shape)
}

func (d *deck) addCrossbar(given Crossbar) error {
	c := &crossbar{given, d, d.layers[given.From], d.layers[given.To], map[int]bool{}}
	if err := c.check(); err != nil {
		return err
	}
	d.crossbars[c.name()] = true
	d.Comment("")
	d.Comment("Crossbar from " + c.From + " to " + c.To)
	if c.Rule == Fixed {
		for s := range c.synapses {
			d.Element(c.Synapse(s.row, s.column), c.port(s), netlist.Value(s.rounded()))
		}
		return nil
	}
	kind, parameters, err := modelcard.Split("synapse model", cmp.Or(c.Model, "stdp"), append(modelcard.Memristors(), "stdp", "marrone_spike")...)
	switch {
	case err != nil:
	case kind != "stdp" && kind != "marrone_spike":
		err = c.addMemristors(kind, parameters)
	case c.Shape != "":
		err = fmt.Errorf("%s synapses take no Shape", kind)
	default:
		err = c.addWatching(kind, parameters)
	}
	for range c.synapses {
		d.Command("save", netlist.Text("@n"+c.name()+"_*[g]"))
		break
	}
	return err
}

// rounded returns the resistance without the rounding of its reciprocal.
func (s synapse) rounded() float64 { return decimal.Digits(s.ohms, 15) }

// line names a node that serves one row or column.
func (c *crossbar) line(role string, index int) string {
	return fmt.Sprint(c.name(), "_", role, index+1)
}

// port returns the two nodes of a synapse. One that inhibits feeds a neuron's
// shunt if it has one, or else hangs on an inverter, which is added at first use.
func (c *crossbar) port(s synapse) []string {
	switch {
	case !s.inhibits:
		return []string{c.from.Output(s.row), c.to.input(s.column)}
	case c.to.kind == "firstspike":
		return []string{c.from.Output(s.row), c.to.shunt(s.column)}
	case !c.inverted[s.row]:
		c.inverted[s.row] = true
		minus := c.line("minus", s.row)
		c.Element("e"+minus, []string{minus, "0", c.from.Output(s.row), "0"}, netlist.Value(-1))
	}
	return []string{c.line("minus", s.row), c.to.input(s.column)}
}

// addWatching adds synapses with pins for the neurons' outputs. For AntiSTDP a trace
// synapse integrates the other way, and a second-order one gets each pulse from the other side.
func (c *crossbar) addWatching(kind, parameters string) error {
	if c.Rule == AntiSTDP && kind == "stdp" {
		km, err := writeRate(parameters)
		if err != nil {
			return err
		}
		parameters += fmt.Sprintf(" km=%g", -km)
	}
	model := c.name() + "_synapse"
	c.Builder.Model(model, kind, netlist.Text(parameters))
	for s := range c.synapses {
		pre, post := c.from.Output(s.row), c.to.Output(s.column)
		if c.Rule == AntiSTDP && kind != "stdp" {
			pre, post = post, pre
		}
		c.Element(c.Synapse(s.row, s.column), append(c.port(s), pre, post), netlist.Word(model), netlist.Param("r0", s.rounded()))
	}
	return nil
}

// writeRate returns the km among a trace synapse's parameters, or its default.
func writeRate(parameters string) (float64, error) {
	text := ""
	for _, model := range devices.Models() {
		for _, p := range model.Parameters {
			if model.Names[0] == "stdp" && p.Names[0] == "km" {
				text = p.Default
			}
		}
	}
	for _, match := range regexp.MustCompile(`(?i)\bkm\s*=\s*([^\s,]*)`).FindAllStringSubmatch(parameters, -1) {
		text = match[1]
	}
	km, ok := expr.ParseNumber(text)
	if !ok {
		return 0, fmt.Errorf("for AntiSTDP km must be a plain number, not %q", text)
	}
	return km, nil
}

// addMemristors adds two-terminal synapses between shaped spikes. A column
// passes its current on to its neuron while it rests at 0 V.
func (c *crossbar) addMemristors(kind, parameters string) error {
	model, shape := c.name()+"_synapse", c.name()+"_shape"
	c.Builder.Model(model, kind, netlist.Text(parameters))
	c.Builder.Model(shape, "spike", netlist.Text(cmp.Or(c.Shape, "shape=yang")))
	for i := range c.from.Size {
		row := c.line("row", i)
		c.Element("n"+row, []string{row, "0", c.from.Output(i)}, netlist.Word(shape))
	}
	for j := range c.to.Size {
		column, back := c.line("col", j), c.line("back", j)
		c.Element("n"+back, []string{back, "0", c.to.Output(j)}, netlist.Word(shape))
		c.Element("v"+column, []string{column, back}, netlist.Value(0))
		c.Element("b"+column, []string{"0", c.to.input(j)}, netlist.Text(fmt.Sprintf("i=abs(v(%s)) < 1n ? i(v%s) : 0", back, column)))
	}
	for s := range c.synapses {
		if s.inhibits {
			return fmt.Errorf("the conductance in row %d, column %d is negative, but a memristor cannot inhibit", s.row+1, s.column+1)
		}
		plus, minus := c.line("col", s.column), c.line("row", s.row)
		if c.Rule == AntiSTDP {
			plus, minus = minus, plus
		}
		c.Element(c.Synapse(s.row, s.column), []string{plus, minus}, netlist.Word(model), netlist.Param("r0", s.rounded()))
	}
	return nil
}
