package crossbar

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/solver"
	"github.com/pinch-sim/pinch/waveform"
)

// session is a circuit in the solver.
type session struct {
	*circuit
	live *solver.Live
	// drivers are the rows' sources, and then in a write the columns'.
	drivers []driver
	// currents are those that leave the columns.
	currents []*solver.Signal
	// meter is nil at operating points.
	meter *meter
	// noiseTargets name what read noise sets in each cell.
	noiseTargets []string
	gains        []float64 // from each unknown's equation to the total current, if the grid is sensed
	err          error     // the first name that was not found
}

type driver struct{ voltage, current *solver.Signal }

// start runs the deck to its first solution.
func (p *plan) start(ctx context.Context, o *Options, sink waveform.Sink) (*session, error) {
	if p.module != nil && p.moves() && slices.Contains(p.stuck, true) {
		return nil, refuse(errors.New("a Verilog-A cell cannot be held stuck while pulses are applied"))
	}
	c, options := p.circuit, solver.Options{Threads: o.Threads, Warn: o.Warn}
	if c.Readout == Neuron && !c.writing {
		options.Save = append(options.Save, "@nout*[spikes]")
	}
	if p.enveloped {
		options.Save = append(options.Save, "@bv*[i]")
	}
	deck, err := p.Deck()
	if err == nil && p.exported {
		err = p.export(o)
	}
	if err != nil {
		return nil, err
	}
	simulation, err := solver.New(deck, options)
	if err != nil {
		return nil, p.explain(err)
	}
	private.Of(simulation).Factored = c.together
	s := &session{circuit: c}
	if s.live, err = simulation.Start(ctx, sink); err != nil {
		return nil, p.explain(err)
	}
	for _, source := range c.sources() {
		if source.control {
			break
		}
		if p.enveloped {
			source.element.prefix = "b" + source.element.prefix
		}
		s.drivers = append(s.drivers, driver{s.voltage(source.node), s.signal("i(" + source.element.String() + ")")})
	}
	for j := range c.columns {
		if c.writing {
			s.currents = append(s.currents, s.drivers[c.rows+j].current)
		} else {
			s.currents = append(s.currents, s.signal("i("+lineName("vcol", j).String()+")"))
		}
	}
	return s, nil
}

// place names the entry of the matrix that a cell comes from.
func (g *grid) place(cell int) string {
	row, column := cell/g.columns, cell%g.columns
	if g.Unit == Weights {
		column /= 2 * len(g.shares)
	}
	return fmt.Sprintf("row %d, column %d", row+1, column+1)
}

func (s *session) signal(name string) *solver.Signal {
	signal, err := s.live.Signal(name)
	if s.err == nil {
		s.err = err
	}
	return signal
}

func (s *session) voltage(node name) *solver.Signal { return s.signal(node.String()) }

func (s *session) source(element name) *solver.Source {
	source, err := s.live.Source(element.String())
	if s.err == nil {
		s.err = err
	}
	return source
}

func readAll(dst []float64, signals []*solver.Signal) {
	for k, signal := range signals {
		dst[k] = signal.Value()
	}
}

// power returns what the drivers deliver.
func (s *session) power() (watts float64) {
	for _, d := range s.drivers {
		watts -= d.voltage.Value() * d.current.Value()
	}
	return watts
}
