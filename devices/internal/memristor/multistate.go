package memristor

import (
	"errors"
	"fmt"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
)

// multistate has a fixed resistance in each range of charge (Yang 2014, Eq. 34).
type multistate struct {
	Rj []float64 `range:">0" unit:"Ω" doc:"the levels; required"`
	Qj []float64 `unit:"C" doc:"the rising charges at which each level ends; the last level needs none"`
	Q0 float64   `unit:"C" doc:"initial charge"`
	common
}

var multistateType = define[multistate](declaration{
	name: "multistate", summary: "memristor whose resistance jumps between levels as charge passes", states: []string{"q"}, starts: []string{"q0"},
})

// mostLevels bounds the size of a model's equations.
const mostLevels = 256

func (p *multistate) prepare(cards) error {
	n := len(p.Rj)
	if n < 2 || n > mostLevels || len(p.Qj) != n && len(p.Qj) != n-1 {
		return fmt.Errorf("rj must list 2 to %d levels and qj the charges between them, as in rj=10k,5k,1k qj=1m,2m", mostLevels)
	}
	for j := 1; j < len(p.Qj); j++ {
		if p.Qj[j] <= p.Qj[j-1] {
			return errors.New("the charges in qj must rise")
		}
	}
	if !param.Given(p.R0) {
		return nil
	}
	j, err := p.levelOfR0(p.Rj...)
	switch span := p.list("span")[0]; j {
	case 0:
		p.Q0 = min(p.Qj[0], 0)
	case n - 1:
		p.Q0 = p.Qj[j-1] + span/2
	default:
		p.Q0 = (p.Qj[j-1] + p.Qj[j]) / 2
	}
	return err
}

// list also gives the span, the width of a typical level.
func (p *multistate) list(name string) []float64 {
	switch n := len(p.Qj); {
	case name == "rj":
		return p.Rj
	case name == "qj":
		return p.Qj
	case n > 1:
		return []float64{(p.Qj[n-1] - p.Qj[0]) / float64(n-1)}
	}
	return []float64{max(p.Qj[0], -p.Qj[0], 1e-9)}
}

func (p *multistate) variant() variant { return variant{number: len(p.Rj)} }

func (p *multistate) equations() equations {
	eq := equations{resistance: "rj_0", states: []state{{name: "q", unit: "C", scale: "span_0", rate: "i"}}}
	for j := range len(p.Rj) - 1 {
		eq.modes = append(eq.modes, mode{name: fmt.Sprint("past", j), sets: fmt.Sprintf("(q - qj_%d)/span_0", j), effect: mna.Jump})
		eq.resistance = fmt.Sprintf("past%d ? rj_%d : %s", j, j+1, eq.resistance)
	}
	return eq
}
