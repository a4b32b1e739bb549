package crossbar

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// patches are a stage's input vectors: one for each place of the kernel in each sample.
type patches struct {
	*stage
	samples *mat.Dense
	// corners are those of the kernel in each place, and offsets lead from there to each value under it.
	corners, offsets []pixel
}

// pixel is a place in an image, or a step from one to another.
type pixel struct{ y, x, index int }

func (s *stage) patchesOf(samples *mat.Dense) *patches {
	p := &patches{stage: s, samples: samples, offsets: make([]pixel, s.kernel.size())}
	for y := range s.kernel.height {
		for x := range s.kernel.width {
			for channel := range s.kernel.channels {
				p.offsets[s.kernel.index(y, x, channel)] = pixel{y, x, s.in.index(y, x, channel)}
			}
		}
	}
	for place := range s.out.height * s.out.width {
		y, x := place/s.out.width*s.Stride-s.Pad, place%s.out.width*s.Stride-s.Pad
		p.corners = append(p.corners, pixel{y, x, s.in.index(y, x, 0)})
	}
	return p
}

// Dims returns the number of vectors and their length.
func (p *patches) Dims() (rows, columns int) {
	return p.samples.RawMatrix().Rows * len(p.corners), len(p.offsets)
}

func (p *patches) at(vector, k int) float64 {
	return p.value(p.samples.RawRowView(vector/len(p.corners)), p.corners[vector%len(p.corners)], p.offsets[k])
}

// vector fills dst with a whole one, and returns it.
func (p *patches) vector(dst []float64, vector int) []float64 {
	sample, corner := p.samples.RawRowView(vector/len(p.corners)), p.corners[vector%len(p.corners)]
	for k, offset := range p.offsets {
		dst[k] = p.value(sample, corner, offset)
	}
	return dst
}

// value is 0 in the padding.
func (p *patches) value(sample []float64, corner, offset pixel) float64 {
	y, x := corner.y+offset.y, corner.x+offset.x
	if y < 0 || y >= p.in.height || x < 0 || x >= p.in.width {
		return 0
	}
	return sample[corner.index+offset.index]
}

// exactProducts multiplies without an array. Without weights, the products are the vectors themselves.
func (p *patches) exactProducts() *mat.Dense {
	count, length := p.Dims()
	products, values := mat.NewDense(count, p.out.channels, nil), make([]float64, length)
	for k := range count {
		if p.weights == nil {
			p.vector(products.RawRowView(k), k)
			continue
		}
		for i, value := range p.vector(values, k) {
			if value != 0 {
				floats.AddScaled(products.RawRowView(k), value, p.weights.RawRowView(i))
			}
		}
	}
	return products
}
