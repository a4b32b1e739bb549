package crossbar

import (
	"cmp"
	"strconv"

	"github.com/pinch-sim/pinch/circuits/internal/modelcard"
)

// card is a model's type and the text of its parameters.
type card struct{ kind, parameters string }

// cards holds an array's models. One that the array lacks has no kind.
type cards struct {
	memory, access, readout card
	module                  *moduleCell // nil unless the memory is written in Verilog-A
}

func parseCard(flag, what, text string, kinds ...string) (c card, err error) {
	c.kind, c.parameters, err = modelcard.Split(what, text, kinds...)
	return c, refuseFlag(flag, err)
}

func (a *Array) cards() (c cards, err error) {
	if a.HDL != "" {
		if c.module, err = a.newModuleCell(); err != nil {
			return c, err
		}
		c.memory = c.module.card
	} else if a.Model != "" {
		if c.memory, err = parseCard("model", "memristor model", a.Model, modelcard.Memristors()...); err != nil {
			return c, err
		}
	}
	switch a.Cell {
	case Transistor:
		c.access, err = parseCard("access", "transistor model", cmp.Or(a.Access, "nmos(vto=0.5 kp=2m)"), "nmos")
	case Diode:
		c.access, err = parseCard("access", "diode model", cmp.Or(a.Access, "d(is=1p)"), "d")
	case Selector:
		c.access, err = parseCard("access", "selector model", cmp.Or(a.Access, "d(is=1n n=2)"), "d")
	case AntiSeries:
		c.access, err = parseCard("access", "memristor model", cmp.Or(a.Access, a.Model), modelcard.Memristors()...)
	}
	if err != nil {
		return c, err
	}
	switch a.Readout {
	case Summer:
		c.readout, err = parseCard("readout-model", "summer model", cmp.Or(a.ReadoutModel, "summer(rf="+strconv.FormatFloat(a.Load, 'g', -1, 64)+")"), "summer")
	case Neuron:
		c.readout, err = parseCard("readout-model", "neuron model", cmp.Or(a.ReadoutModel, "lif"), "lif")
	}
	return c, err
}
