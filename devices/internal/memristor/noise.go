package memristor

import (
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/noise"
)

// offerNoise gives the latest instance the noise of a resistor with its present conductance i/v.
func (f *family) offerNoise(d *kit.Device, c *common) {
	readings := f.readings(f.instances - 1)
	read := func(quantity string) kit.Reading {
		return readings[slices.IndexFunc(f.probes, func(p probe) bool { return p.name == quantity })]
	}
	conductance, current := read("g"), read("i")
	port, kelvin, copies := d.Across(0, 1), d.Kelvin(), d.Multiplier
	flicker := noise.FlickerLaw{KF: c.KF, AF: c.AF, EF: c.EF}
	d.OfferNoise(func(sources []noise.Source, x []float64) []noise.Source {
		return append(sources, noise.Thermal("thermal", port, kelvin, conductance(0, x)), flicker.Source(port, current(0, x), copies))
	})
}

// writeNoise scales the noise of 1 Ω: its thermal noise and, at 1 A with kf=1, its flicker noise.
func (e *exporter) writeNoise(c *common, conductance string) {
	e.write("rthermal thermal 0 1")
	e.write(fmt.Sprintf("bthermal pos neg i=v(thermal)*sqrt(abs(%s)+1e-30)", conductance))
	if c.KF == 0 {
		return
	}
	e.write(fmt.Sprintf(".model flicker r kf=1 ef={%s}", e.parameter("ef", c.EF).Name))
	e.write("rflicker flicker 0 1 flicker")
	e.write("iflicker 0 flicker 1")
	e.write(fmt.Sprintf("bflicker pos neg i=(v(flicker)-1)*sqrt(copies_*%s)*pow(abs(%s)+1e-30,%s/2)",
		e.parameter("kf", c.KF).Name, e.text("i"), e.parameter("af", c.AF).Name))
}
