package memristor

import (
	"cmp"
	"errors"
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

var hpType = define[hp](declaration{name: "hp", summary: "HP linear ion drift memristor", states: []string{"x"}, starts: []string{"x0"}})

func (p *hp) prepare(cards) error {
	return cmp.Or(polarity(p.Eta), ordered("ron", p.Ron, "roff", p.Roff), p.start("x0", &p.X0, linearR, end{0, p.Roff}, end{1, p.Ron}))
}

func polarity(eta int) error {
	if eta == 0 {
		return errors.New("eta is 0, but must be 1 or -1; freeze holds a state")
	}
	return nil
}

func (p *hp) windowedX() (x0 *float64, middle float64) { return &p.X0, 0.5 }

func (p *hp) variant() variant { return windowVariant(p.Window, p.P, p.X0 == 0 || p.X0 == 1) }

func (p *hp) equations() equations {
	x := state{name: "x", low: "0", high: "1", rate: "drift"}
	switch p.variant().name {
	case "none":
	case "stuck":
		x.rate = "0"
	case "biolek":
		x.rate, x.confined = "drift*(1 - (eta*i > 0 ? x : x-1)**(2*p))", true
	case "bcm":
		x.leavesLow, x.leavesHigh = "eta*v - vth0", "-eta*v - vth1"
	default:
		x = logit("x", "0", "1", "drift*"+reducedWindow(p.Window, "x", p.P))
	}
	x.smooth = true
	return equations{resistance: "roff + (ron-roff)*x", states: []state{x}, where: map[string]string{"drift": "eta*uv*ron/(d*d) * i"}}
}
