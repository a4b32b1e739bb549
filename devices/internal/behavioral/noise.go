package behavioral

import (
	"errors"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/internal/noise"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// leastVoltage stands in for none, across which a resistor's i/v would be 0/0.
const leastVoltage = 1e-12

// offerNoise gives a resistor, the latest instance of its batch, the thermal noise of its present value, if it is to have noise.
func (s *Sources) offerNoise(d *kit.Device, b *batch, e *extras) {
	if e.Noiseless || e.Noisy == 0 {
		return
	}
	if !param.Given(e.Noisy) && !d.NoisyFormulas {
		if !s.warnedOfNoise {
			d.Circuit.Warn(d.Pos, errors.New("resistors whose value is an expression of signals have no noise, as in ngspice; add noisy=1, or for all of them set enable_noisy_r"))
		}
		s.warnedOfNoise = true
		return
	}
	own := slices.IndexFunc(d.Formula.Inputs, func(in netlist.Input) bool {
		return !in.IsCurrent && (in.Plus == d.Nodes[0] && in.Minus == d.Nodes[1] || in.Plus == d.Nodes[1] && in.Minus == d.Nodes[0])
	})
	if own < 0 { // both its ends are on one node
		return
	}
	pins, instance := slices.Clone(s.pins), b.count
	kelvin := param.Or(e.Temp, d.Options.Temp+e.DTemp) + netlist.ZeroCelsius
	d.OfferNoise(func(sources []noise.Source, x []float64) []noise.Source {
		in := make([]float64, len(b.inputs))
		for k, input := range b.inputs {
			in[k] = x[pins[input.P]]
			if input.N != mna.NoPin {
				in[k] -= x[pins[input.N]]
			}
		}
		if math.Abs(in[own]) < leastVoltage {
			in[own] = leastVoltage
		}
		shape := b.Shape()
		out := make([]float64, shape.Width())
		b.program.Run(0, instance, in, out, make([]float64, shape.Scratch))
		return append(sources, noise.Thermal("thermal", mna.Pair{P: pins[0], N: pins[1]}, kelvin, out[0]/in[own]))
	})
}
