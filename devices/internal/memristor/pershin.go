package memristor

import "cmp"

// pershin is the model of Pershin and Di Ventra (Yang 2014, Eq. 43), whose state is the resistance:
//
//	dx/dt = β·v + ½(α − β)(|v + vt| − |v − vt|)
type pershin struct {
	R1    float64 `name:"r1 rmin" default:"1k" range:">0" unit:"Ω" doc:"lower bound of x"`
	R2    float64 `name:"r2 rmax" default:"10k" range:">0" unit:"Ω" doc:"upper bound of x"`
	Alpha float64 `default:"1k" unit:"Ω/(V·s)" doc:"slope of the rate below vt"`
	Beta  float64 `default:"30k" unit:"Ω/(V·s)" doc:"slope of the rate above vt"`
	Vt    float64 `default:"1" range:">=0" unit:"V" doc:"threshold"`
	X0    float64 `name:"x0 rinit" default:"5k" range:">0" unit:"Ω" doc:"initial state"`
	common
}

var pershinType = define[pershin](pershinDeclaration)

var pershinDeclaration = declaration{
	name: "pershin", summary: "Pershin and Di Ventra's memristor, with a soft voltage threshold",
	states: []string{"x"}, starts: []string{"x0", "rinit"},
}

func (p *pershin) prepare(given cards) error {
	return cmp.Or(ordered("r1", p.R1, "r2", p.R2),
		p.start(cmp.Or(given.latest("x0", "rinit"), "x0"), &p.X0, linearR, end{p.R1, p.R1}, end{p.R2, p.R2}))
}

func (p *pershin) equations() equations {
	return equations{
		resistance: "x", where: map[string]string{"within": "min(max(v, -vt), vt)"},
		states: []state{{name: "x", unit: "Ω", low: "r1", high: "r2", scale: "min(r2-r1, 10*r1)", rate: "alpha*within + beta*(v - within)"}},
	}
}
