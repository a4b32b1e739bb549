package main

import (
	"context"
	"fmt"

	"gonum.org/v1/gonum/stat"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/waveform/chart"
)

// programming is training by write pulses, after the thesis' section 6.3. It is open-loop:
// pulse lengths come from a noiseless twin of each device, and no write is verified.
type programming struct {
	epochs int
	// resync is the number of epochs after which the twin takes the measured R.
	resync int
	// Each read and each write is off by up to these parts of R.
	readNoise, writeNoise float64
	random                *lab.Random // nil without noise
}

func noiseless() programming { return programming{epochs: 1500, resync: 1} }

func noisy(random *lab.Random) programming {
	return programming{epochs: 2100, resync: 300, readNoise: 0.004, writeNoise: 0.001, random: random}
}

// programmed is the outcome of programming.
type programmed struct {
	losses      []float64   // before each epoch
	resistances [][]float64 // of each synapse, before each epoch and at the end
	spikes      [][]float64 // for each pattern, at the end
}

func (p programming) disturb(r, noise float64) float64 {
	if noise == 0 {
		return r
	}
	return r * (1 + noise*(2*p.random.Uniform()-1))
}

func (p programming) run(ctx context.Context, t task) (result programmed, err error) {
	model, patterns := oneNeuron(4, leastBias, 0, 0, 0, 0), timeInverted.patterns()
	c, err := startReRAM(ctx, model, synapsesOf(t))
	if err != nil {
		return result, err
	}
	defer c.Close()
	result.resistances = make([][]float64, len(c.synapses))
	measured, twin := make([]float64, len(c.synapses)), make([]float64, len(c.synapses))
	for epoch := 0; ; epoch++ {
		for k, s := range c.synapses {
			result.resistances[k] = append(result.resistances[k], s.resistance.Value())
			measured[k] = p.disturb(s.resistance.Value(), p.readNoise)
			model[0].values[k] = s.weight(measured[k])
		}
		if epoch == p.epochs {
			result.spikes, err = c.presentAll(ctx, patterns)
			return result, err
		}
		if epoch%p.resync == 0 {
			copy(twin, measured)
		}
		loss, err := p.differentiate(ctx, t, c, model, patterns)
		if err != nil {
			return result, err
		}
		result.losses = append(result.losses, loss)
		if err := p.update(ctx, c, model[0].gradient, measured, twin); err != nil {
			return result, err
		}
	}
}

// differentiate returns the loss, and leaves its gradient in the model. The spike times
// are the circuit's, except with noisy reads, where they follow from the measured R.
func (p programming) differentiate(ctx context.Context, t task, c *reramNeuron, model network, patterns [][]float64) (loss float64, err error) {
	clear(model[0].gradient)
	for pattern, times := range patterns {
		spikes := model.forward(times)
		if p.readNoise == 0 {
			if spikes, err = c.present(ctx, times); err != nil {
				return 0, err
			}
		}
		excess := t.excess(pattern, spikes[0])
		loss += excess * excess / 4
		model.backward([]float64{excess / 2})
	}
	return loss, nil
}

// update pulses each device towards R − rate·∂loss/∂R, but not beyond Rc.
func (p programming) update(ctx context.Context, c *reramNeuron, byWeight, measured, twin []float64) error {
	const rate = 10000
	volts, seconds := make([]float64, len(twin)), make([]float64, len(twin))
	for k, s := range c.synapses {
		byResistance := -byWeight[k] * s.c / (measured[k] * measured[k])
		volts[k], seconds[k], twin[k] = s.plan(twin[k], min(twin[k]-rate*byResistance, s.rc))
	}
	if err := c.write(ctx, c.inputs, volts, seconds); err != nil {
		return err
	}
	for k, s := range c.synapses {
		if p.writeNoise > 0 && seconds[k] > 0 {
			if err := c.Set(fmt.Sprintf("@ncell%d[r]", k), p.disturb(s.resistance.Value(), p.writeNoise)); err != nil {
				return err
			}
		}
	}
	return nil
}

// pulseFigures programs a task without noise.
func pulseFigures(ctx context.Context, t task) (lab.Figures, programmed, error) {
	result, err := noiseless().run(ctx, t)
	if err != nil {
		return nil, result, err
	}
	loss, _ := t.score(result.spikes)
	name := fmt.Sprintf("ReRAM: %v loss (published: %.4f)", t, [...]float64{0.0233, 0.0374, 0.25, 0.0181}[t])
	table := lab.Figures{lab.Near(name, loss, [...]float64{0.02173, 0.02864, 0.25, 0.01799}[t], 5e-4)}
	if t != and {
		return table, result, nil
	}
	for p, want := range []float64{5.515, 4.876, 4.876, 4.237} {
		table = append(table, lab.Near(fmt.Sprintf("ReRAM: AND spike time for %02b", p), result.spikes[p][0], want, 0.01))
	}
	for k, want := range []float64{16179, 55387, 7000, 11500} {
		table = append(table, lab.Near(fmt.Sprintf("ReRAM: AND final R%d, Ω", k+1), result.resistances[k][len(result.losses)], want, 5))
	}
	return table, result, nil
}

// noiseFigures programs a task several times with noise. The thesis shows one run, so nothing is required.
func noiseFigures(ctx context.Context, t task, runs int, random *lab.Random) (lab.Figures, programmed, error) {
	var losses []float64
	var result programmed
	solved := 0.0
	for range runs {
		var err error
		if result, err = noisy(random).run(ctx, t); err != nil {
			return nil, result, err
		}
		loss, wrong := t.score(result.spikes)
		losses = append(losses, loss)
		if wrong == 0 {
			solved++
		}
	}
	return lab.Figures{
		lab.Beside(fmt.Sprintf("noisy ReRAM: %v median loss", t), lab.Median(losses), fmt.Sprintf("published, one run: %.4f", [...]float64{0.0559, 0.0863, 0.2713, 0.0254}[t])),
		lab.Beside(fmt.Sprintf("noisy ReRAM: %v runs of %d without error", t, runs), solved, [...]string{"computed: 3 of 10", "computed: 8 of 10", "published: never", "computed: 7 of 10"}[t]),
	}, result, nil
}

// addCurve adds a value for each epoch to a panel.
func addCurve(picture *chart.Panels, y chart.Axis, name string, values []float64) {
	epochs := make([]float64, len(values))
	for k := range epochs {
		epochs[k] = float64(k)
	}
	picture.Add(y, chart.Series{Name: name, X: epochs, Y: values})
}

// runningMean returns the mean of each value and those before it, up to a count of them.
func runningMean(values []float64, count int) []float64 {
	means := make([]float64, len(values))
	for k := range means {
		means[k] = stat.Mean(values[max(k+1-count, 0):k+1], nil)
	}
	return means
}
