package crossbar

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// reads is the matrix of volts that an array is given for some input vectors. It has
// a row for each vector, or with bit-serial inputs for each of its bits, the lowest first.
type reads struct {
	inputs mat.Matrix
	dac    Conversion
	serial bool
	// shares are what each of a vector's reads counts in its result. They add up to 1.
	shares []float64
}

// readsOf passes inputs through the DAC, which it calibrates on them if need be.
func (a *Array) readsOf(inputs mat.Matrix) *reads {
	r := &reads{inputs: inputs, dac: Conversion{Converter: a.DAC}, serial: a.BitSerial, shares: []float64{1}}
	if a.DAC.Bits == 0 {
		return r
	}
	count, width := inputs.Dims()
	if a.DAC.needsRange() {
		r.dac.Converter, r.dac.Values = a.DAC.calibrated(mat.Min(inputs), mat.Max(inputs)), count*width
	} else {
		for k := range count {
			for i := range width {
				r.dac.count(inputs.At(k, i))
			}
		}
	}
	if r.serial {
		bits := r.dac.Bits
		if r.dac.hasSign() {
			bits--
		}
		r.shares = placeValues(2, bits)
	}
	return r
}

// window returns the reads for a part of the inputs, through the same DAC.
func (r reads) window(part mat.Matrix) *reads {
	r.inputs = part
	return &r
}

func (r *reads) Dims() (rows, columns int) {
	count, width := r.inputs.Dims()
	return count * len(r.shares), width
}

func (r *reads) T() mat.Matrix { return mat.Transpose{Matrix: r} }

// At drives a row to the end of the DAC's range for a bit that is set, with the sign of its input.
func (r *reads) At(read, row int) float64 {
	switch {
	case r.dac.Bits == 0:
		return r.inputs.At(read, row)
	case !r.serial:
		return r.dac.round(r.inputs.At(read, row))
	}
	code := r.dac.code(r.inputs.At(read/len(r.shares), row))
	switch {
	case uint64(math.Abs(code))>>(read%len(r.shares))&1 == 0:
		origin, _ := r.dac.scale()
		return origin
	case code < 0:
		return r.dac.Low
	}
	return r.dac.High
}

// shiftAndAdd turns a row for each read into a row for each vector.
func (r *reads) shiftAndAdd(results *mat.Dense) *mat.Dense {
	if !r.serial {
		return results
	}
	count, width := results.Dims()
	sums := mat.NewDense(count/len(r.shares), width, nil)
	for read := range count {
		floats.AddScaled(sums.RawRowView(read/len(r.shares)), r.shares[read%len(r.shares)], results.RawRowView(read))
	}
	return sums
}
