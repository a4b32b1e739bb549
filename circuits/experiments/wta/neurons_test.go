package main

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
)

const testInputs, testNeurons = 4, 3

// unequalNetwork has synapses from 15 to 75 µS.
func unequalNetwork(t *testing.T, place string) *network {
	a, err := newArray(t.Context(), testInputs, testNeurons, settingsOf(t, "--neurons "+place))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { a.Close() })
	random, err := lab.NewRandom(1)
	for i := range testInputs {
		for k := range testNeurons {
			err = errors.Join(err, a.Set(fmt.Sprintf("@n%d_%d[g]", i, k), 15e-6*float64(1+(i+2*k)%5)))
		}
	}
	if err != nil {
		t.Fatal(err)
	}
	return &network{task: task{neurons: testNeurons}, array: a, random: random, chances: []float64{0.2, 0.4, 0.6, 0.8}, activeUntil: make([]int, testInputs)}
}

// spikeAt draws the inputs at a tick, and fires the network. It returns the potentials that
// the equations then give, those that the circuit holds, and the winner.
func spikeAt(t *testing.T, n *network, tick int, equations programNeurons) (want, held []float64, winner int) {
	n.ticks = tick
	if err := errors.Join(n.drawInputs(), n.array.Advance(t.Context(), n.time())); err != nil {
		t.Fatal(err)
	}
	want = equations.potentials(n)
	winner, err := n.array.neurons.fire(t.Context(), n, n.random.Uniform())
	if err != nil {
		t.Fatal(err)
	}
	if _, ok := n.array.neurons.(circuitNeurons); !ok {
		return want, nil, winner
	}
	equations.spikes[winner]++
	for k := range testNeurons {
		u, err := n.array.Value(fmt.Sprint("u", k))
		if err != nil {
			t.Fatal(err)
		}
		held = append(held, u)
	}
	return want, held, winner
}

// While spikes come further apart than a POST lasts, the same draws give the same winners and the same weights.
func TestCircuitNeuronsFollowTheEquations(t *testing.T) {
	circuit, program := unequalNetwork(t, inCircuit), unequalNetwork(t, inProgram)
	start, equations := program.weights().RawMatrix().Data, programNeurons{spikes: make([]int, testNeurons)}
	for tick := 7; tick < 700; tick += 7 {
		_, _, wanted := spikeAt(t, program, tick, equations)
		want, held, winner := spikeAt(t, circuit, tick, equations)
		if winner != wanted || !floats.EqualApprox(held, want, 1e-3) {
			t.Fatalf("tick %d: neuron %d fires at u = %v, want %d at %v", tick, winner, held, wanted, want)
		}
	}
	want := program.weights().RawMatrix().Data
	differs := floats.Distance(circuit.weights().RawMatrix().Data, want, math.Inf(1))
	if moved := floats.Distance(start, want, math.Inf(1)); !(differs < 0.01*moved) {
		t.Errorf("the weights differ by %g, having moved by %g", differs, moved)
	}
}

func TestNeuronKeepsItsPotentialDuringItsPost(t *testing.T) {
	n, equations := unequalNetwork(t, inCircuit), programNeurons{spikes: make([]int, testNeurons)}
	_, before, busy := spikeAt(t, n, 5, equations)
	want, held, _ := spikeAt(t, n, 6, equations)
	want[busy] = before[busy]
	if !floats.EqualApprox(held, want, 1e-3) {
		t.Errorf("u = %v, want %v", held, want)
	}
}
