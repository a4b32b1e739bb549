package crossbar

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/internal/limit"
	"github.com/pinch-sim/pinch/solver"
)

// Reading is the result of a read. Its matrices have a row for each input vector.
type Reading struct {
	// Outputs are what the read-out gives for each column. Into virtual grounds, they are the Products.
	Outputs *mat.Dense
	// Currents leave the columns, at the end of a pulse's top if there is one. With
	// bit-serial inputs they have a row for each read: for each vector's bits, the lowest first.
	Currents *mat.Dense
	// Products are the Currents, or for weights the pairs' differences in the weights' scale. They have
	// passed the ADC, unless that is on a read-out's volts.
	// Ideal is what they should be: the inputs times the matrix.
	Products, Ideal *mat.Dense
	// Drop is the worst IR drop, in volts.
	Drop Peak
	// Sneak is the most current, for one vector, in cells that conduct against their row's input or without one.
	Sneak float64
	// Power is the mean of what the drivers deliver, and Energy their total in a transient.
	Power, Energy float64
	Maps          Maps
	// DAC and ADC have the ranges that were used.
	DAC, ADC Conversion
	// Nodes is nil unless Options.Nodes is set.
	Nodes *Nodes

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
	if err := g.deploy(&o); err != nil {
		return nil, err
	}
	reads := g.readsOf(inputs)
	r, err := g.read(ctx, reads, o)
	if err != nil {
		return nil, err
	}
	r.Ideal, r.DAC, r.ADC.Converter = g.ideal(inputs), reads.dac, g.ADC
	if g.Readout == VirtualGround {
		r.Products = g.productsOf(r.Currents, reads, &r.ADC)
		r.Outputs = r.Products
		return r, nil
	}
	r.ADC.convert(r.Outputs.RawMatrix().Data)
	r.Outputs, r.Products = reads.shiftAndAdd(r.Outputs), g.productsOf(r.Currents, reads, new(Conversion))
	return r, nil
}

// read gives what the circuit does, with a row for each read.
func (g *grid) read(ctx context.Context, reads mat.Matrix, o Options) (_ *Reading, err error) {
	count, _ := reads.Dims()
	if count > limit.Values/g.columns {
		return nil, refuse(fmt.Errorf("%d reads would give more than the limit of %d outputs; use fewer input vectors", count, limit.Values))
	}
	if o.Sensitivity && o.Width != 0 {
		return nil, refuseFlag("pulse", errors.New("the sensitivity map is that of an operating point; leave out the pulse"))
	}
	g.isSensed = o.Sensitivity
	r := &Reading{array: g.Array, Currents: mat.NewDense(count, g.columns, nil), Outputs: mat.NewDense(count, g.columns, nil)}
	reader := &reader{Reading: r, inputs: reads}
	var watcher observer = reader
	if o.Nodes {
		if watcher, err = g.newNodeReader(reader); err != nil {
			return nil, err
		}
	}
	if r.Energy, err = g.sweep(ctx, reads, o, watcher); err != nil {
		return nil, err
	}
	r.Maps, r.duration = reader.survey.Maps, reader.survey.live.Time()
	if g.isSensed {
		r.Maps.Sensitivity = reader.survey.sensitivity()
	}
	return r, nil
}

// productsOf turns the currents of each read into the inputs times the matrix.
func (g *grid) productsOf(currents *mat.Dense, reads *reads, adc *Conversion) *mat.Dense {
	count, _ := currents.Dims()
	if g.Unit != Weights {
		products := mat.DenseCopyOf(currents)
		adc.convert(products.RawMatrix().Data)
		return reads.shiftAndAdd(products)
	}
	differences, products := mat.NewDense(count, g.columns/2, nil), mat.NewDense(count, g.Matrix.RawMatrix().Cols, nil)
	for k := range count {
		subtractPairs(differences.RawRowView(k), currents.RawRowView(k))
	}
	adc.convert(differences.RawMatrix().Data)
	for k := range count {
		g.addProducts(products.RawRowView(k), 0, differences.RawRowView(k), 1)
	}
	return reads.shiftAndAdd(products)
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
	if width != g.rows || count == 0 {
		return refuse(fmt.Errorf("inputs: row 1, column %d: an input vector has %d values, but %s has %d rows", min(width, g.rows)+1, width, g.Name, g.rows))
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
