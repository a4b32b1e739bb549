package crossbar

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/mna"
)

// response is what an array does with typical inputs x: its currents are about x·gains + offsets.
type response struct {
	gains   []float64 // from each row to each column, in siemens
	offsets []float64 // of each column; they are 0 if the cells are linear
}

// moments describe the typical inputs.
type moments struct {
	mean     []float64 // of each row
	variance float64   // of any row
}

const (
	// offsetVectors is the number of typical inputs that the offsets are measured with.
	offsetVectors = 16
	// leastVariance is a part of the inputs' mean square. It keeps a single vector from being fitted at the cost of all others.
	leastVariance = 0.01
	// spreadVectors is the number of inputs that are made up when none are given.
	spreadVectors = 4 * offsetVectors
	// spreadSeed keeps these apart from the draws of any likely Array.Seed.
	spreadSeed = math.MaxUint64
)

// spreadInputs makes up vectors in which each row takes evenly spaced values from 0 to volts, in an order of its own.
func spreadInputs(rows int, volts float64) *mat.Dense {
	random, inputs := rand.New(rand.NewPCG(spreadSeed, 0)), mat.NewDense(spreadVectors, rows, nil)
	for first := 0; first < spreadVectors; first += offsetVectors {
		for i := range rows {
			for k, step := range random.Perm(offsetVectors) {
				inputs.Set(first+k, i, volts*(float64(step)+0.5)/offsetVectors)
			}
		}
	}
	return inputs
}

// probe measures an array's response: it drives each row by itself, and then applies some typical inputs.
type probe struct {
	moments
	volts            float64 // of a row by itself
	inputs, currents *mat.Dense
	session          *session
}

func newProbe(typical mat.Matrix, columns int) (*probe, error) {
	count, rows := typical.Dims()
	p := &probe{moments: moments{mean: make([]float64, rows)}}
	var squares, cubes float64
	for k := range count {
		for i := range rows {
			x := typical.At(k, i)
			p.mean[i] += x / float64(count)
			squares += x * x
			cubes += x * x * x
		}
	}
	if squares == 0 {
		return nil, refuseFlag("inputs", errors.New("the inputs are all 0, so they tell nothing to compensate for"))
	}
	meanSquare := squares / float64(count*rows)
	p.variance = max(meanSquare-floats.Dot(p.mean, p.mean)/float64(rows), leastVariance*meanSquare)
	// The chord at Σx³/Σx² is the best straight line through a parabola. For inputs of both signs that is near 0.
	p.volts = math.Copysign(max(math.Abs(cubes/squares), math.Sqrt(meanSquare)), cubes)

	samples := min(count, offsetVectors)
	p.inputs, p.currents = mat.NewDense(rows+samples, rows, nil), mat.NewDense(rows+samples, columns, nil)
	for i := range rows {
		p.inputs.Set(i, i, p.volts)
	}
	for k := range samples {
		mat.Row(p.inputs.RawRowView(rows+k), k, typical)
	}
	return p, nil
}

func (p *probe) measure(ctx context.Context, g *grid, o Options) (response, error) {
	if _, err := g.sweep(ctx, p.inputs, o, p); err != nil {
		return response{}, err
	}
	r := response{make([]float64, len(g.nominal)), make([]float64, g.columns)}
	floats.ScaleTo(r.gains, 1/p.volts, p.currents.RawMatrix().Data[:len(r.gains)])
	count, _ := p.inputs.Dims()
	share := 1 / float64(count-g.rows)
	for k := g.rows; k < count; k++ {
		floats.AddScaled(r.offsets, share, p.currents.RawRowView(k))
		for i, x := range p.inputs.RawRowView(k) {
			floats.AddScaled(r.offsets, -share*x, r.gains[i*g.columns:][:g.columns])
		}
	}
	return r, nil
}

func (p *probe) begin(s *session) error {
	p.session = s
	return nil
}

func (p *probe) sample(vector int)                { readAll(p.currents.RawRowView(vector), p.session.currents) }
func (p *probe) rest(int)                         {}
func (p *probe) watch(list []mna.Pair) []mna.Pair { return list }

func (p *probe) sampleBlock(b *block) (then func()) {
	for lane := range b.Count {
		readLane(p.currents.RawRowView(b.First+lane), b.currents, lane)
	}
	return func() {}
}
