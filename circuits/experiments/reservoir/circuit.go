package main

import (
	"context"
	"errors"

	"github.com/pinch-sim/pinch/circuits/experiments/internal/lab"
	"github.com/pinch-sim/pinch/solver"
)

// stepped is the circuit with ideal holds: each is a source, which takes its input's voltage at a tick.
type stepped struct {
	*solver.Live
	input *solver.Source // nil once the readout drives it
	next  []*solver.Signal
	holds []*solver.Source
	state []float64 // of the registers
}

func (n *network) startStepped(ctx context.Context, start []float64) (stepper, error) {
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
	if n.readout == nil {
		if c.input, err = live.Source("v" + inputRail); err != nil {
			return nil, errors.Join(err, live.Close())
		}
	}
	return c, nil
}

func (c *stepped) setInput(u float64) { c.input.Set(u) }

// tick lets the circuit settle, and then loads the registers.
func (c *stepped) tick(ctx context.Context) ([]float64, error) {
	if err := c.Solve(ctx); err != nil {
		return nil, err
	}
	for k, next := range c.next {
		c.state[k] = next.Value()
	}
	for k, hold := range c.holds {
		hold.Set(c.state[k])
	}
	return c.state, nil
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
