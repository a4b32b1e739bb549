package crossbar

import (
	"cmp"
	"errors"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/netlist"
)

// slot is the time of one pulse. Controls move from start to rise, the lines
// rise until top, stay until fall, return to 0 V by low, and rest until end.
type slot struct{ start, rise, top, fall, low, end float64 }

// settleTiming fills in the defaults.
func (o *Options) settleTiming() error {
	if err := checkAmounts(amount{"pulse", "the pulse width", o.Width}, amount{"edge", "the edge", o.Edge}, amount{"rest", "the rest", o.Rest}); err != nil {
		return err
	}
	o.Edge, o.Rest = cmp.Or(o.Edge, o.Width/100), cmp.Or(o.Rest, o.Width/10)
	switch {
	case o.Width == 0 && o.Edge+o.Rest > 0:
		return refuseFlag("pulse", errors.New("an edge or a rest needs a pulse width"))
	case o.Width != 0 && (o.Width < 1e-15 || o.Width > 1e9):
		return refuseFlag("pulse", fmt.Errorf("the pulse width is %g s, but must be from 1e-15 to 1e9", o.Width))
	case min(o.Width, o.Edge, o.Rest) < 1e-9*max(o.Width, o.Edge, o.Rest):
		return refuseFlag("pulse", errors.New("a pulse's width, edge and rest must be within a factor of 1e9 of each other"))
	}
	return nil
}

// slotAt returns the slot of a pulse that is shortened by a factor.
func (o *Options) slotAt(start, factor float64) slot {
	after := func(span float64) float64 { return start + factor*span }
	return slot{start, after(o.Edge), after(2 * o.Edge), after(2*o.Edge + o.Width), after(3*o.Edge + o.Width), after(3*o.Edge + o.Width + o.Rest)}
}

// slots returns those of successive pulses.
func (o *Options) slots(count int) []slot {
	slots, start := make([]slot, count), 0.0
	for k := range slots {
		slots[k] = o.slotAt(start, 1)
		start = slots[k].end
	}
	return slots
}

// stepsInPulse is the least number of time steps along a pulse's top.
const stepsInPulse = 20

// addTran tightens the tolerance, since a state adds up the errors of all its pulses.
func (p *plan) addTran(o *Options, stop float64) {
	step := netlist.Value(o.Width / stepsInPulse)
	p.Command("options", netlist.Param("reltol", 1e-5))
	p.Command("tran", step, netlist.Value(stop), netlist.Value(0), step)
}

// pulsedPlan gives the sources a row of levels in each slot.
func (c *circuit) pulsedPlan(o *Options, slots []slot, levels mat.Matrix) *plan {
	return c.plan(func(p *plan) {
		p.exported = true
		var corners []float64
		for column, source := range c.sources() {
			held := 0.0
			if source.control {
				held = levels.At(0, column)
			}
			corners = append(corners[:0], 0, held)
			for k, s := range slots {
				switch level := levels.At(k, column); {
				case level == held:
				case source.control:
					corners = append(corners, s.start, held, s.rise, level)
					held = level
				default:
					corners = append(corners, s.rise, 0, s.top, level, s.fall, level, s.low, 0)
				}
			}
			p.add(source.element, source.node, ground, netlist.Wave("pwl", corners...))
		}
		p.addTran(o, slots[len(slots)-1].end)
	})
}
