// Package vector is the expression language of .control scripts, whose values
// are vectors of real or complex numbers.
package vector

import (
	"fmt"
	"math"
	"slices"
)

// MaxLength bounds the vectors that a script can ask for. The results of analyses may be longer.
const MaxLength = 20_000_000

// Vector is a list of numbers that is never empty.
type Vector struct {
	Name, Unit string
	// Im is nil unless the vector is complex.
	Re, Im []float64
	// Scale is the axis that the vector lies along, or nil.
	Scale *Vector
	// Dims, if set, are the lengths of several dimensions. The last index varies fastest.
	Dims []int
}

// Scalar returns a vector of one real number.
func Scalar(value float64) *Vector { return &Vector{Re: []float64{value}} }

// Complex returns a vector of one complex number.
func Complex(value complex128) *Vector {
	return &Vector{Re: []float64{real(value)}, Im: []float64{imag(value)}}
}

// Generate returns the vector of at(0), at(1) and so on, unless its length is absurd.
func Generate(length float64, at func(k float64) float64) (*Vector, error) {
	if !(length >= 1 && length <= MaxLength) {
		return nil, fmt.Errorf("a vector has from 1 to %d elements, not %g", MaxLength, length)
	}
	v := &Vector{Re: make([]float64, int(length))}
	for k := range v.Re {
		v.Re[k] = at(float64(k))
	}
	return v, nil
}

// Len returns the number of elements.
func (v *Vector) Len() int { return len(v.Re) }

// At returns an element. Past its end, a vector repeats its last.
func (v *Vector) At(k int) complex128 {
	k = min(k, len(v.Re)-1)
	if v.Im != nil {
		return complex(v.Re[k], v.Im[k])
	}
	return complex(v.Re[k], 0)
}

// Named returns the vector under another name. The two share their elements.
func (v *Vector) Named(name string) *Vector {
	named := *v
	named.Name = name
	return &named
}

// Clone returns a copy that shares no elements.
func (v *Vector) Clone() *Vector {
	return &Vector{Name: v.Name, Unit: v.Unit, Re: slices.Clone(v.Re), Im: slices.Clone(v.Im), Scale: v.Scale, Dims: v.Dims}
}

// IsTrue reports whether any element is not zero.
func (v *Vector) IsTrue() bool {
	nonzero := func(x float64) bool { return x != 0 }
	return slices.ContainsFunc(v.Re, nonzero) || slices.ContainsFunc(v.Im, nonzero)
}

// Number returns the value of a vector that is one real number.
func (v *Vector) Number() (float64, error) {
	if v.Len() != 1 {
		return 0, fmt.Errorf("expected one number, found a vector of %d", v.Len())
	} else if imag(v.At(0)) != 0 {
		return 0, fmt.Errorf("expected a real number, found %g", v.At(0))
	}
	return v.Re[0], nil
}

// Append adds the elements of more.
func (v *Vector) Append(more *Vector) {
	if v.Im == nil && more.Im != nil {
		v.Im = make([]float64, v.Len())
	}
	v.Re = append(v.Re, more.Re...)
	if v.Im != nil {
		v.Im = append(v.Im, more.Im...)
		v.Im = append(v.Im, make([]float64, len(v.Re)-len(v.Im))...)
	}
}

// pick returns count elements, chosen by index, with the same of the scale.
func (v *Vector) pick(count int, index func(k int) int) *Vector {
	picked := v.parts(func(x []float64) []float64 {
		out := make([]float64, count)
		for k := range out {
			out[k] = x[index(k)]
		}
		return out
	})
	picked.Unit, picked.Scale, picked.Dims = v.Unit, nil, nil
	if count > 1 && v.Scale != nil && v.Scale.Len() == v.Len() {
		picked.Scale = (&Vector{Re: v.Scale.Re, Unit: v.Scale.Unit}).pick(count, index).Named(v.Scale.Name)
	}
	return picked
}

// parts applies a linear map to the real and the imaginary parts.
func (v *Vector) parts(f func([]float64) []float64) *Vector {
	out := &Vector{Re: f(v.Re), Scale: v.Scale, Dims: v.Dims}
	if v.Im != nil {
		out.Im = f(v.Im)
	}
	return out
}

// toReal maps each element to a real number.
func (v *Vector) toReal(f func(complex128) float64) *Vector {
	out := &Vector{Re: make([]float64, v.Len()), Scale: v.Scale, Dims: v.Dims}
	for k := range out.Re {
		out.Re[k] = f(v.At(k))
	}
	return out
}

// toComplex maps each element to a complex number.
func (v *Vector) toComplex(f func(complex128) complex128) *Vector {
	out := &Vector{Re: make([]float64, v.Len()), Im: make([]float64, v.Len()), Scale: v.Scale, Dims: v.Dims}
	for k := range out.Re {
		z := f(v.At(k))
		out.Re[k], out.Im[k] = real(z), imag(z)
	}
	return out
}

func (v *Vector) hasNaN() bool {
	return slices.ContainsFunc(v.Re, math.IsNaN) || slices.ContainsFunc(v.Im, math.IsNaN)
}

// Interpolate returns the vector at the places of another scale, along straight lines.
// Beyond the ends of its own scale it keeps its end values.
func (v *Vector) Interpolate(onto *Vector) (*Vector, error) {
	axis, err := v.axis()
	if err != nil {
		return nil, err
	}
	if axis[0] > axis[len(axis)-1] {
		v = v.pick(v.Len(), func(k int) int { return len(axis) - 1 - k })
		axis = v.Scale.Re
	}
	if !slices.IsSorted(axis) {
		return nil, fmt.Errorf("the scale of %s goes both up and down", v.Name)
	}
	out := v.parts(func(y []float64) []float64 {
		values := make([]float64, onto.Len())
		for i, x := range onto.Re {
			k, exact := slices.BinarySearch(axis, x)
			if exact || k == 0 || k == len(axis) {
				values[i] = y[min(k, len(y)-1)]
			} else {
				values[i] = y[k-1] + (y[k]-y[k-1])*(x-axis[k-1])/(axis[k]-axis[k-1])
			}
		}
		return values
	})
	out.Name, out.Unit, out.Scale, out.Dims = v.Name, v.Unit, onto, nil
	return out, nil
}

// axis returns the places of the elements.
func (v *Vector) axis() ([]float64, error) {
	if v.Scale == nil || v.Scale.Len() != v.Len() || v.Len() < 2 {
		return nil, fmt.Errorf("a vector of %d elements needs at least two, and a scale of the same length", v.Len())
	}
	return v.Scale.Re, nil
}
