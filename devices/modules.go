package devices

import (
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/module"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/netlist/expr"
)

// findType returns a model's type: one of the deck's Verilog-A modules, or else a built-in one.
func (b *builder) findType(model *netlist.Model) (*kit.Type, error) {
	view := private.Of(b.Circuit)
	m := view.Library().Module(model.Type)
	if m == nil {
		return typeOf(model)
	}
	for t := range b.builders {
		if t.Letters == moduleLetters && t.Names[0] == m.Name {
			return t, nil
		}
	}
	return &kit.Type{Names: []string{m.Name}, Letters: moduleLetters, New: func(c *kit.Context) kit.Builder {
		family := module.NewFamily(c, m)
		family.Seed, family.IsWatched = view.RandomSeed(), b.isAskedByName
		return func(d *kit.Device) error { return family.Add(d, module.Instance{Card: d.Model.Args, Own: d.Args}) }
	}}, nil
}

// moduleLetters start the elements that may be a module. Compact models are also used under their devices' letters.
const moduleLetters = "nxymqdj"

// isAskedByName reports whether a signal or a program may read a quantity of some element.
func (b *builder) isAskedByName(quantity string) bool {
	if b.quantities == nil {
		b.quantities = map[string]bool{}
		for _, signal := range b.recipe.signals {
			b.noteQuantities(signal.Tree)
		}
	}
	return b.requests.watched || b.quantities[quantity] || b.quantities[quantity[strings.LastIndexByte(quantity, '.')+1:]]
}

func (b *builder) noteQuantities(n *expr.Node) {
	if n.Kind == expr.Probe && n.Name == "@" {
		b.quantities[n.Args[1].Name] = true
	}
	for _, arg := range n.Args {
		b.noteQuantities(arg)
	}
}
