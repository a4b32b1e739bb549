package main

import (
	"context"
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
)

// The spike times that stand for 1 and 0, at an input and at the output.
const (
	inputOne, inputZero   = 1.5, 3.0
	outputOne, outputZero = 4.0, 5.0
)

// task is a logic function of two inputs.
type task int

const (
	and task = iota
	or
	xor
	nand
	tasks // their number
)

func (t task) String() string { return [...]string{"AND", "OR", "XOR", "NAND"}[t] }

// isOne gives the function of the pattern 00, 01, 10 or 11.
func (t task) isOne(pattern int) bool {
	return [...]string{"0001", "0111", "0110", "1110"}[t][pattern] == '1'
}

// excess is how far a spike lies on the wrong side of its target.
func (t task) excess(pattern int, spike float64) float64 {
	if t.isOne(pattern) {
		return max(spike-outputOne, 0)
	}
	return min(spike-outputZero, 0)
}

// score returns the mean squared excess, and the number of patterns that read wrongly.
func (t task) score(spikes [][]float64) (loss float64, wrong int) {
	for p, spike := range spikes {
		loss += math.Pow(t.excess(p, spike[0]), 2) / 4
		if t.isOne(p) == (spike[0] > (outputOne+outputZero)/2) {
			wrong++
		}
	}
	return loss, wrong
}

// logicPatterns returns the input times for 00, 01, 10 and 11. Two inputs are the
// thesis' simple encoding, and four its time-inverted one, which adds the complements.
func logicPatterns(inputs int) (patterns [][]float64) {
	for _, a := range []float64{inputZero, inputOne} {
		for _, b := range []float64{inputZero, inputOne} {
			patterns = append(patterns, []float64{a, b, inputOne + inputZero - a, inputOne + inputZero - b}[:inputs])
		}
	}
	return patterns
}

// learn trains plain weights on the exact solution, and scores the result in the circuit.
func (t task) learn(ctx context.Context, n network, epochs int) (loss float64, wrong int, err error) {
	const rate = 0.001
	patterns, byTime := logicPatterns(n[0].inputs), []float64{0}
	for range epochs {
		for p, times := range patterns {
			byTime[0] = t.excess(p, n.forward(times)[0]) / 2
			n.backward(byTime)
		}
		n.descend(rate)
	}
	spikes, err := n.simulate(ctx, patterns...)
	loss, wrong = t.score(spikes)
	return loss, wrong, err
}

// neuronFigures repeats the thesis' Table 4: one neuron with time-inverted inputs.
func neuronFigures(ctx context.Context) (table lab.Figures, err error) {
	for t := range tasks {
		loss, _, err := t.learn(ctx, oneNeuron(4, startBias, 0.2, 0.2, 0.1, 0.1), 5000)
		if err != nil {
			return nil, err
		}
		table = append(table, lab.Near(fmt.Sprintf("one neuron: %v loss", t), loss, [...]float64{0.0217, 0.0179, 0.25, 0.0179}[t], 2e-4))
	}
	return table, nil
}

// hiddenFigures repeats XOR of the thesis' Table 5: four hidden neurons with simple inputs.
func hiddenFigures(ctx context.Context, random *lab.Random) (lab.Figures, error) {
	const starts = 20
	s, solved := shape{inputs: 2, excitatory: 2, hidden: 4, outputs: 1, hiddenTheta: 1, outputTheta: 1, largestWeight: 1}, 0.0
	for range starts {
		_, wrong, err := xor.learn(ctx, s.draw(random), 15000)
		if err != nil {
			return nil, err
		}
		if wrong == 0 {
			solved++
		}
	}
	return lab.Figures{lab.Between("4 hidden: starts of 20 that solve XOR", solved, 14, math.Inf(1))}, nil
}
