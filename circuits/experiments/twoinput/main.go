// Twoinput runs the neuron with two anti-series synapses of F. Merrikh-Bayat, S. Bagheri Shouraki and
// I. Esmaili Paeen Afrakoti, "Nonlinear behavior of memristive devices and their impact on learning
// algorithms like STDP in memristive neural networks". The whole experiment is the deck neuron.cir.
package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/chart"
)

//go:embed neuron.cir
var deckText []byte

func main() {
	lab.Experiment{
		Name: "twoinput", Run: run,
		Summary: "A neuron with two anti-series synapses computes, learns and computes again (Merrikh-Bayat et al.).",
	}.Main()
}

// expectation is the computed value of one of the deck's measurements.
type expectation struct {
	measurement, name string
	value, tolerance  float64 // the tolerance is relative
}

// output returns y = −Rf·Σ v/M, for 0.1 V on some weights.
func output(weights ...float64) (y float64) {
	for _, m := range weights {
		y -= 10e3 * 0.1 / m
	}
	return y
}

func expectations() []expectation {
	const (
		pulsed1, pulsed2 = 24659.2, 30412.0 // Ω, after 400 pulses
		timed            = 3 * 138.4        // Ω, from three pairs of spikes 5 ms apart
		timed1, timed2   = 11e3 - timed, 30e3 + timed
	)
	return []expectation{
		{"pulses_before", "pulses: output for both inputs before, V", output(40e3, 40e3), 1e-3},
		{"pulses_m1", "pulses: weight 1, Ω", pulsed1, 1e-3},
		{"pulses_m2", "pulses: weight 2, Ω", pulsed2, 1e-3},
		{"pulses_y1", "pulses: output for input 1, V", output(pulsed1), 2e-3},
		{"pulses_y2", "pulses: output for input 2, V", output(pulsed2), 2e-3},
		{"pulses_both", "pulses: output for both, V", output(pulsed1, pulsed2), 2e-3},
		{"spikes_before", "spikes: output for both inputs before, V", output(11e3, 30e3), 1e-3},
		{"spikes_dm1", "spikes: change of weight 1, which fires before the neuron, Ω", -timed, 5e-3},
		{"spikes_dm2", "spikes: change of weight 2, which fires after it, Ω", timed, 5e-3},
		{"spikes_y1", "spikes: output for input 1, V", output(timed1), 2e-3},
		{"spikes_y2", "spikes: output for input 2, V", output(timed2), 2e-3},
		{"spikes_both", "spikes: output for both, V", output(timed1, timed2), 2e-3},
	}
}

func run(ctx context.Context) (report lab.Report, err error) {
	deck, err := netlist.Parse("neuron.cir", deckText)
	if err != nil {
		return report, err
	}
	simulation, err := solver.New(deck, solver.Options{})
	if err != nil {
		return report, err
	}
	plots, err := simulation.Run(ctx)
	if err != nil {
		return report, err
	}
	for _, e := range expectations() {
		value, err := simulation.Measured(e.measurement)
		if err != nil {
			return report, err
		}
		report.Figures = append(report.Figures, lab.Near(e.name, value, e.value, e.tolerance*math.Abs(e.value)))
	}
	report.Picture, err = draw(plots[0])
	return report, err
}

// draw shows how far each weight has moved from its start.
func draw(plot *waveform.Plot) (chart.Picture, error) {
	picture := &chart.Panels{Title: "The two weights of a neuron learn", X: chart.Axis{Label: "time", Unit: "s"}}
	times, err := plot.Signal("time")
	for _, lesson := range []string{"pulses", "spikes"} {
		for input := 1; input <= 2; input++ {
			resistances, signalErr := plot.Signal(fmt.Sprintf("@x%s.x%d.nweight[r]", lesson, input))
			err = errors.Join(err, signalErr)
			curve := chart.Series{Name: fmt.Sprint("weight ", input), X: times}
			for _, r := range resistances {
				curve.Y = append(curve.Y, r-resistances[0])
			}
			picture.Add(chart.Axis{Label: "change by " + lesson, Unit: "Ω"}, curve)
		}
	}
	return picture, err
}
