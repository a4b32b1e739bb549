package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// The synapse's resistance is m0 + mmax − vx·(mmax − mmin).
const (
	mmin, mmax = 1, 100e3
	m0         = mmax / 9
)

// array is a crossbar of Haas' final synapses, with a spike source on each input's row. Each
// column ends in a neuron, or in a spike source if the neurons are the program's.
type array struct {
	*solver.Live
	simulation *solver.Simulation
	neurons    neurons
	pres       []string
	g, vy      [][]*solver.Signal // by row and column
}

func postName(column int) string { return fmt.Sprint("npost", column) }

// A PRE that comes within another extends it; a POST within another is lost.
func arrayDeck(rows, columns int, s settings) (*netlist.Deck, error) {
	b := netlist.NewBuilder("wta", "winner-take-all network")
	b.Cards(`.model synapse serb(preset=final init=mid_m)
.model pre spike(shape=haas_pre retrigger=restart)
.model post spike(shape=haas_tstar retrigger=ignore)
.tran 1 1000 uic`)
	b.Command("options", netlist.Param("reltol", s.reltol))
	if s.neurons == inCircuit {
		addNeurons(b, columns)
	} else {
		for k := range columns {
			b.Element(postName(k), []string{fmt.Sprint("column", k), "0"}, netlist.Word("post"))
		}
	}
	for i := range rows {
		row := fmt.Sprint("row", i)
		b.Element(fmt.Sprint("npre", i), []string{row, "0"}, netlist.Word("pre"))
		for k := range columns {
			b.Element(fmt.Sprint("n", i, "_", k), []string{fmt.Sprint("column", k), row}, netlist.Word("synapse"))
		}
	}
	return b.Deck()
}

func newArray(ctx context.Context, rows, columns int, s settings) (*array, error) {
	deck, err := arrayDeck(rows, columns, s)
	if err != nil {
		return nil, err
	}
	a := &array{g: make([][]*solver.Signal, rows), vy: make([][]*solver.Signal, rows)}
	if a.simulation, err = solver.New(deck, solver.Options{}); err != nil {
		return nil, err
	}
	if a.Live, err = a.simulation.Start(ctx, nil); err != nil {
		return nil, err
	}
	a.neurons = programNeurons{spikes: make([]int, columns)}
	if s.neurons == inCircuit {
		a.neurons, err = findNeurons(a.Live, columns)
	}
	for i := range rows {
		a.pres = append(a.pres, fmt.Sprint("npre", i))
		for k := range columns {
			g, gErr := a.Signal(fmt.Sprintf("@n%d_%d[g]", i, k))
			vy, vyErr := a.Signal(fmt.Sprintf("@n%d_%d[vy]", i, k))
			a.g[i], a.vy[i], err = append(a.g[i], g), append(a.vy[i], vy), errors.Join(err, gErr, vyErr)
		}
	}
	if err != nil {
		return nil, errors.Join(err, a.Close())
	}
	return a, nil
}

// lasting returns the G to which a synapse would relax, with vx = vy.
func (a *array) lasting(row, column int) float64 {
	return 1 / (m0 + mmax - a.vy[row][column].Value()*(mmax-mmin))
}
