package engine

import (
	"math"
	"math/cmplx"

	"github.com/pinch-sim/pinch/internal/sensitivity"
	"github.com/pinch-sim/pinch/mna"
)

// term is the slope of one of the equations' terms.
type term = sensitivity.Slope[sensitivity.Place]

// Bias returns the operating point, for an analysis at some frequencies or, if they are nil, at DC.
func (e *Engine) Bias(frequencies []float64) sensitivity.Bias {
	held := make(map[mna.Index]float64, len(e.clamps))
	for _, h := range e.clamps {
		held[h.index] = h.value
	}
	return sensitivity.Bias{X: e.X, Held: held, Frequencies: frequencies}
}

// Row is one output at one frequency.
type Row struct {
	// Slopes are its derivatives by each of a model's numbers, or NaN where there is none.
	Slopes []complex128

	output complex128
	size   float64 // of the unknowns that it is made of
}

// Slopes returns a row for each output and, unless frequencies is nil, such rows for one frequency after another.
func (e *Engine) Slopes(m *sensitivity.Model, outputs []sensitivity.Output, frequencies []float64) (rows []Row, err error) {
	b, err := e.newBiased()
	if err != nil {
		return nil, err
	}
	if frequencies == nil {
		rows, err = b.staticSlopes(m, outputs)
	} else {
		rows, err = b.phasorSlopes(m, outputs, frequencies)
	}
	for k := 0; k < len(m.Collapses) && err == nil; k++ {
		err = e.fillCollapse(rows, m.Collapses[k], outputs, frequencies)
	}
	return rows, err
}

// Gains returns the slope of an output by a flow that is added to each equation of the operating point.
func (e *Engine) Gains(output sensitivity.Output) ([]float64, error) {
	b, err := e.newBiased()
	if err != nil {
		return nil, err
	}
	g, err := b.gainsOf(e.objectiveOf(output))
	return g.flows, err
}

func (e *Engine) objectiveOf(output sensitivity.Output) []float64 {
	objective := make([]float64, e.system.Size())
	for _, part := range output {
		objective[part.Of.P] += part.Value
		objective[part.Of.N] -= part.Value
	}
	return objective
}

// of returns the slope of the output along some terms.
func (g gains) of(terms []term) (slope float64) {
	for _, t := range terms {
		switch t.Of.Class {
		case sensitivity.Flow:
			slope += t.Value * (g.flows[t.Of.Out.P] - g.flows[t.Of.Out.N])
		case sensitivity.Start:
			slope += t.Value * g.held[t.Of.Out.P]
		}
	}
	return slope
}

func rowOf(m *sensitivity.Model, output sensitivity.Output, x func(mna.Index) complex128, slope func([]term) complex128) Row {
	row := Row{Slopes: make([]complex128, len(m.Numbers))}
	for _, part := range output {
		row.output += complex(part.Value, 0) * (x(part.Of.P) - x(part.Of.N))
		row.size += math.Abs(part.Value) * (cmplx.Abs(x(part.Of.P)) + cmplx.Abs(x(part.Of.N)))
	}
	for k, number := range m.Numbers {
		row.Slopes[k] = cmplx.NaN()
		if number.HasSlope {
			row.Slopes[k] = slope(number.Terms)
		}
	}
	return row
}

func (b *biased) staticSlopes(m *sensitivity.Model, outputs []sensitivity.Output) (rows []Row, err error) {
	x := func(i mna.Index) complex128 { return complex(b.X[i], 0) }
	for _, output := range outputs {
		g, err := b.gainsOf(b.objectiveOf(output))
		if err != nil {
			return nil, err
		}
		rows = append(rows, rowOf(m, output, x, func(terms []term) complex128 { return complex(g.of(terms), 0) }))
	}
	return rows, nil
}

// phasors are the response and the gains to one output, at one of the frequencies.
type phasors struct {
	response  []float64 // the real and imaginary part of each unknown
	gains     Adjoint
	frequency int32
	omega     float64
}

func (p *phasors) at(i mna.Index) complex128 { return complex(p.response[2*i], p.response[2*i+1]) }

// of returns the slope of the output's phasor along some terms, at a fixed operating point.
func (p *phasors) of(terms []term) (slope complex128) {
	for _, t := range terms {
		flow := p.at(t.Of.In.P) - p.at(t.Of.In.N)
		switch class := t.Of.Class; {
		case class < sensitivity.Conductance, class == sensitivity.Delay && t.Of.Frequency != p.frequency:
			continue
		case class == sensitivity.Capacitance:
			flow *= complex(0, p.omega)
		case class == sensitivity.Stimulus:
			flow = 1
		}
		if t.Of.IsImaginary {
			flow *= 1i
		}
		slope += complex(t.Value, 0) * flow * p.gains.Gain(t.Of.Out)
	}
	return slope
}

// phasorSlopes adds two effects of a number: that on the small-signal terms, and that on the operating point,
// which these follow. The second is the DC slope of the sum of the unknowns, each weighted by its own effect on the phasor.
func (b *biased) phasorSlopes(m *sensitivity.Model, outputs []sensitivity.Output, frequencies []float64) (rows []Row, err error) {
	s, n := b.linearized(false), b.system.Size()
	p := &phasors{response: make([]float64, 2*n), gains: make(Adjoint, 2*n)}
	for k, frequency := range frequencies {
		if err := s.factor(frequency); err != nil {
			return nil, err
		}
		s.respond(p.response)
		p.frequency, p.omega = int32(k), 2*math.Pi*frequency
		for _, output := range outputs {
			s.solveAdjoint(p.gains, output)
			re, im, err := b.biasGains(m, p)
			if err != nil {
				return nil, err
			}
			rows = append(rows, rowOf(m, output, p.at, func(terms []term) complex128 {
				return p.of(terms) + complex(re.of(terms), im.of(terms))
			}))
		}
	}
	return rows, nil
}

// biasGains returns the DC gains to the two parts of a phasor.
func (b *biased) biasGains(m *sensitivity.Model, p *phasors) (re, im gains, err error) {
	ofReal, ofImag := make([]float64, b.system.Size()), make([]float64, b.system.Size())
	for _, bend := range m.Bends {
		weight := p.of(bend.Terms)
		ofReal[bend.Unknown] += real(weight)
		ofImag[bend.Unknown] += imag(weight)
	}
	if re, err = b.gainsOf(ofReal); err == nil {
		im, err = b.gainsOf(ofImag)
	}
	return re, im, err
}
