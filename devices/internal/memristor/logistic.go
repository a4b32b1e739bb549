package memristor

import (
	"cmp"
	"math"

	"github.com/pinch-sim/pinch/devices/internal/param"
)

// logistic is the synapse of Yang's associative memory (2014, Eq. 103):
//
//	G = goff + (gon − goff)·σ(kp·φ − ρ)      dφ/dt = km·v
type logistic struct {
	Gon  float64 `default:"7u" range:">0" unit:"S" doc:"highest conductance"`
	Goff float64 `default:"2u" range:">0" unit:"S" doc:"lowest conductance"`
	Kp   float64 `default:"1" range:">0" doc:"steepness"`
	Rho  float64 `default:"7" doc:"offset"`
	Km   float64 `default:"50" unit:"1/(V·s)" doc:"rate of phi for each volt"`
	Phi0 float64 `doc:"initial state"`
	common
}

var logisticType = define[logistic](declaration{
	name: "logistic", summary: "memristor whose conductance is a logistic function of flux", states: []string{"phi"}, starts: []string{"phi0"},
})

func (p *logistic) prepare(cards) error {
	if err := ordered("goff", p.Goff, "gon", p.Gon); err != nil || !param.Given(p.R0) {
		return err
	}
	var s float64
	err := p.start("s", &s, linearG, end{0, 1 / p.Goff}, end{1, 1 / p.Gon})
	p.Phi0 = (p.Rho + math.Log(s/(1-s))) / p.Kp
	return cmp.Or(err, p.insideEnds(s))
}

func (p *logistic) equations() equations {
	return equations{resistance: "1/(goff + (gon-goff)*" + sigmoid("kp*phi - rho") + ")", states: []state{{name: "phi", scale: "1/kp", rate: "km*v", smooth: true}}}
}
