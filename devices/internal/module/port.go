package module

import (
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
	"github.com/pinch-sim/pinch/mna"
)

// readVolts is the voltage at which rread is taken.
const readVolts = 0.1

// port looks at one instance at a time from its first two pins.
type port struct {
	program          // gives the flow and then the residuals, each with its derivatives
	reads            [][]int
	free             []int
	in, out, scratch []float64
}

func (b *Batch) portOf() *port {
	if b.port == nil {
		described, pins := b.equations.Port(), len(b.members[0].pins)
		linear, outputs, reads := described.Graph.Linearize(append([]compiler.Value{described.Flow}, described.Residuals...), pins)
		p := &port{program: b.newProgram(linear, outputs, pins), reads: reads, free: described.Free}
		p.in, p.out, p.scratch = make([]float64, pins), make([]float64, len(outputs)), make([]float64, p.Scratch(1))
		b.port = p
	}
	return b.port
}

// portOffer returns one of the quantities that every module of two or more pins has, or nil.
func (b *Batch) portOffer(m *member, name string) *kit.Offer {
	switch {
	case len(m.pins)-len(b.equations.Unknowns) < 2:
	case name == "idc":
		return &kit.Offer{Name: name, Unit: "A", Read: func(time float64, x []float64) float64 {
			p, at := b.portOf(), b.solved(time)
			p.gather(m, x)
			p.run(&at, m.instance, p.in, p.out, p.scratch)
			return p.out[0]
		}}
	case name == "rread":
		return &kit.Offer{Name: name, Unit: "Ω", Read: func(time float64, x []float64) float64 {
			p, at := b.portOf(), b.solved(time)
			if b.memory != nil { // no time passes
				at.columns, at.globals[elaborate.Time] = b.memory.after, b.memory.time
				at.globals[elaborate.Initial] = 0
			}
			p.gather(m, x)
			p.in[0] = p.in[1] + readVolts
			return readVolts / p.solve(&at, m.instance)
		}}
	}
	return nil
}

func (p *port) gather(m *member, x []float64) {
	for k, pin := range m.pins {
		p.in[k] = x[max(pin, mna.Ground)]
	}
}

// solve settles the free unknowns by Newton's method, and returns the flow, or NaN if they do not settle.
func (p *port) solve(at *moment, instance int) (flow float64) {
	const iterations, tolerance = 200, 1e-10
	n := len(p.free)
	flow = math.NaN()
	for range iterations {
		p.run(at, instance, p.in, p.out, p.scratch)
		if n == 0 || math.Abs(p.out[0]-flow) <= tolerance*math.Abs(flow) {
			return p.out[0]
		}
		flow = p.out[0]
		jacobian, residuals, out := mat.NewDense(n, n, nil), mat.NewVecDense(n, nil), p.out[1+len(p.reads[0]):]
		for row, reads := range p.reads[1:] {
			residuals.SetVec(row, out[0])
			for k, pin := range reads {
				if column, isFree := slices.BinarySearch(p.free, pin); isFree {
					jacobian.Set(row, column, out[1+k])
				}
			}
			if mat.Norm(jacobian.RowView(row), 1) == 0 { // as of a source that drives another pin
				jacobian.Set(row, row, 1)
				residuals.SetVec(row, 0)
			}
			out = out[1+len(reads):]
		}
		var update mat.VecDense
		// Volts beside amperes always look ill-conditioned, so only a singular matrix counts.
		if condition, ok := errors.AsType[mat.Condition](update.SolveVec(jacobian, residuals)); ok && math.IsInf(float64(condition), 0) {
			break
		}
		for k, pin := range p.free {
			p.in[pin] -= update.AtVec(k)
		}
	}
	return math.NaN()
}
