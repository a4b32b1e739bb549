package vector

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pinch-sim/pinch/internal/algebra"
)

// ownFunctions are those of each element that only scripts have.
var ownFunctions = map[string]algebra.Function{
	"pos": {Part: func(z complex128) float64 { return truth(real(z) > 0) }},
	"not": {Part: func(z complex128) float64 { return truth(z == 0) }},
}

func functionNamed(name string) algebra.Function {
	if f, ok := ownFunctions[name]; ok {
		return f
	}
	return algebra.FunctionNamed(name)
}

var aliases = map[string]string{"cphase": "cph", "minimum": "vecmin", "maximum": "vecmax"}

func canonical(name string) string { return cmp.Or(aliases[name], algebra.Canonical(name)) }

// wholeVector lists the other functions of one argument.
var wholeVector = []string{
	"j", "conj", "cph", "unwrap", "length", "mean", "avg", "stddev", "norm", "vecmin", "vecmax", "vecd", "sortorder", "par",
	"vector", "cvector", "unitvec", "deriv", "integ", "group_delay", "interpolate", "rnd", "sgauss", "sunif", "poisson", "exponential",
}

func isBuiltin(name string) bool {
	name = canonical(name)
	return functionNamed(name).Exists() || operatorNamed(name).Real != nil || slices.Contains(wholeVector, name)
}

func (f frame) builtin(name string, args []*Vector) (*Vector, error) {
	name = canonical(name)
	arity := 1
	if name == "min" || name == "max" || name == "atan2" {
		arity = 2
	}
	switch {
	case !isBuiltin(name):
		return nil, fmt.Errorf("there is no function %s of %d arguments", name, len(args))
	case len(args) != arity:
		return nil, fmt.Errorf("%s has %d arguments, but takes %d", name, len(args), arity)
	}
	angle := 1.0 // radians in a unit
	if f.scope.InDegrees() {
		angle = math.Pi / 180
	}
	v := args[0]
	if angle != 1 && slices.Contains([]string{"sin", "cos", "tan", "unwrap"}, name) {
		v = v.times(angle)
	}
	var out *Vector
	var err error
	if arity == 2 {
		out, err = combine(name, v, args[1])
	} else {
		out, err = f.apply(name, v)
	}
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if angle != 1 && slices.Contains([]string{"ph", "cph", "unwrap", "asin", "acos", "atan", "atan2"}, name) {
		out = out.times(1 / angle)
	}
	if arity == 1 && !slices.Contains([]string{"ph", "cph", "db", "group_delay", "vector", "cvector", "unitvec"}, name) {
		out.Unit = v.Unit // as in ngspice, where it decides a vector's name in a file
	}
	return inRange(name, out, args...)
}

// each applies f to every real and imaginary part.
func (v *Vector) each(f func(float64) float64) *Vector {
	return v.parts(func(x []float64) []float64 {
		out := make([]float64, len(x))
		for k := range x {
			out[k] = f(x[k])
		}
		return out
	})
}

func (v *Vector) times(factor float64) *Vector {
	return v.each(func(x float64) float64 { return x * factor })
}

func (f frame) apply(name string, v *Vector) (*Vector, error) {
	switch g := functionNamed(name); {
	case g.Part != nil:
		return v.toReal(g.Part), nil
	case g.Complex != nil && (v.Im != nil || name == "sqrt" && slices.Min(v.Re) < 0):
		return v.toComplex(g.Complex), nil
	case g.Real != nil: // on each part alone
		return v.each(g.Real), nil
	}
	switch name {
	case "par":
		return v, nil
	case "j":
		return v.toComplex(func(z complex128) complex128 { return complex(0-imag(z), real(z)) }), nil
	case "conj":
		return v.toComplex(cmplx.Conj), nil
	case "cph":
		return v.toReal(cmplx.Phase).parts(unwrap), nil
	case "unwrap":
		return v.parts(unwrap), nil
	case "vector", "cvector", "unitvec":
		return counting(name, cmplx.Abs(v.At(0)))
	case "interpolate":
		return v.Interpolate(cmp.Or(f.scope.Scale(), v))
	case "deriv", "integ", "group_delay":
		return calculus(name, &Vector{Re: v.Re, Im: v.Im, Scale: cmp.Or(v.Scale, f.scope.Scale())})
	case "rnd", "sgauss", "sunif", "poisson", "exponential":
		return v.each(func(x float64) float64 { return f.draw(name, x) }), nil
	}
	return statistic(name, v), nil
}

