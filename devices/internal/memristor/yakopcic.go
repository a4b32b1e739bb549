package memristor

import (
	"cmp"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/param"
)

// yakopcic is the generalised model of Yakopcic et al., as Xyce's reference guide gives it:
//
//	i = a·x·sinh(b·v)      dx/dt = η·g(v)·f(x)
type yakopcic struct {
	A1     float64 `default:"0.17" range:">0" unit:"A" doc:"current factor for v ≥ 0"`
	A2     float64 `default:"0.17" range:">0" unit:"A" doc:"current factor for v < 0"`
	B      float64 `default:"0.05" range:">0" unit:"1/V" doc:"steepness of the current"`
	Vp     float64 `default:"0.16" range:">=0" unit:"V" doc:"positive threshold"`
	Vn     float64 `default:"0.15" range:">=0" unit:"V" doc:"size of the negative threshold"`
	Ap     float64 `default:"4000" range:">=0" unit:"1/s" doc:"rate constant above vp"`
	An     float64 `default:"4000" range:">=0" unit:"1/s" doc:"rate constant below -vn"`
	Xp     float64 `default:"0.3" range:"[0,1]" doc:"state above which a rise slows"`
	Xn     float64 `default:"0.5" range:"[0,1]" doc:"a fall slows below 1 - xn"`
	Alphap float64 `default:"1" range:">=0" doc:"decay of the window above xp"`
	Alphan float64 `default:"5" range:">=0" doc:"decay of the window below 1 - xn"`
	Eta    int     `default:"1" range:"[-1,1]" doc:"polarity: with 1, positive voltage raises x"`
	X0     float64 `name:"x0 xo" default:"0.11" range:"[0,1]" doc:"initial state; at 0 the device is open"`
	common
}

var yakopcicDeclaration = declaration{
	name: "yakopcic", summary: "Yakopcic's generalised memristor, with a sinh current", states: []string{"x"}, starts: []string{"x0", "xo"},
}

var yakopcicType = define[yakopcic](yakopcicDeclaration)

func (p *yakopcic) prepare(cards) error {
	if !param.Given(p.R0) {
		return polarity(p.Eta)
	}
	return cmp.Or(polarity(p.Eta), p.start("x0", &p.X0, linearG, end{0, math.Inf(1)}, end{1, 1 / (p.A1 * p.B)}))
}

func (p *yakopcic) equations() equations {
	return equations{
		current: "a*x*sinh(b*u)", steepness: "1/b",
		states: []state{{name: "x", low: "0", high: "1", scale: "0.1", rate: "drive*(drive > 0 ? rising : falling)"}},
		where: map[string]string{
			"a":       "u >= 0 ? a1 : a2",
			"drive":   "eta*(ap*(exp(max(v, vp)) - exp(vp)) - an*(exp(max(-v, vn)) - exp(vn)))",
			"rising":  "x > xp ? exp(-alphap*(x-xp))*(1-x)/(1-xp) : 1",
			"falling": "x < 1-xn ? exp(alphan*(x+xn-1))*x/(1-xn) : 1",
		},
	}
}
