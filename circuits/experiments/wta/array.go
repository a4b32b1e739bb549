package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"

	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

const (
	preVolts = -5.83e-3 // on a row, while its input is active

	// The synapse's resistance is m0 + mmax − vx·(mmax − mmin).
	mmin, mmax = 1, 100e3
	m0         = mmax / 9
)

// array is a crossbar of Haas' final synapses, with a row for each input and a column
// for each neuron. Ideal sources drive every line, so no row affects another, and each
// band of rows is a simulation with its own time steps.
type array struct {
	bands       []*band
	rowsPerBand int
}

// band is some rows of the array. It lags behind the network until it is read.
type band struct {
	simulation *solver.Simulation
	live       *solver.Live
	rows       []*solver.Source
	posts      []string
	g, vy      [][]*solver.Signal // by row and column
	edges      []edge             // still to be simulated, in order
}

type edge struct {
	time, volts float64
	row         *solver.Source
}

func newArray(ctx context.Context, rows, columns int, s settings) (*array, error) {
	a := &array{rowsPerBand: s.band}
	for first := 0; first < rows; first += s.band {
		b, err := newBand(ctx, min(s.band, rows-first), columns, s.reltol)
		if err != nil {
			return nil, errors.Join(err, a.close())
		}
		a.bands = append(a.bands, b)
	}
	return a, nil
}

func bandDeck(rows, columns int, reltol float64) []byte {
	var deck bytes.Buffer
	fmt.Fprintf(&deck, `rows of a winner-take-all network
.model synapse serb(preset=final init=mid_m)
.model post spike(shape=haas_tstar retrigger=ignore)
.options reltol=%g
.tran 1 1000
`, reltol)
	for k := range columns {
		fmt.Fprintf(&deck, "npost%d column%[1]d 0 post\n", k)
	}
	for i := range rows {
		fmt.Fprintf(&deck, "vpre%d row%[1]d 0 0\n", i)
		for k := range columns {
			fmt.Fprintf(&deck, "n%d_%d column%[2]d row%[1]d synapse\n", i, k)
		}
	}
	return deck.Bytes()
}

func newBand(ctx context.Context, rows, columns int, reltol float64) (*band, error) {
	deck, err := netlist.Parse("wta", bandDeck(rows, columns, reltol))
	if err != nil {
		return nil, err
	}
	b := &band{g: make([][]*solver.Signal, rows), vy: make([][]*solver.Signal, rows)}
	if b.simulation, err = solver.New(deck, solver.Options{Threads: 1}); err != nil {
		return nil, err
	}
	if b.live, err = b.simulation.Start(ctx, nil); err != nil {
		return nil, err
	}
	for k := range columns {
		b.posts = append(b.posts, fmt.Sprint("npost", k))
	}
	for i := range rows {
		row, rowErr := b.live.Source(fmt.Sprint("vpre", i))
		b.rows, err = append(b.rows, row), errors.Join(err, rowErr)
		for k := range columns {
			g, gErr := b.live.Signal(fmt.Sprintf("@n%d_%d[g]", i, k))
			vy, vyErr := b.live.Signal(fmt.Sprintf("@n%d_%d[vy]", i, k))
			b.g[i], b.vy[i], err = append(b.g[i], g), append(b.vy[i], vy), errors.Join(err, gErr, vyErr)
		}
	}
	if err != nil {
		return nil, errors.Join(err, b.live.Close())
	}
	return b, nil
}

func (a *array) close() (err error) {
	for _, b := range a.bands {
		err = errors.Join(err, b.live.Close())
	}
	return err
}

func (a *array) find(row int) (b *band, rowInBand int) {
	return a.bands[row/a.rowsPerBand], row % a.rowsPerBand
}

// drive starts or ends a row's PRE pulse. Times must not go back.
func (a *array) drive(row int, time float64, active bool) {
	b, i := a.find(row)
	e := edge{time: time, row: b.rows[i]}
	if active {
		e.volts = preVolts
	}
	b.edges = append(b.edges, e)
}

// fire starts a POST pulse on a column, unless one is running.
func (a *array) fire(column int, time float64) error {
	for _, b := range a.bands {
		if err := b.live.Fire(b.posts[column], time); err != nil {
			return err
		}
	}
	return nil
}

// advance brings all bands up to a time, side by side.
func (a *array) advance(ctx context.Context, time float64) error {
	errs := make([]error, min(runtime.GOMAXPROCS(0), len(a.bands)))
	var workers sync.WaitGroup
	for w := range errs {
		workers.Go(func() {
			for k := w; k < len(a.bands) && errs[w] == nil; k += len(errs) {
				errs[w] = a.bands[k].advance(ctx, time)
			}
		})
	}
	workers.Wait()
	return cmp.Or(errs...)
}

func (b *band) advance(ctx context.Context, time float64) error {
	for _, e := range b.edges {
		if err := b.live.Advance(ctx, e.time); err != nil {
			return err
		}
		e.row.Set(e.volts)
	}
	b.edges = b.edges[:0]
	return b.live.Advance(ctx, time)
}

// conductance returns a synapse's G at the time of the latest advance.
func (a *array) conductance(row, column int) float64 {
	b, i := a.find(row)
	return b.g[i][column].Value()
}

// lasting returns the G to which a synapse would relax, with vx = vy.
func (a *array) lasting(row, column int) float64 {
	b, i := a.find(row)
	return 1 / (m0 + mmax - b.vy[i][column].Value()*(mmax-mmin))
}

// work returns the counts of all bands together.
func (a *array) work() (total solver.Stats) {
	for _, b := range a.bands {
		s := b.simulation.Stats()
		total.Steps, total.Rejected = total.Steps+s.Steps, total.Rejected+s.Rejected
		total.Events, total.Iterations = total.Events+s.Events, total.Iterations+s.Iterations
	}
	return total
}
