package devices

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/sensitivity"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// trial is the search for the slopes of an element's terms by one number.
type trial struct {
	number
	sensitivity.Search[place]
	value       float64
	place       int // among the model's numbers
	isCollapsed bool
}

func newTrial(n number, value float64, k int) *trial {
	return &trial{number: n, Search: sensitivity.NewSearch[place](value), value: value, place: k}
}

// laboratory is what all the benches of a circuit share.
type laboratory struct {
	*sensing
	owned map[netlist.ElementID][]mna.Index
	// atStart marks the unknowns that are held at the value which their elements' cards give.
	atStart []bool
	// isSlow marks the states that do not follow a small signal.
	isSlow []bool
	// signatures tell the modes and kept values of the elements that may have some; see specimen.
	signatures map[netlist.ElementID]float64
	samples    []sensitivity.Sample[place]
}

func (s *sensing) newLaboratory() *laboratory {
	n := s.System.Size()
	l := &laboratory{sensing: s, owned: ownedUnknowns(s.context), atStart: make([]bool, n), isSlow: make([]bool, n), signatures: map[netlist.ElementID]float64{}}
	noteStart := func(i mna.Index, value float64) {
		held, isHeld := s.bias.Held[i]
		l.atStart[i] = isHeld && held == value
	}
	s.System.InitialVoltages(noteStart)
	for _, given := range s.Circuit.Initial {
		i, _ := s.Unknown(given.Node)
		l.atStart[i] = s.context.IsLTspice() && l.atStart[i] // there a capacitor's ic= is among them
	}
	for _, state := range s.System.States() {
		noteStart(state.Index, state.Initial)
		l.isSlow[state.Index] = state.Scale > 0
	}
	s.System.Observe(s.bias.X)
	s.System.Evaluate(&mna.Point{Sources: 1}, false)
	signatures(s.System, func(owner netlist.ElementID, size float64) { l.signatures[owner] += size })
	return l
}

// signatures calls add with the size of each flow of the instances that may have a past. States' rates are left out.
func signatures(system *mna.System, add func(owner netlist.ElementID, size float64)) {
	for g := range private.Of(system).Groups() {
		_, switches := g.Batch.(mna.Switcher)
		_, commits := g.Batch.(mna.Committer)
		_, saves := g.Batch.(mna.Saver)
		if len(g.Shape.Inputs) == 0 || !switches && !(commits && saves) {
			continue
		}
		for k, owner := range g.Owners {
			row := g.Rows.Out[k*g.Shape.Width():]
			for _, term := range g.Shape.Terms {
				flow := g.Flow(k, term.Pins)
				if !term.Charge && flow.P != flow.N && system.Kinds()[max(flow.P, flow.N)] != mna.State {
					add(netlist.ElementID(owner), math.Abs(row[0]))
				}
				row = row[1+len(term.Reads):]
			}
		}
	}
}

// benchTrials is the most on one bench, which bounds its memory.
const benchTrials = 8192

// run takes every trial's search to its end.
func (l *laboratory) run(trials []*trial) error {
	open := slices.Clone(trials)
	slices.SortStableFunc(open, func(t, u *trial) int { return cmp.Compare(t.element, u.element) })
	for {
		open = slices.DeleteFunc(open, func(t *trial) bool { return t.Done || t.isCollapsed })
		if len(open) == 0 {
			return nil
		}
		for some := range slices.Chunk(open, benchTrials) {
			if err := l.step(some); err != nil {
				return err
			}
		}
	}
}

// step takes one of each trial. If a device refuses its value, it finds out which.
func (l *laboratory) step(trials []*trial) error {
	if err := l.ctx.Err(); err != nil {
		return err
	}
	b := l.newBench()
	references, moved := map[netlist.ElementID]*specimen{}, make([][3]*specimen, len(trials))
	for k, t := range trials {
		if references[t.element] == nil {
			references[t.element] = b.place(number{element: t.element}, 0)
		}
		moved[k] = [3]*specimen{references[t.element], b.place(t.number, t.value+t.Step), b.place(t.number, t.value+2*t.Step)}
		if t.key != "" && t.value == 0 && !t.Found { // to give 0 may not be the same as to give nothing
			moved[k][0] = b.place(t.number, 0)
		}
	}
	if b.evaluate() != nil {
		for _, part := range splitSuspects(trials, l.compareTrials, (*trial).Refuse) {
			if err := l.step(part); err != nil {
				return err
			}
		}
		return nil
	}
	for k, t := range trials {
		if err := l.judge(t, references[t.element], moved[k]); err != nil {
			return err
		}
	}
	return nil
}

