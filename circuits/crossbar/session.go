package crossbar

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/pinch-sim/pinch/netlist"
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
	err      error // the first name that was not found
}

type driver struct{ voltage, current *solver.Signal }

// start runs a deck to its first solution. In a live run, B elements drive the lines.
func (c *circuit) start(ctx context.Context, deck []byte, o *Options, sink waveform.Sink, live bool) (*session, error) {
	options := solver.Options{Threads: o.Threads, Warn: o.Warn}
	if c.moves() { // a session reads the cells now and then, not at every step
		deck = bytes.Replace(deck, []byte(saveStates), nil, 1)
	}
	if c.Readout == Neuron && !c.writing {
		options.Save = append(options.Save, "@nout*[spikes]")
	}
	if live {
		options.Save = append(options.Save, "@bv*[i]")
	}
	parsed, err := netlist.Parse("crossbar", deck)
	if err != nil {
		return nil, c.explain(err)
	}
	simulation, err := solver.New(parsed, options)
	if err != nil {
		return nil, c.explain(err)
	}
	s := &session{circuit: c}
	if s.live, err = simulation.Start(ctx, sink); err != nil {
		return nil, c.explain(err)
	}
	for _, source := range c.sources() {
		if source.control {
			break
		}
		if live {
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

// explain replaces the line of a deck that the user has not seen by the cell or the model on it.
func (g *grid) explain(err error) error {
	fault, ok := errors.AsType[*netlist.Error](err)
	if !ok {
		return err
	}
	message := fault.Error()
	card := strings.TrimSpace(message[strings.LastIndexByte(message, '\n')+1:])
	var row, column int
	n, _ := fmt.Sscanf(card, "nm%d_%d", &row, &column)
	if n == 2 {
		return refuse(fmt.Errorf("%s: %s: %w", g.Name, g.place((row-1)*g.columns+column-1), fault.Err))
	}
	if strings.HasPrefix(card, ".model") {
		return refuse(fmt.Errorf("%w\n    %s", fault.Err, card))
	}
	return err
}

// place names the entry of the matrix that a cell comes from.
func (g *grid) place(cell int) string {
	row, column := cell/g.columns, cell%g.columns
	if g.Unit == Weights {
		column /= 2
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
