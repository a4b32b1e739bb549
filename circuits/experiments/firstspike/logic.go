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

// encoding is a way to turn two bits into input spikes.
type encoding int

const (
	simple       encoding = iota // each bit excites
	timeInverted                 // and so does its complement
	basic                        // each bit both excites and inhibits
	encodings                    // their number
)

func (e encoding) String() string { return [...]string{"simple", "time-inverted", "basic"}[e] }

// inputs returns their number, and how many of them excite.
func (e encoding) inputs() (all, excitatory int) {
	return [...]int{2, 4, 4}[e], [...]int{2, 4, 2}[e]
}

// patterns returns the input times for 00, 01, 10 and 11.
func (e encoding) patterns() (patterns [][]float64) {
	for _, a := range []float64{inputZero, inputOne} {
		for _, b := range []float64{inputZero, inputOne} {
			patterns = append(patterns, [...][]float64{{a, b}, {a, b, inputOne + inputZero - a, inputOne + inputZero - b}, {a, b, a, b}}[e])
		}
	}
	return patterns
}

// plainRate is the learning rate of plain weights, and of every bias.
const plainRate = 0.001

// differentiate returns the loss of the exact solution, and adds its gradient to the network's.
func (t task) differentiate(n network, patterns [][]float64) (loss float64) {
	for p, times := range patterns {
		excess := t.excess(p, n.forward(times)[0])
		loss += excess * excess / 4
		n.backward([]float64{excess / 2})
	}
	return loss
}

// learn trains plain weights on the exact solution, and scores the result in the circuit.
func (t task) learn(ctx context.Context, n network, e encoding, epochs int) (loss float64, wrong int, err error) {
	patterns := e.patterns()
	for range epochs {
		t.differentiate(n, patterns)
		n.descend(plainRate)
	}
	spikes, err := n.simulate(ctx, patterns...)
	loss, wrong = t.score(spikes)
	return loss, wrong, err
}

// neuronFigures repeats the thesis' Table 4: one neuron with time-inverted inputs.
func neuronFigures(ctx context.Context) (table lab.Figures, err error) {
	for t := range tasks {
		loss, _, err := t.learn(ctx, oneNeuron(4, startBias, 0.2, 0.2, 0.1, 0.1), timeInverted, 5000)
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
		_, wrong, err := xor.learn(ctx, s.draw(random), simple, 15000)
		if err != nil {
			return nil, err
		}
		if wrong == 0 {
			solved++
		}
	}
	return lab.Figures{lab.Between("4 hidden: starts of 20 that solve XOR", solved, 14, math.Inf(1))}, nil
}
