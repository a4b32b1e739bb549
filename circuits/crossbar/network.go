package crossbar

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/internal/limit"
)

// Network is a list of layers, each cut into tiles that are arrays of their own. The last layer gives the outputs.
type Network struct {
	Layers []Layer
	// Height and Width are those of the input images, if the first layer is a convolution.
	Height, Width int
	// ChannelsFirst orders weights and samples as PyTorch does. Otherwise channels come last, as in Keras.
	ChannelsFirst bool
	// Tile describes every array, but for its name, matrix and unit. A DAC is calibrated for each layer, and an ADC for each tile.
	Tile Array
	// TileRows and TileColumns are the most that an array has, 64 by default.
	// A weight takes two columns for each slice. The tiles at a layer's edges are smaller.
	TileRows, TileColumns int
	// Volts is what the largest value in each of a layer's input vectors is scaled to, 0.2 by default.
	Volts float64
	// ReadTime is how long a read at an operating point draws its power, 100 ns by default.
	ReadTime float64
	// Compensate gives each tile the conductances that Array.Compensate would.
	Compensate bool
}

// Inference is the result of a network. Its matrices have a row for each sample.
type Inference struct {
	// Outputs come from the circuits, and Ideal from exact arithmetic.
	Outputs, Ideal *mat.Dense
	Tiles, Cells   int
	// Power is the sum of the tiles' mean powers, and Energy their total if the reads are transients.
	Power, Energy float64
	// Energies are the joules that the tiles' drivers deliver for each sample.
	Energies *mat.VecDense
	// DAC and ADC sum up the converters of all tiles.
	DAC, ADC Conversion

	readTime      float64
	compensations *[]*Compensation // behind a pointer, so that an Inference stays comparable
}

// Compensations has one for each tile, if the Network asks for them.
func (i *Inference) Compensations() []*Compensation {
	if i.compensations == nil {
		return nil
	}
	return *i.compensations
}

// inference is a run in progress.
type inference struct {
	Network
	Inference
	options     Options
	mapping     *Array // Tile, settled
	seeds       *rand.Rand
	done, total int // cells times vectors
}

// Run passes each row of samples through the layers.
func (n *Network) Run(ctx context.Context, samples *mat.Dense, o Options) (*Inference, error) {
	r := &inference{Network: *n, options: o, seeds: rand.New(rand.NewPCG(n.Tile.Seed, tileStream))}
	if err := r.settle(samples); err != nil {
		return nil, err
	}
	stages, err := r.plan(samples)
	if err != nil {
		return nil, err
	}
	r.Energies, r.compensations = mat.NewVecDense(samples.RawMatrix().Rows, nil), new([]*Compensation)
	r.Outputs, err = propagate(stages, samples, func(p *patches) (*mat.Dense, error) { return r.multiply(ctx, p) })
	if err != nil {
		return nil, err
	}
	r.Ideal, err = propagate(stages, samples, func(p *patches) (*mat.Dense, error) { return p.exactProducts(), ctx.Err() })
	if err != nil {
		return nil, err
	}
	result := r.Inference
	return &result, nil
}

// propagate returns the last stage's outputs. It keeps the others only while a later stage needs them.
func propagate(stages []*stage, samples *mat.Dense, multiply func(*patches) (*mat.Dense, error)) (*mat.Dense, error) {
	outputs := []*mat.Dense{samples} // by the number of the layer
	for k, s := range stages {
		products, err := multiply(s.patchesOf(outputs[s.from]))
		if err != nil {
			return nil, err
		}
		var skip *mat.Dense
		if s.Add != "" {
			skip = outputs[s.add]
		}
		outputs = append(outputs, s.finish(products, skip))
		for number := range k + 1 {
			if !isUsed(number, stages[k+1:]) {
				outputs[number] = nil
			}
		}
	}
	return outputs[len(stages)], nil
}

func isUsed(number int, by []*stage) bool {
	return slices.ContainsFunc(by, func(s *stage) bool { return s.from == number || s.Add != "" && s.add == number })
}

