// Package neuron has the built-in spiking neurons. Their inputs are virtual
// grounds that sense a current, and their outputs are ideal voltage sources.
package neuron

import (
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Types describes the neurons.
var Types = []kit.Type{lifType, firstSpikeType}

// history is what a neuron remembers of its spikes.
type history struct {
	spikes int
	latest float64 // −1 before the first
	id     netlist.ElementID
	log    *kit.Live
}

func newHistory(id netlist.ElementID, log *kit.Live) history {
	return history{latest: -1, id: id, log: log}
}

func (h *history) record(time float64) {
	h.spikes, h.latest = h.spikes+1, time
	h.log.Note(h.id, time)
}

// offerHistory offers a history, which moves in memory while neurons are added.
func offerHistory(d *kit.Device, of func() history) {
	d.Offer("spikes", "", func(float64, []float64) float64 { return float64(of().spikes) })
	d.Offer("tlast", "s", func(float64, []float64) float64 { return of().latest })
}

func unknown(i mna.Index) kit.Reading { return func(_ float64, x []float64) float64 { return x[i] } }

// crossingTolerance is how far beyond its threshold a membrane may be when the spike is located.
func crossingTolerance(c *kit.Context, swing float64) float64 { return 0.01 * c.Options.RelTol * swing }

// sensed is a pin's unknown as an input, and driven the equation of a pin that sets a voltage or a rate.
func sensed(pin int) mna.Pins { return mna.Pins{P: pin, N: mna.NoPin} }
func driven(pin int) mna.Pins { return mna.Pins{P: mna.NoPin, N: pin} }
