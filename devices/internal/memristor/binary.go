package memristor

import (
	"fmt"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/param"
	"github.com/pinch-sim/pinch/mna"
)

// twoLevels is a memristor that switches at once between two resistances.
type twoLevels struct {
	Ron  float64 `default:"100" range:">0" unit:"Ω" doc:"resistance while x is 1"`
	Roff float64 `default:"16k" range:">0" unit:"Ω" doc:"resistance while x is 0"`
	X0   int     `range:"[0,1]" doc:"initial state"`
	common
}

// binary is set and reset by voltage thresholds (Yang 2014, Eq. 32).
type binary struct {
	Vtp float64 `default:"1" range:">0" unit:"V" doc:"voltage above which x becomes 1"`
	Vtn float64 `default:"-1" range:"<0" unit:"V" doc:"voltage below which x becomes 0"`
	twoLevels
}

// slope has x = 1 while its voltage rises and x = 0 while it falls (Yang 2014, Eq. 33).
type slope struct{ twoLevels }

var (
	binaryType = define[binary](declaration{name: "binary", summary: "two-level memristor, switched by voltage thresholds", states: []string{"x"}, starts: []string{"x0"}})
	slopeType  = define[slope](declaration{
		name: "binary_slope", summary: "two-level memristor: on while its voltage rises, off while it falls",
		states: []string{"x"}, starts: []string{"x0"},
	})
)

func (p *twoLevels) prepare(cards) (err error) {
	if param.Given(p.R0) {
		p.X0, err = p.levelOfR0(p.Roff, p.Ron)
	}
	return err
}

// levelOfR0 returns which of some resistances r0 is.
func (c *common) levelOfR0(levels ...float64) (int, error) {
	c.usedR0 = true
	for k, level := range levels {
		if math.Abs(level+c.M0-c.R0) <= 1e-9*c.R0 {
			return k, nil
		}
	}
	return 0, fmt.Errorf("r0 is %g, but without m0 (%g) the resistance is one of %g", c.R0, c.M0, levels)
}

func (p *binary) equations() equations {
	return equations{resistance: "x ? ron : roff", modes: []mode{{name: "x", initial: "x0", sets: "v/vtp - 1", resets: "v/vtn - 1", effect: mna.Jump}}}
}

func (p *slope) equations() equations {
	return equations{resistance: "x ? ron : roff", modes: []mode{{name: "x", initial: "x0", sets: "v", followsSlope: true, effect: mna.Jump}}}
}
