// Package module runs Verilog-A modules as devices. The instances of a model card
// share one program, into which all the values that they have in common are folded.
package module

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/delay"
	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// Family builds the instances of one module in one circuit. Their unknowns and
// equations are added when the circuit is finished, since only then is it known what they share.
type Family struct {
	// Limiter, if set, is called once for each batch, and may return a function that limits its Newton steps.
	Limiter func(b *Batch) LimitFunc
	// IsTransistor is set if the terms are smooth functions of voltages alone, on the scale of the thermal voltage.
	IsTransistor bool
	// IsWatched, if set, tells the variables that signals ask for by name. These
	// can be read even if they hold a ddt() or a kept value that no equation needs.
	IsWatched func(name string) bool
	// Seed picks the random numbers of this sample.
	Seed float64

	context *kit.Context
	module  *veriloga.Module
	groups  []*group
	byCard  map[groupKey][]*group
	delays  delay.Lines
	notes   []string // of set-up, not yet reported
	noted   map[string]bool
	joined  map[mna.Pair]bool
}

// Instance holds an element's parameters. Those of Own override those of the Card, and any may stand in either.
type Instance struct{ Card, Own []netlist.Arg }

type groupKey struct {
	card  netlist.Pos
	pins  int
	fixed string // spells the lists and strings
}

// group is the instances that differ only in numbers.
type group struct {
	model   *netlist.Model
	card    []netlist.Arg // of the first instance
	shared  *settings     // from that card
	members []*member
	// own holds the values that any instance has beside those of the card, with NaN where it has none. A column may end early.
	own map[*veriloga.Symbol][]float64
}

// member is an instance that has been added.
type member struct {
	element                 netlist.ElementID
	pins                    []mna.Index
	multiplier, temperature float64
	isProbed                bool
	place                   int // in its group

	// These are set when the circuit is finished.
	batch    *Batch
	instance int
}

// NewFamily returns a Family without instances.
func NewFamily(context *kit.Context, module *veriloga.Module) *Family {
	f := &Family{context: context, module: module, byCard: map[groupKey][]*group{}, noted: map[string]bool{}, joined: map[mna.Pair]bool{}}
	context.Later(f.finish)
	return f
}

// Add adds an element, which has a Model. The Card must not change afterwards.
func (f *Family) Add(d *kit.Device, args Instance) error {
	if len(d.Pins) == 0 && len(f.module.Ports) > 0 {
		return errors.New("has no pins")
	}
	own, err := readSettings(f.module, args.Own)
	if err != nil {
		return err
	}
	g, differences, err := f.groupOf(d, args.Card, own)
	if err != nil {
		return d.Model.Pos.Wrap(fmt.Errorf("model %s: %w", d.Model.Name, err))
	}
	m := &member{element: d.ID, pins: slices.Clone(d.Pins), multiplier: d.Multiplier, isProbed: d.Probed, place: len(g.members)}
	m.temperature = temperatureOf(d.Options.Temp, g.shared, differences, own)
	for _, s := range slices.Concat(differences.numbers, own.numbers) {
		column := g.own[s.parameter]
		for len(column) <= m.place {
			column = append(column, math.NaN())
		}
		column[m.place], g.own[s.parameter] = s.value, column
	}
	g.members = append(g.members, m)
	if d.Probed {
		d.Offers = append(d.Offers, kit.Offer{Parameters: quantities{f.module, m}})
	}
	if d.Live != nil {
		d.Allow(kit.Control{Retune: refuseRetuning})
	}
	return nil
}

func refuseRetuning(*kit.Device) error {
	return errors.New("the parameters of a compiled model cannot be set while it runs")
}

// groupOf returns an element's group, and how its card differs from the group's.
func (f *Family) groupOf(d *kit.Device, card []netlist.Arg, own *settings) (_ *group, differences *settings, err error) {
	key := groupKey{d.Model.Pos, len(d.Pins), own.spellFixed()}
	for _, g := range f.byCard[key] {
		if differing, isAlike := f.compare(g.card, card); isAlike {
			differences, err = readSettings(f.module, differing)
			return g, differences, err
		}
	}
	shared, err := readSettings(f.module, card)
	if err != nil {
		return nil, nil, err
	}
	shared.fixed = append(shared.fixed, own.fixed...)
	g := &group{model: d.Model, card: card, shared: shared, own: map[*veriloga.Symbol][]float64{}}
	f.groups, f.byCard[key] = append(f.groups, g), append(f.byCard[key], g)
	return g, &settings{}, nil
}

// compare returns the args of a card that override those of the first, unless they differ in more than single numbers.
func (f *Family) compare(first, card []netlist.Arg) (differing []netlist.Arg, isAlike bool) {
	if len(first) != len(card) {
		return nil, false
	}
	if len(card) == 0 || &first[0] == &card[0] {
		return nil, true
	}
	for k, arg := range card {
		repeats := len(differing) > 0 && slices.ContainsFunc(differing, func(a netlist.Arg) bool { return a.Key == arg.Key })
		if arg == first[k] && !repeats {
			continue
		}
		isFixed := slices.ContainsFunc(f.module.Parameters(arg.Key), func(s *veriloga.Symbol) bool { return !isNumber(s) })
		if arg.Key != first[k].Key || arg.Key == "" || isFixed {
			return nil, false
		}
		differing = append(differing, arg)
	}
	return differing, true
}

func (f *Family) finish() error {
	for _, g := range f.groups {
		for members := g.members; len(members) > 0; {
			b, others, err := f.specialize(g, members)
			if err == nil {
				err = b.build()
			}
			if err != nil {
				return f.blame(members[0], err)
			}
			members = others
		}
	}
	return nil
}

// blame puts an error at an element, unless it has a place in the deck.
func (f *Family) blame(m *member, err error) error {
	circuit := f.context.Circuit
	return circuit.ElementPos(m.element).Wrap(fmt.Errorf("%s: %w", circuit.ElementName(m.element), err))
}

// isJoined reports whether two nodes are one, or a module has joined them before, and notes that they now are.
// Models tie an unused thermal pin to ground, and decks connect it there too, or to each other.
func (f *Family) isJoined(p mna.Pair) bool {
	p = mna.Pair{P: max(p.P, p.N), N: min(p.P, p.N)}
	was := f.joined[p] || p.P == p.N
	f.joined[p] = true
	return was
}
