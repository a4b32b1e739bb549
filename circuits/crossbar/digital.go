package crossbar

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// What a layer does to its products is exact, as in the digital part of a chip.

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

// BatchNorm is a trained batch normalisation, with a value of each kind for each output:
//
//	y = Scale·(x − Mean)/√(Variance + Epsilon) + Shift
type BatchNorm struct {
	Scale, Shift, Mean, Variance []float64
	// Epsilon is taken as it is. PyTorch's default is 1e-5, and that of Keras 1e-3.
	Epsilon float64
}

func (n *BatchNorm) apply(values []float64) {
	for k, value := range values {
		values[k] = n.Scale[k]*(value-n.Mean[k])/math.Sqrt(n.Variance[k]+n.Epsilon) + n.Shift[k]
	}
}

func (n *BatchNorm) check(outputs int) error {
	err := cmp.Or(checkEach("scales of the normalisation", n.Scale, outputs), checkEach("shifts of the normalisation", n.Shift, outputs),
		checkEach("means of the normalisation", n.Mean, outputs), checkEach("variances of the normalisation", n.Variance, outputs))
	if err != nil {
		return err
	}
	k := floats.MinIdx(n.Variance)
	if !(n.Epsilon >= 0 && n.Variance[k] >= 0 && n.Variance[k]+n.Epsilon > 0) {
		return fmt.Errorf("variance %d of the normalisation is %g and its epsilon %g, but neither may be negative, nor both 0", k+1, n.Variance[k], n.Epsilon)
	}
	return nil
}

// checkEach wants a finite value for each output.
func checkEach(what string, values []float64, outputs int) error {
	if len(values) != outputs {
		return fmt.Errorf("there are %d %s for %d outputs", len(values), what, outputs)
	}
	if slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v - v) }) {
		return fmt.Errorf("one of the %s is not a finite number", what)
	}
	return nil
}

// checkSteps covers what comes between the products and the pooling.
func (s *stage) checkSteps() (err error) {
	if s.Bias != nil {
		err = checkEach("biases", s.Bias, s.out.channels)
	}
	if s.Norm != nil {
		err = cmp.Or(err, s.Norm.check(s.out.channels))
	}
	activations := []Activation{Linear, ReLU, Tanh, Sigmoid, Softmax}
	if !slices.Contains(activations, s.Activation) {
		err = fmt.Errorf("there is no activation %q; the choices are %q", s.Activation, activations)
	}
	return err
}

// window returns the sides of what is pooled into one value.
func (s *stage) window() (height, width int) {
	if s.Pool == PoolAll {
		return s.out.height, s.out.width
	}
	return s.Pool, s.Pool
}

// placePool finds the shape of the outputs.
func (s *stage) placePool() error {
	height, width := s.window()
	switch {
	case (s.Pool == 1 || s.Pool == PoolAll) && (s.PoolStride != 0 || s.PoolPad != 0):
		return errors.New("a pool's stride and padding need a pool with a side above 1")
	case s.Pool < 1 || s.PoolStride < 0 || s.PoolPad < 0 || s.PoolPad > s.Pool/2:
		return errors.New("the pool and its stride must be positive, and its padding from 0 to half of the pool")
	case s.PoolPad > max(s.out.height, s.out.width) || height > s.out.height+2*s.PoolPad || width > s.out.width+2*s.PoolPad:
		return fmt.Errorf("a pool of %d does not fit an output of %d x %d", s.Pool, s.out.height, s.out.width)
	}
	s.PoolStride = cmp.Or(s.PoolStride, height)
	places := func(length, window int) int { return (length+2*s.PoolPad-window)/s.PoolStride + 1 }
	s.pooled = volume{places(s.out.height, height), places(s.out.width, width), s.out.channels, s.out.channelsFirst}
	return nil
}

// finish turns the products of patches into samples, and overwrites them. skip is nil, or the samples to add.
func (s *stage) finish(products, skip *mat.Dense) *mat.Dense {
	places := s.out.height * s.out.width
	samples := mat.NewDense(products.RawMatrix().Rows/places, s.pooled.size(), nil)
	for k := range products.RawMatrix().Rows {
		values := products.RawRowView(k)
		if s.Bias != nil {
			floats.Add(values, s.Bias)
		}
		if s.Norm != nil {
			s.Norm.apply(values)
		}
		if skip != nil {
			y, x, added := k%places/s.out.width, k%s.out.width, skip.RawRowView(k/places)
			for channel := range values {
				values[channel] += added[s.out.index(y, x, channel)]
			}
		}
		s.Activation.apply(values)
	}
	for k := range samples.RawMatrix().Rows {
		s.pool(samples.RawRowView(k), products.RawMatrix().Data[k*s.out.size():])
	}
	return samples
}

// pool fills a sample from its image, whose channels come last.
func (s *stage) pool(sample, image []float64) {
	height, width := s.window()
	channels := s.out.channels
	for k := range sample {
		row, column, channel := k/channels/s.pooled.width, k/channels%s.pooled.width, k%channels
		top, left := row*s.PoolStride-s.PoolPad, column*s.PoolStride-s.PoolPad
		sum, greatest := 0.0, math.Inf(-1)
		for y := max(top, 0); y < min(top+height, s.out.height); y++ {
			for x := max(left, 0); x < min(left+width, s.out.width); x++ {
				value := image[(y*s.out.width+x)*channels+channel]
				sum, greatest = sum+value, max(greatest, value)
			}
		}
		result := greatest
		if s.Average {
			result = sum / float64(height*width)
		}
		sample[s.pooled.index(row, column, channel)] = result
	}
}
