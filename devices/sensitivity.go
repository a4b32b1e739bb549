package devices

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/private"
	"github.com/pinch-sim/pinch/internal/sensitivity"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// The slopes of a plain resistor's term are written down. Those of any other element are measured on a bench:
// copies of it are built as in any circuit, each with one number changed, and are evaluated at the operating point.
// So they hold for whatever a device does with its cards, be it folded into a program, binned, or scaled by temperature.

type (
	place     = sensitivity.Place
	termSlope = sensitivity.Slope[place]
)

// sensing is a sensitivity.Model of a live Network, being made.
type sensing struct {
	*Network
	ctx    context.Context
	bias   sensitivity.Bias
	filter *sensitivity.Filter
	model  sensitivity.Model
	ranks  []int // of the model's parameters in the filter

	// walked is the circuit once more, for its cards and for the benches. It is nil until a card is needed.
	walked    *netlist.Circuit
	cards     []*netlist.Element // by element, as they now stand
	couplings []*netlist.Element
	plain     []*kit.Stamp // by element; nil unless it is a resistor with only a value

	numbers map[number]int // their places in the model
	trials  []*trial
	// isOpened marks the circuit of a Collapse, which is not opened further.
	isOpened bool
}

// Sense returns the slopes of the equations by the parameters that a filter chooses. The Network must be live.
func (v *view) Sense(ctx context.Context, bias sensitivity.Bias, filter *sensitivity.Filter) (*sensitivity.Model, error) {
	s := &sensing{Network: v.network, ctx: ctx, bias: bias, filter: filter, numbers: map[number]int{}}
	s.findPlainResistors()
	if err := s.listParameters(); err != nil {
		return nil, err
	}
	if err := filter.Check(); err != nil {
		return nil, err
	}
	s.sortParameters()
	return &s.model, s.measure()
}

// shortOhms is the resistance below which rounding hides a resistor's voltage, so that it counts as collapsed.
const shortOhms = 1e-5

func (s *sensing) findPlainResistors() {
	s.plain = make([]*kit.Stamp, private.Of(s.Circuit).Elements())
	for k := range s.context.Live.Stamps {
		stamp := &s.context.Live.Stamps[k]
		if stamp.IsResistor && (stamp.IsPlain || s.isAdjusted(stamp.Element)) && math.Abs(stamp.Value) >= shortOhms {
			s.plain[stamp.Element] = stamp
		}
	}
}

// isAdjusted reports whether a program has set a resistor or a controlled source.
func (n *Network) isAdjusted(id netlist.ElementID) bool {
	a := n.stamps[id]
	return a != nil && a.Value != a.built
}

// add puts a parameter of the given rank in the model.
func (s *sensing) add(rank int, name string, value float64, shares ...sensitivity.Slope[int]) {
	s.model.Parameters = append(s.model.Parameters, sensitivity.Parameter{Name: name, Value: value, Shares: shares})
	s.ranks = append(s.ranks, rank)
}

// sortParameters puts them in the order of the filter.
func (s *sensing) sortParameters() {
	if slices.IsSorted(s.ranks) {
		return
	}
	order, listed := make([]int, len(s.ranks)), slices.Clone(s.model.Parameters)
	for k := range order {
		order[k] = k
	}
	slices.SortStableFunc(order, func(j, k int) int { return cmp.Compare(s.ranks[j], s.ranks[k]) })
	for k, from := range order {
		s.model.Parameters[k] = listed[from]
	}
}

// known adds a number whose terms need no bench, and returns its place.
func (s *sensing) known(terms ...termSlope) int {
	s.model.Numbers = append(s.model.Numbers, sensitivity.Number{Terms: terms, HasSlope: true})
	return len(s.model.Numbers) - 1
}

// resistance adds that of a plain resistor.
func (s *sensing) resistance(stamp *kit.Stamp) int { return s.known(s.resistorTerms(stamp)...) }

