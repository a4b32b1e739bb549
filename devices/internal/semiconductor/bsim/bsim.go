// Package bsim has the BSIM3v3 and BSIM4 MOSFET models. Their equations are the
// Verilog-A module in the folder model, which is compiled as a user's would be. The Go
// files read SPICE's cards and lines for it, and limit its Newton steps.
package bsim

import (
	"embed"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/devices/internal/module"
	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/devices/internal/semiconductor/terminal"
	"github.com/pinch-sim/pinch/internal/dialect"
	"github.com/pinch-sim/pinch/internal/veriloga"
	"github.com/pinch-sim/pinch/netlist"
)

//go:embed model
var files embed.FS

// equations returns the module, which never changes.
var equations = sync.OnceValue(func() *veriloga.Module {
	library, err := veriloga.Load(files, "model/bsim.va")
	if err != nil {
		panic(err)
	}
	return library.Module("bsim")
})

// Types describes the two models under names of their own. Most decks select them by a level; see Selects.
var Types = []kit.Type{
	newType("bsim3", "BSIM3v3 MOSFET, with type=n or p; the same as nmos or pmos with level=8 or 49", newestBSIM3),
	newType("bsim4", "BSIM4 MOSFET, with type=n or p; the same as nmos or pmos with level=14 or 54", newestBSIM4),
}

func newType(name, summary string, v version) kit.Type {
	return kit.Type{
		Names: []string{name}, Letters: "m", Pins: "drain gate source bulk", Summary: summary,
		Params: func() []param.Spec { return specs(v) }, Quantities: reported(v), New: NewBuilder,
	}
}

type builder struct {
	family *module.Family
	cards  map[*netlist.Model]*card
	own    []netlist.Arg
	off    terminal.Group[offSwitch, *offSwitch]
}

// NewBuilder returns the builder of one circuit's BSIM transistors.
func NewBuilder(c *kit.Context) kit.Builder {
	b := &builder{family: module.NewFamily(c, equations()), cards: map[*netlist.Model]*card{}}
	b.family.Limiter = func(batch *module.Batch) module.LimitFunc { return newLimiter(batch, &b.off.Batch) }
	b.family.IsTransistor = true
	return b.add
}

func (b *builder) add(d *kit.Device) (err error) {
	c := b.cards[d.Model]
	if c == nil {
		if c, err = readCard(d); err != nil {
			return d.Model.Pos.Wrap(fmt.Errorf("model %s: %w", d.Model.Name, err))
		}
		b.cards[d.Model] = c
	}
	if b.own, err = appendOwn(b.own[:0], d, c.version); err != nil {
		return err
	}
	off, _ := last(b.own, "off")
	if off.Value != 0 {
		b.off.Join(d)
	}
	sized, err := c.sized(b.own, d.Options)
	if err != nil {
		return err
	}
	b.own = append(b.own, sized...)
	if d.Noisy {
		d.OfferNoise(c.version.shares)
	}
	if err := b.family.Add(d, module.Instance{Card: c.args, Own: b.own}); err != nil {
		return err
	}
	if d.Probed {
		offer := &d.Offers[len(d.Offers)-1]
		offer.Parameters = quantities{offer.Parameters, c.version, d.Multiplier}
	}
	return nil
}

// guessKeys are the names of the three values of ic=.
var guessKeys = []string{"icvds", "icvgs", "icvbs"}

// appendOwn appends an element's fields, as the module names them and in metres.
func appendOwn(own []netlist.Arg, d *kit.Device, v version) ([]netlist.Arg, error) {
	var unnamed []string // the names that values without one would take
	for _, arg := range d.Args {
		switch {
		case arg.Key == "" && arg.Word == "off":
			arg = number("off", 1)
		case arg.Key == "ic":
			arg.Key, unnamed = guessKeys[0], guessKeys[1:]
			d.Circuit.Warn(d.Pos, errors.New("a BSIM transistor's ic= is only a first guess; with uic its charges start from the .ic voltages"))
		case arg.Key == "" && len(unnamed) > 0:
			arg.Key, unnamed = unnamed[0], unnamed[1:]
		case arg.Key == "":
			return nil, fmt.Errorf("the value %s has no name", arg.Word)
		case arg.Key == "wnflag": // has chosen the bin
			continue
		}
		arg.Key = inModule(arg.Key)
		s := v.parameter(arg.Key)
		if !slices.Contains([]string{"temp", "dtemp"}, arg.Key) && (s == nil || !isOwn(s)) {
			return nil, v.unknownField(arg.Key)
		}
		arg.Value *= scaleOf(arg.Key, d, v)
		own = append(own, arg)
	}
	return own, nil
}

// scaleOf returns what the option scale multiplies an element's field by. From version 4.6
// on, ngspice leaves the distances to the isolation and the well in metres.
func scaleOf(key string, d *kit.Device, v version) float64 {
	scale := d.Options.Scale
	switch key {
	case "l", "w", "pd", "ps":
		return scale
	case "ad", "as":
		return scale * scale
	case "sa", "sb", "sd", "sc":
		if v == oldestBSIM4 || !followsNgspice(d) {
			return scale
		}
	}
	return 1
}

// followsNgspice reports whether the deck is read with ngspice's meanings, also where they depart from the manuals.
func followsNgspice(d *kit.Device) bool {
	return d.Circuit.Dialect()&(dialect.HSPICE|dialect.LTspice) == 0
}

func number(key string, value float64) netlist.Arg {
	return netlist.Arg{Key: key, Value: value, IsNumber: true}
}
