package laplace

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/delay"
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Filters builds the transfer functions of one circuit.
type Filters struct {
	delays  delay.Lines
	spectra spectra
}

// Output returns a new unknown that is h applied to in.
func (fs *Filters) Output(d *kit.Device, h Function, in mna.Pair) (mna.Index, error) {
	if _, err := h.at(h.Tree, 1i); err != nil {
		return mna.Ground, err
	}
	terms := h.terms(h.Tree)
	// Integrals start from 0, so poles at 0 that cancel between the terms, as in (1 − exp(−s))/s, would lose the DC value.
	isUnfit := func(t term) bool { return t.delay < 0 || len(terms) > 1 && t.integrals() > 0 }
	if terms == nil || slices.ContainsFunc(terms, isUnfit) {
		return fs.spectra.output(d, h, in)
	}
	total := mna.Only(d.Internal(mna.Auxiliary, "laplace"))
	d.Conductance(total, total, 1)
	for _, t := range terms {
		y, err := t.Output(d, in)
		if err != nil {
			return mna.Ground, err
		}
		if t.delay > 0 {
			fs.delays.Add(d, delay.Line{In: mna.Only(y), Time: t.delay}, total, -1)
		} else {
			d.Conductance(total, mna.Only(y), -1)
		}
	}
	return total.P, nil
}

// spectra is the batch of the transfer functions that are no ratio of polynomials. In a transient a sum
// of lags stands in for each. In other analyses the batch adds what that lacks, so they are exact.
type spectra struct {
	group *mna.Group
	all   []spectrum
}

type spectrum struct {
	Function
	fit    *lags   // nil if the deck has no .tran card
	dcGain float64 // beyond the fit's
}

// nearDC stands for ω = 0 where H has no value there, in 1/s.
const nearDC = 1e-6

func (b *spectra) output(d *kit.Device, h Function, in mna.Pair) (mna.Index, error) {
	h.Constants = slices.Clone(h.Constants)
	s := spectrum{Function: h, dcGain: real(h.value(0))}
	if !isFinite(h.value(0)) {
		s.dcGain = real(h.value(nearDC))
	}
	y := mna.Only(d.Internal(mna.Auxiliary, "laplace"))
	d.Conductance(y, y, -1)
	step, stop := timeScales(d.Circuit.Analyses)
	if stop > 0 {
		s.fit = fitLags(h, step, stop)
		if s.fit == nil {
			return mna.Ground, errors.New("in a transient a transfer function must be a ratio of polynomials in s, perhaps times a delay exp(-s*T), " +
				"or causal and without resonance, as 1/sqrt(s) is; this one serves only DC and AC analyses")
		}
		s.dcGain -= s.fit.add(d, in, y)
	}
	if b.group == nil {
		b.group = d.Group(b)
	}
	d.Join(b.group, y.P, y.N, in.P, in.N)
	b.all = append(b.all, s)
	return y.P, nil
}

// timeScales returns the shortest step and the latest stop time of a deck's transients, which is 0 if it has none.
func timeScales(analyses []netlist.Analysis) (step, stop float64) {
	step = math.Inf(1)
	for _, a := range analyses {
		if a.Kind == "tran" {
			step, stop = min(step, a.Transient.Step, cmp.Or(a.Transient.MaxStep, step)), max(stop, a.Transient.Stop)
		}
	}
	return step, stop
}

func (b *spectra) Shape() mna.Shape {
	return mna.Shape{Inputs: []mna.Pins{{P: 2, N: 3}}, Terms: []mna.Term{{Pins: mna.Pins{P: 0, N: 1}, Reads: []int{0}}}}
}

func (b *spectra) Eval(at *mna.Point, rows mna.Rows) {
	for i, x := range rows.In {
		s := &b.all[rows.First+i]
		gain := s.dcGain
		switch {
		case at.Transient && s.fit != nil:
			gain = 0
		case at.Transient: // one that only a script asks for must fail
			gain = math.NaN()
		}
		rows.Out[2*i], rows.Out[2*i+1] = gain*x, gain
	}
}

// BeyondDC implements response.Filter.
func (b *spectra) BeyondDC(instance int, omega float64) complex128 {
	if omega == 0 {
		return 0
	}
	s := &b.all[instance]
	gain := s.value(omega) - complex(s.dcGain, 0)
	if s.fit != nil {
		gain -= s.fit.at(complex(0, omega))
	}
	return gain
}
