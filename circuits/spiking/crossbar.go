package spiking

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"regexp"

	"github.com/pinch-sim/pinch/circuits/internal/modelcard"
	"github.com/pinch-sim/pinch/devices"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// crossbar is a Crossbar being written.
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

func (d *deck) writeCrossbar(given Crossbar) error {
	c := &crossbar{given, d, d.layers[given.From], d.layers[given.To], map[int]bool{}}
	if err := c.check(); err != nil {
		return err
	}
	d.crossbars[c.name()] = true
	fmt.Fprintf(d, "\n* Crossbar from %s to %s\n", c.From, c.To)
	if c.Rule == Fixed {
		for s := range c.synapses {
			port := c.port(s)
			fmt.Fprintf(d, "%s %s %.15g\n", c.Synapse(s.row, s.column), port, s.ohms)
		}
		return nil
	}
	kind, parameters, err := modelcard.Split("synapse model", cmp.Or(c.Model, "stdp"), append(modelcard.Memristors(), "stdp", "marrone_spike")...)
	switch {
	case err != nil:
	case kind != "stdp" && kind != "marrone_spike":
		err = c.writeMemristors(kind, parameters)
	case c.Shape != "":
		err = fmt.Errorf("%s synapses take no Shape", kind)
	default:
		err = c.writeWatching(kind, parameters)
	}
	for range c.synapses {
		fmt.Fprintf(d, ".save @n%s_*[g]\n", c.name())
		break
	}
	return err
}

// line names a node that serves one row or column.
func (c *crossbar) line(role string, index int) string {
	return fmt.Sprint(c.name(), "_", role, index+1)
}

// port returns the two nodes of a synapse. One that inhibits feeds a neuron's
// shunt if it has one, or else hangs on an inverter, which is written at first use.
func (c *crossbar) port(s synapse) string {
	switch {
	case !s.inhibits:
		return c.from.Output(s.row) + " " + c.to.input(s.column)
	case c.to.kind == "firstspike":
		return c.from.Output(s.row) + " " + c.to.shunt(s.column)
	case !c.inverted[s.row]:
		c.inverted[s.row] = true
		fmt.Fprintf(c, "e%s %[1]s 0 %s 0 -1\n", c.line("minus", s.row), c.from.Output(s.row))
	}
	return c.line("minus", s.row) + " " + c.to.input(s.column)
}

// writeWatching writes synapses with pins for the neurons' outputs. For AntiSTDP a trace
// synapse integrates the other way, and a second-order one gets each pulse from the other side.
func (c *crossbar) writeWatching(kind, parameters string) error {
	if c.Rule == AntiSTDP && kind == "stdp" {
		km, err := writeRate(parameters)
		if err != nil {
			return err
		}
		parameters += fmt.Sprintf(" km=%g", -km)
	}
	fmt.Fprintf(c, ".model %s_synapse %s(%s)\n", c.name(), kind, parameters)
	for s := range c.synapses {
		port, pre, post := c.port(s), c.from.Output(s.row), c.to.Output(s.column)
		if c.Rule == AntiSTDP && kind != "stdp" {
			pre, post = post, pre
		}
		fmt.Fprintf(c, "%s %s %s %s %s_synapse r0=%.15g\n", c.Synapse(s.row, s.column), port, pre, post, c.name(), s.ohms)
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

// writeMemristors writes two-terminal synapses between shaped spikes. A column
// passes its current on to its neuron while it rests at 0 V.
func (c *crossbar) writeMemristors(kind, parameters string) error {
	fmt.Fprintf(c, ".model %s_synapse %s(%s)\n.model %[1]s_shape spike(%[4]s)\n", c.name(), kind, parameters, cmp.Or(c.Shape, "shape=yang"))
	for i := range c.from.Size {
		fmt.Fprintf(c, "n%s %[1]s 0 %s %s_shape\n", c.line("row", i), c.from.Output(i), c.name())
	}
	for j := range c.to.Size {
		column, back := c.line("col", j), c.line("back", j)
		fmt.Fprintf(c, "n%s %[1]s 0 %s %s_shape\n", back, c.to.Output(j), c.name())
		fmt.Fprintf(c, "v%s %[1]s %s 0\n", column, back)
		fmt.Fprintf(c, "b%s 0 %s i=abs(v(%s)) < 1n ? i(v%[1]s) : 0\n", column, c.to.input(j), back)
	}
	for s := range c.synapses {
		if s.inhibits {
			return fmt.Errorf("the conductance in row %d, column %d is negative, but a memristor cannot inhibit", s.row+1, s.column+1)
		}
		plus, minus := c.line("col", s.column), c.line("row", s.row)
		if c.Rule == AntiSTDP {
			plus, minus = minus, plus
		}
		fmt.Fprintf(c, "%s %s %s %s_synapse r0=%.15g\n", c.Synapse(s.row, s.column), plus, minus, c.name(), s.ohms)
	}
	return nil
}
