package amplifier

import (
	"fmt"
	"math"
	"slices"

	"github.com/pinch-sim/pinch/devices/internal/kit"
)

func newOpampExporter() kit.Exporter {
	models := kit.NewModels[opampParams]()
	return func(d *kit.Device, wanted []string) (*kit.Subcircuit, error) {
		var p opampParams
		if err := models.Instance(d, &p); err != nil {
			return nil, err
		}
		return p.subcircuit([]string{"inp", "inn", "out"}, "v(inp,inn)", d.Multiplier, wanted), nil
	}
}

func newSummerExporter() kit.Exporter {
	models := kit.NewModels[summerParams]()
	return func(d *kit.Device, wanted []string) (*kit.Subcircuit, error) {
		var p summerParams
		if err := models.Instance(d, &p); err != nil {
			return nil, err
		}
		input := "(-v(in))"
		if len(d.Nodes) == 3 {
			input = "v(ref,in)"
		}
		s := p.subcircuit([]string{"in", "out", "ref"}[:len(d.Nodes)], input, d.Multiplier, wanted)
		s.Cards, s.Params = append(s.Cards, "rf in out {rf_}"), append(s.Params, kit.Value{Name: "rf_", Value: p.Rf / d.Multiplier})
		return s, nil
	}
}

// railStiffness is the drive, in volts, that takes an exported amplifier one volt beyond a rail.
const railStiffness = 1e4

// subcircuit sums the terms of τ·du/dt = e as currents into the node u.
func (p *opampParams) subcircuit(pins []string, input string, copies float64, wanted []string) *kit.Subcircuit {
	drive := fmt.Sprintf("(%s+(%g)-v(u)*%g)", input, p.Vos, max(1/p.Gain, 1/maxGainWithRails))
	tau := 1 / (2 * math.Pi * p.GBW)
	if !math.IsInf(p.Slew, 0) {
		tau = max(tau, slewingDrive/p.Slew)
		drive = fmt.Sprintf("((v(running)>0.5 && time>0) ? min(max(%s,-%g),%[2]g) : %[1]s)", drive, tau*p.Slew)
	}
	if !math.IsInf(p.VMax, 0) {
		drive += fmt.Sprintf("-%g*max(v(u)-(%g),0)", railStiffness, p.VMax)
	}
	if !math.IsInf(p.VMin, 0) {
		drive += fmt.Sprintf("+%g*max((%g)-v(u),0)", railStiffness, p.VMin)
	}
	s := &kit.Subcircuit{Pins: pins, Cards: []string{"bdrive 0 u i=" + drive, "vout out behind 0"}}
	if tau > 0 {
		s.Cards = append(s.Cards, fmt.Sprintf("cu u 0 %g", tau))
	}
	s.Cards = append(s.Cards, fmt.Sprintf("bout behind 0 v=v(u)+%g*i(vout)", p.Rout/copies))
	if slices.Contains(wanted, "i") {
		s.Cards, s.Signals = append(s.Cards, "hout out_i 0 vout 1"), []string{"i"}
	}
	return s
}
