package crossbar

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/internal/limit"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
	"github.com/pinch-sim/pinch/solver"
)

// Reading is the result of a read. Its matrices have a row for each input vector.
type Reading struct {
	// Outputs are what the read-out gives for each column. Into virtual grounds, they are the Products.
	Outputs *mat.Dense
	// Currents leave the columns, at the end of a pulse's top if there is one.
	Currents *mat.Dense
	// Products are the Currents, or for weights the pairs' differences in the weights' scale.
	// Ideal is what they should be: the inputs times the matrix.
	Products, Ideal *mat.Dense
	// Drop is the worst IR drop, in volts.
	Drop Peak
	// Sneak is the most current, for one vector, in cells that conduct against their row's input or without one.
	Sneak float64
	// Power is the mean of what the drivers deliver, and Energy their total in a transient.
	Power, Energy float64
	Maps          Maps

	array    *Array
	duration float64
}

// Read applies each row of inputs, in volts, to the array's rows. At operating
// points all share one set-up and, if the cells are linear, one factorization.
func (a *Array) Read(ctx context.Context, inputs mat.Matrix, o Options) (*Reading, error) {
	g, err := newGrid(a)
	if err != nil {
		return nil, err
	}
	inputs = g.asRows(inputs)
	if err := g.checkInputs(inputs); err != nil {
		return nil, err
	}
	count, _ := inputs.Dims()
	r := &Reading{array: g.Array, Currents: mat.NewDense(count, g.columns, nil), Outputs: mat.NewDense(count, g.columns, nil)}
	reader := &reader{Reading: r, inputs: inputs}
	if r.Energy, err = g.sweep(ctx, inputs, o, reader); err != nil {
		return nil, err
	}
	r.Maps, r.Ideal, r.Products = reader.survey.Maps, g.ideal(inputs), mat.NewDense(count, g.Matrix.RawMatrix().Cols, nil)
	for k := range count {
		g.products(r.Products.RawRowView(k), r.Currents.RawRowView(k))
	}
	r.duration = reader.survey.live.Time()
	if g.Readout == VirtualGround {
		r.Outputs = r.Products
	}
	return r, nil
}

// asRows turns one vector that was given as a column.
func (g *grid) asRows(inputs mat.Matrix) mat.Matrix {
	count, width := inputs.Dims()
	if width == 1 && count == g.rows {
		return inputs.T()
	}
	return inputs
}

func (g *grid) checkInputs(inputs mat.Matrix) error {
	count, width := inputs.Dims()
	switch {
	case width != g.rows || count == 0:
		return refuse(fmt.Errorf("inputs: row 1, column %d: an input vector has %d values, but %s has %d rows", min(width, g.rows)+1, width, g.Name, g.rows))
	case count > limit.Values/g.columns:
		return refuse(fmt.Errorf("%d input vectors would give more than the limit of %d outputs", count, limit.Values))
	}
	return checkFinite("inputs", inputs)
}

func checkFinite(what string, m mat.Matrix) error {
	rows, columns := m.Dims()
	for i := range rows {
		for j := range columns {
			value := m.At(i, j)
			if !(math.Abs(value) <= 1e100) {
				return refuse(fmt.Errorf("%s: row %d, column %d: %g is out of range", what, i+1, j+1, value))
			}
		}
	}
	return nil
}

func (g *grid) ideal(inputs mat.Matrix) *mat.Dense {
	var factor, product mat.Dense
	factor = *g.Matrix
	if g.Unit == Ohms {
		factor = mat.Dense{}
		factor.Apply(func(_, _ int, ohms float64) float64 { return 1 / ohms }, g.Matrix)
	}
	product.Mul(inputs, &factor)
	return &product
}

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
		if err = m.play(ctx, slots[k], func() { watcher.sample(k) }); err == nil {
			watcher.rest(k)
		}
		o.progress(k+1, count)
	}
	return m.energy, errors.Join(err, s.live.Close())
}

func (c *circuit) sweepStatic(ctx context.Context, inputs mat.Matrix, o *Options, watcher observer) error {
	if c.Readout == Neuron {
		return refuse(errors.New("neurons need time to spike; give a pulse width"))
	}
	count, _ := inputs.Dims()
	if o.Deck != nil && count > 1 {
		if err := c.staticPlan(inputs, count).export(o); err != nil {
			return err
		}
	}
	c.together = count >= minTogether && c.Model == "" && c.Cell == Passive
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
		if k > 0 || s.together {
			for i, source := range sources {
				source.Set(inputs.At(k, i))
			}
			err = cmp.Or(ctx.Err(), s.live.Solve(ctx))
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

// reader fills a Reading.
type reader struct {
	*Reading
	inputs  mat.Matrix
	survey  *survey
	outputs []*solver.Signal
	spikes  []float64 // before the present vector
}

func (r *reader) begin(s *session) (err error) {
	for j := range s.columns {
		switch s.Readout {
		case LoadResistor, Summer:
			r.outputs = append(r.outputs, s.voltage(lineName("out", j)))
		case Neuron:
			r.outputs, r.spikes = append(r.outputs, s.signal("@"+lineName("nout", j).String()+"[spikes]")), append(r.spikes, 0)
		}
	}
	r.survey, err = s.newSurvey()
	return err
}

func (r *reader) sample(vector int) {
	v, sneak := r.survey, 0.0
	readAll(r.Currents.RawRowView(vector), v.currents)
	readAll(r.Outputs.RawRowView(vector), r.outputs)
	v.readCells()
	for i := range v.rows {
		input, drops := r.inputs.At(vector, i), v.Drop.RawRowView(i)
		for j, current := range v.Current.RawRowView(i) {
			r.Drop.note(math.Abs(drops[j]), i, j)
			if current*input <= 0 {
				sneak += math.Abs(current)
			}
		}
	}
	r.Sneak = max(r.Sneak, sneak)
	r.Power += v.power() / float64(r.Currents.RawMatrix().Rows)
}

func (r *reader) rest(vector int) {
	r.survey.readStates(func(int) bool { return false })
	for j, before := range r.spikes {
		r.spikes[j] = r.outputs[j].Value()
		r.Outputs.Set(vector, j, r.spikes[j]-before)
	}
}
