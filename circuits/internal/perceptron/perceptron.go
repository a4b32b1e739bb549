// Package perceptron trains the small classifiers that the examples run on crossbars.
package perceptron

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/pinch-sim/pinch/circuits/crossbar"
	"github.com/pinch-sim/pinch/circuits/internal/mnist"
	"github.com/pinch-sim/pinch/circuits/matrix"
)

const learningRate = 0.01 // at the start; it falls evenly to 0

// dense is a layer in training.
type dense struct {
	crossbar.Layer
	outputs []float64
}

func newDense(inputs, outputs int, activation crossbar.Activation, random *rand.Rand) *dense {
	weights := make([]float64, inputs*outputs)
	for k := range weights {
		weights[k] = random.NormFloat64() / math.Sqrt(float64(inputs))
	}
	layer := crossbar.Layer{Weights: matrix.Array{Shape: []int{inputs, outputs}, Values: weights}, Bias: make([]float64, outputs), Activation: activation}
	return &dense{layer, make([]float64, outputs)}
}

func (d *dense) row(input int) []float64 { return d.Weights.Values[input*len(d.Bias):][:len(d.Bias)] }

// forward sets the outputs, before their activation.
func (d *dense) forward(inputs []float64) {
	copy(d.outputs, d.Bias)
	for i, x := range inputs {
		if x != 0 {
			floats.AddScaled(d.outputs, x, d.row(i))
		}
	}
}

// descend takes a step against the gradient of the loss by the outputs.
func (d *dense) descend(inputs, gradient []float64, rate float64) {
	floats.AddScaled(d.Bias, -rate, gradient)
	for i, x := range inputs {
		if x != 0 {
			floats.AddScaled(d.row(i), -rate*x, gradient)
		}
	}
}

// Train fits a perceptron with one hidden ReLU layer, by stochastic gradient descent on the cross-entropy.
func Train(data *mnist.Set, hiddenUnits, epochs int) []crossbar.Layer {
	random := rand.New(rand.NewPCG(1, 2))
	count, pixels := data.Images.Dims()
	hidden, last := newDense(pixels, hiddenUnits, crossbar.ReLU, random), newDense(hiddenUnits, mnist.Classes, crossbar.Linear, random)
	hiddenGradient, lastGradient := make([]float64, hiddenUnits), make([]float64, mnist.Classes)
	for epoch := range epochs {
		for step, k := range random.Perm(count) {
			image, rate := data.Images.RawRowView(k), learningRate*(1-float64(epoch*count+step)/float64(epochs*count))
			hidden.forward(image)
			for i, value := range hidden.outputs {
				hidden.outputs[i] = max(value, 0)
			}
			last.forward(hidden.outputs)
			total := floats.LogSumExp(last.outputs)
			for class, value := range last.outputs {
				lastGradient[class] = math.Exp(value - total)
			}
			lastGradient[int(data.Labels[k])]--
			for i, value := range hidden.outputs {
				hiddenGradient[i] = 0
				if value > 0 {
					hiddenGradient[i] = floats.Dot(last.row(i), lastGradient)
				}
			}
			last.descend(hidden.outputs, lastGradient, rate)
			hidden.descend(image, hiddenGradient, rate)
		}
	}
	return []crossbar.Layer{hidden.Layer, last.Layer}
}
