package crossbar

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/matrix"
)

// Activation is a function of a layer's outputs.
type Activation string

// The activations.
const (
	Linear  Activation = "linear"
	ReLU    Activation = "relu"
	Tanh    Activation = "tanh"
	Sigmoid Activation = "sigmoid"
	Softmax Activation = "softmax" // over the channels
)

// Layer is a dense or a convolution layer. Arrays multiply by its weights; the
// bias, the activation and the pooling are exact.
type Layer struct {
	// Weights have the shape (inputs, outputs), or (height, width, inputs, outputs) for a convolution.
	// With Network.ChannelsFirst, they have (outputs, inputs) or (outputs, inputs, height, width).
	Weights matrix.Array
	// Bias is nil, or has a value for each output.
	Bias       []float64
	Activation Activation
	// Stride is a convolution's step, 1 by default, and Pad the zeros around its input.
	Stride, Pad int
	// Pool, if above 1, keeps the greatest in each square of that side.
	Pool int
}

// volume is the shape of one sample between layers.
type volume struct {
	height, width, channels int
	channelsFirst           bool
}

func (v volume) size() int { return v.height * v.width * v.channels }

func (v volume) index(y, x, channel int) int {
	if v.channelsFirst {
		return (channel*v.height+y)*v.width + x
	}
	return (y*v.width+x)*v.channels + channel
}

// stage is a layer in its place. A dense layer is a convolution whose kernel covers its input.
type stage struct {
	Layer
	in, kernel, out, pooled volume
	weights                 *mat.Dense // a row for each value under the kernel
}

func newStage(l Layer, in volume) (*stage, error) {
	s, shape := &stage{Layer: l, in: in, kernel: in}, l.Weights.Shape
	s.Activation, s.Stride, s.Pool = cmp.Or(l.Activation, Linear), cmp.Or(l.Stride, 1), cmp.Or(l.Pool, 1)
	count := 1.0
	for _, length := range shape {
		count *= float64(max(length, 0))
	}
	if len(shape) != 2 && len(shape) != 4 || count == 0 || count != float64(len(l.Weights.Values)) {
		return nil, fmt.Errorf("the weights have the shape %v and %d values, but need two or four dimensions", shape, len(l.Weights.Values))
	}
	outputs := shape[len(shape)-1]
	if in.channelsFirst {
		outputs = shape[0]
		s.weights = mat.DenseCopyOf(l.Weights.Matrix().T())
	} else {
		s.weights = mat.NewDense(int(count)/outputs, outputs, l.Weights.Values)
	}
	switch {
	case len(shape) == 2 && int(count)/outputs != in.size():
		return nil, fmt.Errorf("the weights %v take %d inputs, but are given %d", shape, int(count)/outputs, in.size())
	case len(shape) == 2 && (s.Stride != 1 || s.Pad != 0 || s.Pool != 1):
		return nil, fmt.Errorf("a dense layer has no stride, padding or pooling")
	case len(shape) == 4 && in.channelsFirst:
		s.kernel = volume{shape[2], shape[3], shape[1], true}
	case len(shape) == 4:
		s.kernel = volume{shape[0], shape[1], shape[2], false}
	}
	return s, s.place(outputs)
}

