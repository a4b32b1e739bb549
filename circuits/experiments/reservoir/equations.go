package main

import (
	"context"
	"math"
	"slices"
)

// equations steps a network without a circuit, as the thesis does.
type equations struct {
	nodes   []weightedSum
	readout *weightedSum // nil until it is fitted
	rails   []float64    // the bias, the input, and then the registers
	next    []float64    // of the registers
}

// The places in rails.
const biasPlace, inputPlace, registersPlace = 0, 1, 2

type weightedSum struct {
	places  []int32
	weights []float64
}

func (s weightedSum) of(rails []float64) (sum float64) {
	for k, place := range s.places {
		sum += s.weights[k] * rails[place]
	}
	return sum
}

func (n *network) startEquations(_ context.Context, start []float64) (stepper, error) {
	places := map[string]int32{biasRail: biasPlace, inputRail: inputPlace}
	for k, rail := range n.registers() {
		places[rail] = int32(registersPlace + k)
	}
	sumOf := func(links []link) (s weightedSum) {
		for _, l := range links {
			s.places, s.weights = append(s.places, places[l.rail]), append(s.weights, l.weight)
		}
		return s
	}
	e := &equations{rails: slices.Concat([]float64{1, 0}, start), next: make([]float64, len(start))}
	for _, links := range n.nodes {
		e.nodes = append(e.nodes, sumOf(links))
	}
	if n.readout != nil {
		e.readout = new(sumOf(n.readout))
	}
	return e, nil
}

func (e *equations) setInput(u float64) { e.rails[inputPlace] = u }

func (e *equations) tick(ctx context.Context) ([]float64, error) {
	if e.readout != nil {
		e.setInput(e.readout.of(e.rails))
	}
	registers := e.rails[registersPlace:]
	e.next[0] = e.rails[inputPlace]
	for k, node := range e.nodes {
		e.next[1+k] = (1-leak)*registers[1+k] + leak*math.Tanh(node.of(e.rails))
	}
	copy(registers, e.next)
	return registers, ctx.Err()
}

func (e *equations) Close() error { return nil }