// compareTrials brings those together that a device will refuse alike.
func (l *laboratory) compareTrials(t, u *trial) int {
	a, b := l.cards[t.element], l.cards[u.element]
	return cmp.Or(cmp.Compare(a.Kind, b.Kind), cmp.Compare(t.field, u.field), cmp.Compare(t.keyOn(a), u.keyOn(b)),
		cmp.Compare(t.index, u.index), cmp.Compare(t.value, u.value), cmp.Compare(t.Step, u.Step))
}

// splitSuspects returns two halves of a group that has failed. If all of it is alike, it refuses all and returns none.
func splitSuspects[T any](group []T, compare func(a, b T) int, refuse func(T)) [][]T {
	group = slices.SortedStableFunc(slices.Values(group), compare)
	var cuts []int
	for k := 1; k < len(group); k++ {
		if compare(group[k-1], group[k]) != 0 {
			cuts = append(cuts, k)
		}
	}
	if cuts == nil {
		for _, member := range group {
			refuse(member)
		}
		return nil
	}
	middle := cuts[len(cuts)/2]
	return [][]T{group[:middle], group[middle:]}
}

// A signature may differ by so much, as a part of it and in amperes, between two programs of one device.
const signatureError, signatureFloor = 1e-6, 1e-15

// judge gives a trial the terms of its three specimens. The reference is the element as it is.
func (l *laboratory) judge(t *trial, reference *specimen, specimens [3]*specimen) error {
	signature := l.signatures[t.element]
	switch {
	case math.Abs(reference.signature-signature) > signatureError*signature+signatureFloor:
		return l.Circuit.ElementPos(t.element).Wrap(fmt.Errorf("%s has no slopes here: its state depends on how this operating point was reached, "+
			"and not on its cards alone; give that state on its card, or choose other parameters", l.Circuit.ElementName(t.element)))
	case !l.areAlike(reference, specimens[0]):
		t.Done = true
	case specimens[1].form == reference.form && specimens[2].form == reference.form:
		t.Take(l.samplesOf(specimens))
	case t.value == 0 && t.Step > 0 && !l.isOpened:
		t.Found, t.isCollapsed = false, true
	default:
		t.Refuse()
	}
	return nil
}

// areAlike reports whether two specimens differ only as two programs of one device may.
func (l *laboratory) areAlike(a, b *specimen) bool {
	const rounding = 1e-13
	differs := func(s sensitivity.Sample[place]) bool { return !(math.Abs(s.At[1]-s.At[0]) <= rounding*s.Largest) }
	return a == b || a.form == b.form && !slices.ContainsFunc(l.samplesOf([3]*specimen{a, b, b}), differs)
}

// samplesOf sums the specimens' terms by their places. The result lasts until the next call.
func (l *laboratory) samplesOf(specimens [3]*specimen) []sensitivity.Sample[place] {
	samples := l.samples[:0]
	for step, specimen := range specimens {
		next := 0 // the terms mostly come in the same order
		for _, term := range specimen.terms {
			if next >= len(samples) || samples[next].Of != term.Of {
				next = slices.IndexFunc(samples, func(s sensitivity.Sample[place]) bool { return s.Of == term.Of })
			}
			if next < 0 {
				next, samples = len(samples), append(samples, sensitivity.Sample[place]{Of: term.Of})
			}
			samples[next].At[step] += term.Value
			if step == 0 {
				samples[next].Size += math.Abs(term.Value)
			}
			next++
		}
	}
	var largest [sensitivity.Classes]float64
	for _, s := range samples {
		largest[s.Of.Class] = max(largest[s.Of.Class], s.Size)
	}
	for k := range samples {
		samples[k].Largest = largest[samples[k].Of.Class]
	}
	l.samples = samples
	return samples
}
