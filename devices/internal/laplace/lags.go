package laplace

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
)

// lags is direct + Σ weight/(1 + s/pole). With real poles that are spread evenly over the decades, it can
// follow the functions of diffusion and of fractional order, such as 1/√s, but no resonance or long delay.
type lags struct {
	direct         float64
	poles, weights []float64
	// startsEmpty is set if the function has no value at DC. The lags then start from 0, as an integral does.
	startsEmpty bool
}

const (
	samplesPerDecade = 20
	// bandMargin widens the band of a transient, 1/stop to 1/step, at each end. The poles reach a decade further.
	bandMargin = 100
	// fitTolerance is the error allowed, as a part of |H| or of fitFloor times its peak.
	fitTolerance = 1e-3
	fitFloor     = 1e-2
	// ridge keeps the weights from growing large and cancelling, which would magnify the error of each lag.
	ridge = 1e-6
)

func (l *lags) at(s complex128) complex128 {
	sum := complex(l.direct, 0)
	for k, pole := range l.poles {
		sum += complex(l.weights[k], 0) / (1 + s/complex(pole, 0))
	}
	return sum
}

// decades returns values from low to high, so many to a decade.
func decades(low, high, density float64) (values []float64) {
	for k := range int(density*math.Log10(high/low)) + 1 {
		values = append(values, low*math.Pow(10, float64(k)/density))
	}
	return values
}

// fitLags fits h for a transient with a step and a stop time, with few poles if that is enough. It returns nil if the fit misses.
func fitLags(h Function, step, stop float64) *lags {
	for _, polesPerDecade := range [...]float64{3, 6} {
		l := fitBand(h, 1/(bandMargin*stop), bandMargin/min(step, stop), polesPerDecade)
		if l != nil {
			return l
		}
	}
	return nil
}

// fitBand fits h by least squares between two angular frequencies.
func fitBand(h Function, low, high, polesPerDecade float64) *lags {
	l := &lags{poles: decades(low/10, high*10, polesPerDecade), startsEmpty: !isFinite(h.value(0))}
	omegas := decades(low, high, samplesPerDecade)
	if !l.startsEmpty {
		omegas = append(omegas, 0)
	}
	peak := 0.0
	for _, omega := range omegas {
		peak = max(peak, cmplx.Abs(h.value(omega)))
	}
	size := func(omega float64) float64 { return max(cmplx.Abs(h.value(omega)), fitFloor*peak) }

	// Two rows for each frequency and one for each pole; a column for each pole, and the last for direct.
	n := len(l.poles)
	a, b := mat.NewDense(2*len(omegas)+n, n+1, nil), mat.NewVecDense(2*len(omegas)+n, nil)
	for i, omega := range omegas {
		scale, wanted := 1/size(omega), h.value(omega)
		for k, pole := range l.poles {
			lag := 1 / complex(1, omega/pole)
			a.Set(2*i, k, scale*real(lag))
			a.Set(2*i+1, k, scale*imag(lag))
		}
		a.Set(2*i, n, scale)
		b.SetVec(2*i, scale*real(wanted))
		b.SetVec(2*i+1, scale*imag(wanted))
	}
	for k, pole := range l.poles {
		a.Set(2*len(omegas)+k, k, ridge/size(pole))
	}
	var x mat.VecDense
	if x.SolveVec(a, b) != nil {
		return nil
	}
	l.weights, l.direct = x.RawVector().Data[:n], x.AtVec(n)
	for _, omega := range omegas {
		if !(cmplx.Abs(l.at(complex(0, omega))-h.value(omega)) <= fitTolerance*size(omega)) {
			return nil
		}
	}
	return l
}

func isFinite(z complex128) bool { return !cmplx.IsNaN(z) && !cmplx.IsInf(z) }

// add adds the filtered input to an equation, and returns its gain at an operating point.
func (l *lags) add(d *kit.Device, in, equation mna.Pair) (dcGain float64) {
	d.Conductance(equation, in, l.direct)
	for k, pole := range l.poles {
		var z mna.Pair
		if l.startsEmpty {
			z = mna.Only(d.InternalState("laplace", 0, 0))
			d.Conductance(z, z, pole)
			d.Conductance(z, in, -pole)
		} else {
			z = mna.Only(d.Internal(mna.Auxiliary, "laplace"))
			d.Capacitance(z, z, 1/pole)
			d.Conductance(z, z, 1)
			d.Conductance(z, in, -1)
		}
		d.Conductance(equation, z, l.weights[k])
	}
	if l.startsEmpty {
		return l.direct
	}
	return real(l.at(0))
}
