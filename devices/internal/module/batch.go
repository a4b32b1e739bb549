package module

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/compiler"
	"github.com/pinch-sim/pinch/internal/stepping"
	"github.com/pinch-sim/pinch/internal/veriloga/elaborate"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Batch is the instances that share their equations.
type Batch struct {
	family    *Family
	model     *netlist.Model
	equations *elaborate.Equations
	members   []*member
	columns   [][]float64

	shape   mna.Shape
	terms   program
	limiter program // its Program is nil unless the module limits
	limit   LimitFunc
	memory  *memory // or nil, if nothing happens from step to step
	listen  func(stepping.Report)
	// isTransient is set once a transient analysis has been announced.
	isTransient bool
	watch       stepping.Watch
	isWatched   bool  // watch has been looked for
	port        *port // compiled at first use
	readers
}

// program is a compiled program, with what is constant for the batch's instances.
type program struct {
	*compiler.Program
	hoisted [][]float64
}

// moment is what a program knows beside its inputs.
type moment struct {
	globals [compiler.MaxGlobals]float64
	columns [][]float64
}

func (b *Batch) newProgram(g *compiler.Graph, outputs []compiler.Value, inputs int) program {
	p := g.Compile(outputs, inputs, elaborate.OfInstance)
	return program{p, p.Hoist(&compiler.Data{Columns: b.columns}, len(b.members))}
}

func (p *program) run(at *moment, first int, in, out, scratch []float64) {
	p.Run(&compiler.Data{Globals: at.globals, Columns: at.columns, Hoisted: p.hoisted}, first, in, out, scratch)
}

func (b *Batch) compile() {
	e, count := b.equations, len(b.members)
	linear, outputs, reads := e.Graph.Linearize(b.termValues(), len(e.Inputs))
	b.terms = b.newProgram(linear, outputs, len(e.Inputs))
	b.shape = mna.Shape{Inputs: slices.Clone(e.Inputs), Scratch: b.terms.Scratch(count)}
	for k, t := range e.Terms {
		b.shape.Terms = append(b.shape.Terms, mna.Term{Pins: t.Pins, Charge: t.IsCharge, Reads: reads[k]})
	}
	if e.Limited != nil {
		b.limiter = b.newProgram(e.Graph, e.Limited, 2*len(e.Inputs))
		b.shape.Scratch = max(b.shape.Scratch, b.limiter.Scratch(count)+2*len(e.Inputs)*compiler.BlockSize)
	}
	b.memory = newMemory(b)
	if b.family.Limiter != nil {
		b.limit = b.family.Limiter(b)
	}
}

// The solver spends work on each interface that a batch has, so a batch has only those that it needs.
type (
	limitedBatch struct {
		*Batch
		limiting
	}
	evolvingBatch struct {
		*Batch
		*memory
	}
	limitedEvolvingBatch struct {
		evolvingBatch
		limiting
	}
)

func (b *Batch) asBatch() mna.Batch {
	switch limits := b.limit != nil || b.limiter.Program != nil; {
	case b.memory != nil && limits:
		return limitedEvolvingBatch{evolvingBatch{b, b.memory}, limiting{b}}
	case b.memory != nil:
		return evolvingBatch{b, b.memory}
	case limits:
		return limitedBatch{b, limiting{b}}
	}
	return b
}

// Shape is that of an mna.Batch.
func (b *Batch) Shape() mna.Shape { return b.shape }

// momentAt returns the moment of a solution that is being sought.
func (b *Batch) momentAt(at *mna.Point) moment {
	now := moment{columns: b.columns}
	now.globals[elaborate.Time], now.globals[elaborate.Initial] = at.Time, truth(at.Time == 0)
	now.globals[elaborate.Transient] = truth(at.Transient)
	now.globals[elaborate.AC] = truth(at.SmallSignal && !b.family.context.Noisy)
	now.globals[elaborate.Noise] = truth(at.SmallSignal && b.family.context.Noisy)
	if b.memory != nil {
		b.memory.place(&now)
	}
	return now
}

// Eval is that of an mna.Batch.
func (b *Batch) Eval(at *mna.Point, rows mna.Rows) {
	now := b.momentAt(at)
	b.terms.run(&now, rows.First, rows.In, rows.Out, rows.Scratch)
}

// MayBypass tells the System whether instances at rest need not be evaluated.
func (b *Batch) MayBypass() bool { return b.family.IsTransistor && b.memory == nil }

// LimitFunc is the method of an mna.Limiter.
type LimitFunc func(at *mna.Point, rows mna.Rows, previous []float64)

// Input returns the place among the inputs of the voltage between two of the module's nodes,
// and −1 if the input is its negative or else 1. The sign is 0 if no term reads that voltage, or the nodes have collapsed.
func (b *Batch) Input(p, n string) (place int, sign float64) {
	place, sign = b.equations.Input(p, n)
	if place >= len(b.shape.Inputs) {
		return 0, 0
	}
	return place, sign
}

type limiting struct{ batch *Batch }

func (l limiting) Limit(at *mna.Point, rows mna.Rows, previous []float64) {
	b, n := l.batch, len(l.batch.shape.Inputs)
	if b.limit != nil {
		b.limit(at, rows, previous)
	}
	if b.limiter.Program == nil {
		return
	}
	now, both, scratch := b.momentAt(at), rows.Scratch[:2*n*compiler.BlockSize], rows.Scratch[2*n*compiler.BlockSize:]
	for first := 0; first < rows.Count; first += compiler.BlockSize {
		count := min(compiler.BlockSize, rows.Count-first)
		for i := range count {
			copy(both[2*n*i:], rows.In[(first+i)*n:][:n])
			copy(both[2*n*i+n:], previous[(first+i)*n:][:n])
		}
		b.limiter.run(&now, rows.First+first, both, rows.In[first*n:][:count*n], scratch)
	}
}
