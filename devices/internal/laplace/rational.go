// Package laplace builds linear filters from transfer functions H(s). A ratio of polynomials
// becomes constant stamps, so it holds in every analysis and is under the solver's error control.
package laplace

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

// Polynomial holds the coefficients of 1, s, s², and so on.
type Polynomial []float64

// Times returns the product p·q.
func (p Polynomial) Times(q Polynomial) Polynomial {
	product := make(Polynomial, max(len(p)+len(q)-1, 0))
	for i, a := range p {
		for j, b := range q {
			product[i+j] += a * b
		}
	}
	return product
}

func (p Polynomial) plus(q Polynomial) Polynomial {
	sum := make(Polynomial, max(len(p), len(q)))
	copy(sum, p)
	for k, b := range q {
		sum[k] += b
	}
	return sum
}

// withoutZeros returns q and k such that p = s^k·q, where q starts and ends with a coefficient that is not 0.
func (p Polynomial) withoutZeros() (q Polynomial, k int) {
	for len(p) > 0 && p[len(p)-1] == 0 {
		p = p[:len(p)-1]
	}
	for k < len(p) && p[k] == 0 {
		k++
	}
	return p[k:], k
}

// corner returns the geometric mean of the sizes of the roots, of which none may be 0.
func (p Polynomial) corner() float64 {
	degree := len(p) - 1
	if degree < 1 {
		return 1
	}
	return math.Pow(math.Abs(p[0]/p[degree]), 1/float64(degree))
}

// Rational is the transfer function Numerator(s)/Denominator(s).
type Rational struct{ Numerator, Denominator Polynomial }

// integrals returns the number of poles at s = 0, less the zeros there.
func (h Rational) integrals() int {
	_, zeros := h.Numerator.withoutZeros()
	_, poles := h.Denominator.withoutZeros()
	return poles - zeros
}

// maxOrder bounds a filter. Far below it, coefficients in double precision no longer fix the poles.
const maxOrder = 64

var errOrder = fmt.Errorf("the transfer function's order is above %d", maxOrder)

// Output returns a new unknown that is H(s) applied to in. A pole at s = 0 is an integral
// that starts from 0, as idt() is; all else is in its steady state at an operating point.
//
// With p = s/ω and z = in/D(p), the unknowns are z, p·z, p²·z and so on. The mean corner ω keeps them near the size of in.
func (h Rational) Output(d *kit.Device, in mna.Pair) (mna.Index, error) {
	numerator, _ := h.Numerator.withoutZeros()
	denominator, _ := h.Denominator.withoutZeros()
	allFinite := func(p Polynomial) bool {
		return !slices.ContainsFunc(p, func(c float64) bool { return math.IsNaN(c) || math.IsInf(c, 0) })
	}
	switch {
	case len(denominator) == 0 || !allFinite(numerator) || !allFinite(denominator):
		return mna.Ground, errors.New("the transfer function has no finite value")
	case max(len(h.Numerator), len(h.Denominator)) > maxOrder+1:
		return mna.Ground, errOrder
	}
	omega := denominator.corner()
	if len(denominator) == 1 {
		omega = numerator.corner()
	}
	numerator = slices.Concat(make(Polynomial, max(-h.integrals(), 0)), numerator)
	powers := make([]mna.Pair, max(len(numerator), len(denominator)))
	for k := range powers {
		powers[k] = mna.Only(d.Internal(mna.Auxiliary, "laplace"))
		if k > 0 {
			d.Conductance(powers[k], powers[k], 1)
			d.Capacitance(powers[k], powers[k-1], -1/omega)
		}
	}
	addSum := func(equation mna.Pair, p Polynomial, factor float64) {
		for k, coefficient := range p {
			d.Conductance(equation, powers[k], factor*coefficient/denominator[0]*math.Pow(omega, float64(k)))
		}
	}
	addSum(powers[0], denominator, 1)
	d.Conductance(powers[0], in, -1)
	y := mna.Only(d.Internal(mna.Auxiliary, "laplace"))
	d.Conductance(y, y, 1)
	addSum(y, numerator, -1)
	for range h.integrals() {
		integral := mna.Only(d.InternalState("laplace", 0, 0))
		d.Conductance(integral, y, -1)
		y = integral
	}
	return y.P, nil
}
