package crossbar

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/internal/limit"
)

// Network is a chain of layers, each cut into tiles that are arrays of their own.
type Network struct {
	Layers []Layer
	// Height and Width are those of the input images, if the first layer is a convolution.
	Height, Width int
	// ChannelsFirst orders weights and samples as PyTorch does. Otherwise channels come last, as in Keras.
	ChannelsFirst bool
	// Tile describes every array, but for its name, matrix and unit.
	Tile Array
	// TileRows and TileColumns are the most that an array has, 64 by default.
	// A weight takes two columns. The tiles at a layer's edges are smaller.
	TileRows, TileColumns int
	// Volts is what the largest value in each of a layer's input vectors is scaled to, 0.2 by default.
	Volts float64
}

// Inference is the result of a network. Its matrices have a row for each sample.
type Inference struct {
	// Outputs come from the circuits, and Ideal from exact arithmetic.
	Outputs, Ideal *mat.Dense
	Tiles, Cells   int
	// Power is the sum of the tiles' mean powers, and Energy their total if the reads are transients.
	Power, Energy float64
}

// inference is a run in progress.
type inference struct {
	Network
	Inference
	options     Options
	seeds       *rand.Rand
	done, total int // cells times vectors
}

// Run passes each row of samples through the layers.
func (n *Network) Run(ctx context.Context, samples *mat.Dense, o Options) (*Inference, error) {
	r := &inference{Network: *n, options: o, seeds: rand.New(rand.NewPCG(n.Tile.Seed, 1))}
	stages, err := r.plan(samples)
	if err != nil {
		return nil, err
	}
	r.Outputs, r.Ideal = samples, samples
	for k, s := range stages {
		products, err := r.multiply(ctx, k, s.patchesOf(r.Outputs))
		if err != nil {
			return nil, err
		}
		r.Outputs, r.Ideal = s.finish(products), s.finish(s.patchesOf(r.Ideal).exactProducts())
	}
	result := r.Inference
	return &result, nil
}

// plan checks everything that can be checked before a circuit is built.
func (r *inference) plan(samples *mat.Dense) (stages []*stage, err error) {
	r.TileRows, r.TileColumns, r.Volts = cmp.Or(r.TileRows, 64), cmp.Or(r.TileColumns, 64), cmp.Or(r.Volts, 0.2)
	r.Height, r.Width, r.Tile.Unit = cmp.Or(r.Height, 1), cmp.Or(r.Width, 1), Weights
	count, size := samples.Dims()
	switch {
	case len(r.Layers) == 0 || count == 0:
		return nil, refuse(errors.New("a network needs a layer and a sample"))
	case r.TileRows < 1 || r.TileColumns < 2 || r.TileColumns%2 != 0 || r.TileRows > limit.Cells/r.TileColumns:
		return nil, refuse(fmt.Errorf("a tile cannot be %d x %d: it needs an even number of columns, and at most %d cells", r.TileRows, r.TileColumns, limit.Cells))
	case r.Height < 1 || r.Width < 1 || size%r.Height != 0 || size/r.Height%r.Width != 0:
		return nil, refuse(fmt.Errorf("a sample of %d values is not an image of %d x %d", size, r.Height, r.Width))
	case r.Tile.Readout == Neuron:
		return nil, refuse(errors.New("a network's tiles pass on currents, not spikes"))
	}
	if err := cmp.Or(checkAmounts(amount{"the input voltage", r.Volts}), checkFinite("inputs", samples)); err != nil {
		return nil, err
	}
	in := volume{r.Height, r.Width, size / r.Height / r.Width, r.ChannelsFirst}
	for k, layer := range r.Layers {
		s, err := newStage(layer, in)
		if err != nil {
			return nil, refuse(fmt.Errorf("layer %d: %v", k+1, err))
		}
		if s.out.size() > limit.Values/count {
			return nil, refuse(fmt.Errorf("layer %d would give more than the limit of %d outputs; run fewer samples", k+1, limit.Values))
		}
		r.total += 2 * len(layer.Weights.Values) * count * s.out.height * s.out.width
		stages, in = append(stages, s), s.pooled
	}
	return stages, nil
}

