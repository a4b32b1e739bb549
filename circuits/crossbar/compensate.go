package crossbar

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/internal/limit"
	"github.com/pinch-sim/pinch/netlist"
)

// Compensation is the conductances with which a real array comes closest to the product of its matrix.
type Compensation struct {
	// Name is the array's, or a tile's.
	Name string
	// Matrix has an entry for each cell: in ohms if the array's matrix is, and otherwise in siemens.
	Matrix *mat.Dense
	// Scale is the part of the ideal currents that the array then gives. It is below 1 only for
	// weights, which are scaled down until the largest is within reach.
	Scale float64
	// Before and After are the root mean square errors of the products, over that of the ideal ones.
	Before, After float64
	// TooHigh and TooLow are the rows and columns of the cells that would need a conductance outside the range.
	TooHigh, TooLow [][2]int
	// Maps are those of a read of the compensated array. A tile has none.
	Maps Maps

	array *Array
	gain  float64 // siemens for a weight of 1, or 0
	stuck int
}

// Typical describes the inputs that an array will be given.
type Typical struct {
	// Inputs has a row of volts for each vector. If it is nil, each input lies anywhere from 0 to Volts, 0.2 by default.
	Inputs mat.Matrix
	Volts  float64
}

// Compensate finds the conductances from Low to High that undo the array's wires, drivers, M0, access
// devices, loads and stuck cells. It does not know the variation, which is part of the error that is left.
//
// An array of linear cells that stay in range then gives the product of any input. Any other is
// made to suit the typical inputs, with which the errors are measured too.
func (a *Array) Compensate(ctx context.Context, inputs Typical, o Options) (*Compensation, error) {
	typical := inputs.Inputs
	g, err := newGrid(a)
	switch {
	case err != nil:
		return nil, err
	case g.High == 0:
		return nil, refuseFlag("range", errors.New("compensation needs the range of conductances that a cell can have"))
	case o.Width != 0:
		return nil, refuseFlag("pulse", errors.New("compensation reads operating points, and has no use for a pulse"))
	case g.hasReadSettings():
		return nil, refuse(errors.New("converters, read noise and drift act after compensation; give them to a read of its result"))
	case typical == nil:
		typical = spreadInputs(g.rows, cmp.Or(inputs.Volts, defaultVolts))
	}
	typical = g.asRows(typical)
	if err := g.checkInputs(typical); err != nil {
		return nil, err
	}
	c, err := a.compensate(ctx, g.Unit == Weights, g.Levels, typical, o)
	if err != nil {
		return nil, err
	}
	compensated := *a
	compensated.Matrix, compensated.Unit, compensated.Levels, compensated.Slices = c.Matrix, Siemens, 0, 0
	compensated.Low, compensated.High = g.Low, g.High
	o.Progress = nil
	after, err := compensated.Read(ctx, typical, o)
	if err != nil {
		return nil, err
	}
	before, err := a.Read(ctx, typical, Options{Threads: o.Threads})
	if err != nil {
		return nil, err
	}
	c.Before, c.After, c.Maps = g.errorOf(before, 1, typical), g.errorOf(after, c.Scale, typical), after.Maps
	if g.Unit == Ohms {
		c.Matrix.Apply(func(_, _ int, siemens float64) float64 { return 1 / siemens }, c.Matrix)
	}
	return c, nil
}

// errorOf returns that of a reading which is to give scale times the grid's ideal currents.
func (g *grid) errorOf(reading *Reading, scale float64, inputs mat.Matrix) float64 {
	products := g.productsOf(reading.Currents, g.readsOf(inputs), new(Conversion))
	products.Scale(1/scale, products)
	rms, _ := deviation(products, g.ideal(inputs))
	return rms
}

const (
	defaultVolts = 0.2
	// settledChange is the relative change in every conductance below which the search ends.
	settledChange = 1e-6
	// The search also ends after maxRounds, or after idleRounds that have not lowered the error by the part leastGain.
	maxRounds, idleRounds, leastGain = 60, 5, 1e-3
	// leastPart of the high conductance stands in for a low one of 0, which would leave a cell out of the circuit.
	leastPart = 1e-6
)

// compensator searches for an array's conductances.
type compensator struct {
	*grid
	probe   *probe
	aim     *aim
	options Options
}

// compensate gives the matrix in siemens. If paired, only the difference of each two columns counts.
// The errors are those expected without variation.
func (a *Array) compensate(ctx context.Context, paired bool, levels int, typical mat.Matrix, o Options) (*Compensation, error) {
	c, err := a.newCompensator(paired, typical, o)
	if err != nil {
		return nil, err
	}
	start, err := c.try(ctx, c.onLevels(c.aim.wanted, levels))
	if err != nil {
		return nil, err
	}
	result := &Compensation{Name: c.Name, Before: c.aim.errorAt(start, 1), array: c.Array, gain: c.gain}
	found, err := c.search(ctx, start)
	if err != nil {
		return nil, err
	}
	result.TooHigh, result.TooLow = c.aim.outOfRange(found)
	if levels > 0 {
		if found, err = c.try(ctx, c.onLevels(found.siemens, levels)); err != nil {
			return nil, err
		}
	}
	if start.error <= found.error { // coarse levels can undo more than was gained
		found = start
	}
	result.Matrix, result.Scale, result.After = mat.NewDense(c.rows, c.columns, found.siemens), found.scale, found.error
	for _, isStuck := range c.stuck {
		if isStuck {
			result.stuck++
		}
	}
	o.progress(1, 1)
	return result, nil
}

