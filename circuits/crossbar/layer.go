package crossbar

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/circuits/matrix"
)

// Layer is a dense or a convolution layer. Arrays multiply by its weights. Then come,
// in this order and in exact arithmetic, Bias, Norm, Add, Activation and the pooling.
type Layer struct {
	// Weights have the shape (inputs, outputs), or (height, width, inputs, outputs) for a convolution.
	// With Network.ChannelsFirst, they have (outputs, inputs) or (outputs, inputs, height, width).
	// A layer that has none needs no array, and does the rest to its inputs.
	Weights matrix.Array
	// Bias is nil, or has a value for each output.
	Bias       []float64
	Norm       *BatchNorm
	Activation Activation
	// Stride is a convolution's step, 1 by default, and Pad the zeros around its input.
	Stride, Pad int

	// Pool, if above 1, keeps the greatest in each square of that side, or with Average their mean. PoolAll takes the whole image.
	Pool    int
	Average bool
	// PoolStride is the step between the squares, Pool by default. PoolPad is the border around the image, which a mean counts as zeros.
	PoolStride, PoolPad int

	// Name lets later layers refer to this one. So does its number, from "1" on, and "input" is the network's samples.
	Name string
	// From names the layer whose outputs this one takes, by default the one before.
	// Add, if set, names one whose outputs are added: a skip connection.
	From, Add string
}

// PoolAll is the Layer.Pool that leaves one value of each channel.
const PoolAll = math.MaxInt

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

func (v volume) String() string {
	if v.channels == 1 {
		return fmt.Sprintf("%d x %d with 1 channel", v.height, v.width)
	}
	return fmt.Sprintf("%d x %d with %d channels", v.height, v.width, v.channels)
}

// stage is a layer in its place. A dense layer is a convolution whose kernel covers its input.
type stage struct {
	Layer
	number, from, add       int // of layers, where 0 is the input
	in, kernel, out, pooled volume
	weights                 *mat.Dense // a row for each value under the kernel, or nil
}

// newStage is given the names and the shapes of the input and of the layers before.
func newStage(l Layer, names []string, shapes []volume) (*stage, error) {
	s := &stage{Layer: l, number: len(names)}
	s.Activation, s.Stride, s.Pool = cmp.Or(l.Activation, Linear), cmp.Or(l.Stride, 1), cmp.Or(l.Pool, 1)
	if err := s.join(names); err != nil {
		return nil, err
	}
	s.in = shapes[s.from]
	outputs, err := s.arrange()
	if err != nil {
		return nil, err
	}
	if err := s.place(outputs); err != nil {
		return nil, err
	}
	skip := shapes[s.add]
	isFlat := s.out.size() == s.out.channels
	if s.Add != "" && skip != s.out && !(isFlat && skip.size() == s.out.size()) {
		return nil, fmt.Errorf("it gives %v, and cannot add %s, which is %v", s.out, s.Add, skip)
	}
	return s, cmp.Or(s.placePool(), s.checkSteps())
}

// join finds the layers that this one takes and adds.
func (s *stage) join(names []string) error {
	_, err := strconv.Atoi(s.Name)
	if err == nil || slices.Contains(names, s.Name) {
		return fmt.Errorf("the name %q is a number or is taken", s.Name)
	}
	var fromErr, addErr error
	s.from, fromErr = numberOf(cmp.Or(s.From, names[len(names)-1]), names)
	s.add, addErr = numberOf(cmp.Or(s.Add, names[0]), names)
	return cmp.Or(fromErr, addErr)
}

func numberOf(name string, names []string) (int, error) {
	number, err := strconv.Atoi(name)
	if err != nil {
		number = slices.Index(names, name)
	}
	if number < 0 || number >= len(names) {
		return 0, fmt.Errorf("there is no %q before it; the choices are %q", name, names)
	}
	return number, nil
}

// arrange finds the kernel, and makes a matrix of the weights.
func (s *stage) arrange() (outputs int, err error) {
	shape, values := s.Weights.Shape, s.Weights.Values
	if shape == nil && values == nil {
		s.kernel = volume{1, 1, s.in.channels, s.in.channelsFirst}
		return s.in.channels, nil
	}
	count := 1.0
	for _, length := range shape {
		count *= float64(max(length, 0))
	}
	if len(shape) != 2 && len(shape) != 4 || count == 0 || count != float64(len(values)) {
		return 0, fmt.Errorf("the weights have the shape %v and %d values, but need two or four dimensions", shape, len(values))
	}
	outputs = shape[len(shape)-1]
	if s.in.channelsFirst {
		outputs = shape[0]
		s.weights = mat.DenseCopyOf(s.Weights.Matrix().T())
	} else {
		s.weights = mat.NewDense(len(values)/outputs, outputs, values)
	}
	switch {
	case len(shape) == 2 && len(values)/outputs != s.in.size():
		return 0, fmt.Errorf("the weights %v take %d inputs, but are given %d%s", shape, len(values)/outputs, s.in.size(), s.orderHint())
	case len(shape) == 2 && (s.Stride != 1 || s.Pad != 0 || s.Pool != 1):
		return 0, errors.New("a dense layer has no stride, padding or pooling")
	case len(shape) == 2:
		s.kernel = s.in
	case s.in.channelsFirst:
		s.kernel = volume{shape[2], shape[3], shape[1], true}
	default:
		s.kernel = volume{shape[0], shape[1], shape[2], false}
	}
	return outputs, checkEach("weights", values, len(values))
}

// orderHint is for weights that do not fit, and may only be in the other order.
func (s *stage) orderHint() string {
	if s.in.channelsFirst {
		return ""
	}
	return "; PyTorch's order needs --channels-first"
}

// place finds the shape of the products.
func (s *stage) place(outputs int) error {
	in, kernel := s.in, s.kernel
	fits := kernel.channels == in.channels && kernel.height <= in.height+2*s.Pad && kernel.width <= in.width+2*s.Pad
	hint := s.orderHint()
	if s.from == 0 && in.size() == in.channels {
		hint = "; --image gives the height and width of the samples"
	}
	switch {
	case s.Stride < 1 || s.Pad < 0 || s.Pad >= max(kernel.height, kernel.width):
		return errors.New("the stride must be positive, and the padding from 0 to less than the kernel")
	case !fits:
		return fmt.Errorf("a kernel of %v does not fit an input of %v%s", kernel, in, hint)
	}
	places := func(length, window int) int { return (length+2*s.Pad-window)/s.Stride + 1 }
	s.out = volume{places(in.height, kernel.height), places(in.width, kernel.width), outputs, in.channelsFirst}
	return nil
}