// resistorTerms returns the slope of its current and, for an AC analysis, of its conductance m/R, which is −m/R².
func (s *sensing) resistorTerms(stamp *kit.Stamp) []termSlope {
	out, x := private.Of(s.System).Route(stamp.Out), s.bias.X
	slope := -stamp.Conductance(stamp.Value) / stamp.Value
	flow := termSlope{Of: place{Out: out}, Value: slope * (x[stamp.In.P] - x[stamp.In.N])}
	if s.bias.Frequencies == nil {
		return []termSlope{flow}
	}
	return []termSlope{flow, {Of: place{Out: out, In: stamp.In, Class: sensitivity.Conductance}, Value: slope}}
}

// heldValue adds the value that an unknown is held at.
func (s *sensing) heldValue(i mna.Index) int {
	return s.known(termSlope{Of: place{Out: mna.Only(i), Class: sensitivity.Start}, Value: 1})
}

// measured returns the place of a number that is left to the bench. Its card must have been read.
func (s *sensing) measured(n number, value float64) int {
	k, listed := s.numbers[n]
	if !listed {
		k = len(s.model.Numbers)
		s.numbers[n], s.model.Numbers = k, append(s.model.Numbers, sensitivity.Number{})
		s.trials = append(s.trials, newTrial(n, value, k))
	}
	return k
}

// measure finds the terms of the numbers that were left to the bench and, for an AC analysis, the bends.
func (s *sensing) measure() error {
	if s.bias.Frequencies != nil && !s.System.IsLinear() {
		if err := s.readCards(); err != nil {
			return err
		}
		s.listBends()
	}
	for _, t := range s.trials {
		card := s.cards[t.element]
		t.isCollapsed = !s.isOpened && card.Kind == 'r' && t.number == mainNumber(card) && math.Abs(t.value) < shortOhms
	}
	if len(s.trials) == 0 {
		return nil
	}
	if err := s.newLaboratory().run(s.trials); err != nil {
		return err
	}
	for _, t := range s.trials {
		switch {
		case t.field != unknownField:
			s.model.Numbers[t.place] = sensitivity.Number{Terms: t.Slopes, HasSlope: t.Found}
		case !t.Found:
			s.warnOfJump(t.element)
		case len(t.Slopes) > 0:
			s.model.Bends = append(s.model.Bends, sensitivity.Bend{Unknown: mna.Index(t.index), Terms: t.Slopes})
		}
	}
	s.listCollapses()
	return nil
}

// mostJumps bounds the warnings of an array whose cells all jump.
const mostJumps = 10

func (s *sensing) warnOfJump(id netlist.ElementID) {
	if len(s.model.Warnings) < mostJumps {
		s.model.Warnings = append(s.model.Warnings, s.Circuit.ElementPos(id).Wrap(fmt.Errorf(
			"the small-signal model of %s jumps at this operating point, so the slopes take it to stay as it is when that moves", s.Circuit.ElementName(id))))
	}
}

// listBends adds a trial for each unknown that a nonlinear element may read.
func (s *sensing) listBends() {
	var elements []netlist.ElementID
	for g := range private.Of(s.System).Groups() {
		for k := 0; k < len(g.Owners) && len(g.Shape.Inputs) > 0; k++ {
			elements = append(elements, netlist.ElementID(g.Owners[k]))
		}
	}
	slices.Sort(elements)
	owned := ownedUnknowns(s.context)
	for _, id := range slices.Compact(elements) {
		var unknowns []mna.Index
		visitReferences(s.cards[id], func(node *netlist.NodeID) {
			i, _ := s.Unknown(*node)
			unknowns = append(unknowns, i)
		}, func(element *netlist.ElementID) {
			unknowns = append(unknowns, owned[*element]...)
		})
		slices.Sort(unknowns)
		for _, i := range slices.Compact(unknowns) {
			if i != mna.Ground {
				s.trials = append(s.trials, newTrial(number{element: id, field: unknownField, index: int(i)}, s.bias.X[i], -1))
			}
		}
	}
}
