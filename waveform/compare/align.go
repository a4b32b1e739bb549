package compare

import (
	"cmp"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"github.com/pinch-sim/pinch/internal/plotname"
	"github.com/pinch-sim/pinch/waveform"
	"github.com/pinch-sim/pinch/waveform/internal/signal"
)

// pair is two plots and the places at which they are compared.
type pair struct {
	got, want *waveform.Plot
	samples   []sample
	// If span is not 0, the samples are the ends of intervals, two for each, in which both sides are straight.
	span float64
}

type sample struct {
	x         float64 // NaN without an axis
	got, want place
	width     float64 // of the interval, as a part of the span
}

// place lies a part of the way from a point to the next.
type place struct {
	point int
	part  float64
}

func (p place) in(s signal.Signal) complex128 {
	switch p.part {
	case 0:
		return s.At(p.point)
	case 1:
		return s.At(p.point + 1)
	}
	return s.At(p.point) + complex(p.part, 0)*(s.At(p.point+1)-s.At(p.point))
}

func pointByPoint(points int, axis []float64) []sample {
	samples := make([]sample, points)
	for i := range samples {
		samples[i] = (sample{x: math.NaN(), got: place{point: i}, want: place{point: i}})
		if axis != nil {
			samples[i].x = axis[i]
		}
	}
	return samples
}

// measure returns the RMS and the largest difference, and where that is. Over an
// interval whose ends differ by a and b, the mean square is (|a|² + Re(a·b*) + |b|²)/3.
func (p *pair) measure(got, want signal.Signal) (rms, largest, at float64) {
	at = p.samples[0].x
	for _, s := range p.samples {
		size := cmplx.Abs(s.got.in(got) - s.want.in(want))
		if size > largest {
			largest, at = size, s.x
		}
	}
	if largest == 0 {
		return 0, 0, at
	}
	scaled := func(s sample) complex128 { // so that no square overflows or vanishes
		z := s.got.in(got) - s.want.in(want)
		return complex(real(z)/largest, imag(z)/largest)
	}
	dot := func(a, b complex128) float64 { return real(a)*real(b) + imag(a)*imag(b) }
	mean := 0.0
	for k := 0; k < len(p.samples); k++ {
		a := scaled(p.samples[k])
		if p.span == 0 {
			mean += dot(a, a) / float64(len(p.samples))
			continue
		}
		k++
		b := scaled(p.samples[k])
		mean += p.samples[k].width * (dot(a, a) + dot(a, b) + dot(b, b)) / 3
	}
	return largest * math.Sqrt(mean), largest, at
}

// axisSlack is the relative difference that rounding to text or to 32 bits can give an axis.
const axisSlack = 1e-6

// newPair aligns two plots of one kind. With an error, it still returns a pair if they overlap.
func (o Options) newPair(got, want *waveform.Plot) (*pair, error) {
	p, names := &pair{got: got, want: want}, [...]string{o.Name, o.ReferenceName}
	for side, plot := range [...]*waveform.Plot{got, want} {
		if plot.Len() == 0 {
			return nil, fmt.Errorf("%s has no points", names[side])
		} else if plot.HasAxis() && slices.ContainsFunc(plot.Real[0], func(x float64) bool { return !(math.Abs(x) < 1e300) }) {
			return nil, fmt.Errorf("the axis is not finite in %s", names[side])
		}
	}
	a, b, isTransient := got.Real[0], want.Real[0], got.Name == waveform.Transient
	switch {
	case !got.HasAxis():
		return p, nil
	case (!isTransient || len(a) == 1) && sameGrid(a, b, !plotname.IsOverFrequency(got.Name)):
		p.samples = pointByPoint(len(a), a)
		return p, nil
	case got.Name == waveform.DCSweep && (isNested(a) || isNested(b)):
		return o.alignNested(p)
	}
	return o.alignAxes(p)
}

// alignAxes interpolates two plots whose axes do not turn back.
func (o Options) alignAxes(p *pair) (*pair, error) {
	a, b, isTransient := p.got.Real[0], p.want.Real[0], p.got.Name == waveform.Transient
	names := [...]string{o.Name, o.ReferenceName}
	forward, back := coordinatesOf(p.got.Name, a, b)
	axes := [...][]float64{mapped(a, forward), mapped(b, forward)}
	for side, axis := range axes {
		if !slices.IsSorted(axis) {
			return nil, fmt.Errorf("the points differ (%d against %d), and the axis of %s turns back, so it cannot be interpolated", len(a), len(b), names[side])
		}
	}
	p.merge(axes[0], axes[1], back)
	err := o.checkSpans(p, axes, isTransient)
	if p.span == 0 {
		return nil, o.spanError(p)
	}
	return p, err
}

