package cnn

import (
	"context"
	"fmt"
	"strconv"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// deckName stands for a deck's file in messages.
const deckName = "<cnn>"

// stage is the network under its present template.
type stage struct {
	Options
	input    *Image
	template Template
	synapses []synapse

	// These pass from one template to the next.
	fluxes map[site]float64   // as programmed
	drifts map[site][]float64 // how far each full cell's memristor has been moved from that by reading
}

func (s *stage) run(ctx context.Context, t Template) (result Result, err error) {
	s.template = t
	if s.synapses, err = program(ctx, t, s.fluxes); err != nil {
		return Result{}, fmt.Errorf("programming the weights: %w", err)
	}
	b := netlist.NewBuilder(deckName, fmt.Sprintf("Cellular neural network of %d x %d cells, template %+.60q", s.input.Width, s.input.Height, t.Name))
	b.Comment("The state of the cell in row R and column C, from 0, is v(xR_C). Black is +1 V.")
	watch := &watcher{stage: s}
	if s.Full {
		watch.start = s.addFull(b)
	} else {
		s.addCompact(b)
	}
	result = Result{Template: t, Weights: distinct(s.synapses)}
	if result.Stats, err = simulate(ctx, b, s.Solver, watch); err != nil {
		return Result{}, err
	}
	if result.Deck, err = b.Text(); err != nil {
		return Result{}, err
	}
	watch.finish(&result)
	if s.Full {
		err = s.noteDrifts(&watch.lastPoint)
	}
	return result, err
}

func simulate(ctx context.Context, b *netlist.Builder, options solver.Options, sink waveform.Sink) (solver.Stats, error) {
	deck, err := b.Deck()
	if err != nil {
		return solver.Stats{}, err
	}
	simulation, err := solver.New(deck, options)
	if err != nil {
		return solver.Stats{}, err
	}
	err = simulation.Stream(ctx, sink)
	return simulation.Stats(), err
}

// label returns "R_C" for a cell, which ends the names of its nodes and elements.
func (s *stage) label(cell int) string {
	if cell == outside {
		return "rim"
	}
	return strconv.Itoa(cell/s.input.Width) + "_" + strconv.Itoa(cell%s.input.Width)
}

func (s *stage) initialState(cell int) float64 {
	if s.template.X0 != nil {
		return *s.template.X0
	}
	return s.input.Pix[cell]
}
