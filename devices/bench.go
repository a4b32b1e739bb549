package devices

import (
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/response"
	"github.com/pinch-sim/pinch/internal/sensitivity"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// bench is a circuit of specimens that do not touch each other. It is never solved: each
// of its unknowns takes the value of the one that it stands for in the real circuit.
type bench struct {
	*laboratory
	builder *builder
	editor  *editor
	fault   error // the first

	// What each of its nodes, aliases and unknowns stands for.
	nodes    []standIn[netlist.NodeID]
	elements []standIn[netlist.ElementID]
	unknowns []standIn[mna.Index]
	system   *mna.System
}

type standIn[T any] struct {
	original T
	specimen *specimen
}

// specimen is a copy of an element, with one number changed.
type specimen struct {
	number
	value float64
	form
	terms []termSlope // their values, at their places in the real circuit
	// signature sums the sizes of the terms that its modes and kept values decide.
	signature float64
	taken     []mna.Index // the elements' own unknowns that it stands for
}

// form tells whether two specimens have the same unknowns.
type form struct {
	unknowns, imposed int
	sum               int // of the unknowns that they stand for
}

func (l *laboratory) newBench() *bench {
	private.Of(l.walked).DropAliases()
	b := &bench{laboratory: l, editor: l.newEditor(), nodes: make([]standIn[netlist.NodeID], 1)}
	b.builder = newBuilder(l.walked, recipe{sensed: map[netlist.ElementID]bool{}})
	b.builder.requests.watched = true
	l.recipe.memory.attach(b.builder.context)
	return b
}

// place adds a specimen, with nodes of its own.
func (b *bench) place(n number, value float64) *specimen {
	s := &specimen{number: n, value: value}
	if b.fault != nil {
		return s
	}
	firstNode, firstElement := len(b.nodes), len(b.elements)
	ownNode := func(node *netlist.NodeID) {
		if *node != netlist.Ground {
			*node = netlist.NodeID(standInFor(&b.nodes, firstNode, *node, s))
		}
	}
	ownElement := func(id *netlist.ElementID) {
		original, known := *id, len(b.elements)
		*id = private.Of(b.walked).Elements() + netlist.ElementID(standInFor(&b.elements, firstElement, original, s))
		if len(b.elements) > known {
			private.Of(b.walked).Alias(original)
		}
		if b.context.HasBranch(original) {
			b.builder.recipe.sensed[*id] = true
		}
	}
	for _, card := range append(b.companionsOf(b.cards[n.element]), b.editor.with(b.cards[n.element], n, value)) {
		visitReferences(card, ownNode, ownElement)
		if b.isModule(card) { // a live one has unknowns for all that may be read of it
			b.builder.requests.byElement[card.ID] = requestQuantity
		}
		if b.fault == nil {
			b.fault = b.builder.add(card)
		}
	}
	return s
}

// standInFor returns the place of a specimen's stand-in, which it adds if there is none from first on.
func standInFor[T comparable](list *[]standIn[T], first int, original T, s *specimen) int {
	k := slices.Index((*list)[first:], standIn[T]{original, s})
	if k >= 0 {
		return first + k
	}
	*list = append(*list, standIn[T]{original, s})
	return len(*list) - 1
}

// companionsOf returns clones of the elements that share mutual inductances with a K or an L.
func (b *bench) companionsOf(card *netlist.Element) (companions []*netlist.Element) {
	for k := 0; k < len(b.couplings) && (card.Kind == 'k' || card.Kind == 'l'); k++ {
		coupling := b.couplings[k]
		if coupling.ID != card.ID && !slices.Contains(coupling.Controls, card.ID) {
			continue
		}
		for _, id := range append([]netlist.ElementID{coupling.ID}, coupling.Controls...) {
			if id != card.ID && !slices.ContainsFunc(companions, func(e *netlist.Element) bool { return e.ID == id }) {
				companions = append(companions, cloneCard(b.cards[id]))
			}
		}
	}
	return companions
}

// evaluate gives every specimen its terms, or returns the error of a device that refuses its card.
func (b *bench) evaluate() error {
	if b.fault == nil {
		b.fault = b.builder.context.Finish()
	}
	if b.fault != nil {
		return b.fault
	}
	b.system = b.builder.context.Build()
	b.matchUnknowns()
	x, at := b.operatingPoint(), &mna.Point{Sources: 1}
	b.settle(x, at)
	terms := private.Of(b.system)
	terms.Flows(x, func(out mna.Pair, value float64) { b.note(place{Out: out}, value) })
	signatures(b.system, func(alias netlist.ElementID, size float64) { b.elementOf(alias).specimen.signature += size })
	b.system.InitialVoltages(func(node mna.Index, voltage float64) {
		u := b.unknowns[node]
		if b.atStart[u.original] {
			u.specimen.terms = append(u.specimen.terms, termSlope{Of: place{Out: mna.Only(u.original), Class: sensitivity.Start}, Value: voltage})
		}
	})
	if b.bias.Frequencies != nil {
		at.SmallSignal = true
		b.system.Evaluate(at, false)
		b.noteSmallSignals(at)
	}
	return nil
}

func (b *bench) elementOf(alias netlist.ElementID) standIn[netlist.ElementID] {
	return b.elements[alias-private.Of(b.walked).Elements()]
}

// matchUnknowns finds what each stands for. One that the real circuit lacks stands for ground.
func (b *bench) matchUnknowns() {
	c := b.builder.context
	b.unknowns = make([]standIn[mna.Index], len(c.Origins))
	for i := mna.Ground + 1; int(i) < len(c.Origins); i++ {
		u := &b.unknowns[i]
		if origin := c.Origins[i]; origin.IsNode() {
			node := b.nodes[origin.ID]
			u.specimen = node.specimen
			u.original, _ = b.Unknown(node.original)
		} else {
			element := b.elementOf(netlist.ElementID(origin.ID))
			u.specimen = element.specimen
			u.original = labelled(b.context, b.owned[element.original], c.Label(i), u.specimen.taken)
			u.specimen.taken = append(u.specimen.taken, u.original)
		}
		u.specimen.unknowns++
		u.specimen.sum += int(u.original)
		if b.system.IsImposed(i) {
			u.specimen.imposed++
		}
	}
}

// operatingPoint returns the real one. A state starts where its specimen's card says, if the real one does.
func (b *bench) operatingPoint() []float64 {
	x := make([]float64, len(b.unknowns))
	for i, u := range b.unknowns {
		x[i] = b.bias.X[u.original]
	}
	for _, state := range b.system.States() {
		if b.atStart[b.unknowns[state.Index].original] {
			x[state.Index] = state.Initial
		}
	}
	for i, u := range b.unknowns {
		if u.specimen != nil && u.specimen.field == unknownField && u.specimen.index == int(u.original) {
			x[i] = u.specimen.value
		}
	}
	return x
}

// modeRounds is more than any device needs to go from its first mode to the one that suits its inputs.
const modeRounds = 8

// settle evaluates the specimens in those modes.
func (b *bench) settle(x []float64, at *mna.Point) {
	guards := make([]float64, b.system.GuardCount())
	b.system.Observe(x)
	for range modeRounds {
		b.system.Evaluate(at, false)
		b.system.Guards(at, guards)
		if !slices.ContainsFunc(guards, func(guard float64) bool { return guard > 0 }) {
			return
		}
		b.system.Switch(at, guards, func(mna.Index, float64) {})
	}
}

func (b *bench) noteSmallSignals(at *mna.Point) {
	terms := private.Of(b.system)
	noteComplex := func(p place, value complex128) {
		b.note(p, real(value))
		p.IsImaginary = true
		b.note(p, imag(value))
	}
	for _, t := range terms.Conductances(true) {
		b.note(place{Out: t.Out, In: t.In, Class: sensitivity.Conductance}, t.Value)
	}
	for _, t := range terms.Capacitances() {
		b.note(place{Out: t.Out, In: t.In, Class: sensitivity.Capacitance}, t.Value)
	}
	for out, phasor := range terms.Stimuli() {
		noteComplex(place{Out: out, Class: sensitivity.Stimulus}, phasor)
	}
	for g := range terms.Groups() {
		filter, isFilter := g.Batch.(response.Filter)
		if !isFilter {
			continue
		}
		if committer, ok := g.Batch.(mna.Committer); ok { // that is when it takes its delay
			committer.Commit(at, g.Rows)
		}
		for instance := range g.Owners {
			p := place{Out: g.Flow(instance, mna.Pins{P: 0, N: 1}), In: g.Input(instance, mna.Pins{P: 2, N: 3}), Class: sensitivity.Delay}
			for k, frequency := range b.bias.Frequencies {
				p.Frequency = int32(k)
				noteComplex(p, filter.BeyondDC(instance, 2*math.Pi*frequency))
			}
		}
	}
}

// note gives a term to its specimen, at its place in the real circuit, unless it has no effect there.
func (b *bench) note(p place, value float64) {
	s := b.unknowns[max(p.Out.P, p.Out.N)].specimen
	p.Out = mna.Pair{P: b.equationOf(p.Out.P, p.Class), N: b.equationOf(p.Out.N, p.Class)}
	p.In = mna.Pair{P: b.unknowns[p.In.P].original, N: b.unknowns[p.In.N].original}
	if p.Out.P == p.Out.N || value == 0 {
		return
	}
	for _, pair := range [...]*mna.Pair{&p.Out, &p.In} {
		if pair.P < pair.N {
			pair.P, pair.N, value = pair.N, pair.P, -value
		}
	}
	s.terms = append(s.terms, termSlope{Of: p, Value: value})
}

// equationOf returns the real equation that one of the bench's adds to, or Ground if a source or a held state swallows the term.
func (b *bench) equationOf(i mna.Index, class sensitivity.Class) mna.Index {
	original := b.unknowns[i].original
	isHeld := b.isSlow[original] || class == sensitivity.Flow && b.System.Kinds()[original] == mna.State
	if isHeld || b.System.IsImposed(original) && !b.system.IsImposed(i) {
		return mna.Ground
	}
	return original
}
