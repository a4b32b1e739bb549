package main

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/circuits/spiking"
	"github.com/pinch-sim/pinch/waveform"
)

// The stimuli, the range of the synapses, and the length of a trial.
const (
	foodCurrent = "pwl(0 5u 100m 5u 100m 0 300m 0 300m 5u 700m 5u 700m 0)"
	bellCurrent = "pwl(0 0 200m 0 200m 5u 250m 5u 250m 0 300m 0 300m 5u 700m 5u 700m 0 900m 0 900m 5u)"
	gon, goff   = 7e-6, 2e-6
	stop        = 2
)

// trial is one run: the times of each neuron's spikes, and the conductance of the bell's synapse.
type trial struct {
	name                string
	food, bell, saliva  []float64
	times, conductances []float64
}

// condition runs the network with some parameters of the synapse that learns.
func condition(ctx context.Context, name, parameters string) (*trial, error) {
	food := spiking.Layer{Name: "food", Size: 1, Currents: []string{foodCurrent}}
	bell := spiking.Layer{Name: "bell", Size: 1, Currents: []string{bellCurrent}}
	saliva := spiking.Layer{Name: "saliva", Size: 1}
	inborn := spiking.Crossbar{From: food.Name, To: saliva.Name, Conductances: mat.NewDense(1, 1, []float64{gon})}
	learnt := spiking.Crossbar{
		From: bell.Name, To: saliva.Name, Rule: spiking.STDP, Model: "stdp(" + parameters + ")",
		Conductances: mat.NewDense(1, 1, []float64{goff + (gon-goff)/(1+math.Exp(7))}), // at phi = 0
	}
	deck, err := spiking.Network{Layers: []spiking.Layer{food, bell, saliva}, Crossbars: []spiking.Crossbar{inborn, learnt}, Stop: stop}.Build()
	if err != nil {
		return nil, err
	}
	var recorder waveform.Recorder
	live, err := lab.Start(ctx, deck, &recorder)
	if err != nil {
		return nil, err
	}
	trains, err := spiking.Record(ctx, live, stop)
	if err := errors.Join(err, live.Close()); err != nil {
		return nil, err
	}
	plot := recorder.Plots[0]
	t := &trial{name: name, food: trains[food.Neuron(0)], bell: trains[bell.Neuron(0)], saliva: trains[saliva.Neuron(0)], times: plot.Real[0]}
	t.conductances, err = plot.Signal("@" + learnt.Synapse(0, 0) + "[g]")
	return t, err
}

// spikeTime returns the time of a train's spike number k, or NaN if it has none.
func spikeTime(train []float64, k int) float64 {
	if k < 0 || k >= len(train) {
		return math.NaN()
	}
	return train[k]
}

func (t *trial) salivations(from, to float64) float64 {
	first, _ := slices.BinarySearch(t.saliva, from)
	end, _ := slices.BinarySearch(t.saliva, to)
	return float64(end - first)
}

func (t *trial) conductanceAt(time float64) float64 {
	return interpolate(t.times, t.conductances, time)
}

// firstPasses returns the time at which the conductance first reaches a level.
func (t *trial) firstPasses(level float64) float64 {
	return interpolate(t.conductances, t.times, level)
}

// interpolate returns y where x first reaches a value from below, or NaN if it never does.
func interpolate(x, y []float64, at float64) float64 {
	k := slices.IndexFunc(x, func(value float64) bool { return value >= at })
	if k < 1 {
		return math.NaN()
	}
	return y[k-1] + (y[k]-y[k-1])*(at-x[k-1])/(x[k]-x[k-1])
}
