package devices_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

// drivenCards puts a model between a triangle and a train of ideal pulses.
func (c *memristorCase) drivenCards(overdrive float64) string {
	v, period := overdrive*c.volts, 1/c.hertz
	return fmt.Sprintf("v1 a 0 pwl(0 0 %g %g %g %g %g 0 r=0) | n9 0 b edge | .model edge spike(widths=%g levels=%g period=%g delay=%g) | %s a b m | .model m %s",
		period/4, v, 3*period/4, -v, period, period/40, v/5, period/7, period/50, c.element(), c.model)
}

// The reference is the same device among the circuit's equations, where other tests hold it to its publication.
func TestEveryMemristorReachesTheSameEndWhenMultirate(t *testing.T) {
	memristorEach(t, func(t *testing.T, c *memristorCase) {
		for _, overdrive := range []float64{0.8, 1, 1.5} {
			cards, signals := c.drivenCards(overdrive), []string{c.probe(c.state), "i(v1)"}
			reference := runCards(t, fmt.Sprintf("%s | .options reltol=1e-6 | .tran %g %g", cards, c.stop()/4000, c.stop()), signals...)
			own := runCards(t, fmt.Sprintf("%s | .options interp | .tran %g %g", cards, c.stop()/3, c.stop()), signals...)
			for _, name := range signals {
				swing := slices.Max(reference.signal(name)) - slices.Min(reference.signal(name))
				for k, time := range own.signal("time") {
					checkNear(t, fmt.Sprintf("%s at %g s, overdrive %g", name, time, overdrive), own.signal(name)[k], reference.at(name, time), 1e-3*swing+1e-12*math.Abs(reference.first(name)))
				}
			}
			// A voltage inside the port, or a mode that needs the past, keeps a device in the circuit.
			nonlinearWithM0 := strings.Contains(c.model, "m0=") && !strings.HasPrefix(c.model, "hp")
			stays := nonlinearWithM0 || c.model == "marrone" || c.model == "binary_slope"
			if stays != (own.simulation.Stats().OwnSteps == 0) {
				t.Errorf("it took %d multirate steps", own.simulation.Stats().OwnSteps)
			}
		}
	})
}
