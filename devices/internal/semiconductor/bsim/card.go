package bsim

import (
	"fmt"
	"slices"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/kit"
	"github.com/pinch-sim/pinch/netlist"
)

// card is a .model card as the module takes it.
type card struct {
	version version
	args    []netlist.Arg
	binning
}

// passedOver are the keys that no equation here reads: those that have chosen the
// card, the bounds of ngspice's safe-operating-area warnings, and one for the NQS model.
var passedOver = strings.Fields(`level version type nmos pmos lmin lmax wmin wmax elm lelm welm pelm
	vgs_max vgd_max vgb_max vds_max vbs_max vbd_max vgsr_max vgdr_max vgbr_max vbsr_max vbdr_max`)

// perCubicMetre returns the value above which a doping is taken to be in 1/m³, not 1/cm³, or 0 for any other parameter.
func perCubicMetre(key string) float64 {
	switch key {
	case "nch", "ndep":
		return 1e20
	case "nsd":
		return 1e23
	case "ngate":
		return 1.000001e24
	}
	return 0
}

func readCard(d *kit.Device) (*card, error) {
	v, err := versionOf(d.Model)
	if err != nil {
		return nil, err
	}
	polarity, err := polarityOf(d.Model)
	if err != nil {
		return nil, err
	}
	c := &card{version: v, args: make([]netlist.Arg, 0, len(d.Model.Args))}
	c.args = append(c.args, number("version", float64(v)), number("polarity", polarity))
	if d.Noisy {
		c.args = append(c.args, number("noiseanalysis", 1))
	}
	// Other simulators do not leave out what ngspice does: some effects on the mobility, and parameters such as xl in version 3.1.
	known := v
	if !followsNgspice(d) {
		known = max(v, 3.2)
		c.args = append(c.args, number("layoutmobility", 1))
	}

	var ignored []string
	for _, arg := range d.Model.Args {
		arg.Key = inModule(arg.Key)
		least := perCubicMetre(arg.Key)
		if least > 0 && arg.Value > least {
			arg.Value *= 1e-6
		}
		switch {
		case known.parameter(arg.Key) != nil:
			c.args = append(c.args, arg)
		case c.addTerm(arg, known), slices.Contains(passedOver, arg.Key):
		default:
			ignored = append(ignored, arg.Key+"="+arg.Word)
			continue
		}
		if _, err := arg.Number(); err != nil && !slices.Contains(passedOver, arg.Key) {
			return nil, fmt.Errorf("%s: %w", arg.Key, err)
		}
	}
	if ignored != nil {
		d.Circuit.Warn(d.Model.Pos, fmt.Errorf("model %s: ignoring %s, which %v does not have", d.Model.Name, strings.Join(ignored, " "), v))
	}
	return c, nil
}

func polarityOf(m *netlist.Model) (float64, error) {
	kind := m.Type
	if arg, found := last(m.Args, "type"); found && strings.HasPrefix(kind, "bsim") {
		kind = arg.Word
	}
	switch kind {
	case "nmos", "n", "1", "bsim3", "bsim4":
		return 1, nil
	case "pmos", "p", "-1":
		return -1, nil
	}
	return 0, fmt.Errorf("type is %q, but must be n or p", kind)
}