// place finds the shapes of the outputs.
func (s *stage) place(outputs int) error {
	in, kernel := s.in, s.kernel
	switch {
	case s.Stride < 1 || s.Pool < 1 || s.Pad < 0 || s.Pad >= max(kernel.height, kernel.width):
		return fmt.Errorf("the stride and the pool must be positive, and the padding from 0 to less than the kernel")
	case kernel.channels != in.channels || kernel.height > in.height+2*s.Pad || kernel.width > in.width+2*s.Pad:
		return fmt.Errorf("a kernel of %d x %d with %d channels does not fit an input of %d x %d with %d",
			kernel.height, kernel.width, kernel.channels, in.height, in.width, in.channels)
	case s.Bias != nil && len(s.Bias) != outputs:
		return fmt.Errorf("there are %d biases for %d outputs", len(s.Bias), outputs)
	case slices.ContainsFunc(s.Bias, func(b float64) bool { return math.IsNaN(b - b) }):
		return fmt.Errorf("a bias is not a finite number")
	}
	places := func(length, window int) int { return (length+2*s.Pad-window)/s.Stride + 1 }
	s.out = volume{places(in.height, kernel.height), places(in.width, kernel.width), outputs, in.channelsFirst}
	s.pooled = (volume{s.out.height / s.Pool, s.out.width / s.Pool, outputs, in.channelsFirst})
	if s.pooled.size() == 0 {
		return fmt.Errorf("a pool of %d does not fit an output of %d x %d", s.Pool, s.out.height, s.out.width)
	}
	return cmp.Or(checkFinite("weights", s.weights), checkChoice("activation", s.Activation, Linear, ReLU, Tanh, Sigmoid, Softmax))
}

// patches is the matrix of a stage's input vectors: a row for each place of the kernel in each sample.
type patches struct {
	*stage
	samples *mat.Dense
	offsets [][3]int // y, x and channel of each value under the kernel
}

func (s *stage) patchesOf(samples *mat.Dense) *patches {
	p := &patches{s, samples, make([][3]int, s.kernel.size())}
	for y := range s.kernel.height {
		for x := range s.kernel.width {
			for channel := range s.kernel.channels {
				p.offsets[s.kernel.index(y, x, channel)] = [3]int{y - s.Pad, x - s.Pad, channel}
			}
		}
	}
	return p
}

func (p *patches) Dims() (rows, columns int) {
	return p.samples.RawMatrix().Rows * p.out.height * p.out.width, len(p.offsets)
}

func (p *patches) T() mat.Matrix { return mat.Transpose{Matrix: p} }

func (p *patches) At(row, column int) float64 {
	line, offset := row/p.out.width, p.offsets[column]
	y, x := line%p.out.height*p.Stride+offset[0], row%p.out.width*p.Stride+offset[1]
	if y < 0 || y >= p.in.height || x < 0 || x >= p.in.width {
		return 0
	}
	return p.samples.At(line/p.out.height, p.in.index(y, x, offset[2]))
}

// exactProducts multiplies without an array.
func (p *patches) exactProducts() *mat.Dense {
	rows, columns := p.Dims()
	products := mat.NewDense(rows, p.out.channels, nil)
	for k := range rows {
		for i := range columns {
			floats.AddScaled(products.RawRowView(k), p.At(k, i), p.weights.RawRowView(i))
		}
	}
	return products
}

// finish turns the products of patches into samples.
func (s *stage) finish(products *mat.Dense) *mat.Dense {
	places := s.out.height * s.out.width
	samples := mat.NewDense(products.RawMatrix().Rows/places, s.pooled.size(), nil)
	for k := range products.RawMatrix().Rows {
		values := products.RawRowView(k)
		if s.Bias != nil {
			floats.Add(values, s.Bias)
		}
		s.Activation.apply(values)
		y, x, sample := k%places/s.out.width, k%s.out.width, samples.RawRowView(k/places)
		if y/s.Pool >= s.pooled.height || x/s.Pool >= s.pooled.width {
			continue
		}
		for channel, value := range values {
			at := s.pooled.index(y/s.Pool, x/s.Pool, channel)
			if y%s.Pool+x%s.Pool == 0 || value > sample[at] {
				sample[at] = value
			}
		}
	}
	return samples
}

func (a Activation) apply(values []float64) {
	total := 0.0
	if a == Softmax {
		total = floats.LogSumExp(values)
	}
	for k, value := range values {
		switch a {
		case ReLU:
			values[k] = max(value, 0)
		case Tanh:
			values[k] = math.Tanh(value)
		case Sigmoid:
			values[k] = 1 / (1 + math.Exp(-value))
		case Softmax:
			values[k] = math.Exp(value - total)
		}
	}
}
