package linear

import (
	"errors"
	"fmt"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/mna"
	"github.com/pinch-sim/pinch/netlist"
)

// AddControlled adds a linear E, F, G or H source.
func AddControlled(d *kit.Device) error {
	out := d.Across(0, 1)
	var in mna.Pair
	if len(d.Controls) > 0 {
		in = mna.Only(d.Current(d.Controls[0]))
	} else {
		in = d.Across(2, 3)
	}
	if len(d.Args) == 1 && d.Args[0].Word == "opamp" { // HSPICE: whatever current makes the inputs equal
		branch := d.BranchOf(d.ID)
		branch.Defined = true
		d.Conductance(out, mna.Only(branch.Index), 1)
		d.Conductance(mna.Only(branch.Index), in, 1)
		return nil
	}
	if len(d.Args) > 0 && d.Args[0].Word == "transformer" && !d.Args[0].IsNumber {
		return addTransformer(d, out, in)
	}
	gain, err := gainOf(d.Args)
	if err != nil {
		return err
	}
	d.OfferValue(gain, "", "gain")
	if d.Kind == 'e' || d.Kind == 'h' {
		d.AddStamp(kit.Stamp{Out: mna.Only(d.VoltageEquation(out)), In: in, Factor: -1, Value: gain})
	} else {
		d.AddStamp(kit.Stamp{Out: out, In: in, Factor: d.Multiplier, Value: gain})
	}
	return nil
}

// addTransformer adds HSPICE's ideal transformer, whose controlling side has so many times the voltage.
func addTransformer(d *kit.Device, out, in mna.Pair) error {
	turns, err := gainOf(d.Args[1:])
	if err != nil {
		return err
	}
	if turns == 0 {
		return errors.New("the turns ratio cannot be 0")
	}
	current := mna.Only(d.OwnBranch(out))
	d.Conductance(current, in, -1/turns)
	d.Conductance(in, current, -1/turns)
	return nil
}

// gainOf reads the one value of a controlled source or a coupling.
func gainOf(args []netlist.Arg) (gain float64, err error) {
	if len(args) == 0 {
		return 0, errors.New("the value is missing")
	}
	for k, arg := range args {
		switch {
		case arg.Key == "" && k > 0:
			return 0, errors.New("there is more than one value")
		case arg.Key != "" && arg.Key != netlist.MainValue && arg.Key != "gain" && arg.Key != "k":
			return 0, fmt.Errorf("unknown parameter %q", arg.Key)
		}
		if gain, err = arg.Number(); err != nil {
			return 0, err
		}
	}
	return gain, nil
}