func counting(name string, length float64) (*Vector, error) {
	v, err := Generate(max(length, 1), func(k float64) float64 {
		if name == "unitvec" {
			return 1
		}
		return k
	})
	if err == nil && name == "cvector" {
		v.Im = make([]float64, v.Len())
	}
	return v, err
}

func statistic(name string, v *Vector) *Vector {
	n := float64(v.Len())
	values := v.Re // what complex numbers are ranked by is their magnitude
	if v.Im != nil {
		values = v.toReal(cmplx.Abs).Re
	}
	switch name {
	case "length":
		return Scalar(n)
	case "vecmin":
		return Scalar(slices.Min(values))
	case "vecmax":
		return Scalar(slices.Max(values))
	case "norm":
		return v.times(1 / max(slices.Max(values), -slices.Min(values)))
	case "vecd":
		return v.parts(func(x []float64) []float64 { return slopes(nil, x) })
	case "sortorder":
		order := &Vector{Re: make([]float64, len(values))}
		for k := range order.Re {
			order.Re[k] = float64(k)
		}
		slices.SortStableFunc(order.Re, func(a, b float64) int { return cmp.Compare(values[int(a)], values[int(b)]) })
		return order
	case "avg":
		return v.parts(runningMean)
	}
	mean := v.parts(runningMean).pick(1, func(int) int { return v.Len() - 1 })
	if name == "mean" {
		return mean
	}
	sum := 0.0
	for k := range v.Re {
		d := cmplx.Abs(v.At(k) - mean.At(0))
		sum += d * d
	}
	return Scalar(math.Sqrt(sum / (n - 1)))
}

func runningMean(x []float64) []float64 {
	means, sum := make([]float64, len(x)), 0.0
	for k := range x {
		sum += x[k]
		means[k] = sum / float64(k+1)
	}
	return means
}

// unwrap removes jumps of whole turns.
func unwrap(phases []float64) []float64 {
	out := slices.Clone(phases)
	for k := 1; k < len(out); k++ {
		out[k] -= 2 * math.Pi * math.Round((out[k]-out[k-1])/(2*math.Pi))
	}
	return out
}

func calculus(name string, v *Vector) (*Vector, error) {
	axis, err := v.axis()
	if err != nil {
		return nil, err
	}
	switch name {
	case "group_delay": // −dφ/dω
		v = v.toReal(cmplx.Phase).parts(unwrap).times(-1 / (2 * math.Pi))
	case "integ":
		return v.parts(func(y []float64) []float64 {
			area := make([]float64, len(y))
			for k := 1; k < len(y); k++ {
				area[k] = area[k-1] + (axis[k]-axis[k-1])*(y[k]+y[k-1])/2
			}
			return area
		}), nil
	}
	return v.parts(func(y []float64) []float64 { return slopes(axis, y) }), nil
}

// slopes returns at each point the slope of the parabola through it and its
// neighbours, and at the ends that of a line. A nil axis counts the points.
func slopes(axis, y []float64) []float64 {
	step := func(k int) float64 {
		if axis == nil {
			return 1
		}
		return axis[k+1] - axis[k]
	}
	out := make([]float64, len(y))
	for k := range out {
		var left, right float64
		if k > 0 {
			left = step(k - 1)
		}
		if k < len(y)-1 {
			right = step(k)
		}
		switch {
		case left*right > 0:
			out[k] = ((y[k]-y[k-1])/left*right + (y[k+1]-y[k])/right*left) / (left + right)
		case left != 0 && (right == 0 || math.Abs(left) < math.Abs(right)): // the longer step returns to the start of a sweep
			out[k] = (y[k] - y[k-1]) / left
		case right != 0:
			out[k] = (y[k+1] - y[k]) / right
		}
	}
	return out
}

// draw returns a random number from a distribution with the parameter x.
func (f frame) draw(distribution string, x float64) float64 {
	switch distribution {
	case "rnd":
		return math.Floor(f.random.Float64() * math.Floor(math.Abs(x)))
	case "sgauss":
		return f.random.NormFloat64()
	case "sunif":
		return 2*f.random.Float64() - 1
	case "exponential":
		return x * f.random.ExpFloat64()
	}
	if x > 1000 { // Poisson's distribution is all but normal
		return math.Round(x + math.Sqrt(x)*f.random.NormFloat64())
	}
	count := 0.0 // of arrivals at unit rate within the time x
	for t := f.random.ExpFloat64(); t < x; t += f.random.ExpFloat64() {
		count++
	}
	return count
}