// multiply runs a layer's tiles, and adds up their products.
func (r *inference) multiply(ctx context.Context, layer int, p *patches) (*mat.Dense, error) {
	mapping, err := r.Tile.settled()
	if err != nil {
		return nil, err
	}
	whole, err := mapping.conductancesOf(fmt.Sprint("layer ", layer+1), p.weights, 2*limit.Values)
	if err != nil {
		return nil, err
	}
	count, _ := p.Dims()
	t := &tile{patches: p, whole: &whole, scales: make([]float64, count), products: mat.NewDense(count, p.out.channels, nil)}
	for k := range t.scales {
		for i := range whole.rows {
			t.scales[k] = max(t.scales[k], math.Abs(p.At(k, i))/r.Volts)
		}
	}
	cells := mat.NewDense(whole.rows, whole.columns, whole.nominal)
	for t.top = 0; t.top < whole.rows; t.top += r.TileRows {
		for t.left = 0; t.left < whole.columns; t.left += r.TileColumns {
			array := r.Tile
			array.Name = fmt.Sprintf("layer%d-%d-%d", layer+1, t.top/r.TileRows+1, t.left/r.TileColumns+1)
			array.Matrix = mat.DenseCopyOf(cells.Slice(t.top, min(t.top+r.TileRows, whole.rows), t.left, min(t.left+r.TileColumns, whole.columns)))
			array.Unit, array.Low, array.High, array.Levels, array.Seed = Siemens, whole.low, whole.high, 0, r.seeds.Uint64()
			if err := r.runTile(ctx, &array, t); err != nil {
				return nil, err
			}
		}
	}
	return t.products, nil
}

func (r *inference) runTile(ctx context.Context, array *Array, t *tile) error {
	g, err := newGrid(array)
	if err != nil {
		return err
	}
	o, work := r.options, len(g.nominal)*len(t.scales)
	o.Progress = func(part float64) { r.options.progress(r.done+int(part*float64(work)), r.total) }
	if o.Deck != nil {
		o.Deck = func(_ string, text []byte) { r.options.Deck(array.Name, text) }
	}
	t.rows, t.power = g.rows, 0
	energy, err := g.sweep(ctx, t, o, t)
	r.Tiles, r.Cells, r.Power, r.Energy, r.done = r.Tiles+1, r.Cells+len(g.nominal), r.Power+t.power, r.Energy+energy, r.done+work
	return err
}

// tile is the matrix of volts that one array of a layer is given, and the observer of its sweep.
type tile struct {
	patches         *patches
	whole           *conductances
	scales          []float64 // of each input vector, in its units for a volt
	products        *mat.Dense
	top, left, rows int

	session        *session
	currents, part []float64
	power          float64
}

func (t *tile) Dims() (rows, columns int) { return len(t.scales), t.rows }
func (t *tile) T() mat.Matrix             { return mat.Transpose{Matrix: t} }

func (t *tile) At(vector, row int) float64 {
	if t.scales[vector] == 0 {
		return 0
	}
	return t.patches.At(vector, t.top+row) / t.scales[vector]
}

func (t *tile) begin(s *session) error {
	t.session, t.currents, t.part = s, make([]float64, s.columns), make([]float64, s.columns/2)
	return nil
}

func (t *tile) sample(vector int) {
	readAll(t.currents, t.session.currents)
	t.addProducts(vector)
	t.power += t.session.power() / float64(len(t.scales))
}

// addProducts adds what the currents stand for to a vector's products.
func (t *tile) addProducts(vector int) {
	t.whole.products(t.part, t.currents)
	floats.AddScaled(t.products.RawRowView(vector)[t.left/2:][:len(t.part)], t.scales[vector], t.part)
}

func (t *tile) rest(int) {}

// Accuracy returns the part of the rows of outputs whose greatest value is in
// the column that their label gives, counted from 0.
func Accuracy(outputs *mat.Dense, labels []float64) (float64, error) {
	count, classes := outputs.Dims()
	if len(labels) != count {
		return 0, refuse(fmt.Errorf("there are %d labels for %d samples", len(labels), count))
	}
	right := 0
	for k, label := range labels {
		if label != math.Round(label) || label < 0 || label >= float64(classes) {
			return 0, refuse(fmt.Errorf("label %d is %g, but the classes run from 0 to %d", k+1, label, classes-1))
		}
		if floats.MaxIdx(outputs.RawRowView(k)) == int(label) {
			right++
		}
	}
	return float64(right) / float64(count), nil
}
