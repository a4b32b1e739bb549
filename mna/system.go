package mna

import (
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
)

// Runner runs tasks on several threads, numbered from 0, and waits for them.
type Runner interface {
	Threads() int
	Run(n int, task func(worker, i int))
}

// System is a circuit's equations, with the modes of its devices. Vectors have
// Size elements, and matrices are the values of the sparse Pattern. Row 0,
// ground's, is the identity. A System serves one goroutine.
type System struct {
	shared
	parts   Builder
	pattern Pattern

	// Constant terms: for the Jacobian in linearG and the bands, and for the residual as lists.
	linearG   []float64
	bands     []band
	resistive linearTerms
	reactive  linearCharges
	adjusted  adjustments

	// Every input and output of every batch, an instance's next to each other.
	inputs              []Pair
	observed            []float64 // the inputs at the latest solution
	evaluated, previous []float64 // the inputs, after limiting, of the last two evaluations
	outputs             []float64
	toF, toQ            scatter

	// By unit: whether its outputs are all zero, and whether Revise leaves it as it is. Both are nil in a small system,
	// and the second also where nothing is steep enough to be limited.
	idle, settled []bool
	revised       bool // the last evaluation was a revision, which leaves its observed inputs in previous

	unrolled *unrolled // or nil, if the system is too large for that

	chunks                   []chunk
	scratch                  [][]float64 // for each thread
	runner                   Runner
	job                      job
	observe, evaluate, drift func(worker, chunk int)
	assemble                 func(worker, part int)

	nonlinear bool
	guards    int
}

// Build finds the sparsity pattern and every stamp's slot. The Builder must not be used again.
func (b *Builder) Build() *System {
	s := &System{parts: *b}
	private.Of(s).system = s
	for _, br := range b.branches {
		s.parts.Conductance(br.across, Only(br.current), 1)
		s.parts.Conductance(Only(br.current), br.across, 1)
	}
	b.conductances, b.capacitances = nil, nil
	s.parts.routeFlows()
	s.parts.trim()
	s.layOutGroups()
	s.reactive, s.parts.capacitances = mergeCharges(s.parts.capacitances, s.Size()), nil
	s.findPattern()
	s.linearG = make([]float64, len(s.pattern.Col))
	s.divideIntoBands(s.linearG)
	s.addStamps(s.linearG, s.parts.conductances)
	s.linearG[0] = 1
	s.resistive = splitTerms(s.parts.conductances)
	s.linkOutputs()
	s.unrolled = s.newUnrolled()
	s.divideIntoUnits()
	s.allowBypass()
	s.observe, s.evaluate, s.drift, s.assemble = s.observeChunk, s.evaluateChunk, s.driftChunk, s.assemblePart
	s.SetRunner(nil)
	return s
}

// chunk is the share of a batch that one thread evaluates at a time.
type chunk struct {
	group        *Group
	first, count int
	limited      bool
	drift        float64
}

const chunkSize = 512

func (s *System) layOutGroups() {
	inputs, outputs := 0, 0
	for _, g := range s.parts.groups {
		g.shape = g.batch.Shape()
		inputs += len(g.owners) * len(g.shape.Inputs)
	}
	s.inputs = make([]Pair, 0, inputs)
	for _, g := range s.parts.groups {
		g.width, g.firstIn, g.firstOut, g.guards = g.shape.Width(), len(s.inputs), outputs, s.guards
		g.limiter, _ = g.batch.(Limiter)
		g.switcher = switcherOf(g.batch)
		g.committer, _ = g.batch.(Committer)
		count := len(g.owners)
		outputs += count * g.width
		if g.switcher != nil {
			s.guards += count
		}
		g.hasCharge = slices.ContainsFunc(g.shape.Terms, func(t Term) bool { return t.Charge })
		s.nonlinear = s.nonlinear || len(g.shape.Inputs) > 0
		for instance := range count {
			for _, pins := range g.shape.Inputs {
				s.inputs = append(s.inputs, g.pair(instance, pins))
			}
		}
		for first := 0; first < count; first += chunkSize {
			s.chunks = append(s.chunks, chunk{group: g, first: first, count: min(chunkSize, count-first)})
		}
	}
	n := len(s.inputs)
	s.observed, s.evaluated = make([]float64, n), make([]float64, n)
	s.previous = s.evaluated // unless something reads it
	if s.hasLimiter() {
		s.previous = make([]float64, n)
	}
	s.outputs = make([]float64, outputs)
}

func (s *System) hasLimiter() bool {
	return slices.ContainsFunc(s.parts.groups, func(g *Group) bool { return g.limiter != nil })
}

// minParallelOutputs is the work below which moving the data to another core's cache costs more than it saves.
const minParallelOutputs = 200_000

// SetRunner lets a large system use several threads. No result depends on their number.
func (s *System) SetRunner(runner Runner) {
	s.runner = nil
	threads, length := 1, 0
	if runner != nil && runner.Threads() > 1 && len(s.outputs) >= minParallelOutputs {
		s.runner, threads = runner, runner.Threads()
	}
	for _, g := range s.parts.groups {
		length = max(length, g.shape.Scratch)
	}
	for len(s.scratch) < threads {
		s.scratch = append(s.scratch, make([]float64, length))
	}
}

// Size returns the number of unknowns, ground included.
func (s *System) Size() int { return len(s.parts.kinds) }

// Kinds returns the kind of each unknown.
func (s *System) Kinds() []Kind { return s.parts.kinds }

// States returns the unknowns of kind State.
func (s *System) States() []StateInfo { return s.parts.states }

// Inputs returns what the batches read: all that the equations are nonlinear in.
func (s *System) Inputs() []Pair { return s.inputs }

// Pattern returns the sparsity pattern of both Jacobians.
func (s *System) Pattern() Pattern { return s.pattern }

// IsLinear reports whether the Jacobians are constant.
func (s *System) IsLinear() bool { return !s.nonlinear }

// InputOwner returns the owner of the instance that reads input k.
func (s *System) InputOwner(k int) int32 {
	for _, g := range s.parts.groups {
		n := len(g.shape.Inputs)
		if k < g.firstIn+n*len(g.owners) {
			return g.owners[(k-g.firstIn)/n]
		}
	}
	panic("mna: input out of range")
}

// InitialValues sets the unknowns that have a value of their own for uic.
func (s *System) InitialValues(x []float64) {
	for i, value := range s.parts.initialValues {
		x[i] = value
	}
}

// AddInitialCharges turns q = Q(x) into the charges that uic starts from.
func (s *System) AddInitialCharges(x, q []float64) {
	for _, c := range s.parts.initialCharges {
		extra := c.value * (c.start - (x[c.in.P] - x[c.in.N]))
		q[c.out.P] += extra
		q[c.out.N] -= extra
	}
	q[Ground] = 0
}

// InitialVoltages calls visit for each node that a grounded capacitor gives an initial voltage.
func (s *System) InitialVoltages(visit func(node Index, voltage float64)) {
	for _, c := range s.parts.initialCharges {
		switch Ground {
		case c.in.N:
			visit(c.in.P, c.start)
		case c.in.P:
			visit(c.in.N, -c.start)
		}
	}
}
