package main

import (
	"math"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
)

// The thesis gives no bias. Its Fig. 12a needs the first of these, and its losses the second.
const (
	startBias = 0.1
	leastBias = 0.05
)

// network is layers, each of which hears the one before.
type network []*layer

// shape describes a network with one hidden layer, of which half excites and half inhibits.
type shape struct {
	inputs, excitatory, hidden, outputs int
	hiddenTheta, outputTheta            float64
	largestWeight                       float64 // weights start uniform from 0 to this
}

// empty returns the network with weights of 0.
func (s shape) empty() network {
	n := network{newLayer(s.inputs, s.excitatory, s.hidden, s.hiddenTheta), newLayer(s.hidden, s.hidden/2, s.outputs, s.outputTheta)}
	n[1].needsInputGradient = true
	for _, l := range n {
		for j := range l.neurons {
			l.biases()[j] = startBias
		}
	}
	return n
}

func (s shape) draw(random *lab.Random) network {
	n := s.empty()
	for _, l := range n {
		for k := range l.weights() {
			l.values[k] = s.largestWeight * random.Uniform()
		}
	}
	return n
}

// oneNeuron returns a network of one neuron with the threshold 1.
func oneNeuron(excitatory int, bias float64, weights ...float64) network {
	l := newLayer(len(weights), excitatory, 1, 1)
	l.values[copy(l.values, weights)] = bias
	return network{l}
}

func (n network) forward(times []float64) []float64 {
	for _, l := range n {
		times = l.forward(times)
	}
	return times
}

func (n network) backward(byTime []float64) {
	for k := len(n) - 1; k >= 0; k-- {
		byTime = n[k].backward(byTime)
	}
}

// descend moves against the gradient and clears it. Weights stop at 0, and biases at leastBias.
func (n network) descend(rate float64) {
	for _, l := range n {
		for k, g := range l.gradient {
			l.values[k] = max(l.values[k]-rate*g, 0)
		}
		for j, b := range l.biases() {
			l.biases()[j] = max(b, leastBias)
		}
		clear(l.gradient)
	}
}

// adam is the optimiser of Kingma and Ba, with its usual constants.
type adam struct {
	steps         float64
	means, powers [][]float64 // running means of the gradient and its square, by layer
}

func newAdam(n network) *adam {
	a := &adam{}
	for _, l := range n {
		a.means, a.powers = append(a.means, make([]float64, len(l.values))), append(a.powers, make([]float64, len(l.values)))
	}
	return a
}

func (a *adam) descend(n network, rate float64) {
	const beta1, beta2, epsilon = 0.9, 0.999, 1e-8
	a.steps++
	meanScale, powerScale := 1/(1-math.Pow(beta1, a.steps)), 1/(1-math.Pow(beta2, a.steps))
	for i, l := range n {
		means, powers := a.means[i], a.powers[i]
		for k, g := range l.gradient {
			means[k], powers[k] = beta1*means[k]+(1-beta1)*g, beta2*powers[k]+(1-beta2)*g*g
			l.gradient[k] = meanScale * means[k] / (math.Sqrt(powerScale*powers[k]) + epsilon)
		}
	}
	n.descend(rate)
}
