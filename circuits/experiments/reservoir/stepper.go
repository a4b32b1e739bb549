package main

import (
	"context"

	"gonum.org/v1/gonum/mat"
)

// stepper takes a network from one sample to the next.
type stepper interface {
	// setInput is for a network whose readout is not yet fitted.
	setInput(u float64)
	// tick returns the registers' new values, which last until the next call.
	tick(ctx context.Context) ([]float64, error)
	Close() error
}

// starter starts a network from its registers' values.
type starter func(ctx context.Context, registers []float64) (stepper, error)

// listen drives the network from rest, and returns a row [1; u(n); x(n)] for each input.
func (n *network) listen(ctx context.Context, start starter, inputs []float64) (*mat.Dense, error) {
	rest := make([]float64, 1+len(n.nodes))
	s, err := start(ctx, rest)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	rows := mat.NewDense(len(inputs), 1+len(rest), nil)
	for k, u := range inputs {
		s.setInput(u)
		registers, err := s.tick(ctx)
		if err != nil {
			return nil, err
		}
		rows.Set(k, 0, 1)
		copy(rows.RawRowView(k)[1:], registers)
	}
	return rows, nil
}

// runFree returns the outputs of a fitted network, each of which is its next input.
func runFree(ctx context.Context, start starter, registers []float64, count int) ([]float64, error) {
	s, err := start(ctx, registers)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	outputs := make([]float64, count)
	for k := range outputs {
		if registers, err = s.tick(ctx); err != nil {
			return nil, err
		}
		outputs[k] = registers[0]
	}
	return outputs, nil
}
