package laplace

import (
	"errors"
	"math"
	"math/cmplx"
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

// spectra is the batch of the transfer functions that have no form in time here. They serve DC and AC analyses.
type spectra struct {
	group     *mna.Group
	functions []Function
	dcGains   []float64
}

// nearDC stands for s = 0 where H has no value there, in 1/s.
const nearDC = 1e-6

func (b *spectra) output(d *kit.Device, h Function, in mna.Pair) (mna.Index, error) {
	if slices.ContainsFunc(d.Circuit.Analyses, func(a netlist.Analysis) bool { return a.Kind == "tran" }) {
		return mna.Ground, errors.New("in a transient a transfer function must be a ratio of polynomials in s, " +
			"perhaps times a delay exp(-s*T); this one serves only DC and AC analyses")
	}
	gain, _ := h.at(h.Tree, 0)
	if cmplx.IsNaN(gain) || cmplx.IsInf(gain) {
		gain, _ = h.at(h.Tree, complex(0, nearDC))
	}
	y := mna.Only(d.Internal(mna.Auxiliary, "laplace"))
	d.Conductance(y, y, -1)
	if b.group == nil {
		b.group = d.Group(b)
	}
	d.Join(b.group, y.P, y.N, in.P, in.N)
	h.Constants = slices.Clone(h.Constants)
	b.functions, b.dcGains = append(b.functions, h), append(b.dcGains, real(gain))
	return y.P, nil
}

func (b *spectra) Shape() mna.Shape {
	return mna.Shape{Inputs: []mna.Pins{{P: 2, N: 3}}, Terms: []mna.Term{{Pins: mna.Pins{P: 0, N: 1}, Reads: []int{0}}}}
}

func (b *spectra) Eval(at *mna.Point, rows mna.Rows) {
	for i, x := range rows.In {
		gain := b.dcGains[rows.First+i]
		if at.Transient { // one that a script starts must fail too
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
	h := b.functions[instance]
	gain, _ := h.at(h.Tree, complex(0, omega))
	return gain - complex(b.dcGains[instance], 0)
}
