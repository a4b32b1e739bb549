package memristor

import (
	"fmt"
	"math"
	"strings"

	"github.com/pinch-sim/pinch/devices/internal/param"
)

// hp is the linear ion drift model of Strukov et al., with the window functions
// collected by Yang (2014, Eq. 18-31):
//
//	R = ron·x + roff·(1 − x)      dx/dt = η·K·i·f(x)      K = uv·ron/d²
type hp struct {
	Ron    float64 `default:"100" range:">0" unit:"Ω" doc:"resistance at x = 1"`
	Roff   float64 `default:"16k" range:">0" unit:"Ω" doc:"resistance at x = 0"`
	D      float64 `default:"10n" range:">0" unit:"m" doc:"thickness of the film"`
	Uv     float64 `name:"uv mu muv" default:"10f" range:">=0" unit:"m²/(V·s)" doc:"mobility of the dopants"`
	Window string  `choices:"none strukov joglekar biolek bcm piecewise" doc:"window function f"`
	P      int     `default:"1" range:"[1,200]" doc:"exponent of the joglekar and biolek windows"`
	A      float64 `default:"0.5" range:"(0,1)" doc:"state at which the piecewise window peaks"`
	Vth0   float64 `range:">=0" unit:"V" doc:"voltage that frees x from 0, for the bcm window"`
	Vth1   float64 `range:">=0" unit:"V" doc:"reverse voltage that frees x from 1, for the bcm window"`
	Eta    int     `default:"1" range:"[-1,1]" doc:"polarity: with 1, positive current lowers R"`
	X0     float64 `default:"0.1" range:"[0,1]" doc:"initial state"`
	common
}

var hpType = define[hp]("hp", "HP linear ion drift memristor", "x")

func (p *hp) prepare() error {
	if p.Ron >= p.Roff {
		return fmt.Errorf("ron (%g) must be below roff (%g)", p.Ron, p.Roff)
	}
	if param.Given(p.R0) {
		if p.R0 < p.Ron+p.M0 || p.R0 > p.Roff+p.M0 {
			return p.outOfReach(p.Ron, p.Roff)
		}
		p.X0 = min(max((p.Roff+p.M0-p.R0)/(p.Roff-p.Ron), 0), 1)
	}
	return nil
}

// Three windows vanish at both ends. There x nears an end exponentially and
// returns only after the same charge has flowed back, which no tolerance on x
// could resolve. Their unknown is the logit ln(x/(1−x)), whose rate stays finite.
func (p *hp) closedAtEnds() bool {
	return p.Window == "strukov" || p.Window == "joglekar" || p.Window == "piecewise"
}

func (p *hp) variant() variant {
	switch {
	case p.closedAtEnds() && (p.X0 == 0 || p.X0 == 1):
		return variant{name: "stuck"}
	case p.Window == "joglekar":
		return variant{p.Window, p.P}
	}
	return variant{name: p.Window}
}

func (p *hp) equations() equations {
	x := state{name: "x", low: "0", high: "1"}
	window := "1"
	switch p.variant().name {
	case "stuck":
		window = "0"
	case "biolek":
		window = "1 - (eta*i > 0 ? x : x-1)**(2*p)"
	case "bcm":
		x.leavesLow, x.leavesHigh = "eta*v - vth0", "-eta*v - vth1"
	// The rest are f/(x·(1−x)).
	case "joglekar": // 1 − s^p = (1−s)·Σ s^k, with s = (2x−1)² and 1−s = 4x·(1−x)
		window = "4*" + strings.Repeat("(1 + (2*x-1)**2*", p.P-1) + "1" + strings.Repeat(")", p.P-1)
	case "piecewise":
		window = "x <= a ? (2*a-x)/(a*a*(1-x)) : (1+x-2*a)/(x*(1-a)**2)"
	}
	if p.closedAtEnds() && window != "0" {
		x = state{name: "x", scale: "1", value: "1/(1 + exp(-stored))"}
	}
	x.rate = "eta*uv*ron/(d*d) * i * (" + window + ")"
	return equations{resistance: "roff + (ron-roff)*x", states: []state{x}}
}

func (p *hp) initial(int) float64 {
	if p.closedAtEnds() && 0 < p.X0 && p.X0 < 1 {
		return math.Log(p.X0 / (1 - p.X0))
	}
	return p.X0
}
