package crossbar

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// observer follows a sweep through its input vectors.
type observer interface {
	begin(s *session) error
	// sample is called while a vector is applied, and rest after it.
	sample(vector int)
	rest(vector int)
	// For a linear array, watch appends what the observer needs beyond the currents. sampleBlock then
	// takes the place of sample, on any thread, and returns what is left to do in the order of the vectors.
	watch(list []mna.Pair) []mna.Pair
	sampleBlock(b *block) (then func())
}

// sweep applies each input vector in turn, and returns the energy of a transient.
func (g *grid) sweep(ctx context.Context, inputs mat.Matrix, o Options, watcher observer) (energy float64, err error) {
	if err := o.settleTiming(); err != nil {
		return 0, err
	}
	c := &circuit{grid: g, static: o.Width == 0}
	if c.static {
		return 0, c.sweepStatic(ctx, inputs, &o, watcher)
	}
	count, _ := inputs.Dims()
	slots, m := o.slots(count), &meter{}
	s, err := c.pulsedPlan(&o, slots, inputs).start(ctx, &o, m)
	if err != nil {
		return 0, err
	}
	m.attach(s)
	err = cmp.Or(s.err, watcher.begin(s))
	for k := 0; k < count && err == nil; k++ {
		if err = s.applyNoise(k); err == nil {
			err = m.play(ctx, slots[k], func() { watcher.sample(k) })
		}
		if err == nil {
			watcher.rest(k)
		}
		o.progress(k+1, count)
	}
	return m.energy, errors.Join(err, s.live.Close())
}

func (c *circuit) sweepStatic(ctx context.Context, inputs mat.Matrix, o *Options, watcher observer) error {
	if c.Readout == Neuron {
		return refuseFlag("pulse", errors.New("neurons need time to spike; give a pulse width"))
	}
	count, _ := inputs.Dims()
	if o.Deck != nil && count > 1 {
		if err := c.staticPlan(inputs, count).export(o); err != nil {
			return err
		}
	}
	c.together = count >= minTogether && c.Model == "" && c.Cell == Passive && c.sharesFactors()
	start := inputs
	if c.together { // at these inputs the transfer is checked
		start = mat.NewDense(1, c.rows, slices.Repeat([]float64{1}, c.rows))
	}
	first := c.staticPlan(start, 1)
	first.exported = count == 1
	s, err := first.start(ctx, o, nil)
	if err != nil {
		return err
	}
	sources := make([]*solver.Source, c.rows)
	for i := range sources {
		sources[i] = s.source(lineName("vin", i))
	}
	if err = cmp.Or(s.err, watcher.begin(s)); err == nil {
		err = s.applyEach(ctx, inputs, sources, o, watcher)
	}
	if err == nil && c.isSensed {
		err = s.findGains(ctx)
	}
	return errors.Join(err, s.live.Close())
}

// applyEach goes through the vectors. The last is always solved by itself, for the maps.
func (s *session) applyEach(ctx context.Context, inputs mat.Matrix, sources []*solver.Source, o *Options, watcher observer) (err error) {
	count, _ := inputs.Dims()
	next := 0
	if s.together {
		next, err = s.applyTogether(ctx, inputs, count-1, o, watcher)
	}
	for k := next; k < count && err == nil; k++ {
		if k > 0 || s.together || s.noise != nil {
			for i, source := range sources {
				source.Set(inputs.At(k, i))
			}
			err = cmp.Or(ctx.Err(), s.applyNoise(k), s.live.Solve(ctx))
		}
		watcher.sample(k)
		o.progress(k+1, count)
	}
	return err
}

// staticPlan applies the first vectors. With no state to move, time can stand for their number.
func (c *circuit) staticPlan(inputs mat.Matrix, count int) *plan {
	return c.plan(func(p *plan) {
		corners := make([]float64, 2*count)
		for i, source := range c.sources() {
			if count == 1 {
				p.add(source.element, source.node, ground, netlist.Value(inputs.At(0, i)))
				continue
			}
			for k := range count {
				corners[2*k], corners[2*k+1] = float64(k), inputs.At(k, i)
			}
			p.add(source.element, source.node, ground, netlist.Wave("pwl", corners...))
		}
		if count == 1 {
			p.Command("op")
			return
		}
		p.Comment("The input vectors are applied at 0 s, 1 s and so on.")
		p.Command("tran", netlist.Value(1), netlist.Value(float64(count-1)))
	})
}