func (a *Array) newCompensator(paired bool, typical mat.Matrix, o Options) (*compensator, error) {
	a, err := a.settled()
	if err != nil {
		return nil, err
	}
	if a.Readout == Neuron {
		return nil, refuseFlag("readout", errors.New("compensation needs the columns' currents, so they cannot end in neurons"))
	}
	exact := *a
	if a.Slices <= 1 { // slices are digits, and these are what is wanted
		exact.Levels = 0
	}
	wanted, err := exact.conductancesOf(a.Name, a.Matrix, limit.Cells)
	if err != nil {
		return nil, err
	}
	g := &grid{Array: a, conductances: wanted}
	if g.cards, err = a.cards(); err != nil {
		return nil, err
	}
	g.nominal = slices.Clone(wanted.nominal)
	g.addFlaws()
	g.factors = nil
	c := &compensator{grid: g, options: o}
	if c.probe, err = newProbe(typical, g.columns); err != nil {
		return nil, err
	}
	c.aim = &aim{inputs: &c.probe.moments, wanted: wanted.nominal, columns: g.columns, paired: paired,
		low: max(g.low, leastPart*g.high), high: g.high, fixed: make([]bool, len(g.nominal))}
	for cell, siemens := range g.nominal {
		c.aim.fixed[cell] = g.stuck != nil && g.stuck[cell] || siemens == 0 && !paired && a.Model == ""
	}
	return c, nil
}

// onLevels returns the nearest conductances that the cells can have.
func (c *compensator) onLevels(siemens []float64, levels int) []float64 {
	nearest := conductances{nominal: slices.Clone(siemens), low: c.low, high: c.high}
	nearest.spread(Siemens, levels)
	for cell, value := range nearest.nominal {
		nearest.nominal[cell] = min(max(value, c.aim.low), c.aim.high)
		if c.aim.fixed[cell] {
			nearest.nominal[cell] = c.nominal[cell]
		}
	}
	return nearest.nominal
}

// try measures the array with some conductances. Weights take the scale that fits it best.
func (c *compensator) try(ctx context.Context, siemens []float64) (*trial, error) {
	copy(c.nominal, siemens)
	var err error
	if c.module != nil {
		err = c.module.calibrate(c.grid)
	}
	t := &trial{siemens: siemens}
	if err == nil {
		t.response, err = c.probe.measure(ctx, c.grid, Options{Threads: c.options.Threads, Warn: c.options.Warn})
	}
	if err != nil {
		return nil, err
	}
	t.scale = c.aim.fittedScale(t)
	t.error = c.aim.errorAt(t, t.scale)
	return t, nil
}

// search corrects each cell by its own miss, again and again. That would be slow where cells
// load each other heavily, so the logarithms of the last few corrections are mixed.
func (c *compensator) search(ctx context.Context, start *trial) (_ *trial, err error) {
	var steps mixer
	t, best, idle := start, start, 0
	for round := range maxRounds {
		now, next := c.logarithms(t.siemens), c.logarithms(c.aim.corrected(t))
		if floats.Distance(now, next, math.Inf(1)) < settledChange {
			return t, nil
		}
		next = steps.mix(now, next)
		for cell, logarithm := range next {
			next[cell] = math.Exp(logarithm)
		}
		if t, err = c.try(ctx, c.onLevels(next, 0)); err != nil {
			return nil, c.blameRange(err)
		}
		idle++
		if t.error < (1-leastGain)*best.error {
			idle = 0
		}
		if t.error < best.error {
			best = t
		}
		if idle == idleRounds {
			break
		}
		c.options.progress(round+1, round+1+idleRounds)
	}
	return best, nil
}

// blameRange explains a refusal of conductances that the search has chosen: the model's own range is narrower.
func (c *compensator) blameRange(err error) error {
	fault, isRefusal := errors.AsType[*netlist.Error](err)
	if !isRefusal {
		return err
	}
	return refuseFlag("range", fmt.Errorf("while compensating within %s to %s: %w", quantity(c.low, "S"), quantity(c.high, "S"), fault.Err))
}

// logarithms takes a cell that cannot change as 0.
func (c *compensator) logarithms(siemens []float64) []float64 {
	logarithms := make([]float64, len(siemens))
	for cell, value := range siemens {
		if !c.aim.fixed[cell] {
			logarithms[cell] = math.Log(value)
		}
	}
	return logarithms
}
