package vector

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// part is some of a vector's elements: their number, where each is, and their dimensions.
type part struct {
	count int
	at    func(k int) int
	dims  []int
}

func (v *Vector) whole() part { return part{v.Len(), func(k int) int { return k }, v.Dims} }

var errOutside = errors.New("an index is outside its vector")

// narrow takes one index, or a range of them in either direction, along the
// first dimension. With errOutside, it takes the nearest that exist.
func (p part) narrow(bounds []*Vector) (narrowed part, outside error) {
	rows := p.count
	if p.dims != nil {
		rows = p.dims[0]
	}
	var ends [2]int
	for k := range ends {
		value, err := bounds[min(k, len(bounds)-1)].Number()
		if err != nil || math.IsNaN(value) {
			return p, errors.New("an index must be one real number")
		}
		value = math.Floor(value + 0.5)
		if value < 0 || value >= float64(rows) {
			outside = fmt.Errorf("%w: %g is not from 0 to %d", errOutside, value, rows-1)
		}
		ends[k] = int(min(max(value, 0), float64(rows-1)))
	}
	width, taken, step := p.count/rows, ends[1]-ends[0]+1, 1
	if taken < 1 {
		taken, step = ends[0]-ends[1]+1, -1
	}
	narrowed = part{count: taken * width, at: func(k int) int { return p.at((ends[0]+step*(k/width))*width + k%width) }}
	if p.dims != nil && taken > 1 {
		narrowed.dims = append([]int{taken}, p.dims[1:]...)
	} else if len(p.dims) > 2 {
		narrowed.dims = p.dims[1:]
	}
	return narrowed, outside
}

func (f frame) elements(v *Vector, bounds []*Vector) (*Vector, error) {
	p, err := v.whole().narrow(bounds)
	if errors.Is(err, errOutside) { // as ngspice does
		f.scope.Caution(fmt.Errorf("%w; the nearest is used", err))
	} else if err != nil {
		return nil, err
	}
	picked := v.pick(p.count, p.at)
	picked.Dims = p.dims
	return picked, nil
}

// Indexed returns the name of the vector in an expression such as a[1] or a[1][2:3].
func (e *Expression) Indexed() (name string, ok bool) {
	if e.kind != index {
		return "", false
	} else if name, ok = e.args[0].Reference(); ok {
		return name, true
	}
	return e.args[0].Indexed()
}

// Assign sets the elements of v that an Indexed target names. The value has one element, or as many.
func (ev *Evaluator) Assign(ctx context.Context, v *Vector, target *Expression, value *Vector) error {
	p, err := frame{Evaluator: ev, ctx: ctx}.partOf(v, target)
	if err != nil {
		return err
	} else if value.Len() != 1 && value.Len() != p.count {
		return fmt.Errorf("cannot put %d values into %d elements", value.Len(), p.count)
	}
	value = value.Clone()
	if v.Im == nil && value.Im != nil {
		v.Im = make([]float64, v.Len())
	}
	for k := range p.count {
		at, z := p.at(k), value.At(k)
		v.Re[at] = real(z)
		if v.Im != nil {
			v.Im[at] = imag(z)
		}
	}
	return nil
}

func (f frame) partOf(v *Vector, e *Expression) (part, error) {
	if e.kind != index {
		return v.whole(), nil
	}
	p, err := f.partOf(v, e.args[0])
	if err != nil {
		return p, err
	}
	bounds, err := f.values(e.args[1:])
	if err != nil {
		return p, err
	}
	return p.narrow(bounds)
}

// Reshape gives the vector dimensions whose product is its length.
func (v *Vector) Reshape(dims []float64) error {
	lengths, product := make([]int, len(dims)), 1.0
	for k, length := range dims {
		lengths[k], product = int(length), product*length
		if !(length >= 1) || length != math.Floor(length) {
			return fmt.Errorf("a dimension cannot have %g elements", length)
		}
	}
	if product != float64(v.Len()) {
		return fmt.Errorf("%s has %d elements, not %g", v.Name, v.Len(), product)
	}
	v.Dims = lengths
	if len(lengths) < 2 {
		v.Dims = nil
	}
	return nil
}

// Transpose swaps the last two dimensions.
func (v *Vector) Transpose() error {
	n := len(v.Dims)
	if n < 2 {
		return fmt.Errorf("%s has only one dimension", v.Name)
	}
	rows, columns := v.Dims[n-2], v.Dims[n-1]
	swapped := v.pick(v.Len(), func(k int) int {
		within := k % (rows * columns)
		return k - within + within%rows*columns + within/rows
	})
	v.Re, v.Im, v.Dims = swapped.Re, swapped.Im, slices.Concat(v.Dims[:n-2], []int{columns, rows})
	return nil
}

// selectBetween returns the elements whose places on the scale lie between two bounds.
func selectBetween(v *Vector, bounds []*Vector) (*Vector, error) {
	axis, err := v.axis()
	if err != nil {
		return nil, err
	}
	from, to := bounds[0].Re[0], bounds[len(bounds)-1].Re[0]
	slack := 1e-12 * max(math.Abs(from), math.Abs(to))
	var chosen []int
	for k, x := range axis {
		if min(from, to)-slack <= x && x <= max(from, to)+slack {
			chosen = append(chosen, k)
		}
	}
	if len(chosen) == 0 {
		return nil, fmt.Errorf("no point lies from %g to %g", from, to)
	} else if from > to {
		slices.Reverse(chosen)
	}
	return v.pick(len(chosen), func(k int) int { return chosen[k] }), nil
}
