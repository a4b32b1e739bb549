package memristor

import (
	"math"

	"github.com/pinch-sim/pinch/devices/internal/param"
)

// cubic has the flux φ = a·q + b·q³/3, so R = a + b·q² (Yang 2014, Eq. 35-40).
type cubic struct {
	A  float64 `default:"1" range:">0" unit:"Ω" doc:"resistance at q = 0"`
	B  float64 `default:"1" range:">0" unit:"Ω/C²" doc:"factor of q²"`
	Q0 float64 `unit:"C" doc:"initial charge"`
	common
}

var cubicType = define[cubic](declaration{name: "cubic", summary: "ideal memristor whose flux is cubic in its charge", states: []string{"q"}, starts: []string{"q0"}})

func (p *cubic) prepare(cards) error {
	if !param.Given(p.R0) {
		return nil
	}
	r, err := p.ownR0(p.A, math.Inf(1))
	p.Q0 = math.Sqrt((r - p.A) / p.B)
	return err
}

func (p *cubic) equations() equations {
	return equations{resistance: "a + b*q*q", states: []state{{name: "q", unit: "C", scale: "sqrt(a/b)", rate: "i", smooth: true}}}
}
