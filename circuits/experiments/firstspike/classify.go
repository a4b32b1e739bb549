package main

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// samples is a labelled data set.
type samples struct {
	labels []int
	// times returns the input spikes of a sample, which last until the next call.
	times func(k int) []float64
}

// schedule is a run of Adam, whose rate is halved every so many steps.
type schedule struct {
	steps, halving int
	rate           float64
	// batch returns the samples for the next step.
	batch func() []int
}

// train minimises Σ sigmoid(t_true − t_other) on the exact solution, and returns its mean over each batch.
func (n network) train(ctx context.Context, data samples, s schedule) (losses []float64, err error) {
	optimiser, byTime := newAdam(n), make([]float64, n[len(n)-1].neurons)
	for step := range s.steps {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		batch, loss := s.batch(), 0.0
		for _, k := range batch {
			loss += classLoss(n.forward(data.times(k)), data.labels[k], byTime)
			floats.Scale(1/float64(len(batch)), byTime)
			n.backward(byTime)
		}
		losses = append(losses, loss/float64(len(batch)))
		optimiser.descend(n, math.Ldexp(s.rate, -(step/s.halving)))
	}
	return losses, nil
}

// classLoss returns the loss of one sample, and sets its derivatives.
func classLoss(spikes []float64, label int, byTime []float64) (loss float64) {
	byTime[label] = 0
	for j, t := range spikes {
		if j != label {
			sigmoid := 1 / (1 + math.Exp(t-spikes[label]))
			loss += sigmoid
			byTime[j] = -sigmoid * (1 - sigmoid)
			byTime[label] -= byTime[j]
		}
	}
	return loss
}

// accuracy returns the percentage of samples whose own output fires first.
func accuracy(labels []int, spikes func(k int) []float64) float64 {
	right := 0
	for k, label := range labels {
		if floats.MinIdx(spikes(k)) == label {
			right++
		}
	}
	return 100 * float64(right) / float64(len(labels))
}

// check runs the first samples in the circuit. It returns their spike times, and the largest difference from the exact solution.
func (n network) check(ctx context.Context, data samples, count int) (spikes [][]float64, difference float64, err error) {
	var patterns [][]float64
	for k := range count {
		patterns = append(patterns, slices.Clone(data.times(k)))
	}
	spikes, err = n.simulate(ctx, patterns...)
	for k := range spikes {
		difference = max(difference, floats.Distance(spikes[k], n.forward(patterns[k]), math.Inf(1)))
	}
	return spikes, difference, err
}

// spikeTolerance is the most by which the circuit's spike times may differ from the exact solution's.
const spikeTolerance = 1e-3
