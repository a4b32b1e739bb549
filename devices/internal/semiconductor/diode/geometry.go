package diode

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
)

// geometric is the level whose sizes are lengths, which the option scale multiplies.
const geometric = 3

// layout is the size of the metal and the polysilicon over a diode of level 3. An element's replaces its model's.
type layout struct {
	LM float64 `default:"unset" range:">=0" unit:"m" doc:"length of the metal over the diode (level 3); also on an element"`
	WM float64 `default:"unset" range:">=0" unit:"m" doc:"its width"`
	LP float64 `default:"unset" range:">=0" unit:"m" doc:"length of the polysilicon over the diode (level 3); also on an element"`
	WP float64 `default:"unset" range:">=0" unit:"m" doc:"its width"`
}

// size is an element's area and perimeter factors, and the capacitance of its wiring, all times its number of copies.
type size struct{ area, perimeter, wiring, copies float64 }

const (
	oxidePermittivity = 3.9 * 8.854214871e-12 // F/m
	angstrom          = 1e-10                 // m
)

func sizeOf(d *kit.Device, m *model, own *instance) size {
	area, perimeter, wiring := param.Or(own.Area, m.Area), param.Or(own.PJ, m.PJ), 0.0
	if m.Level == geometric {
		scale := d.Options.Scale
		if param.Given(own.W) && param.Given(own.L) {
			area, perimeter = own.W*own.L, 2*(own.W+own.L)
		}
		area, perimeter = area*scale*scale, perimeter*scale
		side := func(own, model, excess float64) float64 { return param.Or(own, param.Or(model, 0))*scale + excess }
		wiring = oxidePermittivity / angstrom * (side(own.LM, m.LM, m.XM)*side(own.WM, m.WM, m.XM)/m.XOM + side(own.LP, m.LP, m.XP)*side(own.WP, m.WP, m.XP)/m.XOI)
	}
	return size{area * d.Multiplier, perimeter * d.Multiplier, wiring * d.Multiplier, d.Multiplier}
}
