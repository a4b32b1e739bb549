package main

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// 500 pulses of 100 µs take R from 5316.2 to 5514.1 Ω at 1.9 V, and from 4884.8 to 4815.1 Ω at −1.4 V.
func TestExponentialPulsesReachTheirTargets(t *testing.T) {
	starts := []float64{5316.2, 4884.8, 4900, 4900, 4900}
	targets := []float64{6000, 1000, 4950, 4899.5, 4900}
	want := []float64{5514.1, 4815.1, 4950, 4899.5, 4900}
	m, err := startMemristive(t.Context(), oneNeuron(5, startBias, make([]float64, 5)...), table8().scale, starts)
	if err != nil {
		t.Fatal(err)
	}
	defer m.Close()
	var volts, seconds [5]float64
	for k := range starts {
		volts[k], seconds[k] = planExponential(starts[k], targets[k])
	}
	if err := m.write(t.Context(), m.writers, volts[:], seconds[:]); err != nil {
		t.Fatal(err)
	}
	for k, r := range m.resistances {
		if math.Abs(r.Value()-want[k]) > 0.005*math.Abs(want[k]-starts[k]) {
			t.Errorf("R goes from %v to %v Ω, want %v", starts[k], r.Value(), want[k])
		}
	}
}

// The same descent, on resistances that are plain numbers, ends at the same weights.
func TestPulsesFollowTheGradient(t *testing.T) {
	s := table10()
	s.epochs = 100
	for e := range encodings {
		pulsed, plain := newLesson(s, e, xor, newRandom(t)), newLesson(s, e, xor, newRandom(t))
		result, err := pulsed.run(t.Context())
		if err != nil || result.difference > spikeTolerance {
			t.Fatalf("%v: the circuit's spikes differ by %v: %v", e, result.difference, err)
		}
		var losses []float64
		for range s.epochs {
			losses = append(losses, plain.descendResistances())
		}
		if !floats.EqualApprox(result.losses, losses, 1e-3) || !(losses[s.epochs-1] < losses[0]) {
			t.Errorf("%v: the loss goes from %v to %v, want %v to %v", e, result.losses[0], result.losses[s.epochs-1], losses[0], losses[s.epochs-1])
		}
	}
}

// descendResistances does an epoch of Table 10 on starts, and returns the loss before it.
func (l lesson) descendResistances() float64 {
	each := func(visit func(r, weight, gradient *float64)) {
		next := 0
		for _, layer := range l.model {
			for k := range layer.weights() {
				visit(&l.starts[next], &layer.values[k], &layer.gradient[k])
				next++
			}
		}
	}
	each(func(r, weight, _ *float64) { *weight = 76800 * (1 / *r - 1.0/5100) })
	loss := l.task.differentiate(l.model, l.encoding.patterns())
	each(func(r, _, gradient *float64) { *r = min(*r+1000**gradient*76800/(*r**r), 5100) })
	l.model.descend(plainRate)
	return loss
}

func TestOneExponentialNeuronLearnsWhatIsPublished(t *testing.T) {
	for task := range tasks {
		l := newLesson(table8(), timeInverted, task, newRandom(t))
		result, err := l.run(t.Context())
		if err == nil {
			err = l.figures(result).Missed()
		}
		if err != nil {
			t.Error(err)
		}
	}
}
