// Package semiconductor gathers SPICE's diode and transistors. Each has a
// package below this one; junction holds the physics that they share.
package semiconductor

import (
	"sync"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/bjt"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/bsim"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/diode"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/jfet"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/mosfet"
	"github.com/pinch-sim/pinch/netlist"
)

// Types describes the semiconductor models.
var Types = append([]kit.Type{diode.Type, withBSIM(mosfet.Type), bjt.Type, jfet.Type, mosfet.Power}, bsim.Types...)

// withBSIM returns the type of nmos and pmos cards, whose level may also select BSIM.
func withBSIM(classic kit.Type) kit.Type {
	all := classic
	all.New = func(c *kit.Context) kit.Builder {
		addClassic := classic.New(c)
		addBSIM := sync.OnceValue(func() kit.Builder { return bsim.NewBuilder(c) })
		isBSIM := map[*netlist.Model]bool{}
		return func(d *kit.Device) error {
			selected, known := isBSIM[d.Model]
			if !known {
				selected = bsim.Selects(d.Model)
				isBSIM[d.Model] = selected
			}
			if selected {
				return addBSIM()(d)
			}
			return addClassic(d)
		}
	}
	return all
}
