package kit

import (
	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/netlist"
)

// Noise collects the noise of a circuit's devices.
type Noise struct {
	// Noisy is set for a noise analysis. Only then need a device call OfferNoise.
	Noisy    bool
	Emitters []Emitter
}

// Emitter is the noise of an element, or a part of it.
type Emitter struct {
	Element netlist.ElementID
	Emit    noise.Emitter
}

// OfferNoise adds noise to the element. It may be called more than once. Emit is called
// after the operating point is found, when d has long been reused.
func (d *Device) OfferNoise(emit noise.Emitter) {
	if d.Noisy {
		d.Emitters = append(d.Emitters, Emitter{d.ID, emit})
	}
}
