package kit

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/netlist"
)

// Noise collects the noise of a circuit's devices.
type Noise struct {
	// Noisy is set for a noise analysis. Only then need a device call OfferNoise.
	Noisy bool
	// NoisyFormulas gives noise to the resistors whose value is an expression, unless they decline it.
	NoisyFormulas bool
	Emitters      []Emitter
}

// Emitter is the noise of an element, or a part of it.
type Emitter struct {
	Element netlist.ElementID
	Emit    noise.Emitter
	// Separator is that of noise.Device.
	Separator string
}

// OfferNoise adds noise to the element. It may be called more than once. Emit is called
// after the operating point is found, when d has long been reused.
func (d *Device) OfferNoise(emit noise.Emitter) {
	if d.Noisy {
		d.Emitters = append(d.Emitters, Emitter{d.ID, emit, d.shareSeparator()})
	}
}

// shareSeparator follows ngspice, which has onoise.m1.id for BSIM and onoise_m1_id for all else.
func (d *Device) shareSeparator() string {
	const lastClassicLevel = 3
	isCompact := func(arg netlist.Arg) bool { return arg.Key == "level" && arg.Value > lastClassicLevel }
	if d.Kind == 'm' && d.Model != nil && slices.ContainsFunc(d.Model.Args, isCompact) {
		return "."
	}
	return "_"
}

// Kelvin returns the circuit's temperature.
func (c *Context) Kelvin() float64 { return c.Options.Temp + netlist.ZeroCelsius }
