// Package mna holds a circuit's equations in modified nodal analysis,
//
//	F(x,t) + dQ(x)/dt = 0,
//
// and their Jacobians G = ∂F/∂x and C = ∂Q/∂x. Devices describe themselves to a
// Builder, as constant stamps or as batches. The System that results computes
// residuals and Jacobians, and knows nothing of how they are solved or integrated.
package mna

import (
	"github.com/pinch-sim/pinch/internal/memory"
	"github.com/pinch-sim/pinch/internal/native"
)

// Index numbers an unknown and its equation.
type Index = int32

// Ground is the reference node. Its unknown is always zero.
const Ground Index = 0

// Pair is two unknowns. As an input it is x[P] − x[N]; as an output, a flow that
// is added to equation P and taken from equation N.
type Pair struct{ P, N Index }

// Only returns the pair of an unknown and ground.
func Only(i Index) Pair { return Pair{i, Ground} }

// Kind is the physical kind of an unknown, which sets its tolerance.
type Kind uint8

// The kinds of unknown.
const (
	Voltage   Kind = iota // of a node, whose equation is a sum of currents
	Current               // of a branch
	State                 // of a device: Q is the state itself, and it is held at an operating point
	Auxiliary             // any other value of about the size of a voltage
)

// StateInfo describes an unknown of kind State.
type StateInfo struct {
	Index   Index
	Initial float64
	Scale   float64 // the size of a large change, or 0 if only its own history tells
}

// stamp is the linear term value·in, flowing through out.
type stamp struct {
	out, in Pair
	value   float64
}

// branch is a current unknown whose equation sets the voltage across a pair.
type branch struct {
	current Index
	across  Pair
}

type initialCharge struct {
	stamp
	start float64
}

type excitation struct {
	out    Pair
	phasor complex128
}

// Builder collects a circuit's equations. Use NewBuilder.
type Builder struct {
	kinds          []Kind
	states         []StateInfo
	conductances   []stamp
	capacitances   []stamp
	acConductances []stamp
	branches       []branch
	imposed        imposedNodes
	groups         []*Group
	initialCharges []initialCharge
	initialValues  map[Index]float64
	excitations    []excitation
}

// NewBuilder returns a Builder that has only the ground node, with room for about so many elements.
func NewBuilder(elements int) *Builder {
	return &Builder{kinds: append(make([]Kind, 0, elements), Auxiliary), conductances: make([]stamp, 0, elements+elements/8), initialValues: map[Index]float64{}}
}

// Unknown adds an unknown of any kind but State.
func (b *Builder) Unknown(kind Kind) Index {
	b.kinds = append(b.kinds, kind)
	return Index(len(b.kinds) - 1)
}

// State adds an unknown s with the equation ds/dt + F = 0. The device gives F, the negative of its rate.
func (b *Builder) State(initial, scale float64) Index {
	i := b.Unknown(State)
	b.states = append(b.states, StateInfo{i, initial, scale})
	b.Capacitance(Only(i), Only(i), 1)
	return i
}

// Conductance adds g·in to F, flowing through out.
func (b *Builder) Conductance(out, in Pair, g float64) {
	b.conductances = appendStamp(b.conductances, stamp{out, in, g})
}

// Capacitance adds c·in to Q, flowing through out.
func (b *Builder) Capacitance(out, in Pair, c float64) {
	b.capacitances = appendStamp(b.capacitances, stamp{out, in, c})
}

// SmallSignalConductance is like Conductance, but counts only in an AC analysis.
func (b *Builder) SmallSignalConductance(out, in Pair, g float64) {
	b.acConductances = appendStamp(b.acConductances, stamp{out, in, g})
}

func appendStamp(stamps []stamp, s stamp) []stamp {
	if s.value == 0 || s.out.P == s.out.N || s.in.P == s.in.N {
		return stamps
	}
	if len(stamps) == cap(stamps) { // doubling copies far less than append's own growth
		stamps = append(make([]stamp, 0, 2*len(stamps)+8), stamps...)
	}
	return append(stamps, s)
}

// Branch sends the unknown current through a pair of nodes, and starts its
// equation with their voltage. The device adds the negative of what that voltage should be.
func (b *Builder) Branch(current Index, across Pair) {
	b.branches = append(b.branches, branch{current, across})
}

// InitialCharge says that with uic the term Capacitance(out, in, c) starts from
// in = start, whatever the unknowns start from.
func (b *Builder) InitialCharge(out, in Pair, c, start float64) {
	b.initialCharges = append(b.initialCharges, initialCharge{stamp{out, in, c}, start})
}

// InitialValue sets where an unknown starts with uic.
func (b *Builder) InitialValue(i Index, value float64) { b.initialValues[i] = value }

// Excite adds a phasor to F in an AC analysis, flowing through out.
func (b *Builder) Excite(out Pair, phasor complex128) {
	b.excitations = append(b.excitations, excitation{out, phasor})
}

// trim gives back the room that was kept for more.
func (b *Builder) trim() {
	b.kinds, b.conductances = memory.Trimmed(b.kinds), memory.Trimmed(b.conductances)
	for _, g := range b.groups {
		g.pins = memory.Trimmed(g.pins)
	}
}

// Group is a batch and the unknowns that its instances are connected to.
type Group struct {
	batch  Batch
	pins   []Index // a row for each instance
	owners []int32

	// The rest is set by Build.
	shape                                Shape
	width                                int // of an output row
	firstIn, firstOut, firstUnit, guards int // offsets into the System's arrays
	limiter                              Limiter
	switcher                             Switcher
	committer                            Committer
	imposed                              imposedNodes
	hasCharge                            bool
	ofAllTerms, ofCharges                native.Deferred // their extrapolations
	tangentAt                            []float64       // the inputs at which each instance was last evaluated, if they may be bypassed
}

// Group adds a batch.
func (b *Builder) Group(batch Batch) *Group {
	g := &Group{batch: batch}
	b.groups = append(b.groups, g)
	return g
}

// Add connects one more instance and returns its number. Diagnostics name it by owner.
func (g *Group) Add(owner int32, pins ...Index) int {
	g.pins, g.owners = append(g.pins, pins...), append(g.owners, owner)
	return len(g.owners) - 1
}

// pair returns the unknowns at two pins of an instance.
func (g *Group) pair(instance int, pins Pins) (p Pair) {
	row := g.pins[instance*(len(g.pins)/len(g.owners)):]
	if pins.P != NoPin {
		p.P = row[pins.P]
	}
	if pins.N != NoPin {
		p.N = row[pins.N]
	}
	return p
}

// eachTerm calls visit for every term of every instance, with the index of its
// value among the System's outputs.
func (g *Group) eachTerm(visit func(instance int, term *Term, flow Pair, output int)) {
	output := g.firstOut
	for instance := range g.owners {
		for k := range g.shape.Terms {
			term := &g.shape.Terms[k]
			flow := g.imposed.route(g.pair(instance, term.Pins))
			if flow.P != flow.N {
				visit(instance, term, flow, output)
			}
			output += 1 + len(term.Reads)
		}
	}
}
