package memristor

import "cmp"

// linares is the model of Linares-Barranco and Serrano-Gotarredona (Yang 2014, Eq. 42 and 76):
//
//	G = goff + (gon − goff)·w      dw/dt = i0·sign(v)·(exp(|v|/v0) − exp(vth/v0))  beyond ±vth
type linares struct {
	Gon       float64 `default:"7u" range:">0" unit:"S" doc:"conductance at w = 1"`
	Goff      float64 `default:"2u" range:">0" unit:"S" doc:"conductance at w = 0"`
	I0        float64 `default:"1" range:">=0" unit:"1/s" doc:"rate constant"`
	V0        float64 `default:"0.142857142857" range:">0" unit:"V" doc:"voltage in which the rate grows e-fold"`
	Vth       float64 `default:"1" range:">=0" unit:"V" doc:"threshold"`
	Unclamped bool    `doc:"let w pass 0 and 1, where G stays at goff and gon"`
	W0        float64 `default:"0.5" range:"[0,1]" doc:"initial state"`
	common
}

var linaresType = define[linares](declaration{
	name: "linares", summary: "Linares-Barranco's memristor, exponential beyond a voltage threshold",
	states: []string{"w"}, starts: []string{"w0"},
})

func (p *linares) prepare(cards) error {
	return cmp.Or(ordered("goff", p.Goff, "gon", p.Gon), p.start("w0", &p.W0, linearG, end{0, 1 / p.Goff}, end{1, 1 / p.Gon}))
}

func (p *linares) variant() variant { return variant{flags: [2]bool{p.Unclamped}} }

func (p *linares) equations() equations {
	w := state{name: "w", scale: "1", rate: "i0*(exp(max(v, vth)/v0) - exp(max(-v, vth)/v0))"}
	if p.Unclamped {
		return equations{resistance: "1/(goff + (gon-goff)*min(max(w, 0), 1))", states: []state{w}}
	}
	w.low, w.high = "0", "1"
	return equations{resistance: "1/(goff + (gon-goff)*w)", states: []state{w}}
}
