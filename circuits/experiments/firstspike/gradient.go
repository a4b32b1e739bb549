package main

import (
	"context"
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
)

// gradientFigures differentiates the spike time of the thesis' Fig. 12a, by central differences of the circuit.
func gradientFigures(ctx context.Context) (lab.Figures, error) {
	const delta = 1e-3
	n, times := exampleNeuron()
	var table lab.Figures
	for k, variable := range exampleVariables(n, times) {
		middle, ends := *variable, [2]float64{}
		for side, value := range []float64{middle - delta, middle + delta} {
			*variable = value
			spikes, err := n.simulate(ctx, times)
			if err != nil {
				return nil, err
			}
			ends[side] = spikes[0][0]
		}
		*variable = middle
		want := exampleGradient()[k]
		name := fmt.Sprintf("gradient: ∂t/∂%s", [...]string{"w1", "w2", "w3", "w4", "b", "t1", "t2", "t3", "t4"}[k])
		table = append(table, lab.Near(name, (ends[1]-ends[0])/(2*delta), want, max(1e-3*math.Abs(want), 1e-4)))
	}
	return table, nil
}

func exampleNeuron() (n network, times []float64) {
	return oneNeuron(2, startBias, 0.2, 0.5, 5, 0.5), []float64{0.5, 3, 1, 10}
}

// exampleVariables returns the weights, the bias and the inputs' times.
func exampleVariables(n network, times []float64) (variables []*float64) {
	for _, list := range [][]float64{n[0].values, times} {
		for k := range list {
			variables = append(variables, &list[k])
		}
	}
	return variables
}

func exampleGradient() []float64 {
	return []float64{-5.7396, -1.8935, 0.2722, 0, -25.207, 0.9231, 0.3846, -0.7692, 0}
}