// sweepStarts returns the points at which the inner sweep of a nested one starts, and then the number of points.
func sweepStarts(axis []float64) []int {
	starts := []int{0}
	for i := 2; i < len(axis); i++ {
		if (axis[i]-axis[i-1])*(axis[1]-axis[0]) < 0 {
			starts = append(starts, i)
		}
	}
	return append(starts, len(axis))
}

func isNested(axis []float64) bool { return len(sweepStarts(axis)) > 2 }

// alignNested aligns nested DC sweeps curve by curve. Each has the same weight.
func (o Options) alignNested(p *pair) (*pair, error) {
	a, b := sweepStarts(p.got.Real[0]), sweepStarts(p.want.Real[0])
	curves := min(len(a), len(b)) - 1
	var fault error
	if len(a) != len(b) {
		fault = fmt.Errorf("the outer sweeps differ: %s has %d curves, and %s %d", o.Name, len(a)-1, o.ReferenceName, len(b)-1)
	}
	curve := func(plot *waveform.Plot, from, to int) *waveform.Plot {
		return &waveform.Plot{Header: plot.Header, Real: [][]float64{plot.Real[0][from:to]}}
	}
	for k := range curves {
		part, err := o.alignAxes(&pair{got: curve(p.got, a[k], a[k+1]), want: curve(p.want, b[k], b[k+1])})
		fault = cmp.Or(fault, err)
		if part == nil {
			return nil, fault
		}
		for _, s := range part.samples {
			s.got.point += a[k]
			s.want.point += b[k]
			s.width /= float64(curves)
			p.samples = append(p.samples, s)
		}
		p.span += part.span
	}
	return p, fault
}

// sameGrid allows for rounding, which on a linear grid may also have touched a zero.
func sameGrid(a, b []float64, isLinear bool) bool {
	near := 0.0
	if isLinear {
		near = 1e-9 * (slices.Max(a) - slices.Min(a))
	}
	return slices.EqualFunc(a, b, func(x, y float64) bool { return math.Abs(x-y) <= near+axisSlack*math.Abs(x) })
}

// coordinatesOf returns the map under which an axis rises and is interpolated, and its inverse.
func coordinatesOf(analysis string, a, b []float64) (forward, back func(float64) float64) {
	switch {
	case plotname.IsOverFrequency(analysis) && slices.Min(a) > 0 && slices.Min(b) > 0:
		return math.Log, math.Exp
	case analysis != waveform.Transient && a[0] > a[len(a)-1]:
		forward = func(x float64) float64 { return -x }
	default:
		forward = func(x float64) float64 { return x }
	}
	return forward, forward
}

func mapped(values []float64, f func(float64) float64) []float64 {
	result := make([]float64, len(values))
	for i, value := range values {
		result[i] = f(value)
	}
	return result
}

// merge cuts the overlap of two rising axes at the points of both. A jump, which is two points at one place, stays a jump.
func (p *pair) merge(a, b []float64, back func(float64) float64) {
	from, to := max(a[0], b[0]), min(a[len(a)-1], b[len(b)-1])
	if from >= to {
		return
	}
	p.span, p.samples = to-from, make([]sample, 0, 2*max(len(a), len(b)))
	for i, j, x := 0, 0, from; x < to; {
		for a[i+1] <= x {
			i++
		}
		for b[j+1] <= x {
			j++
		}
		next := min(a[i+1], b[j+1])
		for _, end := range [...]float64{x, next} {
			p.samples = append(p.samples, sample{back(end), place{i, (end - a[i]) / (a[i+1] - a[i])}, place{j, (end - b[j]) / (b[j+1] - b[j])}, (next - x) / p.span})
		}
		x = next
	}
}

// checkSpans lets a side start, and a sweep end, less than a step off: simulators differ in where they put those points.
func (o Options) checkSpans(p *pair, axes [2][]float64, isTransient bool) error {
	for side, axis := range axes {
		other, step := axes[1-side], 0.0
		for i := 1; i < len(axis); i++ {
			step = max(step, axis[i]-axis[i-1])
		}
		rounding := axisSlack * (other[len(other)-1] - other[0])
		startSlack, endSlack := max(min(0.999*step, p.span/10), rounding), rounding
		if isTransient {
			startSlack = min(startSlack, p.span/50)
		} else {
			endSlack = startSlack
		}
		if axis[0]-other[0] > startSlack || other[len(other)-1]-axis[len(axis)-1] > endSlack {
			return o.spanError(p)
		}
	}
	return nil
}

func (o Options) spanError(p *pair) error {
	ends := func(plot *waveform.Plot) string {
		axis, unit := plot.Real[0], p.got.Variables[0].Unit
		return "from " + waveform.FormatQuantity(axis[0], unit, 7) + " to " + waveform.FormatQuantity(axis[len(axis)-1], unit, 7)
	}
	return fmt.Errorf("the spans differ: %s runs %s, and %s %s", o.Name, ends(p.got), o.ReferenceName, ends(p.want))
}
