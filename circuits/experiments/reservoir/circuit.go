package main

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/solver"
)

// stepped is the circuit with ideal holds: each is a source, which takes its input's voltage at a tick.
type stepped struct {
	*solver.Live
	next  []*solver.Signal
	holds []*solver.Source
	state []float64 // of the registers
}

func (n *network) startStepped(ctx context.Context, start []float64) (*stepped, error) {
	live, err := lab.Start(ctx, n.steppedDeck(start), nil)
	if err != nil {
		return nil, err
	}
	c := &stepped{Live: live, state: make([]float64, len(start))}
	for _, rail := range n.registers() {
		next, nextErr := live.Signal("next" + rail)
		hold, holdErr := live.Source("v" + rail)
		if err := errors.Join(nextErr, holdErr); err != nil {
			return nil, errors.Join(err, live.Close())
		}
		c.next, c.holds = append(c.next, next), append(c.holds, hold)
	}
	return c, nil
}

// tick lets the circuit settle, and then loads the registers.
func (c *stepped) tick(ctx context.Context) error {
	if err := c.Solve(ctx); err != nil {
		return err
	}
	for k, next := range c.next {
		c.state[k] = next.Value()
	}
	for k, hold := range c.holds {
		hold.Set(c.state[k])
	}
	return nil
}

// listen drives the network from rest, and returns a row [1; u(n); x(n)] for each input.
func (n *network) listen(ctx context.Context, inputs []float64) (*mat.Dense, error) {
	c, err := n.startStepped(ctx, make([]float64, 1+len(n.nodes)))
	if err != nil {
		return nil, err
	}
	defer c.Close()
	input, err := c.Source("v" + inputRail)
	if err != nil {
		return nil, err
	}
	rows := mat.NewDense(len(inputs), 1+len(c.state), nil)
	for k, u := range inputs {
		input.Set(u)
		if err := c.tick(ctx); err != nil {
			return nil, err
		}
		rows.Set(k, 0, 1)
		copy(rows.RawRowView(k)[1:], c.state)
	}
	return rows, nil
}

// runFree returns the outputs of the fitted network, each of which is its next input.
func (n *network) runFree(ctx context.Context, start []float64, count int) ([]float64, error) {
	c, err := n.startStepped(ctx, start)
	if err != nil {
		return nil, err
	}
	defer c.Close()
	outputs := make([]float64, count)
	for k := range outputs {
		if err := c.tick(ctx); err != nil {
			return nil, err
		}
		outputs[k] = c.state[0]
	}
	return outputs, nil
}

// runClocked is runFree as one transient, in which the program only reads the output.
func (n *network) runClocked(ctx context.Context, start []float64, count int) ([]float64, error) {
	live, err := lab.Start(ctx, n.clockedDeck(start), nil)
	if err != nil {
		return nil, err
	}
	defer live.Close()
	output, err := live.Signal(inputRail)
	if err != nil {
		return nil, err
	}
	outputs := make([]float64, count)
	for k := range outputs {
		if err := live.Advance(ctx, (float64(k)+0.5)*period); err != nil {
			return nil, err
		}
		outputs[k] = output.Value()
	}
	return outputs, nil
}
