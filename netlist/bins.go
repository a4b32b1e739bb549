package netlist

import (
	"fmt"
	"math"
	"strings"

	"github.com/pinch-sim/pinch/netlist/expr"
)

// The MOSFET cards NAME.1, NAME.2 and so on are the bins of the model NAME.
// Each holds for the sizes from its lmin and wmin to its lmax and wmax.

// binSlack is how far outside a bin a size may lie, as in ngspice.
const binSlack = 1e-9 // m

// The limits of a bin, in the order of binKeys.
const (
	shortest = iota
	longest
	narrowest
	widest
)

var binKeys = [...]string{"lmin", "lmax", "wmin", "wmax"}

// addBin lists m under its model's name, if it is a bin and no card has that name itself.
func (b *body) addBin(m *modelCard) {
	dot := strings.LastIndexByte(m.name, '.')
	name, number := m.name[:max(dot, 0)], m.name[dot+1:]
	if name == "" || number == "" || strings.Trim(number, "0123456789") != "" || m.kind != "nmos" && m.kind != "pmos" {
		return
	}
	whole := b.models[name]
	if whole == nil {
		b.models[name] = &modelCard{name: name, kind: m.kind, pos: m.pos, bins: []*modelCard{m}}
	} else if whole.bins != nil {
		whole.bins = append(whole.bins, m)
	}
}

// chooseBin returns the first bin that holds the size given by an element's args.
func (m *modelCard) chooseBin(owner *instance, args []Arg) (*modelCard, error) {
	length, width := owner.circuit.binnedSize(args)
	isHSPICE := owner.circuit.deck.isHSPICE()
	var onEdge *modelCard
	all := [len(binKeys)]float64{math.Inf(1), 0, math.Inf(1), 0}
	for _, bin := range m.bins {
		limits, err := bin.binLimits(owner)
		if err != nil {
			return nil, bin.pos.Wrap(fmt.Errorf("model %s: %w", bin.name, err))
		}
		holds := func(below, above float64) bool {
			return length > limits[shortest]-below && length < limits[longest]+above && width > limits[narrowest]-below && width < limits[widest]+above
		}
		const rounding = 1e-15 // m
		switch {
		case !holds(binSlack, binSlack):
		case !isHSPICE || holds(rounding, -rounding): // HSPICE gives an edge to the bin above it
			return bin, nil
		case onEdge == nil:
			onEdge = bin
		}
		all = [...]float64{min(all[shortest], limits[shortest]), max(all[longest], limits[longest]), min(all[narrowest], limits[narrowest]), max(all[widest], limits[widest])}
	}
	if onEdge != nil {
		return onEdge, nil
	}
	return nil, fmt.Errorf("no bin of model %s holds l=%.6g and w=%.6g; its %d bins lie within l=%.6g to %.6g and w=%.6g to %.6g (the option scale is %g)",
		m.name, length, width, len(m.bins), all[shortest], all[longest], all[narrowest], all[widest], owner.circuit.Options.Scale)
}

// binnedSize returns the size by which an element's bin is chosen. With wnflag, the width is one finger's.
func (c *Circuit) binnedSize(args []Arg) (length, width float64) {
	length, width = c.Options.DefL, c.Options.DefW
	fingers, perFinger := 1.0, c.deck.dialect&expr.HSPICE != 0
	for _, arg := range args {
		switch arg.Key {
		case "l":
			length = arg.Value * c.Options.Scale
		case "w":
			width = arg.Value * c.Options.Scale
		case "nf":
			fingers = arg.Value
		case "wnflag":
			perFinger = arg.Value != 0
		}
	}
	if perFinger {
		width /= fingers
	}
	return length, width
}

// binLimits reads a card only as far as its limits, since a process kit has thousands of bins that no element uses.
func (m *modelCard) binLimits(owner *instance) (limits [len(binKeys)]float64, err error) {
	if m.limits == nil {
		found := map[string]field{}
		for s := (scanner{m.text}); len(found) < len(binKeys) && !s.done(); {
			f, err := s.field(never)
			if err != nil {
				return limits, err
			}
			for _, key := range binKeys {
				if f.key == key {
					found[key] = f
				}
			}
		}
		m.limits = found
	}
	for k, key := range binKeys {
		f, ok := m.limits[key]
		if !ok {
			return limits, fmt.Errorf("a bin needs lmin, lmax, wmin and wmax, and %s is missing", key)
		}
		if limits[k], err = owner.number(f); err != nil {
			return limits, fmt.Errorf("%s: %w", key, err)
		}
	}
	return limits, nil
}