// settle fills in the defaults, and checks what concerns all layers.
func (r *inference) settle(samples *mat.Dense) (err error) {
	if r.ReadTime != 0 && r.options.Width != 0 {
		return refuseFlag("read-time", errors.New("a read time has no use with pulses, whose energy is measured"))
	}
	if r.options.Nodes || r.options.Sensitivity {
		return refuse(errors.New("a network gives neither the nodes nor the sensitivities of its tiles; read a single array for those"))
	}
	r.TileRows, r.TileColumns, r.Volts = cmp.Or(r.TileRows, 64), cmp.Or(r.TileColumns, 64), cmp.Or(r.Volts, defaultVolts)
	r.Height, r.Width, r.Tile.Unit = cmp.Or(r.Height, 1), cmp.Or(r.Width, 1), Weights
	r.readTime = cmp.Or(r.options.Width, r.ReadTime, 100e-9)
	count, size := samples.Dims()
	switch {
	case len(r.Layers) == 0 || count == 0:
		return refuse(errors.New("a network needs a layer and a sample"))
	case r.TileRows < 1 || r.TileColumns < 2 || r.TileColumns%2 != 0 || r.TileRows > limit.Cells/r.TileColumns:
		return refuseFlag("tile", fmt.Errorf("a tile cannot be %d x %d: it needs an even number of columns, and at most %d cells", r.TileRows, r.TileColumns, limit.Cells))
	case r.Height < 1 || r.Width < 1 || size%r.Height != 0 || size/r.Height%r.Width != 0:
		return refuseFlag("image", fmt.Errorf("a sample of %d values is not an image of %d x %d", size, r.Height, r.Width))
	case r.Tile.Readout == Neuron:
		return refuseFlag("readout", errors.New("a network's tiles pass on currents, not spikes"))
	}
	if r.mapping, err = r.Tile.settled(); err != nil {
		return err
	}
	if r.Compensate && r.Tile.Slices <= 1 {
		r.mapping.Levels = 0 // the compensated conductances are rounded instead
	}
	return cmp.Or(checkAmounts(amount{"volts", "the input voltage", r.Volts}, amount{"read-time", "the read time", r.ReadTime}), checkFinite("inputs", samples))
}

// plan joins the layers, and checks all that can be checked before a circuit is built.
func (r *inference) plan(samples *mat.Dense) (stages []*stage, err error) {
	count, size := samples.Dims()
	names, shapes := []string{"input"}, []volume{{r.Height, r.Width, size / r.Height / r.Width, r.ChannelsFirst}}
	for k, layer := range r.Layers {
		s, err := newStage(layer, names, shapes)
		if err != nil {
			return nil, refuse(fmt.Errorf("layer %d: %w", k+1, err))
		}
		if max(s.out.size(), s.pooled.size()) > limit.Values/count {
			return nil, refuse(fmt.Errorf("layer %d would give more than the limit of %d outputs; run fewer samples", k+1, limit.Values))
		}
		vectors, pairs := count*s.out.height*s.out.width, min(s.out.channels*max(r.Tile.Slices, 1), r.TileColumns/2)
		if r.Tile.BitSerial {
			pairs *= r.Tile.DAC.Bits
		}
		if r.Tile.ADC.Bits > 0 && r.Tile.ADC.needsRange() && vectors > limit.Values/pairs {
			return nil, refuseFlag("adc-range", fmt.Errorf("layer %d would calibrate an ADC on more than the limit of %d values; give its range, or run fewer samples", k+1, limit.Values))
		}
		r.total += 2 * max(r.Tile.Slices, 1) * len(layer.Weights.Values) * vectors
		stages, names, shapes = append(stages, s), append(names, cmp.Or(layer.Name, strconv.Itoa(k+1))), append(shapes, s.pooled)
	}
	for k := range len(stages) - 1 {
		if !isUsed(k+1, stages) {
			return nil, refuse(fmt.Errorf("layer %d: no later layer takes or adds its outputs", k+1))
		}
	}
	return stages, nil
}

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
